//! The driver's console messages: the two that the model can give, and the meaning of all.

use std::fmt;

use nom::bytes::complete::tag;
use nom::character::complete::{char, hex_digit1, u8 as decimal};
use nom::combinator::{map_res, opt};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::Line;

/// A message for the console. It prints as the driver prints it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnostic {
    /// Input was lost because the driver did not fetch it from the board in time.
    SiloOverflow(Line),
    /// Input was lost because no program read it.
    RingBufferOverflow(Line),
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, buffer) = match self {
            Self::SiloOverflow(line) => (line, "silo"),
            Self::RingBufferOverflow(line) => (line, "ring buffer"),
        };
        write!(f, "xp{},{:x}: {buffer} overflow", line.board(), line.port())
    }
}

/// No entry of [`MESSAGES`] has more characters to match.
const LONGEST_START: usize = 40;

/// How each message starts, and what it means. Where the page says only that one should never
/// appear, so do we, with what its words imply.
const MESSAGES: [(&str, &str); 15] = [
    (
        "cannot read fer",
        "the board failed its self test, and its Fatal Error Register is unreadable",
    ),
    ("failed in self test", "the board failed its self test; the number is the board's code"),
    ("fw", "no fault: the board was found at boot, and these are its revision levels"),
    (
        "can't allocate idb",
        "the driver got no memory for its idb; this is not meant to be possible",
    ),
    (
        "can't allocate input buffers",
        "the driver got no memory for input; this is not meant to be possible",
    ),
    (
        "can't reset",
        "the board did not reset, for the cause shown; this is not meant to be possible",
    ),
    (
        "busy and fcxmit are set",
        "two of the driver's flags conflict; this is not meant to be possible",
    ),
    (
        "unexpected transmit interrupt",
        "the board reported output that was not under way; this is not meant to be possible",
    ),
    ("silo overflow", "input was lost: the driver fell behind the board's firmware"),
    ("command error", "the board rejected a command; this is not meant to be possible"),
    ("bus error", "a transfer by the board met a VMEbus error; this is not meant to be possible"),
    (
        "time out error",
        "a VMEbus cycle by the board took too long; this is not meant to be possible",
    ),
    ("octart overflow", "input was lost: the board's firmware fell behind its UART chips"),
    (
        "unknown interrupt",
        "the board interrupted with a report that the driver does not know; this is not meant to be possible",
    ),
    (
        "ring buffer overflow",
        "input was lost: the line is open, but it is read too slowly or not at all",
    ),
];

/// What a line of a console log says of a board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The board's unit number.
    pub board: u8,
    /// The line, if the message is about one.
    pub line: Option<Line>,
    /// What it means, if the manual page has the message.
    pub meaning: Option<&'static str>,
}

/// Explains the `xp` message in one line of a log, wherever in the line it starts.
pub fn explain(text: &str) -> Option<Explanation> {
    let starts = text.match_indices("xp").map(|(start, _)| start);
    let mut starts = starts.filter(|&start| !text[..start].ends_with(char::is_alphanumeric));
    let (message, (board, port)) = starts.find_map(|start| unit(&text[start..]).ok())?;
    let words = message.split_whitespace().flat_map(|word| word.chars().chain([' ']));
    let opening: String = words.take(LONGEST_START).collect();
    let message = opening.to_lowercase().replace('\u{2019}', "'");
    let known = MESSAGES.iter().find(|(start, _)| message.starts_with(start));
    let line = port.and_then(|port| Line::new(board, port));
    Some(Explanation { board, line, meaning: known.map(|&(_, meaning)| meaning) })
}

/// `xp%d:` or `xp%d,%x:`.
fn unit(text: &str) -> IResult<&str, (u8, Option<u8>)> {
    let port = map_res(hex_digit1, |digits| u8::from_str_radix(digits, 16));
    delimited(tag("xp"), (decimal, opt(preceded(char(','), port))), char(':')).parse(text)
}
