//! C's tokens, line by line.

use std::rc::Rc;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, none_of, one_of, satisfy, space0};
use nom::combinator::{not, recognize, value};
use nom::multi::{fold_many_m_n, many0_count};
use nom::{IResult, Parser};

use super::sources::{Sources, Span};
use crate::problem::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Name,
    Number,
    Character,
    String,
    /// An operator, a bracket, or anything else; a stray quote is an error only where it is used.
    Mark,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) class: Class,
    pub(super) text: Rc<str>,
    /// Where it was written, which may be in a macro's definition.
    pub(super) at: Span,
    /// The text that it came of: itself, or the outermost macro call.
    pub(super) origin: Span,
}

impl Token {
    pub(super) fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// White space, comments and continuations: all that separates tokens without ending a line.
fn gap(input: &str) -> IResult<&str, usize> {
    many0_count(alt((
        take_while1(|c: char| c != '\n' && (c.is_ascii_whitespace() || c == '\x0B')),
        recognize((char('\\'), space0, char('\n'))),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
        recognize((tag("//"), take_till(|c| c == '\n'))),
    )))
    .parse(input)
}

fn character(input: &str) -> IResult<&str, &str> {
    // The bound keeps a line of stray apostrophes from being searched over and over.
    let one = alt((recognize((char('\\'), anychar)), recognize(none_of("'\\\n"))));
    recognize((char('\''), fold_many_m_n(1, 64, one, || (), |(), _| ()), char('\''))).parse(input)
}

/// A string, which is a mere mark if the line ends first.
fn string(input: &str) -> IResult<&str, Class> {
    let piece = alt((recognize((char('\\'), anychar)), is_not("\"\\\n")));
    let (rest, _) = (char('"'), many0_count(piece)).parse(input)?;
    Ok(rest.strip_prefix('"').map_or((rest, Class::Mark), |rest| (rest, Class::String)))
}

fn token(input: &str) -> IResult<&str, Class> {
    let pair = alt((
        recognize((one_of("<>=!"), char('='))),
        alt((tag("<<"), tag(">>"), tag("&&"), tag("||"), tag("##"))),
    ));
    alt((
        value(Class::Number, (satisfy(|c| c.is_ascii_digit()), take_while(is_name_char))),
        value(Class::Name, take_while1(is_name_char)),
        value(Class::Character, character),
        string,
        value(Class::Mark, pair),
        value(Class::Mark, (not(tag("/*")), none_of("\n"))),
    ))
    .parse(input)
}

/// The class of `text`, if it is exactly one token.
pub(super) fn classify(text: &str) -> Option<Class> {
    token(text).ok().filter(|(rest, _)| rest.is_empty()).map(|(_, class)| class)
}

/// Reads one file.
pub(super) struct Lexer<'a> {
    file: u32,
    length: usize,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(file: u32, text: &'a str) -> Self {
        Self { file, length: text.len(), rest: text }
    }

    /// The tokens of the next line, or `None` at the end.
    pub(super) fn line(&mut self, sources: &Sources) -> Result<Option<Vec<Token>>> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let mut tokens = Vec::new();
        loop {
            self.rest = gap(self.rest).map_or(self.rest, |(rest, _)| rest);
            let Ok((rest, class)) = token(self.rest) else { break };
            let (text, at) = (&self.rest[..self.rest.len() - rest.len()], self.span_to(rest));
            sources.count(1, at)?;
            tokens.push(Token { class, text: text.into(), at, origin: at });
            self.rest = rest;
        }
        if self.rest.starts_with("/*") {
            return Err(sources.error(self.span_to(self.rest), "this comment has no closing `*/`"));
        }
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(Some(tokens))
    }

    fn span_to(&self, rest: &str) -> Span {
        let offset = |rest: &str| (self.length - rest.len()) as u32;
        Span { file: self.file, start: offset(self.rest), end: offset(rest) }
    }
}

/// The bytes between the quotes of a character constant or string.
pub(super) fn literal(token: &Token, sources: &Sources) -> Result<Vec<u8>> {
    let inside = token.text[1..token.text.len() - 1].replace("\\\n", "");
    let error = |message| sources.error(token.origin, message);
    if !inside.is_ascii() {
        let found = crate::problem::quote(&token.text);
        return Err(error(format!("found {found}, expected ASCII or an escape such as \\351")));
    }
    oldiron_text::unescape(&inside).map_err(|e| error(e.to_string().replace(char::is_control, "?")))
}
