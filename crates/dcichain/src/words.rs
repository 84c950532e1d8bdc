//! The words of a line, for the text form of streams and the rules of layouts.

use oldiron_text::Word;

/// The most characters that an error quotes.
const QUOTED: usize = 100;

/// A line of text that cannot be understood.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: usize,
    /// What was found and what was expected.
    pub message: String,
}

impl From<serde_json::Error> for SyntaxError {
    fn from(error: serde_json::Error) -> Self {
        let (line, text) = (error.line(), error.to_string());
        let what = text.rsplit_once(" at line ").map_or(&text[..], |(what, _)| what);
        Self { line, message: format!("column {}: {}", error.column(), shown(what, 3 * QUOTED)) }
    }
}

/// The words before any `#`. Commas separate them as blanks do.
pub(crate) fn split(line: &str) -> Result<Vec<Word<'_>>, String> {
    oldiron_text::words(line, &[',']).map_err(|error| error.to_string())
}

pub(crate) fn byte(word: &str) -> Result<u8, String> {
    oldiron_text::number(word).map_err(|_| unexpected(word, "a number from 0 to 255"))
}

pub(crate) fn unexpected(found: &str, expected: &str) -> String {
    format!("found `{}`, expected {expected}", shown(found.trim(), QUOTED))
}

/// The first `most` characters of `text`, made safe for a terminal.
pub(crate) fn shown(text: &str, most: usize) -> String {
    let mut characters = text.chars();
    let safe =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    let start: String = characters.by_ref().take(most).map(safe).collect();
    start + characters.next().map_or("", |_| "...")
}
