//! Mistakes that show in a keyboard's tables, whatever form they came in.

use crate::entry::{Entry, Kind};
use crate::keyboard::{CAPSMASK, IDLE_KEY, Keyboard, Map};
use crate::problem::{Fault, Finding};
use crate::typist::{SHIFT_LOCK, Typist};

impl Keyboard {
    /// Shift keys that are never released, holes that differ between maps, entries that do
    /// nothing, and characters that cannot be typed.
    pub fn check(&self) -> Vec<Finding> {
        type Rule = fn(&Keyboard, u8) -> Option<String>;
        let rules: [(Fault, Rule); 3] =
            [(Fault::Unreleased, unreleased), (Fault::Holes, holes), (Fault::Undefined, undefined)];
        let mut found = Vec::new();
        for key in 0..=IDLE_KEY {
            for (fault, rule) in rules {
                found.extend(rule(self, key).map(|text| (fault, format!("key {key} {text}"))));
            }
        }
        found.extend(untypeable(self).map(|text| (Fault::Untypeable, text)));
        let finding = |(fault, text)| Finding {
            fault,
            place: None,
            message: format!("{}: {text}", self.name),
        };
        found.into_iter().map(finding).collect()
    }

    /// The entries for `key` in the maps that are not null.
    fn entries(&self, key: u8) -> impl Iterator<Item = (Map, Entry)> {
        let present = Map::ALL.into_iter().filter(|&map| self.keymap(map).is_some());
        present.map(move |map| (map, self.entry(map, key)))
    }
}

fn unreleased(keyboard: &Keyboard, key: u8) -> Option<String> {
    let up = keyboard.entry(Map::Up, key);
    let mut pressed = keyboard.entries(key).filter(|&(map, _)| map != Map::Up);
    pressed.find_map(|(map, down)| {
        let map = map.name();
        if down == up {
            None
        } else if down.is_modifier() && (up.is_modifier() || !is_lock(keyboard, key, down)) {
            Some(format!("is never released: it is {down} in the {map} map but {up} in the up map"))
        } else {
            up.is_modifier()
                .then(|| format!("turns {up} on as it is released: it is {down} in the {map} map"))
        }
    })
}

/// Whether `entry` makes `key` a press-on, press-off key, which the up map rightly ignores.
fn is_lock(keyboard: &Keyboard, key: u8, entry: Entry) -> bool {
    match entry.kind() {
        Kind::Shift(bit) => {
            let locks = CAPSMASK | SHIFT_LOCK | keyboard.idle_shifts();
            bit & locks != 0 && keyboard.entry(Map::for_mask(bit), key) == entry
        }
        Kind::Bucky(bit) => bit & keyboard.idle_buckys() != 0,
        _ => false,
    }
}

fn holes(keyboard: &Keyboard, key: u8) -> Option<String> {
    // These are messages from the keyboard, which have no release.
    let status = [Entry::IDLE, Entry::RESET, Entry::ERROR];
    let entries = keyboard.entries(key).filter(|(_, entry)| !status.contains(entry));
    let (holes, keys): (Vec<_>, Vec<_>) = entries.partition(|&(_, entry)| entry == Entry::HOLE);
    let (map, entry) = keys.first()?;
    let holes: Vec<_> = holes.iter().map(|(map, _)| map.name()).collect();
    (!holes.is_empty()).then(|| {
        format!("is {entry} in the {} map but a HOLE in: {}", map.name(), holes.join(", "))
    })
}

fn undefined(keyboard: &Keyboard, key: u8) -> Option<String> {
    keyboard.entries(key).find_map(|(map, entry)| {
        let why = match entry.kind() {
            Kind::Funny if entry.0 > Entry::IDLE.0 => "is reserved",
            Kind::String(_) if keyboard.string(entry).is_empty() => "is an empty string",
            _ => return None,
        };
        Some(format!("does nothing: {entry} in the {} map {why}", map.name()))
    })
}

fn untypeable(keyboard: &Keyboard) -> Option<String> {
    keyboard.keymap(Map::Normal)?;
    let typist = Typist::new(keyboard);
    let lacking = (0..0x80).filter(|&character| typist.character(character).is_none());
    let names: Vec<_> = lacking.map(|character| Entry(character).to_string()).collect();
    (!names.is_empty()).then(|| format!("these characters cannot be typed: {}", names.join(" ")))
}
