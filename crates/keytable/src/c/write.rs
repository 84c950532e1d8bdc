//! Writing C that needs no header and means the same to K&R and to modern compilers.

use std::collections::HashSet;
use std::fmt::Write;

use oldiron_text::escape;

use super::header::{self, MACROS};
use super::lex::is_name_char;
use crate::entry::{Entry, Kind};
use crate::keyboard::{Keymap, Strings};
use crate::tables::{Dialect, Index, Tables};

const PROM_TYPES: &str = "\
typedef unsigned char keymap[128];
typedef struct {
\tkeymap *Normal, *Shifted, *Caps, *Control, *Up;
\tint IdleShifts;
} keyboard;
";
const SUNOS_TYPES: &str = "\
struct keymap {
\tunsigned char keymap[128];
};
struct keyboard {
\tstruct keymap *k_normal, *k_shifted, *k_caps, *k_control, *k_up;
\tint k_idleshifts, k_idlebuckys;
\tunsigned char k_abort1, k_abort2;
";

impl Tables {
    /// C source in `dialect`. See [`Tables::lost_in`] for what that may leave out.
    pub fn to_c(&self, dialect: Dialect) -> String {
        let toggles = self.indexes.iter().any(|index| index.settings.toggle_shifts != 0);
        let mut writer = Writer { tables: self, dialect, toggles, text: String::new() };
        for (position, (name, keymap)) in self.keymaps().enumerate() {
            writer.keymap(position, name, keymap);
        }
        self.indexes.iter().for_each(|index| writer.index(index));
        writer.keytables();
        self.strings.iter().for_each(|strings| writer.strings(strings));
        writer.preamble() + &writer.text
    }
}

struct Writer<'a> {
    tables: &'a Tables,
    dialect: Dialect,
    /// Whether the struct needs the field that SunOS 3 added.
    toggles: bool,
    text: String,
}

impl Writer<'_> {
    /// The types, and the macros that the tables use.
    fn preamble(&self) -> String {
        let words: HashSet<_> = self.text.split(|c| !is_name_char(c)).collect();
        let mut text = String::from("/* Sun keyboard translation tables: see keytable(5). */\n\n");
        for (name, value) in MACROS.iter() {
            if words.contains(name.trim_end_matches("(n)")) {
                _ = writeln!(text, "#define {name} {value}");
            }
        }
        text.push('\n');
        match self.dialect {
            Dialect::Prom => text + PROM_TYPES,
            Dialect::SunOs if self.toggles => text + SUNOS_TYPES + "\tint k_toggleshifts;\n};\n",
            Dialect::SunOs => text + SUNOS_TYPES + "};\n",
        }
    }

    fn keymap(&mut self, position: usize, name: &str, keymap: &Keymap) {
        // A static table that nothing points at would be thrown away by the compiler.
        let used = self.tables.indexes.iter().any(|index| index.maps.contains(&Some(position)));
        _ = match self.dialect {
            Dialect::Prom => writeln!(self.text, "\nkeymap {name}[1] = {{{{"),
            Dialect::SunOs => writeln!(self.text, "\n{}struct keymap {name} = {{{{", storage(used)),
        };
        for (row, entries) in keymap.chunks(8).enumerate() {
            let entries: Vec<_> = entries.iter().map(|&entry| self.entry(entry)).collect();
            _ = writeln!(self.text, "/* {:3} */\t{},", row * 8, entries.join(", "));
        }
        self.text.push_str("}};\n");
    }

    fn entry(&self, entry: Entry) -> String {
        match (entry.kind(), self.dialect) {
            (Kind::Character(b'\''), _) => r"'\''".to_owned(),
            (Kind::Character(b'"'), _) => "'\"'".to_owned(),
            (Kind::Character(character), _) => format!("'{}'", escape(&[character])),
            (_, Dialect::Prom) => header::prom_name(&entry.to_string()).to_owned(),
            (_, Dialect::SunOs) => entry.to_string(),
        }
    }

    fn index(&mut self, index: &Index) {
        let Index { name, maps, settings } = index;
        let tables = self.tables;
        let sign = if self.dialect == Dialect::Prom { "" } else { "&" };
        let pointers = maps
            .map(|map| map.map_or("0".to_owned(), |n| format!("{sign}{}", tables.keymaps[n].0)));
        let listed = tables.keytables.iter().flatten().any(|&n| tables.indexes[n].name == *name);
        _ = match self.dialect {
            Dialect::Prom => writeln!(self.text, "\nkeyboard {name} = {{"),
            Dialect::SunOs => {
                writeln!(self.text, "\n{}struct keyboard {name} = {{", storage(listed))
            }
        };
        _ = writeln!(self.text, "\t{},", pointers.join(", "));
        _ = writeln!(self.text, "\t{:#06x},\t/* shifts kept when idle */", settings.idle_shifts);
        if self.dialect == Dialect::SunOs {
            let [first, second] = tables.keyboard(index.clone()).abort_keys();
            _ = writeln!(
                self.text,
                "\t{:#06x},\t/* bucky bits kept when idle */",
                settings.idle_buckys
            );
            _ = writeln!(self.text, "\t{first}, {second},\t/* abort sequence */");
            if self.toggles {
                _ = writeln!(self.text, "\t{:#06x},\t/* toggle shifts */", settings.toggle_shifts);
            }
        }
        self.text.push_str("};\n");
    }

    fn keytables(&mut self) {
        let Tables { keytables, indexes, .. } = self.tables;
        if keytables.is_empty() {
            return;
        }
        let tag = if self.dialect == Dialect::Prom { "" } else { "struct " };
        let pointer =
            |n: &Option<usize>| n.map_or("0".to_owned(), |n| format!("&{}", indexes[n].name));
        let pointers: Vec<_> = keytables.iter().map(pointer).collect();
        _ = writeln!(self.text, "\nint nkeytables = {};", keytables.len());
        _ = writeln!(self.text, "{tag}keyboard *keytables[] = {{ {} }};", pointers.join(", "));
    }

    fn strings(&mut self, strings: &Strings) {
        self.text.push_str(match self.dialect {
            Dialect::Prom => "\nchar *KStrTab[16] = {\n",
            Dialect::SunOs => "\nchar keystringtab[16][KTAB_STRLEN] = {\n",
        });
        let used = strings.iter().rposition(|string| !string.is_empty()).unwrap_or(0);
        for string in &strings[..=used] {
            let mut bytes = string.clone();
            if self.dialect == Dialect::Prom {
                bytes.insert(0, string.len() as u8);
            }
            // Two question marks could start a trigraph.
            _ = writeln!(self.text, "\t\"{}\",", escape(&bytes).replace("??", "?\\077"));
        }
        self.text.push_str("};\n");
    }
}

fn storage(pointed_at: bool) -> &'static str {
    if pointed_at { "static " } else { "" }
}
