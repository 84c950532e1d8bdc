//! Files of one command to a line: their lines, and each line's words.

use nom::branch::alt;
use nom::bytes::complete::take_till1;
use nom::character::complete::{anychar, char, none_of, one_of};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

/// More than a line that fills an HP 2116's memory has.
const MOST_WORDS: usize = 65536;

/// Part of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word<'a> {
    /// A word as it stands.
    Bare(&'a str),
    /// What is between quotes, with its escapes still in it.
    Quoted(&'a str),
}

/// A line that cannot be split into words.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WordError {
    /// The line ends between quotes.
    #[error("a quotation is not closed")]
    Unclosed,
    /// It has more than 65,536 words.
    #[error("found more than the limit of {MOST_WORDS} words on a line")]
    TooMany,
}

/// Each line with its number, from 1. Ctrl-Z ends a file from CP/M or MS-DOS.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.trim_end_matches('\x1a').lines())
}

/// The words before any `#`, between blanks and `separators`.
pub fn words<'a>(line: &'a str, separators: &[char]) -> Result<Vec<Word<'a>>, WordError> {
    let is_gap = |c: char| c.is_whitespace() || separators.contains(&c);
    let bare = take_till1(|c| is_gap(c) || matches!(c, '#' | '"' | '\u{201c}'));
    let mut word = alt((bare.map(Word::Bare), quoted.map(Word::Quoted)));
    let (mut words, mut rest) = (Vec::new(), line.trim_start_matches(is_gap));
    while !rest.is_empty() && !rest.starts_with('#') {
        if words.len() == MOST_WORDS {
            return Err(WordError::TooMany);
        }
        let (after, next) = word.parse(rest).map_err(|_| WordError::Unclosed)?;
        words.push(next);
        rest = after.trim_start_matches(is_gap);
    }
    Ok(words)
}

/// Word processors curl quotes. Between straight ones, a curled quote is only text.
fn quoted(text: &str) -> IResult<&str, &str> {
    let between = |opener, closers| {
        let inside = many0_count(alt((preceded(char('\\'), anychar), none_of(closers))));
        delimited(char(opener), recognize(inside), one_of(closers))
    };
    alt((between('"', "\""), between('\u{201c}', "\u{201d}\""), between('"', "\u{201d}")))
        .parse(text)
}

#[cfg(test)]
mod tests {
    use super::Word::{Bare, Quoted};
    use super::*;

    #[test]
    fn quotes_comments_and_separators() {
        let line = "a,b \"# \\\"\u{201d}\"\u{201c}c\u{201d} \"d\u{201d} # e";
        let rest = [Quoted("# \\\"\u{201d}"), Quoted("c"), Quoted("d")];
        assert_eq!(words(line, &[]), Ok([&[Bare("a,b")], &rest[..]].concat()));
        assert_eq!(words(line, &[',']), Ok([&[Bare("a"), Bare("b")], &rest[..]].concat()));
    }

    #[test]
    fn refusals() {
        assert_eq!(words(r#"a "b\""#, &[]), Err(WordError::Unclosed));
        assert_eq!(words(&"a ".repeat(65536), &[]).map(|words| words.len()), Ok(65536));
        assert_eq!(words(&"a ".repeat(65537), &[]), Err(WordError::TooMany));
    }
}
