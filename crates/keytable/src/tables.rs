//! All that a keytable file holds: keymaps, the `keyboard` structs that point at them, and strings.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::keyboard::{Keyboard, Keymap, Map, Settings, Strings, standard_strings};
use crate::problem::{Error, Result, quote};

/// The most keymaps, and the most keyboards, that one file may hold.
pub(crate) const TABLE_LIMIT: usize = 1024;

/// The two ways in which Sun declared and laid out its tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Dialect {
    /// The Sun-1 PROM of 1982: `keymap` and `keyboard` are typedefs.
    Prom,
    /// The kernel of SunOS 1 to 3: `struct keymap` and `struct keyboard`.
    SunOs,
}

/// A `keyboard` struct, whose pointers are positions in [`Tables::keymaps`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Index {
    pub(crate) name: String,
    pub(crate) maps: [Option<usize>; 5],
    pub(crate) settings: Settings,
}

/// The tables of one file. Any part may be absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    pub(crate) dialect: Dialect,
    pub(crate) keymaps: Vec<(String, Keymap)>,
    pub(crate) indexes: Vec<Index>,
    /// Positions in `indexes`, by keyboard ID. `None` is a null pointer.
    pub(crate) keytables: Vec<Option<usize>>,
    pub(crate) strings: Option<Strings>,
}

impl Tables {
    pub(crate) fn empty(dialect: Dialect) -> Self {
        let (keymaps, indexes, keytables) = Default::default();
        Self { dialect, keymaps, indexes, keytables, strings: None }
    }

    /// The tables of `ms`, `vt` or `s2` as kbd(5) gives them, or of `sun1`, the 1982 PROM's
    /// Micro Switch.
    pub fn built_in(name: &str) -> Option<Self> {
        let json = match name {
            "ms" => include_str!("../data/ms.json"),
            "vt" => include_str!("../data/vt.json"),
            "s2" => include_str!("../data/s2.json"),
            "sun1" => include_str!("../data/sun1.json"),
            _ => return None,
        };
        Self::from_json(json).ok()
    }

    /// The dialect that they were read in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The keymaps with their names, in source order.
    pub fn keymaps(&self) -> impl Iterator<Item = (&str, &Keymap)> {
        self.keymaps.iter().map(|(name, keymap)| (name.as_str(), keymap))
    }

    /// The keyboards, those of `keytables[]` first. Keymaps that no struct points at are grouped
    /// into keyboards by how their names end: `lc`, `uc`, `cl`, `ct`, `up`.
    pub fn keyboards(&self) -> Vec<Keyboard> {
        self.all_indexes().into_iter().map(|index| self.keyboard(index)).collect()
    }

    /// Just the keyboard whose name is `name` or ends in `_name`.
    pub fn select(&self, name: &str) -> Result<Self> {
        let all = self.all_indexes();
        let ending = format!("_{name}");
        let exact = all.iter().find(|index| index.name == name);
        let Some(index) = exact.or_else(|| all.iter().find(|i| i.name.ends_with(&ending))) else {
            let names: Vec<_> = all.iter().map(|index| index.name.as_str()).collect();
            let (name, names) = (quote(name), names.join(", "));
            return Err(Error::new(format!("no keyboard is called {name}; there are: {names}")));
        };
        let used: Vec<_> =
            (0..self.keymaps.len()).filter(|&map| index.maps.contains(&Some(map))).collect();
        let maps = index.maps.map(|map| used.iter().position(|&old| Some(old) == map));
        Ok(Self {
            dialect: self.dialect,
            keymaps: used.iter().map(|&map| self.keymaps[map].clone()).collect(),
            indexes: vec![Index { maps, ..index.clone() }],
            keytables: if self.keytables.is_empty() { vec![] } else { vec![Some(0)] },
            strings: self.strings.clone(),
        })
    }

    /// A line for each keymap: its name, a space and 256 hexadecimal digits.
    pub fn to_hex(&self) -> String {
        let mut text = String::new();
        for (name, keymap) in self.keymaps() {
            _ = write!(text, "{name} ");
            for entry in keymap {
                _ = write!(text, "{:02x}", entry.0);
            }
            text.push('\n');
        }
        text
    }

    /// What `dialect`'s struct has no field for, as a sentence for each keyboard that loses by it.
    pub fn lost_in(&self, dialect: Dialect) -> Vec<String> {
        let loss = |keyboard: Keyboard| {
            let fields = [
                ("idle bucky bits", keyboard.settings.idle_buckys != 0),
                ("abort keys", keyboard.abort_keys() != keyboard.usual_abort_keys()),
                ("toggle shifts", keyboard.settings.toggle_shifts != 0),
            ];
            let lost: Vec<_> =
                fields.iter().filter(|(_, set)| *set).map(|(name, _)| *name).collect();
            (dialect == Dialect::Prom && !lost.is_empty()).then(|| {
                format!(
                    "{}: the PROM's struct cannot hold its {}",
                    keyboard.name,
                    lost.join(" or ")
                )
            })
        };
        self.keyboards().into_iter().filter_map(loss).collect()
    }

    pub(crate) fn keyboard(&self, index: Index) -> Keyboard {
        Keyboard {
            name: index.name,
            maps: index.maps.map(|map| Some(self.keymaps[map?].1)),
            settings: index.settings,
            strings: self.strings.clone().unwrap_or_else(standard_strings),
        }
    }

    pub(crate) fn all_indexes(&self) -> Vec<Index> {
        let mut order: Vec<_> = (0..self.indexes.len()).collect();
        let rank = |n| self.keytables.iter().position(|&id| id == Some(n)).unwrap_or(usize::MAX);
        order.sort_by_cached_key(|&n| rank(n));
        order.into_iter().map(|n| self.indexes[n].clone()).chain(self.implied_indexes()).collect()
    }

    fn implied_indexes(&self) -> Vec<Index> {
        let mut implied: Vec<Index> = Vec::new();
        for (position, (name, _)) in self.keymaps.iter().enumerate() {
            if self.indexes.iter().any(|index| index.maps.contains(&Some(position))) {
                continue;
            }
            let (stem, map) = Map::ALL
                .into_iter()
                .find_map(|map| Some((name.strip_suffix(map.suffix())?, map)))
                .unwrap_or((name, Map::Normal));
            let stem = stem.trim_end_matches('_');
            let name = format!("keyindex_{}", stem.strip_prefix("keytab_").unwrap_or(stem));
            let has_room = |index: &Index| index.name == name && index.maps[map as usize].is_none();
            let home = implied.iter().position(has_room).unwrap_or_else(|| {
                implied.push(Index { name, maps: [None; 5], settings: Settings::default() });
                implied.len() - 1
            });
            implied[home].maps[map as usize] = Some(position);
        }
        implied
    }
}
