//! `keytable show`.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use oldiron_host::command::Status;
use oldiron_host::files::{self, Content};
use oldiron_host::keytables::Reading;
use oldiron_keytable::{Entry, IDLE_KEY, Keyboard, Map};
use serde_json::{Value, json};

use crate::picture;

/// List what each key does, or draw the keyboard
#[derive(Args)]
#[command(after_help = "Examples:
  keytable show vt
  keytable show keytables.c --select s2 --png sun2.png")]
pub struct Show {
    /// A file of tables, or ms, vt, s2 or sun1
    #[arg(default_value = "-")]
    tables: PathBuf,
    /// Draw the keyboard with its legends in this PNG file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["json", "output"])]
    png: Option<PathBuf>,
    /// Write to this file; a name ending in .png gets the picture
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// List in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Show {
    pub fn run(self) -> Result<Status> {
        let keyboards = self.reading.tables(&self.tables)?.keyboards();
        let output = self.output.as_deref();
        let named_png =
            output.filter(|path| path.extension().is_some_and(|e| e.eq_ignore_ascii_case("png")));
        if let Some(path) = self.png.as_deref().or(named_png) {
            files::write(Some(path), Content::Binary, &picture::draw(&keyboards)?)?;
            return Ok(Status::DONE);
        }
        let text = if self.json {
            format!("{:#}\n", keyboards.iter().map(describe).collect::<Value>())
        } else {
            keyboards.iter().map(table).collect::<Vec<_>>().join("\n")
        };
        files::write(output, Content::Text, text.as_bytes())?;
        Ok(Status::DONE)
    }
}

fn maps(keyboard: &Keyboard) -> impl Iterator<Item = Map> + Clone {
    Map::ALL.into_iter().filter(|&map| keyboard.keymap(map).is_some())
}

/// The keys that are not holes in every map.
pub fn keys(keyboard: &Keyboard) -> impl Iterator<Item = u8> {
    (0..=IDLE_KEY).filter(|&key| maps(keyboard).any(|map| keyboard.entry(map, key) != Entry::HOLE))
}

fn table(keyboard: &Keyboard) -> String {
    let [first, second] = keyboard.abort_keys();
    let mut text = format!(
        "{}: abort is {first} then {second}; idle keeps shifts {:#06x} and bucky bits {:#06x}\n",
        keyboard.name(),
        keyboard.idle_shifts(),
        keyboard.idle_buckys()
    );
    let mut line = |label: &str, cell: &dyn Fn(Map) -> String| {
        let cells: Vec<_> = maps(keyboard).map(|map| format!("{:11}", cell(map))).collect();
        _ = writeln!(text, "{label:>3}  {}", cells.join(" ").trim_end());
    };
    line("key", &|map| map.name().to_owned());
    for key in keys(keyboard) {
        line(&key.to_string(), &|map| short_name(keyboard.entry(map, key)));
    }
    text
}

/// `LEFTCTRL` for `SHIFTKEYS+LEFTCTRL`.
pub fn short_name(entry: Entry) -> String {
    let name = entry.to_string();
    match name.split_once('+') {
        Some((_, short)) if short.starts_with(char::is_alphabetic) => short.to_owned(),
        _ => name.replace("KEYS+", "+").replace("BITS+", "+"),
    }
}

fn describe(keyboard: &Keyboard) -> Value {
    let key = |key| {
        let entries =
            maps(keyboard).map(|map| (map.name(), json!(keyboard.entry(map, key).to_string())));
        [("key", json!(key))].into_iter().chain(entries).collect::<Value>()
    };
    json!({
        "name": keyboard.name(),
        "abort": keyboard.abort_keys(),
        "idle_shifts": keyboard.idle_shifts(),
        "idle_buckys": keyboard.idle_buckys(),
        "keys": keys(keyboard).map(key).collect::<Value>(),
    })
}
