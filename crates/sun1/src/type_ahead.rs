//! Holding pasted lines back until a program is ready to read them.
//!
//! A time-sharing kernel takes characters from the UART whether or not any program wants them, and
//! throws its queue away when that fills or the terminal's modes change. Nothing outside the machine
//! shows whether a program is reading. So two copies of it are run on for a moment, one with a Return
//! typed and one without: if they do different things in user state, a program took the Return.

use oldiron_m68k::Cpu;

use crate::board::Board;
use crate::board::i8274::Channel;
use crate::board::mmu::Cause;

/// The characters that go at once, and that may be struck ahead of a reader: half of what V7 holds.
const BATCH: usize = 128;
/// The most characters that one key sends.
const KEYSTROKE: usize = 3;
/// CR, LF and Ctrl-D.
const LINE_ENDS: [u8; 3] = [b'\r', b'\n', 0x04];
/// DEL, Ctrl-C, Ctrl-\ and Ctrl-Q, which a program that is not reading may be waiting for.
const URGENT: [u8; 4] = [0x7F, 0x03, 0x1C, 0x11];

/// The milliseconds for which the copies run, and the least and most between tries.
const REHEARSAL: u64 = 60;
const PAUSES: [u64; 2] = [20, 5000];

/// What is known of one line's input.
#[derive(Default)]
pub(crate) struct TypeAhead {
    /// The characters that were being held at the last look.
    held: usize,
    /// Those that have been struck since a program was last found reading.
    struck: usize,
    reader: Reader,
}

/// Whether a program will take the next line.
#[derive(Clone, Copy, Default)]
enum Reader {
    #[default]
    Unknown,
    /// None has been found since the first time; the second is when to look again.
    Absent(u64, u64),
    /// One will be reading by this time, with its prompt printed.
    Due(u64),
}

impl TypeAhead {
    /// Whether input is waiting for a reader.
    pub(crate) fn is_held(&self) -> bool {
        matches!(self.reader, Reader::Absent(..))
    }

    /// Lets through as much as the guest can take now.
    pub(crate) fn pace(&mut self, cpu: &Cpu, board: &mut Board, channel: Channel) {
        let line = board.uart.line(channel);
        let allowed = *line.allowance.get_or_insert(0);
        let held = line.backlog().saturating_sub(allowed);
        let is_urgent = line.input.back().is_some_and(|key| URGENT.contains(key));
        let released = if held == 0 {
            self.reader = Reader::Unknown;
            0
        } else if self.held == 0 && held <= KEYSTROKE && self.struck < BATCH {
            // A person's typing is echoed at once, as it would be on the real machine.
            self.struck += held;
            held
        } else if allowed > 0 {
            0
        } else if self.is_held() && held == self.held + 1 && is_urgent {
            line.input.rotate_right(1);
            1
        } else if self.finds_reader(cpu, board, channel) {
            let mut batch = board.uart.line(channel).input.iter().take(BATCH);
            batch.position(|byte| LINE_ENDS.contains(byte)).map_or(held.min(BATCH), |end| end + 1)
        } else {
            0
        };
        self.held = held - released;
        if released > 0 {
            board.uart.line(channel).allowance = Some(allowed + released);
            board.next_event = 0;
        }
    }

    fn finds_reader(&mut self, cpu: &Cpu, board: &Board, channel: Channel) -> bool {
        let now = cpu.clock();
        self.reader = match self.reader {
            Reader::Unknown => look(cpu, board, channel, now),
            Reader::Absent(since, next) if now >= next => look(cpu, board, channel, since),
            known => known,
        };
        let is_found = matches!(self.reader, Reader::Due(time) if now >= time);
        if is_found {
            (self.struck, self.reader) = (0, Reader::Unknown);
        }
        is_found
    }
}

/// Looks for a reader, of which there has been none `since`.
fn look(cpu: &Cpu, board: &Board, channel: Channel, since: u64) -> Reader {
    let [Some(mut typed), Some(mut control)] = [(); 2].map(|()| Rehearsal::new(cpu, board)) else {
        // The host has no room for the copies, and input must not wait for ever.
        return Reader::Due(cpu.clock());
    };
    typed.board.uart.line(channel).interject(b'\r');
    // Handling the Return takes time, so with no reader that copy only falls short of the other.
    if typed.any(|step| control.next() != Some(step)) {
        return Reader::Due(typed.cpu.clock());
    }
    let [least, most] = PAUSES.map(|pause| board.milliseconds(pause));
    Reader::Absent(since, cpu.clock() + ((cpu.clock() - since) / 8).clamp(least, most))
}

/// Something that a copy did for a program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// It ran the instruction at this address in user state.
    User(u32),
    /// It turned to a Multibus board, as to swap a program in. A copy has none, and goes no further.
    Device,
}

/// A copy of the machine, cut off from the world.
struct Rehearsal {
    cpu: Cpu,
    board: Board,
    ends: u64,
}

impl Rehearsal {
    fn new(cpu: &Cpu, board: &Board) -> Option<Self> {
        let ends = cpu.clock() + board.milliseconds(REHEARSAL);
        Some(Self { cpu: cpu.clone(), board: board.bare_copy()?, ends })
    }
}

impl Iterator for Rehearsal {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        let Self { cpu, board, ends } = self;
        while cpu.clock() < *ends {
            if board.last_error == Some(Cause::Timeout) {
                *ends = 0;
                return Some(Step::Device);
            }
            if cpu.clock() >= board.next_event {
                board.catch_up(cpu.clock());
            }
            cpu.set_interrupt_level(board.interrupt_level);
            if cpu.is_supervisor() || cpu.exception_is_due() {
                let until = board.next_event.min(*ends).max(cpu.clock() + 1);
                cpu.run(board, until);
            } else {
                let step = Step::User(cpu.pc());
                cpu.step(board);
                return Some(step);
            }
        }
        None
    }
}
