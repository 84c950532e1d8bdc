//! Display streams: characters for the controller, among the driver's three commands (4.3.7.1).

mod compress;
mod json;
mod listing;
mod text;

pub use compress::{Compression, Reading, compress, write_field};
pub use json::{from_json, write_json};
pub use text::{from_text, write_text};

use crate::{Control, Position};

const CURSOR: u8 = 0x11;
const REPEAT: u8 = 0x12;
const VIDEO: u8 = 0x13;

/// One item of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<'a> {
    /// Displayable characters: no prosigns and no control characters.
    Text(&'a [u8]),
    /// A control character.
    Control(Control),
    /// Moves the cursor.
    Cursor(Position),
    /// Outputs any byte some number of times.
    Repeat {
        /// The byte.
        character: u8,
        /// How often, which may be never.
        count: u8,
    },
    /// Selects the characteristics that [`Video::from_flags`](crate::Video::from_flags) gives.
    Video(u8),
}

impl Command<'_> {
    /// Appends its bytes to `stream`.
    pub fn encode(self, stream: &mut Vec<u8>) {
        match self {
            Self::Text(text) => stream.extend(text),
            Self::Control(control) => stream.push(control as u8),
            Self::Cursor(Position { x, y }) => stream.extend([CURSOR, x, y]),
            Self::Repeat { character, count } => stream.extend([REPEAT, character, count]),
            Self::Video(flags) => stream.extend([VIDEO, flags]),
        }
    }
}

/// A stream ends inside a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("offset {offset} ({offset:#X}): {name} is cut short: found {found} of its {length} bytes")]
pub struct CutShort {
    /// Where the command starts.
    pub offset: usize,
    name: &'static str,
    found: usize,
    length: usize,
}

/// The commands of a stream, in order. They stop before one that is cut short.
#[derive(Clone, Debug)]
pub struct Commands<'a> {
    rest: &'a [u8],
    length: usize,
}

impl<'a> Commands<'a> {
    /// Starts at the first byte of `stream`.
    pub fn new(stream: &'a [u8]) -> Self {
        Self { rest: stream, length: stream.len() }
    }

    fn offset(&self) -> usize {
        self.length - self.rest.len()
    }

    /// Passes over the commands that remain, and tells whether the last is whole.
    pub fn finish(mut self) -> Result<(), CutShort> {
        self.by_ref().for_each(drop);
        let (name, length) = match self.rest.first() {
            None => return Ok(()),
            Some(&CURSOR) => ("CURSOR", 3),
            Some(&REPEAT) => ("REPEAT", 3),
            Some(_) => ("VIDEO", 2),
        };
        Err(CutShort { offset: self.offset(), name, found: self.rest.len(), length })
    }
}

impl<'a> Iterator for Commands<'a> {
    type Item = Command<'a>;

    #[inline]
    fn next(&mut self) -> Option<Command<'a>> {
        let (command, length) = match *self.rest {
            [CURSOR, x, y, ..] => (Command::Cursor(Position { x, y }), 3),
            [REPEAT, character, count, ..] => (Command::Repeat { character, count }, 3),
            [VIDEO, flags, ..] => (Command::Video(flags), 2),
            [] | [CURSOR..=VIDEO, ..] => return None,
            [byte, ..] if let Some(control) = Control::from_byte(byte) => {
                (Command::Control(control), 1)
            }
            _ => {
                let length = self.rest.iter().take_while(|&&byte| is_text(byte)).count();
                (Command::Text(&self.rest[..length]), length)
            }
        };
        self.rest = &self.rest[length..];
        Some(command)
    }
}

fn is_prosign(byte: u8) -> bool {
    (CURSOR..=VIDEO).contains(&byte)
}

fn is_text(byte: u8) -> bool {
    !is_prosign(byte) && Control::from_byte(byte).is_none()
}

/// `bytes` as a command, unless they would be read back as something else.
fn checked_text(bytes: &[u8]) -> Result<Command<'_>, String> {
    let Some(&byte) = bytes.iter().find(|&&byte| !is_text(byte)) else {
        return Ok(Command::Text(bytes));
    };
    let remedy = Control::from_byte(byte).map_or("repeat", Control::name);
    Err(format!("found the byte {byte:#04X} in text, expected displayable ones; use `{remedy}`"))
}
