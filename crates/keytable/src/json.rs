//! The editable form: keytable(5).

use std::collections::HashSet;
use std::fmt::{self, Write};

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::json;

use crate::c::{NAME_LIMIT, is_table_name};
use crate::entry::Entry;
use crate::keyboard::{KEYS, KTAB_STRLEN, Keymap, Map, Settings, Strings};
use crate::problem::{Error, Result, quote};
use crate::tables::{Dialect, Index, TABLE_LIMIT, Tables};

const VERSION: u32 = 1;
/// Entries are grouped under the number of their first key, so that a key is easy to find.
const ROW: usize = 8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: u32,
    dialect: Dialect,
    #[serde(default)]
    keymaps: List<NamedKeymap>,
    #[serde(default)]
    keyboards: List<Struct>,
    #[serde(default)]
    keytables: List<Option<String>>,
    strings: Option<List<String>>,
}

/// An array that is refused as soon as it passes the limit.
struct List<T>(Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for List<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> std::result::Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            if self.0.len() == TABLE_LIMIT {
                return Err(de::Error::custom(format!(
                    "more than the limit of {TABLE_LIMIT} tables"
                )));
            }
            self.0.push(item);
        }
        Ok(self)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NamedKeymap {
    name: String,
    #[serde(deserialize_with = "rows")]
    entries: Keymap,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Struct {
    name: String,
    normal: Option<String>,
    shifted: Option<String>,
    caps: Option<String>,
    control: Option<String>,
    up: Option<String>,
    #[serde(default)]
    idle_shifts: u32,
    #[serde(default)]
    idle_buckys: u32,
    #[serde(default)]
    toggle_shifts: u32,
    abort: Option<[u8; 2]>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Named(Entry);

impl TryFrom<String> for Named {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse().map(Self)
    }
}

fn rows<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Keymap, D::Error> {
    deserializer.deserialize_map(Rows)
}

struct Rows;

impl<'de> Visitor<'de> for Rows {
    type Value = Keymap;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"rows of 8 entries named "0", "8" and so on to "120""#)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Keymap, A::Error> {
        let mut rows = [None; KEYS / ROW];
        while let Some((first, row)) = map.next_entry::<usize, Vec<Named>>()? {
            let slot = rows.get_mut(first / ROW).filter(|slot| first % ROW == 0 && slot.is_none());
            let Some(slot) = slot.filter(|_| row.len() == ROW) else {
                let found = format!("row {first} of {} entries", row.len());
                return Err(de::Error::custom(format!(
                    "found {found}, expected each of rows 0, 8 ... 120 once, with {ROW} entries"
                )));
            };
            *slot = Some(std::array::from_fn::<_, ROW, _>(|n| row[n].0));
        }
        match rows.iter().position(Option::is_none) {
            Some(row) => Err(de::Error::custom(format!("row {} is missing", row * ROW))),
            None => Ok(std::array::from_fn(|key| rows[key / ROW].unwrap_or_default()[key % ROW])),
        }
    }
}

impl Tables {
    /// Reads the form that [`Tables::to_json`] writes.
    pub fn from_json(text: &str) -> Result<Self> {
        let file: File = serde_json::from_str(text).map_err(|error| {
            // The message may repeat a field's name from the input.
            let message = error.to_string().replace(char::is_control, "?");
            let place = format!(" at line {} column {}", error.line(), error.column());
            Error::new(format!("line {}: {}", error.line(), message.trim_end_matches(&place)))
        })?;
        if file.version != VERSION {
            return Err(Error::new(format!("found version {}, expected {VERSION}", file.version)));
        }
        let keymaps: Vec<_> = file.keymaps.0.iter().map(|keymap| keymap.name.as_str()).collect();
        let keyboards: Vec<_> = file.keyboards.0.iter().map(|board| board.name.as_str()).collect();
        if keymaps.is_empty() && keyboards.is_empty() && file.strings.is_none() {
            return Err(Error::new("found no keymap, keyboard or strings"));
        }
        check_names(keymaps.iter().chain(&keyboards).copied())?;
        Ok(Self {
            dialect: file.dialect,
            keymaps: file.keymaps.0.iter().map(|map| (map.name.clone(), map.entries)).collect(),
            indexes: file.keyboards.0.iter().map(|k| k.resolve(&keymaps)).collect::<Result<_>>()?,
            keytables: (file.keytables.0.iter())
                .map(|name| position(&keyboards, name.as_deref(), "keyboard"))
                .collect::<Result<_>>()?,
            strings: file.strings.as_ref().map(|list| strings(&list.0)).transpose()?,
        })
    }

    /// JSON with named entries, eight to a line.
    pub fn to_json(&self) -> String {
        let keymaps = self.keymaps().map(|(name, keymap)| keymap_json(name, keymap));
        let keyboards = self.indexes.iter().map(|index| self.index_json(index));
        let keytables = self.keytables.iter().map(|&n| json!(n.map(|n| &self.indexes[n].name)));
        let mut text = format!("{{\n  \"version\": {VERSION},\n");
        _ = writeln!(text, "  \"dialect\": {},", json!(self.dialect));
        _ = writeln!(text, "  \"keymaps\": [{}],", joined(keymaps));
        _ = writeln!(text, "  \"keyboards\": [{}],", joined(keyboards));
        _ = write!(text, "  \"keytables\": [{}]", joined(keytables));
        if let Some(strings) = &self.strings {
            let used = strings.iter().rposition(|s| !s.is_empty()).map_or(0, |last| last + 1);
            let latin = |bytes: &Vec<u8>| bytes.iter().copied().map(char::from).collect::<String>();
            let strings = strings[..used].iter().map(|bytes| ascii_json(&latin(bytes)));
            _ = write!(text, ",\n  \"strings\": [{}]", joined(strings));
        }
        text + "\n}\n"
    }

    fn index_json(&self, index: &Index) -> String {
        let settings = index.settings;
        let mut fields = vec![("name", json!(index.name))];
        for (map, position) in Map::ALL.into_iter().zip(index.maps) {
            fields.push((map.name(), json!(position.map(|n| &self.keymaps[n].0))));
        }
        fields.extend([
            ("idle_shifts", json!(settings.idle_shifts)),
            ("idle_buckys", json!(settings.idle_buckys)),
            ("toggle_shifts", json!(settings.toggle_shifts)),
            ("abort", json!(settings.abort)),
        ]);
        let lines: Vec<_> =
            fields.iter().map(|(k, value)| format!("    \"{k}\": {value}")).collect();
        format!("{{\n{}\n  }}", lines.join(",\n"))
    }
}

impl Struct {
    fn resolve(&self, keymaps: &[&str]) -> Result<Index> {
        let mut maps = [None; 5];
        let names = [&self.normal, &self.shifted, &self.caps, &self.control, &self.up];
        for (map, name) in maps.iter_mut().zip(names) {
            *map = position(keymaps, name.as_deref(), "keymap")?;
        }
        let Self { idle_shifts, idle_buckys, toggle_shifts, abort, .. } = *self;
        let settings = Settings { idle_shifts, idle_buckys, abort, toggle_shifts };
        Ok(Index { name: self.name.clone(), maps, settings })
    }
}

fn check_names<'a>(mut names: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut seen = HashSet::new();
    match names.find(|&name| name.len() > NAME_LIMIT || !is_table_name(name) || !seen.insert(name))
    {
        Some(name) => Err(Error::new(format!(
            "found the name {}, expected a C identifier that nothing else uses, of at most \
             {NAME_LIMIT} characters",
            quote(name)
        ))),
        None => Ok(()),
    }
}

fn position(names: &[&str], name: Option<&str>, what: &str) -> Result<Option<usize>> {
    let find = |name| {
        let missing = || Error::new(format!("no {what} is called {}", quote(name)));
        names.iter().position(|&known| known == name).ok_or_else(missing)
    };
    name.map(find).transpose()
}

fn strings(texts: &[String]) -> Result<Strings> {
    let mut strings = Strings::default();
    if texts.len() > strings.len() {
        return Err(Error::new(format!("found {} strings, expected at most 16", texts.len())));
    }
    for (string, text) in strings.iter_mut().zip(texts) {
        let bytes: Option<Vec<_>> =
            text.chars().map(|c| u8::try_from(c).ok().filter(|&byte| byte != 0)).collect();
        *string = bytes.filter(|bytes| bytes.len() < KTAB_STRLEN).ok_or_else(|| {
            let found = quote(text);
            Error::new(format!("found string {found}, expected at most 9 of \\u0001 to \\u00ff"))
        })?;
    }
    Ok(strings)
}

fn keymap_json(name: &str, keymap: &Keymap) -> String {
    let rows = keymap.chunks(ROW).enumerate().map(|(row, entries)| {
        let entries = joined(entries.iter().map(|entry| json!(entry.to_string())));
        format!("      {:<6} [{entries}]", format!("\"{}\":", row * ROW))
    });
    let rows = rows.collect::<Vec<_>>().join(",\n");
    format!("{{\n    \"name\": {},\n    \"entries\": {{\n{rows}\n    }}\n  }}", json!(name))
}

/// A JSON string that is also safe on a terminal.
fn ascii_json(text: &str) -> String {
    let escape = |c| if c < '\x7F' { String::from(c) } else { format!("\\u{:04x}", u32::from(c)) };
    json!(text).to_string().chars().map(escape).collect()
}

fn joined(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
