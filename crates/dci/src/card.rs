//! The DCI card (appendix A).
//!
//! Known inaccuracies: D980 calls the result of a command to a busy card unpredictable; here it
//! is dropped and flagged as a reject. The time-out is a guess. The lamps, the diagnostic mode,
//! the attention switch and parity are not modelled.

use std::time::Duration;

use crate::CardSetting;
use crate::crt::{Crt, Health};
use crate::registers::{CardStatus, CommandZero, Input, Register, card};

const TRANSFER_TIME: Duration = Duration::from_micros(4);
const TIME_OUT: Duration = Duration::from_micros(100);

/// DCI STATUS ZERO: okay, available, and card type 14.
const IDENTITY: u8 = 0xC0 | 0x0E;

#[derive(Debug)]
pub(crate) struct Card {
    pub(crate) slot: u8,
    pub(crate) crts: Vec<Crt>,
    pub(crate) is_hung: bool,
    enables: CommandZero,
    vector: u8,
    busy_until: Duration,
    /// How the last operation failed.
    errors: CardStatus,
    /// The input register, and what it holds once the card is no longer busy.
    input: u16,
    arriving: u16,
    /// The COMMAND ONE that is repeated whenever the input register is read.
    read_ahead: Option<u8>,
}

impl Card {
    pub(crate) fn new(setting: CardSetting) -> Self {
        Self {
            slot: setting.slot,
            crts: vec![Crt::default(); setting.crts.into()],
            is_hung: false,
            enables: CommandZero::empty(),
            vector: 0,
            busy_until: Duration::ZERO,
            errors: CardStatus::empty(),
            input: 0,
            arriving: 0,
            read_ahead: None,
        }
    }

    fn is_busy(&self, now: Duration) -> bool {
        self.is_hung || now < self.busy_until
    }

    fn has_interrupt_condition(&self, now: Duration) -> bool {
        !self.is_hung && self.crts.iter().any(|crt| crt.interrupts(now))
    }

    /// The vector, while the card asks for an interrupt.
    pub(crate) fn interrupt(&self, now: Duration) -> Option<u8> {
        let is_enabled =
            self.enables.contains(CommandZero::ENABLE_CARD | CommandZero::ENABLE_INTERRUPT);
        (is_enabled && self.has_interrupt_condition(now)).then_some(self.vector)
    }

    pub(crate) fn read(&mut self, register: Register, now: Duration) -> u16 {
        match register {
            Register::Card(card::ENABLES) => IDENTITY.into(),
            Register::Card(card::OPERATION) => {
                let mut status = if self.is_busy(now) { CardStatus::BUSY } else { self.errors };
                status.set(CardStatus::INTERRUPT, self.has_interrupt_condition(now));
                status.bits().into()
            }
            Register::Card(card::VECTOR) => self.vector.into(),
            Register::Data(_) => self.read_input(now),
            _ => 0,
        }
    }

    fn read_input(&mut self, now: Duration) -> u16 {
        if !self.is_busy(now) {
            self.input = self.arriving;
            if let Some(command) = self.read_ahead {
                self.write(Register::Card(card::OPERATION), command, now);
            }
        }
        self.input
    }

    pub(crate) fn write(&mut self, register: Register, byte: u8, now: Duration) {
        match register {
            Register::Card(card::ENABLES) => self.enables = CommandZero::from_bits_retain(byte),
            Register::Card(card::VECTOR) => self.vector = byte,
            _ if self.is_busy(now) => self.errors |= CardStatus::REJECT,
            _ => {
                (self.input, self.read_ahead) = (self.arriving, None);
                self.errors = self.operate(register, byte, now).err().unwrap_or_default();
                let timed_out = self.errors.contains(CardStatus::TIME_OUT);
                self.busy_until = now + if timed_out { TIME_OUT } else { TRANSFER_TIME };
            }
        }
    }

    fn operate(&mut self, register: Register, byte: u8, now: Duration) -> Result<(), CardStatus> {
        if !self.enables.contains(CommandZero::ENABLE_CARD | CommandZero::ENABLE_TRANSFER_BUS) {
            return Err(CardStatus::REJECT);
        }
        match register {
            Register::Card(card::RESET) => self.crts.iter_mut().for_each(Crt::master_clear),
            Register::Card(_) => self.fetch(byte, now)?,
            Register::Data(unit) => self.idle_crt(unit, now)?.output(byte, now),
            Register::Control { unit, number } => self.crt(unit)?.control(number, byte),
        }
        Ok(())
    }

    fn fetch(&mut self, command: u8, now: Duration) -> Result<(), CardStatus> {
        let (unit, input) =
            (command >> 4, Input::from_code(command & 15).ok_or(CardStatus::REJECT)?);
        let crt = if input.reads_screen() { self.idle_crt(unit, now) } else { self.crt(unit) };
        self.arriving = crt?.input(input, now);
        self.read_ahead = input.reads_screen().then_some(command);
        Ok(())
    }

    fn crt(&mut self, unit: u8) -> Result<&mut Crt, CardStatus> {
        let crt = self.crts.get_mut(usize::from(unit));
        crt.filter(|crt| crt.health != Health::Unplugged).ok_or(CardStatus::TIME_OUT)
    }

    fn idle_crt(&mut self, unit: u8, now: Duration) -> Result<&mut Crt, CardStatus> {
        Some(self.crt(unit)?).filter(|crt| !crt.is_busy(now)).ok_or(CardStatus::REJECT)
    }
}
