//! Writing words, reports and faults.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use oldiron_host::command::{Status, usage, warn};
use oldiron_host::files::{Content, Output};
use oldiron_host::report;
use oldiron_hpdisc::{ByteOrder, Fault, Model, listing};
use serde::Serializer as _;
use serde_json::{Serializer, Value};

use crate::input::Form;

/// More faults than this would bury everything else.
const FAULTS_SHOWN: usize = 50;

/// Refuses to write a result over the dump that it came from.
pub fn keep(input: &Path, output: Option<&Path>) -> Result<()> {
    let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let is_same = real(input).is_some_and(|input| output.and_then(real) == Some(input));
    ensure!(!is_same, usage(format_args!("{} is the input; name another output", input.display())));
    Ok(())
}

/// Only a listing has a use for `model`.
pub fn write_words(path: Option<&Path>, form: Form, model: Model, words: &[u16]) -> Result<()> {
    let order = match form {
        Form::Simh => Some(ByteOrder::LowFirst),
        Form::High => Some(ByteOrder::HighFirst),
        Form::Octal => None,
    };
    let mut output = Output::create(path, order.map_or(Content::Text, |_| Content::Binary))?;
    match order {
        Some(order) => {
            words.chunks(1 << 15).try_for_each(|part| output.write_all(&order.bytes(part)))?;
        }
        None => listing::write(&mut output, model, words)?,
    }
    output.finish()
}

/// Prints the `faults` of `name`, and gives the status that they call for.
pub fn report(name: &str, faults: &[Fault]) -> Status {
    for fault in faults.iter().take(FAULTS_SHOWN) {
        warn(format_args!("{name}: {fault}"));
    }
    if faults.len() > FAULTS_SHOWN {
        warn(format_args!("{name}: {} more faults", faults.len() - FAULTS_SHOWN));
    }
    if faults.is_empty() { Status::DONE } else { Status::FAILED }
}

pub fn print(text: &str) -> Result<()> {
    report::print(|output| output.write_all(text.as_bytes()))
}

pub fn print_json(value: &Value) -> Result<()> {
    report::print(|output| writeln!(output, "{value:#}"))
}

/// Writes a JSON array without holding more than one of its items.
pub fn write_array(output: &mut impl Write, items: impl Iterator<Item = Value>) -> io::Result<()> {
    Serializer::pretty(&mut *output).collect_seq(items)?;
    writeln!(output)
}
