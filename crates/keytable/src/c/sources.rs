//! The files being read, and how a position in one becomes a message.

use std::cell::Cell;
use std::rc::Rc;

use crate::problem::{Error, Place, Result, quote};

/// Some bytes of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) file: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`, if that comes later in the same file.
    pub(super) fn through(self, last: Self) -> Self {
        if self.file == last.file { Self { end: self.end.max(last.end), ..self } } else { self }
    }
}

#[derive(Default)]
pub(super) struct Sources {
    files: Vec<(String, Rc<str>)>,
    /// How many tokens have been made, by reading or by expansion.
    tokens: Cell<usize>,
}

impl Sources {
    pub(super) fn add(&mut self, name: &str, text: Rc<str>) -> u32 {
        self.files.push((name.to_owned(), text));
        self.files.len() as u32 - 1
    }

    /// Counts `more` tokens. Now and then it checks that the lists that hold them have room to
    /// grow and be copied, since they would abort for the lack of it.
    pub(super) fn count(&self, more: usize, at: Span) -> Result<()> {
        const BATCH: usize = 1 << 15;
        const BYTES_EACH: usize = 256;
        let (old, new) = (self.tokens.get(), self.tokens.get() + more);
        self.tokens.set(new);
        if old / BATCH == new / BATCH {
            return Ok(());
        }
        oldiron_text::room((new + BATCH) * BYTES_EACH).map_err(|_| self.error(at, "out of memory"))
    }

    pub(super) fn name(&self, span: Span) -> &str {
        &self.files[span.file as usize].0
    }

    pub(super) fn text(&self, span: Span) -> &str {
        &self.files[span.file as usize].1[span.start as usize..span.end as usize]
    }

    pub(super) fn quote(&self, span: Span) -> String {
        quote(self.text(span))
    }

    pub(super) fn place(&self, span: Span) -> Place {
        let before = self.text(Span { start: 0, end: span.start, ..span });
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Place {
            file: self.name(span).to_owned(),
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error { place: Some(self.place(span)), message: message.into() }
    }
}
