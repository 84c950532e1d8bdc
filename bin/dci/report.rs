//! Output that outlives its reader, and the lines that tell of messages.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::rc::Rc;

use anyhow::Result;
use oldiron_dcichain::Video;
use oldiron_dcichain::message::{Completion, Kind, Response, Vocabulary};
use oldiron_host::command::Status;
use oldiron_host::files::{Content, Output};
use oldiron_text::escape;

/// Lines for a file or standard output. The work goes on if the reader of a pipe leaves, so that
/// a failure keeps its status and the other outputs are written. Clones share one output.
#[derive(Clone)]
pub struct Report(Rc<RefCell<io::Result<Output>>>);

impl Report {
    pub fn create(path: Option<&Path>) -> Result<Self> {
        Ok(Self(Rc::new(RefCell::new(Ok(Output::create(path, Content::Text)?)))))
    }

    pub fn line(&self, line: impl Display) {
        let mut state = self.0.borrow_mut();
        if let Ok(output) = &mut *state
            && let Err(error) = writeln!(output, "{line}")
        {
            *state = Err(error);
        }
    }

    /// Ends the output for every clone.
    pub fn finish(&self) -> Result<()> {
        let state = self.0.replace(Err(ErrorKind::BrokenPipe.into()));
        match state.and_then(|mut output| output.flush().map(|()| output)) {
            Ok(output) => output.finish(),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}

/// `status`, even if the last output's reader has left: a failure must not pass for being piped.
pub fn keeping(status: Status, written: Result<()>) -> Result<Status> {
    match written {
        Err(error) if error.downcast_ref().map(io::Error::kind) != Some(ErrorKind::BrokenPipe) => {
            Err(error)
        }
        _ => Ok(status),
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
