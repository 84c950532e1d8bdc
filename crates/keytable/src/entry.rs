//! One byte of a keymap, and the names that kbd.h gives it.

use std::fmt;
use std::str::FromStr;

use crate::problem::{Error, quote};

/// What a key does in one keymap: an ASCII character, or from 0x80 up a special action.
///
/// It prints, and parses, as `a`, `^A`, `DEL`, `HOLE`, `SHIFTKEYS+LEFTCTRL`, `LF(2)` or `0xA9`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Entry(pub u8);

pub(crate) const SHIFTKEYS: u8 = 0x80;
pub(crate) const BUCKYBITS: u8 = 0x90;
pub(crate) const FUNNY: u8 = 0xA0;
pub(crate) const STRING: u8 = 0xB0;
pub(crate) const LEFTFUNC: u8 = 0xC0;

pub(crate) const SHIFT_NAMES: [&str; 6] =
    ["CAPSLOCK", "SHIFTLOCK", "LEFTSHIFT", "RIGHTSHIFT", "LEFTCTRL", "RIGHTCTRL"];
pub(crate) const BUCKY_NAMES: [&str; 2] = ["METABIT", "SYSTEMBIT"];
pub(crate) const FUNNY_NAMES: [&str; 9] =
    ["NOP", "OOPS", "HOLE", "NOSCROLL", "CTRLS", "CTRLQ", "RESET", "ERROR", "IDLE"];
pub(crate) const STRING_NAMES: [&str; 5] =
    ["HOMEARROW", "UPARROW", "DOWNARROW", "LEFTARROW", "RIGHTARROW"];
pub(crate) const FUNCTION_GROUPS: [&str; 4] = ["LF", "RF", "TF", "BF"];

/// An entry taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Character(u8),
    /// Toggles these bits of the shift mask.
    Shift(u32),
    /// Toggles these bucky bits.
    Bucky(u32),
    Funny,
    String(usize),
    Function,
}

impl Entry {
    /// The key does nothing.
    pub const NOP: Self = Self(0xA0);
    /// The key exists but has no meaning.
    pub const OOPS: Self = Self(0xA1);
    /// There is no such key.
    pub const HOLE: Self = Self(0xA2);
    /// Sends ^S and ^Q by turns.
    pub const NOSCROLL: Self = Self(0xA3);
    /// Sends ^S, so that `NOSCROLL` next sends ^Q.
    pub const CTRLS: Self = Self(0xA4);
    /// Sends ^Q, so that `NOSCROLL` next sends ^S.
    pub const CTRLQ: Self = Self(0xA5);
    /// The keyboard was reset.
    pub const RESET: Self = Self(0xA6);
    /// The keyboard found a fault in itself.
    pub const ERROR: Self = Self(0xA7);
    /// No key is down.
    pub const IDLE: Self = Self(0xA8);
    /// The Home key's string.
    pub const HOME: Self = Self(STRING);
    /// The up arrow's string.
    pub const UP: Self = Self(STRING + 1);
    /// The down arrow's string.
    pub const DOWN: Self = Self(STRING + 2);
    /// The left arrow's string.
    pub const LEFT: Self = Self(STRING + 3);
    /// The right arrow's string.
    pub const RIGHT: Self = Self(STRING + 4);

    /// Whether the 1982 PROM defines this entry. It hands the others, which kbd(5) added or
    /// nobody defined, to its `keyentry` hook, as it does `OOPS` and `HOLE`.
    pub fn is_in_prom(self) -> bool {
        self.0 <= Self::HOLE.0 || matches!(self.kind(), Kind::String(_))
    }

    pub(crate) fn kind(self) -> Kind {
        let low = self.0 & 0x0F;
        match self.0 & 0xF0 {
            ..SHIFTKEYS => Kind::Character(self.0),
            SHIFTKEYS => Kind::Shift(1 << low),
            BUCKYBITS => Kind::Bucky(0x80 << low),
            FUNNY => Kind::Funny,
            STRING => Kind::String(low.into()),
            _ => Kind::Function,
        }
    }

    pub(crate) fn is_modifier(self) -> bool {
        matches!(self.kind(), Kind::Shift(_) | Kind::Bucky(_))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = usize::from(self.0 & 0x0F);
        let sum = |base: &str, names: &[&str]| match names.get(low) {
            Some(name) => format!("{base}+{name}"),
            None => format!("{base}+{low}"),
        };
        f.pad(&match self.kind() {
            Kind::Character(b' ') => "SPACE".to_owned(),
            Kind::Character(0x7F) => "DEL".to_owned(),
            Kind::Character(control @ ..b' ') => format!("^{}", char::from(control + 0x40)),
            Kind::Character(printable) => char::from(printable).to_string(),
            Kind::Shift(_) => sum("SHIFTKEYS", &SHIFT_NAMES),
            Kind::Bucky(_) => sum("BUCKYBITS", &BUCKY_NAMES),
            Kind::String(_) => sum("STRING", &STRING_NAMES),
            Kind::Funny => FUNNY_NAMES
                .get(low)
                .map_or_else(|| format!("0x{:02X}", self.0), |&name| name.to_owned()),
            Kind::Function => {
                format!("{}({})", FUNCTION_GROUPS[usize::from(self.0 - LEFTFUNC) / 16], low + 1)
            }
        })
    }
}

impl FromStr for Entry {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let byte = match text.as_bytes() {
            &[character] => Some(character),
            [b'^', letter @ (b'@'..=b'_' | b'a'..=b'z')] => Some(letter & 0x1F),
            b"SPACE" => Some(b' '),
            b"DEL" => Some(0x7F),
            b"ESC" => Some(0x1B),
            [b'0', b'x', ..] => oldiron_text::number(text).ok(),
            _ => special(text),
        };
        byte.map(Self).ok_or_else(|| {
            Error::new(format!(
                "found {}, expected an entry such as a, ^A, DEL, HOLE, SHIFTKEYS+LEFTCTRL, \
                 STRING+5, LF(1) to BF(16), or 0x00 to 0xFF",
                quote(text)
            ))
        })
    }
}

fn special(text: &str) -> Option<u8> {
    let index = |names: &[&str], name: &str| Some(names.iter().position(|&n| n == name)? as u8);
    if let Some((group, number)) = text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        let number = number.parse::<u8>().ok().filter(|number| (1..=16).contains(number))?;
        return Some(LEFTFUNC + index(&FUNCTION_GROUPS, group)? * 16 + (number - 1));
    }
    let Some((base, low)) = text.split_once('+') else {
        return Some(FUNNY + index(&FUNNY_NAMES, text)?);
    };
    let (base, names): (u8, &[&str]) = match base.trim() {
        "SHIFTKEYS" => (SHIFTKEYS, &SHIFT_NAMES),
        "BUCKYBITS" => (BUCKYBITS, &BUCKY_NAMES),
        "STRING" => (STRING, &STRING_NAMES),
        _ => return None,
    };
    let low = low.trim();
    Some(base + index(names, low).or_else(|| low.parse().ok().filter(|&low| low < 16))?)
}

#[cfg(test)]
mod tests {
    use super::Entry;

    #[test]
    fn every_entry_reads_back_from_its_name() {
        for entry in (0..=255).map(Entry) {
            assert_eq!(entry.to_string().parse(), Ok(entry));
        }
    }

    #[test]
    fn names_have_the_values_of_kbd_5() {
        for (name, byte) in [("SHIFTKEYS+LEFTCTRL", 0x84), ("RF(1)", 208), ("BF(16)", 255)] {
            assert_eq!(name.parse(), Ok(Entry(byte)));
        }
        for name in ["", "LF(97)", "LF(0)", "STRING+16", "0x100", "\u{e9}", "hole"] {
            assert!(name.parse::<Entry>().is_err(), "{name}");
        }
    }
}
