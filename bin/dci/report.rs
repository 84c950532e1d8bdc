//! Output that outlives its reader, and the lines that tell of messages.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::rc::Rc;

use anyhow::Result;
use oldiron_dcichain::Video;
use oldiron_dcichain::message::{Completion, Kind, Response, Vocabulary};
use oldiron_host::report;
use oldiron_text::escape;

/// Lines for a file or standard output. Clones share one output, and an error waits for the end.
#[derive(Clone)]
pub struct Report(Rc<RefCell<Option<io::Result<report::Report>>>>);

impl Report {
    pub fn create(path: Option<&Path>) -> Result<Self> {
        Ok(Self(Rc::new(RefCell::new(Some(Ok(report::Report::create(path)?))))))
    }

    pub fn line(&self, line: impl Display) {
        let mut state = self.0.borrow_mut();
        if let Some(Ok(output)) = &mut *state
            && let Err(error) = writeln!(output, "{line}")
        {
            *state = Some(Err(error));
        }
    }

    /// Ends the output for every clone.
    pub fn finish(&self) -> Result<()> {
        self.0.take().map_or(Ok(()), |output| output?.finish())
    }
}

/// Such as `crt-down`, or `done`.
pub fn outcome(completion: Completion) -> String {
    if completion.is_empty() {
        return "done".to_owned();
    }
    Vocabulary::completion().names(completion.bits()).join(" ")
}

pub fn describe(response: &Response) -> String {
    let Response { kind, crt, completion, status, chain, .. } = *response;
    let details = if kind == Kind::Status && completion.is_empty() {
        format!(
            ", cursor {} on \"{}\", {} selected, {}",
            status.position,
            escape(&[status.character]),
            Video::from_flags(status.video),
            Vocabulary::unit().names(status.flags.bits()).join(" ")
        )
    } else if chain != 0 {
        format!(", chain {chain:#X}")
    } else {
        String::new()
    };
    format!("CRT {crt} {}: {}{details}", kind.name(), outcome(completion))
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |value: u8| char::from(b"0123456789abcdef"[usize::from(value)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}
