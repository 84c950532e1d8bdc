//! The JSON form of a stream: an array with an object for each command.

use std::fmt;
use std::io::{self, Write};

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::listing::Listing;
use super::{Command, Commands, checked_text};
use crate::words::unexpected;
use crate::{Colour, Control, Position, SyntaxError, Video};

/// Writes the JSON form of `commands`, which [`from_json`] turns back into the same bytes.
pub fn write_json(commands: &mut Commands<'_>, output: &mut impl Write) -> io::Result<()> {
    output.write_all(b"[")?;
    Listing::write(commands, output, |line, offset, command| {
        if offset > 0 {
            line.put(",");
        }
        line.put("\n{\"offset\":").number(offset).put(",\"command\":");
        match command {
            Command::Text(text) => line.put(r#""text","text":"#).quoted(text, "\\u00"),
            Command::Control(code) => line.put(r#""control","name":""#).put(code.name()).put("\""),
            Command::Cursor(Position { x, y }) => {
                line.put(r#""cursor","x":"#).number(x).put(r#","y":"#).number(y)
            }
            Command::Repeat { character, count } => {
                line.put(r#""repeat","character":"#).quoted(&[character], "\\u00");
                line.put(r#","count":"#).number(count)
            }
            Command::Video(flags) => {
                let video = Video::from_flags(flags);
                line.put(r#""video","colour":""#).put(video.colour.name());
                line.put(r#"","inverse":"#).put(if video.inverse { "true" } else { "false" });
                line.put(r#","blink":"#).put(if video.blink { "true" } else { "false" });
                line.put(r#","unused":"#).number(flags ^ video.flags())
            }
        }
        .put("}");
    })?;
    output.write_all(b"\n]\n")
}

/// The stream that a JSON form stands for. Offsets are ignored, so that it can be edited.
pub fn from_json(json: &str) -> Result<Vec<u8>, SyntaxError> {
    let mut reader = serde_json::Deserializer::from_str(json.trim_end_matches('\x1a'));
    let stream = reader.deserialize_seq(Stream(Vec::new()))?;
    reader.end()?;
    Ok(stream)
}

/// Gathers the commands' bytes as they are read.
struct Stream(Vec<u8>);

impl<'de> Visitor<'de> for Stream {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of commands")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut commands: A) -> Result<Vec<u8>, A::Error> {
        while let Some(Encoded(bytes)) = commands.next_element()? {
            self.0.try_reserve(bytes.len()).map_err(|_| Error::custom("out of memory"))?;
            self.0.extend(bytes);
        }
        Ok(self.0)
    }
}

/// Converted while it is read, so that an error has its line.
#[derive(Deserialize)]
#[serde(try_from = "Entry")]
struct Encoded(Vec<u8>);

#[derive(Deserialize)]
struct Entry {
    #[serde(default, rename = "offset")]
    _offset: usize,
    #[serde(flatten)]
    item: Item,
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "lowercase", deny_unknown_fields)]
enum Item {
    Text {
        text: String,
    },
    Control {
        name: String,
    },
    Cursor {
        x: u8,
        y: u8,
    },
    Repeat {
        character: char,
        count: u8,
    },
    Video {
        colour: String,
        #[serde(default)]
        inverse: bool,
        #[serde(default)]
        blink: bool,
        #[serde(default)]
        unused: u8,
    },
}

impl TryFrom<Entry> for Encoded {
    type Error = String;

    fn try_from(entry: Entry) -> Result<Self, String> {
        let code =
            |c| u8::try_from(c).map_err(|_| unexpected(&String::from(c), "a code to U+00FF"));
        let bytes: Vec<u8>;
        let command = match entry.item {
            Item::Text { text } => {
                bytes = text.chars().map(code).collect::<Result<_, _>>()?;
                checked_text(&bytes)?
            }
            Item::Control { name } => Command::Control(
                Control::named(&name).ok_or_else(|| unexpected(&name, "a control's name"))?,
            ),
            Item::Cursor { x, y } => Command::Cursor(Position { x, y }),
            Item::Repeat { character, count } => {
                Command::Repeat { character: code(character)?, count }
            }
            Item::Video { colour, inverse, blink, unused } => {
                let colour =
                    Colour::named(&colour).ok_or_else(|| unexpected(&colour, "a colour"))?;
                Command::Video(Video { colour, inverse, blink }.flags() | unused)
            }
        };
        let mut encoded = Vec::new();
        command.encode(&mut encoded);
        Ok(Self(encoded))
    }
}
