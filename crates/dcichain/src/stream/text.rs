//! The text form of a stream: a line for each command.

use std::io::{self, Write};

use oldiron_text::Word::{self, Bare, Quoted};
use oldiron_text::numbered_lines;

use super::listing::Listing;
use super::{Command, Commands, checked_text};
use crate::words::{self, byte, unexpected};
use crate::{Colour, Control, Position, SyntaxError, Video};

/// Writes the text form of `commands`, which [`from_text`] turns back into the same bytes.
pub fn write_text(commands: &mut Commands<'_>, output: &mut impl Write) -> io::Result<()> {
    Listing::write(commands, output, |line, _, command| {
        match command {
            Command::Text(text) => line.put("text ").quoted(text, "\\x"),
            Command::Control(control) => line.put(control.name()),
            Command::Cursor(Position { x, y }) => line.put("cursor ").number(x).put(" ").number(y),
            Command::Repeat { character, count } => {
                match Control::from_byte(character) {
                    Some(control) => line.put("repeat ").put(control.name()),
                    None => line.put("repeat ").quoted(&[character], "\\x"),
                };
                line.put(" ").number(count)
            }
            Command::Video(flags) => list_video(line, flags),
        }
        .put("\n");
    })
}

fn list_video(line: &mut Listing, flags: u8) -> &mut Listing {
    let video = Video::from_flags(flags);
    line.put("video ").put(video.colour.name());
    line.put(if video.inverse { " inverse" } else { "" });
    line.put(if video.blink { " blink" } else { "" });
    match flags ^ video.flags() {
        0 => line,
        unused => line.put(" 0x").hex(unused),
    }
}

/// The stream that a text form stands for.
pub fn from_text(text: &str) -> Result<Vec<u8>, SyntaxError> {
    let mut stream = Vec::new();
    for (line, text) in numbered_lines(text) {
        encode_line(text, &mut stream).map_err(|message| SyntaxError { line, message })?;
    }
    Ok(stream)
}

fn encode_line(line: &str, stream: &mut Vec<u8>) -> Result<(), String> {
    // No command is longer than its line.
    stream.try_reserve(line.len()).map_err(|_| "out of memory")?;
    let words = words::split(line)?;
    let misused = |form| Err(unexpected(line, form));
    let (name, arguments) = match &words[..] {
        [] => return Ok(()),
        [Bare(name), arguments @ ..] => (name.to_ascii_lowercase(), arguments),
        _ => return misused("text \"CHARACTERS\""),
    };
    let text;
    let command = match (name.as_str(), arguments) {
        ("text", [Quoted(quoted)]) => {
            text = unquote(quoted)?;
            checked_text(&text)?
        }
        ("cursor", [Bare(x), Bare(y)]) => Command::Cursor(Position { x: byte(x)?, y: byte(y)? }),
        ("repeat", [what, Bare(count)]) => {
            Command::Repeat { character: repeated(*what)?, count: byte(count)? }
        }
        ("video", [_, ..]) => Command::Video(video(arguments)?),
        ("text", _) => return misused("text \"CHARACTERS\""),
        ("cursor", _) => return misused("cursor X Y"),
        ("repeat", _) => return misused("repeat \"CHARACTER\" COUNT"),
        ("video", _) => return misused("video COLOUR [inverse] [blink]"),
        (_, []) if let Some(control) = Control::named(&name) => Command::Control(control),
        _ => return misused("text, cursor, repeat, video or a control character's name alone"),
    };
    command.encode(stream);
    Ok(())
}

fn unquote(quoted: &str) -> Result<Vec<u8>, String> {
    if let Some(other) = quoted.matches(|c: char| !c.is_ascii()).next() {
        return Err(unexpected(other, "ASCII, or a code such as \\xB0"));
    }
    oldiron_text::unescape(quoted).map_err(|error| error.to_string())
}

fn repeated(word: Word<'_>) -> Result<u8, String> {
    match word {
        Quoted(text) if let [character] = unquote(text)?[..] => Ok(character),
        Bare(name) if let Some(control) = Control::named(name) => Ok(control as u8),
        Quoted(text) | Bare(text) => {
            Err(unexpected(text, "one character in quotes or a control character's name"))
        }
    }
}

fn video(words: &[Word<'_>]) -> Result<u8, String> {
    let (mut video, mut bits) = (Video::default(), 0);
    for Bare(word) | Quoted(word) in words {
        match word.to_ascii_lowercase().as_str() {
            "inverse" => video.inverse = true,
            "blink" => video.blink = true,
            name if let Some(colour) = Colour::named(name) => video.colour = colour,
            number if let Ok(more) = byte(number) => bits |= more,
            _ => return Err(unexpected(word, "a colour, inverse, blink or a byte of flags")),
        }
    }
    Ok(video.flags() | bits)
}
