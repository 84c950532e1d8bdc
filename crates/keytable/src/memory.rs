//! Tables as they lie in a 68000's memory: big-endian, with absolute pointers.

use crate::entry::Entry;
use crate::keyboard::{
    KEYS, KTAB_STRLEN, Keyboard, Keymap, Map, Settings, Strings, standard_strings,
};
use crate::problem::{Error, Result};
use crate::tables::{Dialect, Tables};

pub(crate) const STRINGS_SIZE: usize = 16 * KTAB_STRLEN;

impl Dialect {
    /// The size of its `keyboard` struct. The SunOS one opens with the PROM's fields.
    pub(crate) fn struct_size(self) -> usize {
        match self {
            Self::Prom => 24,
            Self::SunOs => 34,
        }
    }
}

/// A `keyboard` struct as it is stored.
pub(crate) struct Record {
    pub(crate) pointers: [u32; 5],
    pub(crate) settings: Settings,
}

impl Record {
    pub(crate) fn read(bytes: &[u8], dialect: Dialect) -> Option<Self> {
        let mut settings = Settings { idle_shifts: long(bytes, 20)?, ..Settings::default() };
        if dialect == Dialect::SunOs {
            settings.idle_buckys = long(bytes, 24)?;
            settings.abort = Some(*bytes.get(28..)?.first_chunk()?);
            // Before SunOS 3 the struct ends here.
            settings.toggle_shifts = long(bytes, 30).unwrap_or(0);
        }
        let pointers = std::array::from_fn(|map| long(bytes, map * 4).unwrap_or(0));
        Some(Self { pointers, settings })
    }
}

pub(crate) fn long(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_be_bytes(*bytes.get(offset..)?.first_chunk()?))
}

pub(crate) fn read_keymap(bytes: &[u8]) -> Option<Keymap> {
    Some(bytes.first_chunk::<KEYS>()?.map(Entry))
}

/// The strings of a `keystringtab`, if each slot is text padded with NULs.
pub(crate) fn read_strings(bytes: &[u8]) -> Option<Strings> {
    let slots = bytes.get(..STRINGS_SIZE)?.chunks(KTAB_STRLEN).map(|slot| {
        let (text, padding) = slot.split_at(slot.iter().position(|&byte| byte == 0)?);
        padding.iter().all(|&byte| byte == 0).then(|| text.to_vec())
    });
    slots.collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn write_struct(image: &mut Vec<u8>, pointers: [u32; 5], keyboard: &Keyboard, dialect: Dialect) {
    let settings = keyboard.settings;
    image.extend(pointers.iter().flat_map(|pointer| pointer.to_be_bytes()));
    image.extend(settings.idle_shifts.to_be_bytes());
    if dialect == Dialect::SunOs {
        image.extend(settings.idle_buckys.to_be_bytes());
        image.extend(keyboard.abort_keys());
        image.extend(settings.toggle_shifts.to_be_bytes());
    }
}

impl Keyboard {
    /// The length of [`Keyboard::to_memory`].
    pub const MEMORY_SIZE: usize = 24 + 5 * KEYS;

    /// The 1982 PROM's `keyboard` struct followed by all five keymaps, to be placed at `address`.
    /// No pointer is null: see [`Keyboard::entry`].
    pub fn to_memory(&self, address: u32) -> Vec<u8> {
        let pointer = |map| address.wrapping_add((Dialect::Prom.struct_size() + map * KEYS) as u32);
        let mut image = Vec::with_capacity(Self::MEMORY_SIZE);
        let mut keyboard = self.clone();
        keyboard.settings.idle_shifts = self.idle_shifts();
        write_struct(&mut image, std::array::from_fn(pointer), &keyboard, Dialect::Prom);
        for map in Map::ALL {
            image.extend((0..KEYS as u8).map(|key| self.entry(map, key).0));
        }
        image
    }

    /// Reads the PROM's `keyboard` struct at `address`, and the keymaps that it points at, with
    /// `peek`. `None` if any of those bytes cannot be read. The strings are the standard ones.
    pub fn from_memory(address: u32, mut peek: impl FnMut(u32) -> Option<u8>) -> Option<Self> {
        let mut fetch = |start: u32, length: usize| -> Option<Vec<u8>> {
            (0..length as u32).map(|offset| peek(start.checked_add(offset)?)).collect()
        };
        let record = Record::read(&fetch(address, Dialect::Prom.struct_size())?, Dialect::Prom)?;
        let mut maps = [None; 5];
        for (map, pointer) in maps.iter_mut().zip(record.pointers) {
            if pointer != 0 {
                *map = Some(read_keymap(&fetch(pointer, KEYS)?)?);
            }
        }
        let name = format!("keyindex_{address:x}");
        Some(Self { name, maps, settings: record.settings, strings: standard_strings() })
    }
}

impl Tables {
    /// An image to be placed at `address`: the structs of [`Tables::keyboards`], the keymaps,
    /// a pointer to each struct, and `keystringtab`.
    pub fn to_memory(&self, address: u32, dialect: Dialect) -> Result<Vec<u8>> {
        let indexes = self.all_indexes();
        let structs = indexes.len() * dialect.struct_size();
        let size = structs + self.keymaps.len() * KEYS + indexes.len() * 4 + STRINGS_SIZE;
        if !address.is_multiple_of(2) || address.checked_add(size as u32).is_none() {
            return Err(Error::new(format!(
                "found address {address:#x}, expected an even one with room for {size} bytes"
            )));
        }
        let mut image = Vec::with_capacity(size);
        for index in &indexes {
            let pointers =
                index.maps.map(|map| map.map_or(0, |map| address + (structs + map * KEYS) as u32));
            write_struct(&mut image, pointers, &self.keyboard(index.clone()), dialect);
        }
        image.extend(self.keymaps.iter().flat_map(|(_, keymap)| keymap.map(|entry| entry.0)));
        for offset in (0..structs).step_by(dialect.struct_size()) {
            image.extend((address + offset as u32).to_be_bytes());
        }
        for mut string in self.strings.clone().unwrap_or_else(standard_strings) {
            string.resize(KTAB_STRLEN, 0);
            image.extend(string);
        }
        Ok(image)
    }
}
