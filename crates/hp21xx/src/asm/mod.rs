//! An assembler for absolute programs in HP's language.

mod encode;
mod syntax;

use std::collections::HashSet;

use crate::ADDRESS_SPACE;
use encode::{Scope, literal};
use syntax::{Statement, Symbols, is_symbol, unexpected};

/// Overlays may fill core several times over, but not without end.
const WORD_LIMIT: usize = 4 * ADDRESS_SPACE;
/// `REP` works a line's expression out again for each copy.
const LINE_LIMIT: usize = 1000;
/// What has more faults than this is not assembly language.
const ERROR_LIMIT: usize = 1000;

/// A fault in a line of source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct AsmError {
    /// The line, counting from 1.
    pub line: usize,
    /// What was found and what was expected.
    pub message: String,
}

/// An assembled program.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// Each word's line, address and value, in the order of the source.
    words: Vec<(usize, u16, u16)>,
    symbols: Symbols,
}

impl Assembly {
    /// Each word after its address. Where an address comes twice, the later word stands.
    pub fn words(&self) -> impl Iterator<Item = (u16, u16)> {
        self.words.iter().map(|&(_, address, word)| (address, word))
    }

    /// The same with the line that made each, in order of line. Literals belong to `END`.
    pub fn listing(&self) -> impl Iterator<Item = (usize, u16, u16)> {
        self.words.iter().copied()
    }

    /// The value of a label.
    pub fn symbol(&self, name: &str) -> Option<u16> {
        self.symbols.get(name).map(|&value| value as u16)
    }
}

/// A statement that makes words, with its line and where its copies go.
struct Placed<'a> {
    line: usize,
    statement: Statement<'a>,
    addresses: Vec<u16>,
}

/// The first pass.
#[derive(Default)]
struct Layout<'a> {
    symbols: Symbols,
    here: usize,
    has_origin: bool,
    total: usize,
    /// What `REP` asked for.
    copies: Option<usize>,
    /// `N` or `Z` from the control statement, and whether `IFN` or `IFZ` is leaving lines out.
    options: String,
    is_skipping: bool,
    placed: Vec<Placed<'a>>,
    /// Each literal with the line that first used it, and then its address.
    literals: Vec<(String, usize, u16)>,
    known_literals: HashSet<String>,
}

/// Assembles `source`, or gives its faults. It stops reading at the thousandth.
pub fn assemble(source: &str) -> Result<Assembly, Vec<AsmError>> {
    let (mut layout, mut errors, mut end) = (Layout::default(), Vec::new(), None);
    for (text, line) in source.lines().zip(1..) {
        let Some(statement) = Statement::parse(text) else { continue };
        if statement.operation == "END" {
            end = Some(line);
            break;
        }
        let added = match text.chars().count() {
            ..=LINE_LIMIT => layout.add(line, statement),
            length => Err(format!("found {length} characters, expected at most {LINE_LIMIT}")),
        };
        errors.extend(added.err().map(|message| AsmError { line, message }));
        if errors.len() == ERROR_LIMIT || layout.total > WORD_LIMIT {
            return Err(errors);
        }
    }
    let mut report = |line, result: Result<(), String>| {
        errors.extend(result.err().map(|message| AsmError { line, message }));
    };
    let last = end.unwrap_or(source.lines().count().max(1));
    report(last, end.map(drop).ok_or("the source stops here, expected END".to_owned()));
    report(last, layout.place_literals());

    let (mut words, symbols) = (Vec::new(), &layout.symbols);
    let mut emit = |line, here: u16, made: Vec<u16>| {
        words.extend(made.into_iter().zip(here..).map(|(word, address)| (line, address, word)));
    };
    for Placed { line, statement, addresses } in &layout.placed {
        let copy = |&here| Scope { symbols, here }.encode(statement).map(|w| emit(*line, here, w));
        report(*line, addresses.iter().try_for_each(copy));
    }
    for &(ref literal, line, here) in &layout.literals {
        report(line, Scope { symbols, here }.constant(literal).map(|made| emit(last, here, made)));
    }
    errors.sort_by_key(|error| error.line);
    if errors.is_empty() { Ok(Assembly { words, symbols: layout.symbols }) } else { Err(errors) }
}

impl<'a> Layout<'a> {
    fn scope(&self) -> Scope<'_> {
        Scope { symbols: &self.symbols, here: self.here as u16 }
    }

    fn add(&mut self, line: usize, statement: Statement<'a>) -> Result<(), String> {
        let operand = statement.operand();
        if let Some(options) = statement.label.strip_prefix("ASMB,") {
            options.clone_into(&mut self.options);
            let is_relocatable = options.split(',').any(|option| option == "R");
            return if is_relocatable { Err(unexpected("R", "A, for absolute")) } else { Ok(()) };
        }
        match statement.operation.as_str() {
            "XIF" => self.is_skipping = false,
            _ if self.is_skipping => {}
            "IFN" | "IFZ" => {
                self.is_skipping = !self.options.split(',').any(|o| o == &statement.operation[2..]);
            }
            "HED" | "LST" | "UNL" | "SKP" | "SPC" | "SUP" | "UNS" => {}
            "EQU" => {
                let value = self.scope().value(&operand, -0x8000..=0xFFFF, "a 16-bit value")?;
                self.define(&statement.label, value)?;
            }
            "ORG" => {
                self.has_origin = true;
                self.here = self.scope().address(&operand)?.into();
                self.label(&statement)?;
            }
            "REP" => {
                self.label(&statement)?;
                self.copies = Some(self.scope().value(&operand, 1..=9999, "1 to 9999")? as usize);
            }
            "BSS" => {
                self.label(&statement)?;
                self.reserve(self.scope().value(&operand, 0..=0x8000, "0 to 32768")? as usize)?;
            }
            _ => {
                let labelled = self.label(&statement);
                labelled.and(self.place(line, statement))?;
            }
        }
        Ok(())
    }

    fn label(&mut self, statement: &Statement<'_>) -> Result<(), String> {
        if statement.label.is_empty() {
            return Ok(());
        }
        self.define(&statement.label, self.here as i64)
    }

    fn define(&mut self, label: &str, value: i64) -> Result<(), String> {
        if !is_symbol(label) {
            return Err(unexpected(label, "a label: a letter or period, then those or digits"));
        }
        if self.symbols.contains_key(label) {
            return Err(unexpected(label, "a label that is not yet defined"));
        }
        self.symbols.insert(label.to_owned(), value);
        Ok(())
    }

    fn reserve(&mut self, length: usize) -> Result<u16, String> {
        if !std::mem::replace(&mut self.has_origin, true) {
            return Err("found code with no address, expected ORG before it".to_owned());
        }
        if self.here + length > ADDRESS_SPACE {
            return Err("the program runs past address 77777".to_owned());
        }
        self.here += length;
        Ok((self.here - length) as u16)
    }

    fn place(&mut self, line: usize, statement: Statement<'a>) -> Result<(), String> {
        let (copies, length) = (self.copies.take().unwrap_or(1), self.scope().length(&statement)?);
        self.total += copies * length;
        if self.total > WORD_LIMIT {
            return Err(format!("the program has more than {WORD_LIMIT} words"));
        }
        let addresses = (0..copies).map(|_| self.reserve(length)).collect::<Result<_, _>>()?;
        if let Some(text) = literal(&statement).filter(|t| self.known_literals.insert(t.clone())) {
            self.literals.push((text, line, 0));
        }
        self.placed.push(Placed { line, statement, addresses });
        Ok(())
    }

    /// Literals follow the last statement.
    fn place_literals(&mut self) -> Result<(), String> {
        for (text, line, _) in std::mem::take(&mut self.literals) {
            let length = self.scope().constant(&text).map_or(1, |words| words.len());
            let address = self.reserve(length)?;
            self.symbols.insert(text.clone(), address.into());
            self.literals.push((text, line, address));
        }
        Ok(())
    }
}
