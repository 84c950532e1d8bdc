//! Dividing a kernel configuration file into statements, and reading the clauses of a device's.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till1};
use nom::character::complete::{alpha1, anychar, char, digit1, multispace0, multispace1};
use nom::combinator::{eof, map_opt, opt, peek, recognize, value, verify};
use nom::multi::{many_till, many1};
use nom::sequence::{preceded, terminated};
use nom::{IResult, Parser};

/// The words with which config(8)'s statements start.
const OPENERS: &str = "config controller cpu device disk file ident machine makeoptions master \
    maxusers options pseudo-device slave tape timezone";

/// A statement, without its comments.
pub(super) struct Statement {
    /// The number of its first line.
    pub(super) line: usize,
    /// It has as many lines as it had in the file.
    pub(super) text: String,
}

/// A printed page loses the indentation that marks a continued line, so the first word decides.
pub(super) fn split(text: &str) -> Vec<Statement> {
    let mut statements = Vec::<Statement>::new();
    let mut gap = 0;
    for (index, line) in text.lines().enumerate() {
        let line = line.split('#').next().unwrap_or_default();
        let line = line.replace(|c: char| c.is_whitespace() || c == '\\' || c == '\x1A', " ");
        let line = line.trim();
        gap += 1;
        if line.is_empty() {
            continue;
        }
        let opens = OPENERS.split_whitespace().any(|word| line.starts_with(word));
        match statements.last_mut() {
            Some(last) if !opens && (gap == 1 || keyword(line).is_ok()) => {
                last.text += &("\n".repeat(gap) + line);
            }
            _ => statements.push(Statement { line: index + 1, text: line.to_owned() }),
        }
        gap = 0;
    }
    statements
}

#[derive(Clone, Debug)]
pub(super) enum Clause<'a> {
    At(&'a str),
    Csr(u32),
    Dma,
    Flags(u32),
    Priority(u32),
    Vectors(Vec<u32>),
}

/// `device NAME UNIT`. Here and in the clauses, the blanks that were tabs may be missing.
pub(super) fn device(text: &str) -> IResult<&str, (&str, &str)> {
    let class = terminated(alt((tag("device"), tag("controller"))), multispace0);
    preceded(class, (alpha1, digit1)).parse(text)
}

pub(super) fn clause(text: &str) -> IResult<&str, Clause<'_>> {
    let bus = || terminated(name, opt((multispace0, alt((value(0, char('?')), number)))));
    let (text, keyword) = terminated(keyword, multispace0).parse(text)?;
    match keyword {
        "at" => bus().map(Clause::At).parse(text),
        "csr" => number.map(Clause::Csr).parse(text),
        "dma" => value(Clause::Dma, bus()).parse(text),
        "flags" => number.map(Clause::Flags).parse(text),
        "priority" => number.map(Clause::Priority).parse(text),
        _ => many1(vector).map(Clause::Vectors).parse(text),
    }
}

/// An interrupt routine and its vector.
fn vector(text: &str) -> IResult<&str, u32> {
    let routine = take_till1(|c: char| !c.is_ascii_alphabetic() && c != '_');
    let routine = verify(routine, |name: &str| keyword(name).is_err());
    preceded((multispace0, routine, multispace0), number).parse(text)
}

fn keyword(text: &str) -> IResult<&str, &str> {
    alt((tag("at"), tag("csr"), tag("dma"), tag("flags"), tag("priority"), tag("vector")))
        .parse(text)
}

/// Everything up to a blank, a question mark or a keyword.
fn name(text: &str) -> IResult<&str, &str> {
    let end = peek(alt((multispace1, eof, tag("?"), keyword)));
    verify(recognize(many_till(anychar.map(drop), end)), |name: &str| !name.is_empty()).parse(text)
}

/// As in C: hexadecimal after `0x`, and octal after `0`.
fn number(text: &str) -> IResult<&str, u32> {
    let digits = |radix| map_opt(name, move |digits| u32::from_str_radix(digits, radix).ok());
    alt((
        preceded(tag_no_case("0x"), digits(16)),
        preceded(peek(char('0')), digits(8)),
        preceded(peek(verify(digit1, |digits: &str| !digits.starts_with('0'))), digits(10)),
    ))
    .parse(text)
}
