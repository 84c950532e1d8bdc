//! What every `main` does: parse the arguments, run, and turn the result into an exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::OnceLock;

use crate::manual;

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u8);

impl Status {
    /// The work is done.
    pub const DONE: Self = Self(0);
    /// Bad input, or a check that failed.
    pub const FAILED: Self = Self(1);
    /// Bad usage.
    pub const USAGE: Self = Self(2);
    /// The guest faulted.
    pub const GUEST_FAULT: Self = Self(3);
    /// A time limit passed.
    pub const TIMEOUT: Self = Self(124);
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// An error that ends the command with [`Status::USAGE`], for misuse that clap cannot see.
pub fn usage(message: impl Display) -> anyhow::Error {
    Usage(message.to_string()).into()
}

static NAME: OnceLock<String> = OnceLock::new();

/// Prints `COMMAND: message` on standard error.
pub fn note(message: impl Display) {
    let name = NAME.get().map_or("oldiron", String::as_str);
    // There is nowhere left to report a failure to write here.
    _ = writeln!(io::stderr(), "{name}: {message}");
}

/// Prints `COMMAND: warning: message` on standard error.
pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// Parses the command line as `Arguments` and calls `run`.
///
/// An error is printed with its causes and gives [`Status::FAILED`]; a closed pipe is a quiet end.
/// `COMMAND --generate man|bash|zsh|fish` prints the manual page or the completions instead.
pub fn main<Arguments: clap::Parser>(
    run: impl FnOnce(Arguments) -> anyhow::Result<Status>,
) -> ExitCode {
    let definition = Arguments::command();
    NAME.get_or_init(|| definition.get_name().to_owned());
    // With a handler, passing the limit on file size is an ordinary error, which tidies up.
    _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let result = match &words[..] {
        [flag, what] if flag == "--generate" => {
            manual::generate(definition, &what.to_string_lossy()).map(|()| Status::DONE)
        }
        _ => run(Arguments::parse()),
    };
    let status = result.unwrap_or_else(|error| {
        if error.chain().any(is_closed_pipe) {
            return Status::DONE;
        }
        note(format_args!("{error:#}"));
        if error.is::<Usage>() { Status::USAGE } else { Status::FAILED }
    });
    ExitCode::from(status.0)
}

fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
