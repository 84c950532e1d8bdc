//! One keyboard: five keymaps and the settings that go with them.

use crate::entry::{Entry, Kind};
use crate::tables::Tables;

/// How many keys a keymap describes.
pub const KEYS: usize = 128;
/// Added to a key's number in the code that it sends on going up; also the shift mask's `UPMASK`.
pub const RELEASED: u8 = 0x80;
/// The code that a keyboard sends when no key is down.
pub const IDLE_KEY: u8 = 0x7F;

pub(crate) const CAPSMASK: u32 = 0x0001;
pub(crate) const SHIFTMASK: u32 = 0x000E;
pub(crate) const CTRLMASK: u32 = 0x0030;
/// Set while ^S is the later of ^S and ^Q. It picks no keymap.
pub(crate) const CTLSMASK: u32 = 0x0100;
pub(crate) const METAMASK: u32 = 0x0080;

/// The size of a slot in `keystringtab`, which includes a closing NUL.
pub(crate) const KTAB_STRLEN: usize = 10;

/// An entry for each key number.
pub type Keymap = [Entry; KEYS];

/// What the `STRING` entries send: at most nine bytes each, none of them NUL.
pub(crate) type Strings = [Vec<u8>; 16];

pub(crate) fn standard_strings() -> Strings {
    std::array::from_fn(|n| b"HABDC".get(n).map_or_else(Vec::new, |&last| vec![0x1B, b'[', last]))
}

/// The keymaps of a keyboard, in the order of the struct's pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    /// No shift key is down.
    Normal,
    /// A shift key or the shift lock is down.
    Shifted,
    /// The caps lock is down.
    Caps,
    /// A control key is down.
    Control,
    /// The key is going up.
    Up,
}

impl Map {
    /// All five, in order.
    pub const ALL: [Self; 5] = [Self::Normal, Self::Shifted, Self::Caps, Self::Control, Self::Up];

    /// The map in force under `shiftmask`: what the PROM's own `SetTable` chooses.
    pub fn for_mask(shiftmask: u32) -> Self {
        let priority = [
            (u32::from(RELEASED), Self::Up),
            (CTRLMASK, Self::Control),
            (SHIFTMASK, Self::Shifted),
            (CAPSMASK, Self::Caps),
        ];
        priority
            .iter()
            .find(|(bits, _)| shiftmask & bits != 0)
            .map_or(Self::Normal, |&(_, map)| map)
    }

    /// Where this map's pointer lies in a `keyboard` struct, in bytes.
    pub fn pointer_offset(self) -> u32 {
        self as u32 * 4
    }

    /// `normal`, `shifted`, `caps`, `control` or `up`.
    pub fn name(self) -> &'static str {
        ["normal", "shifted", "caps", "control", "up"][self as usize]
    }

    /// How Sun's names for this map end.
    pub(crate) fn suffix(self) -> &'static str {
        ["lc", "uc", "cl", "ct", "up"][self as usize]
    }
}

/// The fields of a `keyboard` struct that follow its pointers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) idle_shifts: u32,
    pub(crate) idle_buckys: u32,
    /// Absent from the PROM's struct.
    pub(crate) abort: Option<[u8; 2]>,
    /// SunOS 3 added this: shift bits that change on a press only and outlast `IDLE`.
    pub(crate) toggle_shifts: u32,
}

/// Everything needed to translate one keyboard's codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Keyboard {
    pub(crate) name: String,
    pub(crate) maps: [Option<Keymap>; 5],
    pub(crate) settings: Settings,
    pub(crate) strings: Strings,
}

impl Keyboard {
    /// The keyboard called `ms`, `vt`, `s2` or `sun1`.
    pub fn built_in(name: &str) -> Option<Self> {
        Tables::built_in(name)?.keyboards().pop()
    }

    /// The name of its struct.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One of its maps, unless that pointer is null.
    pub fn keymap(&self, map: Map) -> Option<&Keymap> {
        self.maps[map as usize].as_ref()
    }

    /// What the key with this up or down `code` does in `map`.
    ///
    /// A null map is worked out from the others, much as Sun's later PROMs do.
    pub fn entry(&self, map: Map, code: u8) -> Entry {
        if let Some(keymap) = self.keymap(map) {
            return keymap[usize::from(code & !RELEASED)];
        }
        if map == Map::Normal {
            return Entry::NOP;
        }
        let normal = self.entry(Map::Normal, code);
        match (map, normal.kind()) {
            (Map::Caps, Kind::Character(c)) => Entry(c.to_ascii_uppercase()),
            (Map::Control, Kind::Character(c)) => match self.entry(Map::Shifted, code) {
                Entry(shifted @ b'@'..=b'_') if c < b'@' => Entry(shifted & 0x1F),
                _ => Entry(c & 0x1F),
            },
            (Map::Up, _) if normal == Entry::IDLE => Entry::RESET,
            (Map::Up, _) if normal != Entry::HOLE && !normal.is_modifier() => Entry::NOP,
            _ => normal,
        }
    }

    /// The two keys of the abort sequence. Where the struct names none, they are key 1 and A.
    pub fn abort_keys(&self) -> [u8; 2] {
        self.settings.abort.unwrap_or_else(|| self.usual_abort_keys())
    }

    pub(crate) fn usual_abort_keys(&self) -> [u8; 2] {
        const MICRO_SWITCH_A: u8 = 77;
        let a = (2..IDLE_KEY).find(|&key| self.entry(Map::Normal, key) == Entry(b'a'));
        [1, a.unwrap_or(MICRO_SWITCH_A)]
    }

    /// What a `STRING` entry sends; nothing for other entries.
    pub fn string(&self, entry: Entry) -> &[u8] {
        match entry.kind() {
            Kind::String(number) => &self.strings[number],
            _ => &[],
        }
    }

    /// The shift bits that stay on when the keyboard goes idle.
    pub fn idle_shifts(&self) -> u32 {
        self.settings.idle_shifts | self.settings.toggle_shifts
    }

    /// The bucky bits that stay on when the keyboard goes idle.
    pub fn idle_buckys(&self) -> u32 {
        self.settings.idle_buckys
    }
}
