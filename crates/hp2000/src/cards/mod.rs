//! The interface cards, a module for each.

pub(crate) mod dp;
pub(crate) mod drum;
pub(crate) mod link;
pub(crate) mod mux;
pub(crate) mod tape;
pub(crate) mod tbg;
pub(crate) mod tty;

use std::any::Any;
use std::str::FromStr;
use std::{fmt, io};

use oldiron_hp21xx::{FlipFlops, Reply, Signal, Time};

use crate::Error;

/// Which of an interface's select codes is meant. Most have only the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Channel {
    Data,
    Command,
}

pub(crate) trait Card: Any {
    fn signal(&mut self, channel: Channel, signal: Signal, now: Time) -> Reply;

    fn flip_flops(&self, channel: Channel) -> FlipFlops;

    /// When it next acts of its own accord.
    fn due(&self) -> Time {
        Time::NEVER
    }

    /// Does what was due.
    fn act(&mut self, _now: Time) -> io::Result<()> {
        Ok(())
    }

    /// Whether it has a job in hand, as a clock that merely ticks has not.
    fn is_working(&self) -> bool {
        self.due() != Time::NEVER
    }
}

/// What a disc or drum stores its words on.
pub trait Medium {
    /// Fills `words` from word `offset`.
    fn read(&mut self, offset: usize, words: &mut [u16]) -> io::Result<()>;

    /// Stores `words` at word `offset`.
    fn write(&mut self, offset: usize, words: &[u16]) -> io::Result<()>;

    /// Whether the drive is to refuse all writing.
    fn is_write_protected(&self) -> bool {
        false
    }
}

/// A medium in memory, which grows as it is written.
impl Medium for Vec<u16> {
    fn read(&mut self, offset: usize, words: &mut [u16]) -> io::Result<()> {
        for (word, at) in words.iter_mut().zip(offset..) {
            *word = self.get(at).copied().unwrap_or(0);
        }
        Ok(())
    }

    fn write(&mut self, offset: usize, words: &[u16]) -> io::Result<()> {
        self.resize(self.len().max(offset + words.len()), 0);
        self[offset..][..words.len()].copy_from_slice(words);
        Ok(())
    }
}

/// A kind of interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardKind {
    /// `tty`: the 12531 and a teleprinter.
    Teleprinter,
    /// `ptr`: the 12597 and a paper tape reader.
    Reader,
    /// `ptp`: the 12597 and a paper tape punch.
    Punch,
    /// `tbg`: the 12539 time base generator.
    TimeBase,
    /// `disc`: the 12606 and a fixed-head disc.
    Disc,
    /// `drum`: the 12610 and a drum.
    Drum,
    /// `dp`: the 13210 and a 7900 disc.
    MovingHead,
    /// `link`: a 12566 cabled to the other processor.
    Link,
    /// `loopback`: a 12566 with its test connector.
    Loopback,
    /// `mux`: a 12584 that carries data for 16 ports.
    Mux,
    /// `phones`: a 12584 that controls 16 data phones.
    Phones,
}

impl CardKind {
    const NAMES: [(Self, &str); 11] = [
        (Self::Teleprinter, "tty"),
        (Self::Reader, "ptr"),
        (Self::Punch, "ptp"),
        (Self::TimeBase, "tbg"),
        (Self::Disc, "disc"),
        (Self::Drum, "drum"),
        (Self::MovingHead, "dp"),
        (Self::Link, "link"),
        (Self::Loopback, "loopback"),
        (Self::Mux, "mux"),
        (Self::Phones, "phones"),
    ];

    /// Whether it takes a [`Medium`]. Those that do have two select codes.
    pub fn takes_medium(self) -> bool {
        matches!(self, Self::Disc | Self::Drum | Self::MovingHead)
    }

    pub(crate) fn channels(self) -> &'static [Channel] {
        if self.takes_medium() { &[Channel::Data, Channel::Command] } else { &[Channel::Data] }
    }

    /// How many a cage can use.
    pub(crate) fn limit(self) -> usize {
        match self {
            Self::Link | Self::Mux | Self::Phones => 2,
            Self::Loopback | Self::TimeBase => usize::MAX,
            _ => 1,
        }
    }
}

impl FromStr for CardKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text));
        found.map(|&(kind, _)| kind).ok_or_else(|| {
            let (text, names) = (oldiron_text::escape(text.as_bytes()), Self::NAMES.map(|n| n.1));
            Error::Unsuitable(format!("found `{text}`, expected one of {}", names.join(", ")))
        })
    }
}

impl fmt::Display for CardKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES.iter().find(|(kind, _)| kind == self).map_or("", |(_, name)| name))
    }
}
