//! Input/output instructions, and select codes 0 to 7.

use super::{Cpu, Model, Stop};
use crate::{B_REGISTER, Backplane, CLEAR_FLAG, Reply, SelectCode, Signal};

const HLT: u16 = 0;
const STF: u16 = 1;
const SFC: u16 = 2;
const SFS: u16 = 3;
const MIA: u16 = 4;
const LIA: u16 = 5;
const OTA: u16 = 6;
const STC: u16 = 7;

/// Whether `word` is an input/output instruction other than HLT.
pub(super) fn is_io(word: u16) -> bool {
    word & 0o172000 == 0o102000 && word >> 6 & 7 != HLT
}

/// Whether memory protect lets `word` run: only the switches and overflow are open to all.
pub(super) fn is_unprivileged(word: u16) -> bool {
    is_io(word) && word & 0o77 == 1
}

impl Cpu {
    pub(super) fn input_output(&mut self, bus: &mut impl Backplane, word: u16) -> Option<Stop> {
        let (code, operation) = (SelectCode::of(word), word >> 6 & 7);
        let register = usize::from(word >> 11 & 1);
        let signal = match operation {
            STF if word & CLEAR_FLAG == 0 => Some(Signal::SetFlag),
            HLT | STF => None,
            SFC => Some(Signal::SkipIfClear),
            SFS => Some(Signal::SkipIfSet),
            MIA | LIA => Some(Signal::Input),
            OTA => Some(Signal::Output(self.core.memory[register])),
            _ if word & B_REGISTER == 0 => Some(Signal::SetControl),
            _ => Some(Signal::ClearControl),
        };
        let clear = (word & CLEAR_FLAG != 0).then_some(Signal::ClearFlag);
        // The flag is clear before a device can answer STC, and is tested before it is cleared.
        let signals = if operation == STC { [clear, signal] } else { [signal, clear] };
        for signal in signals.into_iter().flatten() {
            let reply = self.dispatch(bus, code, signal);
            if signal == Signal::Input {
                let kept = if operation == MIA { self.core.memory[register] } else { 0 };
                self.core.memory[register] = kept | reply.data;
            }
            if reply.skip {
                self.core.skip();
            }
            let only_asks =
                matches!(signal, Signal::SkipIfClear | Signal::SkipIfSet | Signal::Input);
            if reply.varies || !only_asks && code.number() > 1 {
                self.disturb();
            }
        }
        self.defers = matches!(operation, STF | STC);
        (operation == HLT).then_some(Stop::Halt(word))
    }

    pub(super) fn dispatch(
        &mut self,
        bus: &mut impl Backplane,
        code: SelectCode,
        signal: Signal,
    ) -> Reply {
        match (code.number(), signal) {
            (0, Signal::ClearControl) => {
                self.broadcast(bus, Signal::ControlReset);
                self.disturb();
            }
            (0, _) => return flag(&mut self.interrupts_on, signal),
            (1, Signal::Input) => return Reply::data(self.switches),
            (1, Signal::Output(word)) if self.config.model == Model::Hp2114 => self.switches = word,
            (1, _) => return flag(&mut self.core.overflow, signal),
            (2 | 3 | 6 | 7, _) if self.config.dma => return self.dma.signal(code, signal),
            (4, Signal::Input) => return Reply::data(self.last_interrupt),
            (4, _) => return self.power.signal(signal),
            (5, _) if self.config.memory_protect => return self.protect.signal(signal),
            (2..=7, _) => {}
            _ => return bus.signal(code, signal, self.core.clock),
        }
        Reply::default()
    }

    pub(super) fn broadcast(&mut self, bus: &mut impl Backplane, signal: Signal) {
        self.dma.broadcast(signal);
        bus.broadcast(signal, self.core.clock);
    }
}

/// A flip-flop that stands in for a select code's flag.
fn flag(state: &mut bool, signal: Signal) -> Reply {
    match signal {
        Signal::SetFlag => *state = true,
        Signal::ClearFlag => *state = false,
        Signal::SkipIfSet => return Reply::skip(*state),
        Signal::SkipIfClear => return Reply::skip(!*state),
        _ => {}
    }
    Reply::default()
}
