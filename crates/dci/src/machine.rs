//! The wiring: cards on the Internal System Bus, their CRTs, the operators and the time.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use oldiron_dcichain::Position;

use crate::card::Card;
use crate::crt::Health;
use crate::{Configuration, Register, Registers, Screen};

/// What a register access by the [`Driver`](crate::Driver) takes, with the instructions around it.
const ACCESS_TIME: Duration = Duration::from_micros(2);

/// Something that an operator does at a CRT, or that befalls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A key that gives this displayable or control character.
    Key(u8),
    /// A function key.
    FunctionKey(u8),
    /// The light pen touches the screen.
    Pen(Position),
    /// The controller stays busy from now on.
    HangCrt,
    /// The CRT's card stays busy from now on.
    HangCard,
    /// The controller stops answering.
    Unplug,
    /// The controller and its card work again.
    Mend,
}

/// One read or write of a register, which displays as a line of a trace.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    time: Duration,
    address: u32,
    register: Register,
    is_write: bool,
    value: u16,
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { time, address, register, is_write, value } = *self;
        let digits = if matches!(register, Register::Data(_)) && !is_write { 4 } else { 2 };
        let (arrow, value) = (if is_write { "<-" } else { "->" }, format!("{value:0digits$X}"));
        write!(
            f,
            "{:9} {address:06X} {arrow} {value:4} {}",
            time.as_micros(),
            register.name(is_write)
        )
    }
}

/// The cards and their CRTs.
pub struct Machine {
    configuration: Configuration,
    cards: Vec<Card>,
    now: Duration,
    /// By time, and then in the order that they were scheduled.
    agenda: BTreeMap<(Duration, u64), (u16, Event)>,
    scheduled: u64,
    observer: Option<Box<dyn FnMut(Access)>>,
}

impl Machine {
    /// The hardware at power-on: screens clear, and cards, keyboards and pens disabled.
    pub fn new(configuration: &Configuration) -> Self {
        Self {
            configuration: configuration.clone(),
            cards: configuration.cards.iter().copied().map(Card::new).collect(),
            now: Duration::ZERO,
            agenda: BTreeMap::new(),
            scheduled: 0,
            observer: None,
        }
    }

    /// Has `observer` told of each register access.
    pub fn observe(&mut self, observer: impl FnMut(Access) + 'static) {
        self.observer = Some(Box::new(observer));
    }

    /// The screen of the CRT with this equipment number.
    pub fn screen(&self, crt: u16) -> Option<&Screen> {
        let (card, unit) = self.configuration.locate(crt)?;
        Some(&self.cards[card].crts[usize::from(unit)].screen)
    }

    /// Whether a CRT's alarm contact is closed.
    pub fn alarm(&self, crt: u16) -> bool {
        let place = self.configuration.locate(crt);
        place.is_some_and(|(card, unit)| self.cards[card].crts[usize::from(unit)].alarm())
    }

    /// Makes `event` happen now. False means that it was lost: the keyboard or pen is disabled,
    /// or there is no such CRT.
    pub fn apply(&mut self, crt: u16, event: Event) -> bool {
        let Some((card, unit)) = self.configuration.locate(crt) else { return false };
        let card = &mut self.cards[card];
        let crt = &mut card.crts[usize::from(unit)];
        match event {
            Event::Key(byte) => return crt.press(byte),
            Event::FunctionKey(key) => return crt.press_function_key(key),
            Event::Pen(position) => return crt.touch(position),
            Event::HangCrt => crt.health = Health::Hung,
            Event::HangCard => card.is_hung = true,
            Event::Unplug => crt.health = Health::Unplugged,
            Event::Mend => (crt.health, card.is_hung) = (Health::Sound, false),
        }
        true
    }

    /// Makes `event` happen after `delay`, even if that is in the middle of a request.
    pub fn schedule(&mut self, delay: Duration, crt: u16, event: Event) {
        self.scheduled += 1;
        self.agenda.insert((self.now + delay, self.scheduled), (crt, event));
    }

    /// When the next scheduled event happens.
    pub fn next_event(&self) -> Option<Duration> {
        self.agenda.first_key_value().map(|(&(time, _), _)| time)
    }

    /// The time since power-on.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// Lets time pass until `time`.
    pub fn advance_to(&mut self, time: Duration) {
        self.now = self.now.max(time);
        while let Some(due) = self.agenda.first_entry().filter(|next| next.key().0 <= time) {
            let (crt, event) = due.remove();
            self.apply(crt, event);
        }
    }

    /// The index of the card that answers at `address`, and its register there.
    pub(crate) fn decode(&self, address: u32) -> Option<(usize, Register)> {
        let (slot, register) = Register::at(address, self.configuration.icb_base)?;
        Some((self.cards.iter().position(|card| card.slot == slot)?, register))
    }

    /// Writes a byte to a register or, with none, reads it. This takes no time.
    pub(crate) fn access(&mut self, address: u32, written: Option<u8>) -> u16 {
        let Some((card, register)) = self.decode(address) else { return u16::MAX };
        let (card, time) = (&mut self.cards[card], self.now);
        let value = match written {
            Some(byte) => {
                card.write(register, byte, time);
                byte.into()
            }
            None => card.read(register, time),
        };
        if let Some(observer) = &mut self.observer {
            observer(Access { time, address, register, is_write: written.is_some(), value });
        }
        value
    }
}

impl Registers for Machine {
    fn read(&mut self, address: u32) -> u16 {
        self.advance_to(self.now + ACCESS_TIME);
        self.access(address, None)
    }

    fn write(&mut self, address: u32, byte: u8) {
        self.advance_to(self.now + ACCESS_TIME);
        self.access(address, Some(byte));
    }

    fn interrupt(&self) -> Option<u8> {
        self.cards.iter().find_map(|card| card.interrupt(self.now))
    }
}
