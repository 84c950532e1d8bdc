//! The words of a line, for the text form of streams and the rules of layouts.

use nom::branch::alt;
use nom::bytes::complete::{take_till1, take_while};
use nom::character::complete::{anychar, char, none_of, one_of};
use nom::combinator::{all_consuming, opt, recognize, rest};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

/// The most characters that an error quotes.
const QUOTED: usize = 100;

/// A line of text that cannot be understood.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: usize,
    /// What was found and what was expected.
    pub message: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Word<'a> {
    Bare(&'a str),
    /// What is between the quotes, with its escapes still in it.
    Quoted(&'a str),
}

/// Each line with its number. Ctrl-Z ends a file from CP/M or MS-DOS.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.trim_end_matches('\x1a').lines())
}

/// The words before any `#`. Commas separate them as blanks do.
pub(crate) fn split(line: &str) -> Result<Vec<Word<'_>>, String> {
    words(line).map(|(_, words)| words).map_err(|_| "a quotation is not closed".to_owned())
}

fn words(line: &str) -> IResult<&str, Vec<Word<'_>>> {
    const OPENERS: &str = "\"\u{201c}";
    const CLOSERS: &str = "\"\u{201d}";
    let is_gap = |c: char| c.is_whitespace() || c == ',';
    let inside = many0_count(alt((preceded(char('\\'), anychar), none_of(CLOSERS))));
    let quoted = delimited(one_of(OPENERS), recognize(inside), one_of(CLOSERS));
    let bare = take_till1(|c| is_gap(c) || c == '#' || OPENERS.contains(c));
    let word =
        terminated(alt((quoted.map(Word::Quoted), bare.map(Word::Bare))), take_while(is_gap));
    all_consuming(delimited(take_while(is_gap), many0(word), opt((char('#'), rest)))).parse(line)
}

pub(crate) fn byte(word: &str) -> Result<u8, String> {
    oldiron_text::number(word).map_err(|_| unexpected(word, "a number from 0 to 255"))
}

pub(crate) fn unexpected(found: &str, expected: &str) -> String {
    let mut characters = found.trim().chars();
    let shown =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    let found: String = characters.by_ref().take(QUOTED).map(shown).collect();
    format!("found `{found}{}`, expected {expected}", characters.next().map_or("", |_| "..."))
}
