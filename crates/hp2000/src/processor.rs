//! A computer with its cards, as its operator meets it.

use oldiron_hp21xx::{Cpu, Monitor, Stop, Time};

use crate::cage::Cage;
use crate::cards::dp::MovingHead;
use crate::cards::drum::Drum;
use crate::cards::tape::{Punch, Reader};
use crate::cards::tty::Teleprinter;
use crate::{CardKind, Config, Error, Medium, loaders};

/// A processor and its cage.
pub struct Processor {
    /// The processor, whose front panel is open to all.
    pub cpu: Cpu,
    pub(crate) cage: Cage,
}

fn not_fitted(kind: CardKind) -> Error {
    Error::Unsuitable(format!("no {kind} card is fitted"))
}

impl Processor {
    pub(crate) fn new(config: &Config) -> Result<Self, Error> {
        let mut processor = Self { cpu: Cpu::new(config.cpu), cage: Cage::new(config)? };
        processor.preset();
        Ok(processor)
    }

    /// Its cards, in order of select code.
    pub fn cards(&self) -> impl Iterator<Item = CardKind> {
        self.cage.kinds().map(|(kind, _)| kind)
    }

    /// The PRESET button.
    pub fn preset(&mut self) {
        self.cpu.preset(&mut self.cage);
    }

    /// Presets the processor, and starts the loader for its first card of `kind`.
    pub fn boot(&mut self, kind: CardKind) -> Result<(), Error> {
        let found = self.cage.kinds().find(|&(fitted, _)| fitted == kind);
        loaders::install(&mut self.cpu, kind, found.ok_or_else(|| not_fitted(kind))?.1)?;
        self.preset();
        self.cpu.start();
        Ok(())
    }

    /// Puts `tape` in the reader, perhaps with its ends joined.
    pub fn mount_tape(&mut self, tape: Vec<u8>, is_loop: bool) -> Result<(), Error> {
        let (kind, now) = (CardKind::Reader, self.cpu.now());
        let mounted =
            self.cage.operate(kind, 0, |reader: &mut Reader| reader.mount(tape, is_loop, now));
        mounted.ok_or_else(|| not_fitted(kind))
    }

    /// Adds `frames` to the end of the tape in the reader, if there is a reader.
    pub fn lengthen_tape(&mut self, frames: &[u8]) {
        let now = self.cpu.now();
        self.cage.operate(CardKind::Reader, 0, |reader: &mut Reader| reader.lengthen(frames, now));
    }

    /// Turns the teleprinter's punch on or off. While it is off, what is sent to it is printed.
    pub fn switch_teleprinter_punch(&mut self, is_on: bool) {
        if let Some(teleprinter) = self.cage.card_mut::<Teleprinter>(CardKind::Teleprinter, 0) {
            teleprinter.has_tape = is_on;
        }
    }

    /// Tears off what the punch has made, or the teleprinter's own punch.
    pub fn take_punched(&mut self, kind: CardKind) -> Vec<u8> {
        let tape = match kind {
            CardKind::Punch => self.cage.card_mut::<Punch>(kind, 0).map(|card| &mut card.punched),
            _ => self.cage.card_mut::<Teleprinter>(kind, 0).map(|card| &mut card.punched),
        };
        tape.map(std::mem::take).unwrap_or_default()
    }

    /// Gives a disc or drum its medium, or takes it away.
    pub fn attach(&mut self, kind: CardKind, medium: Option<Box<dyn Medium>>) -> Result<(), Error> {
        let place = if kind == CardKind::MovingHead {
            self.cage.card_mut::<MovingHead>(kind, 0).map(|card| &mut card.medium)
        } else {
            self.cage.card_mut::<Drum>(kind, 0).map(|card| &mut card.medium)
        };
        *place.ok_or_else(|| not_fitted(kind))? = medium;
        Ok(())
    }

    pub(crate) fn power(&mut self, is_on: bool) {
        if is_on { self.cpu.power_on(&mut self.cage) } else { self.cpu.power_off() }
    }

    pub(crate) fn run(
        &mut self,
        until: Time,
        monitor: &mut Option<&mut dyn Monitor>,
    ) -> Result<Option<Stop>, Error> {
        let monitor = monitor.as_mut().map(|monitor| &mut **monitor as &mut dyn Monitor);
        let stop = self.cpu.run(&mut self.cage, until, monitor);
        self.cage.fault.take().map_or(Ok(stop), |error| Err(error.into()))
    }
}
