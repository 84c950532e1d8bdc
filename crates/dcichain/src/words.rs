//! The words of a line, for the text form of streams and the rules of layouts.

use oldiron_text::Word;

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

/// The words before any `#`. Commas separate them as blanks do.
pub(crate) fn split(line: &str) -> Result<Vec<Word<'_>>, String> {
    oldiron_text::words(line, &[',']).map_err(|error| error.to_string())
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
