//! A processor's card cage.

use std::any::Any;
use std::io;

use oldiron_hp21xx::{Backplane, Lines, Reply, SelectCode, Signal, Time};
use oldiron_hpdisc::Model;

use crate::cards::{Card, Channel, dp, drum, link, mux, tape, tbg, tty};
use crate::{CardKind, Config, Error};

struct Slot {
    kind: CardKind,
    code: SelectCode,
    card: Box<dyn Card>,
    due: Time,
}

/// Empty slots hold priority jumpers.
pub(crate) struct Cage {
    /// In order of select code.
    slots: Vec<Slot>,
    /// For each select code, its place in `slots` and the channel there.
    decoder: [Option<(usize, Channel)>; 64],
    lines: Lines,
    next_event: Time,
    /// A card has been changed from outside, which counts as an event.
    is_touched: bool,
    pub fault: Option<io::Error>,
}

fn build(kind: CardKind, count: usize, config: &Config) -> Result<Box<dyn Card>, Error> {
    let drum = |largest: Model| match config.drum.unwrap_or(largest) {
        model if model.controller() == largest.controller() => {
            Ok(Box::new(drum::Drum::new(model, config.protected_tracks)))
        }
        model => Err(Error::Unsuitable(format!("the {model} does not go on a {kind} card"))),
    };
    Ok(match kind {
        CardKind::Teleprinter => Box::new(tty::Teleprinter::new(config.console_baud)),
        CardKind::Reader => Box::<tape::Reader>::default(),
        CardKind::Punch => Box::<tape::Punch>::default(),
        CardKind::TimeBase => Box::<tbg::TimeBase>::default(),
        CardKind::Disc => drum(Model::HP2771A_001)?,
        CardKind::Drum => drum(Model::HP2775A)?,
        CardKind::MovingHead => Box::<dp::MovingHead>::default(),
        CardKind::Link => Box::<link::Link>::default(),
        CardKind::Loopback => Box::<link::Loopback>::default(),
        CardKind::Mux => Box::new(mux::Mux::new((config.fast_terminals >> (16 * count)) as u16)),
        CardKind::Phones => Box::<mux::Phones>::default(),
    })
}

impl Cage {
    pub fn new(config: &Config) -> Result<Self, Error> {
        let mut cage = Self {
            slots: Vec::new(),
            decoder: [None; 64],
            lines: Lines::default(),
            next_event: Time::NEVER,
            is_touched: false,
            fault: None,
        };
        let mut cards = config.cards.clone();
        cards.sort_by_key(|&(_, code)| code);
        cards.into_iter().try_for_each(|(kind, code)| cage.fit(kind, code, config))?;
        Ok(cage)
    }

    fn fit(&mut self, kind: CardKind, code: SelectCode, config: &Config) -> Result<(), Error> {
        let refuse = |why: String| Err(Error::Unsuitable(format!("{kind}={code}: {why}")));
        let count = self.count(kind);
        if count == kind.limit() {
            return refuse(format!("a processor takes at most {count} of these"));
        }
        for (&channel, number) in kind.channels().iter().zip(usize::from(code.number())..) {
            match self.decoder.get_mut(number).filter(|_| number >= 0o10) {
                None => return refuse(format!("needs select code {number:o}, outside 10 to 77")),
                Some(Some((other, _))) => {
                    let other = self.slots[*other].kind;
                    return refuse(format!("select code {number:o} is taken by the {other} card"));
                }
                Some(free) => *free = Some((self.slots.len(), channel)),
            }
        }
        self.slots.push(Slot { kind, code, card: build(kind, count, config)?, due: Time::NEVER });
        Ok(())
    }

    pub fn count(&self, kind: CardKind) -> usize {
        self.slots.iter().filter(|slot| slot.kind == kind).count()
    }

    pub fn kinds(&self) -> impl Iterator<Item = (CardKind, SelectCode)> {
        self.slots.iter().map(|slot| (slot.kind, slot.code))
    }

    fn place(&self, kind: CardKind, nth: usize) -> Option<usize> {
        (0..self.slots.len()).filter(|&index| self.slots[index].kind == kind).nth(nth)
    }

    /// The `nth` card of a kind, counting from the lowest select code.
    pub fn card<T: Card>(&self, kind: CardKind, nth: usize) -> Option<&T> {
        (self.slots[self.place(kind, nth)?].card.as_ref() as &dyn Any).downcast_ref()
    }

    /// The same, for changes that the processor cannot see until it asks.
    pub fn card_mut<T: Card>(&mut self, kind: CardKind, nth: usize) -> Option<&mut T> {
        let index = self.place(kind, nth)?;
        (self.slots[index].card.as_mut() as &mut dyn Any).downcast_mut()
    }

    /// Makes a change that may set a flag or start an operation.
    pub fn operate<T: Card>(
        &mut self,
        kind: CardKind,
        nth: usize,
        change: impl FnOnce(&mut T),
    ) -> Option<()> {
        change(self.card_mut(kind, nth)?);
        self.is_touched = true;
        self.refresh(self.place(kind, nth)?);
        Some(())
    }

    pub fn is_working(&self) -> bool {
        self.slots.iter().any(|slot| slot.card.is_working())
    }

    fn refresh(&mut self, index: usize) {
        let slot = &mut self.slots[index];
        for (&channel, number) in slot.kind.channels().iter().zip(slot.code.number()..) {
            self.lines.drive(SelectCode::of(number), slot.card.flip_flops(channel));
        }
        let due = slot.card.due();
        if std::mem::replace(&mut slot.due, due) != due {
            self.next_event = self.slots.iter().map(|slot| slot.due).fold(Time::NEVER, Time::min);
        }
    }
}

impl Backplane for Cage {
    fn signal(&mut self, code: SelectCode, signal: Signal, now: Time) -> Reply {
        let Some((index, channel)) = self.decoder[usize::from(code.number())] else {
            return Reply::default();
        };
        let reply = self.slots[index].card.signal(channel, signal, now);
        self.refresh(index);
        reply
    }

    fn broadcast(&mut self, signal: Signal, now: Time) {
        for number in 0o10..=0o77 {
            self.signal(SelectCode::of(number), signal, now);
        }
    }

    fn lines(&self) -> Lines {
        self.lines
    }

    fn next_event(&self) -> Time {
        if self.is_touched { Time::ZERO } else { self.next_event }
    }

    fn advance(&mut self) {
        if std::mem::take(&mut self.is_touched) {
            return;
        }
        if let Some(index) = self.slots.iter().position(|slot| slot.due == self.next_event) {
            if let Err(error) = self.slots[index].card.act(self.next_event) {
                self.fault.get_or_insert(error);
            }
            self.refresh(index);
        }
    }
}
