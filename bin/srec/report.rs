//! What the reporting subcommands share.

use std::io::{self, Write};

use anyhow::Result;
use oldiron_host::command::Status;
use oldiron_host::files::Output;
use oldiron_loadfile::Span;
use serde_json::{Value, json};

/// Prints a report and gives `status`, even when the reader of a pipe leaves early.
pub fn print(status: Status, body: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<Status> {
    oldiron_host::report::print(body).map(|()| status)
}

pub fn print_json(status: Status, value: &Value) -> Result<Status> {
    print(status, |output| writeln!(output, "{value:#}"))
}

/// `end` is the address after the last.
pub fn span_json(span: Span) -> Value {
    json!({ "start": span.start, "end": span.end, "length": span.len() })
}

/// Such as `1 byte` or `2 bytes`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

/// Two capital digits for each byte, with `separator` between.
pub fn hex(bytes: &[u8], separator: &str) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(separator)
}
