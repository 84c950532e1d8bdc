//! A table as a C array of plain numbers.

use std::fmt::Write;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::character::complete::{alphanumeric1, anychar, char, multispace1};
use nom::combinator::recognize;
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::{Format, Loaded};
use crate::error::{Result, character, quote, refuse};
use crate::font::Font;
use crate::table::{CODES, GLYPHS, PIXEL_BITS, Table};

const WORDS: usize = GLYPHS * Table::ROWS;

/// The next word or mark, after any space, comments and directives.
fn token(input: &str) -> IResult<&str, &str> {
    let gap = many0_count(alt((
        multispace1,
        tag("\u{A0}"),
        recognize((tag("/*"), take_until("*/"), tag("*/"))),
        recognize((alt((tag("//"), recognize(char('#')))), take_till(|c| c == '\n'))),
    )));
    preceded(gap, alt((alphanumeric1, tag("/*"), recognize(anychar)))).parse(input)
}

struct Reader<'a> {
    rest: &'a str,
    words: Vec<u16>,
}

pub(super) fn read(text: &str) -> Result<Loaded> {
    let mut reader = Reader { rest: text, words: Vec::new() };
    reader.array().map_err(|error| {
        let line = text[..text.len() - reader.rest.len()].matches('\n').count() + 1;
        error.within(format_args!("line {line}"))
    })?;
    let words: Vec<_> = reader.words.iter().map(|word| word.to_be_bytes()).collect();
    let mut loaded =
        Loaded::new(Font::from(&Table::from_words(&words, Table::ROWS)), Format::C, "");
    if reader.words.iter().any(|word| word & !PIXEL_BITS != 0) {
        loaded.warnings.push(super::STRAY_BITS.to_owned());
    }
    Ok(loaded)
}

impl<'a> Reader<'a> {
    fn next(&mut self, awaited: &str) -> Result<&'a str> {
        match token(self.rest) {
            Ok((_, "/*")) => refuse!("a comment has no closing `*/`"),
            Ok((rest, token)) => {
                self.rest = rest;
                Ok(token)
            }
            Err(_) => refuse!("found the end of the file, expected {awaited}"),
        }
    }

    /// Reads the first initialiser in braces.
    fn array(&mut self) -> Result<()> {
        let awaited = "an array such as `unsigned short FontTable[96][20] = {...}`";
        while self.next(awaited)? != "=" || self.next(awaited)? != "{" {}
        self.list(WORDS, true)?;
        // The last glyph, DEL, is often left out.
        if ![WORDS, WORDS - Table::ROWS].contains(&self.words.len()) {
            refuse!(
                "found {} words, expected {GLYPHS} glyphs of {}",
                self.words.len(),
                Table::ROWS
            );
        }
        Ok(())
    }

    /// Reads to the closing brace, by which there may be `most` words in all.
    fn list(&mut self, most: usize, outer: bool) -> Result<()> {
        loop {
            match self.next("`}`")? {
                "}" => return Ok(()),
                extra if self.words.len() == most => {
                    let whole = if outer { "the 96th glyph" } else { "a glyph's 20 words" };
                    refuse!("found {}, expected `}}` after {whole}", quote(extra));
                }
                "{" if outer && self.words.len().is_multiple_of(Table::ROWS) => {
                    let end = self.words.len() + Table::ROWS;
                    self.list(end, false)?;
                    self.words.resize(end, 0);
                }
                number => self.words.push(word(number)?),
            }
            match self.next("`}`")? {
                "," => {}
                "}" => return Ok(()),
                other => refuse!("found {}, expected `,` or `}}`", quote(other)),
            }
        }
    }
}

fn word(number: &str) -> Result<u16> {
    let digits = number.trim_end_matches(['u', 'U']);
    let value = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u16::from_str_radix(&digits[2..], 16),
        [b'0', b'b' | b'B', ..] => u16::from_str_radix(&digits[2..], 2),
        [b'0', ..] => u16::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    value.or_else(|_| refuse!("found {}, expected a number from 0 to 0xFFFF", quote(number)))
}

pub(super) fn write(table: &Table) -> String {
    let mut text = String::from(
        "/* A Sun-1 font table: see sunfont(5). */\n\nunsigned short FontTable[96][20] = {\n",
    );
    for (code, rows) in CODES.zip(&table.0) {
        _ = writeln!(text, "    {{\t\t/* {code} {} */", character(code));
        for &row in rows {
            let pixel = |x: usize| if row & (0x8000 >> x) == 0 { '.' } else { '#' };
            let pixels: String = (0..Table::WIDTH).map(pixel).collect();
            _ = writeln!(text, "\t0x{row:04X},\t/* {pixels} */");
        }
        text.push_str("    },\n");
    }
    text + "};\n"
}
