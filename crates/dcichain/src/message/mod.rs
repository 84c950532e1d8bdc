//! The messages between the driver and other tasks (4.2.6 and 4.7). All are big-endian.

mod bytes;
mod flags;
mod json;

use std::str::FromStr;

pub use flags::{
    Completion, FunctionFlags, ReadFlags, TransferFlags, UnitFlags, Vocabulary, WriteFlags,
};

use crate::words::unexpected;
use crate::{Field, Position};

/// Bytes or JSON that are not a message.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct MessageError(String);

/// What a request asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The state of a CRT.
    Status,
    /// Modes, enables and the cursor.
    Function,
    /// Consecutive characters from the screen.
    Read,
    /// A stream to the screen.
    Write,
    /// Several fields from the screen.
    FieldRead,
}

impl Kind {
    const ALL: [Self; 5] = [Self::Status, Self::Function, Self::Read, Self::Write, Self::FieldRead];

    /// Its name in JSON and scripts.
    pub fn name(self) -> &'static str {
        ["status", "function", "read", "write", "field-read"][self as usize]
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Whether it is one of the two reads.
    pub fn is_read(self) -> bool {
        matches!(self, Self::Read | Self::FieldRead)
    }

    fn has_chain(self) -> bool {
        self.is_read() || self == Self::Write
    }
}

/// The type codes of the five requests and the function-key message. The real ones are lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Codes {
    requests: [u16; 5],
    function_key: u16,
}

impl Default for Codes {
    fn default() -> Self {
        Self { requests: [1, 2, 3, 4, 5], function_key: 6 }
    }
}

impl FromStr for Codes {
    type Err = MessageError;

    /// Reads `STATUS,FUNCTION,READ,WRITE,FIELD-READ[,KEY]`.
    fn from_str(text: &str) -> Result<Self, MessageError> {
        let numbers: Result<Vec<u16>, _> = text.split(',').map(oldiron_text::number).collect();
        let numbers = numbers.map_err(|error| MessageError(error.to_string()))?;
        let is_repeated = (0..numbers.len()).any(|n| numbers[..n].contains(&numbers[n]));
        match numbers.split_first_chunk() {
            Some((&requests, key @ ([] | [_]))) if !is_repeated => Ok(Self {
                requests,
                function_key: *key.first().unwrap_or(&Self::default().function_key),
            }),
            _ => Err(MessageError(unexpected(text, "five or six different numbers"))),
        }
    }
}

/// A request. The five kinds share one layout, and each ends after the last field that it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// What it asks for.
    pub kind: Kind,
    /// The task that the response goes to.
    pub task: u32,
    /// The CRT's CYBER equipment number.
    pub crt: u16,
    /// [`FunctionFlags`], or [`TransferFlags`] with [`ReadFlags`] or [`WriteFlags`].
    pub flags: u16,
    /// Where the cursor is to go.
    pub position: Position,
    /// The data's chain. For a read, 0 has the driver allocate it.
    pub chain: u32,
    /// How many characters to read.
    pub count: u16,
    /// The chain of field definitions.
    pub fields: u32,
}

impl Request {
    /// A request with no flags. A function request gets a position that leaves the cursor alone.
    pub fn new(kind: Kind, crt: u16) -> Self {
        let position = match kind {
            Kind::Function => Position { x: u8::MAX, y: u8::MAX },
            _ => Position::HOME,
        };
        Self { kind, task: 0, crt, flags: 0, position, chain: 0, count: 0, fields: 0 }
    }
}

/// What a status response says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UnitStatus {
    /// The unit's state. A CRT that cannot be reached has none of these.
    pub flags: UnitFlags,
    /// The character at the cursor.
    pub character: u8,
    /// The selected video, as [`Video`](crate::Video) flags.
    pub video: u8,
    /// The cursor.
    pub position: Position,
}

/// The driver's answer to a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// The kind of the request.
    pub kind: Kind,
    /// Its equipment number.
    pub crt: u16,
    /// How it ended. The bytes of a status response have no room for this.
    pub completion: Completion,
    /// For a status request, the answer.
    pub status: UnitStatus,
    /// For a read or a write, the data's chain; 0 once that is released.
    pub chain: u32,
}

impl Response {
    /// A response that tells of success and nothing more.
    pub fn new(kind: Kind, crt: u16) -> Self {
        let (completion, status) = Default::default();
        Self { kind, crt, completion, status, chain: 0 }
    }
}

/// Any of the messages, or the definitions for a multiple-field read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A request.
    Request(Request),
    /// A response.
    Response(Response),
    /// An operator has pressed a function key.
    FunctionKey {
        /// The CRT's equipment number.
        crt: u16,
        /// The key's number.
        key: u16,
    },
    /// Field definitions.
    Fields(Vec<Field>),
}
