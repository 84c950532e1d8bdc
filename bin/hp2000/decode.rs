//! `decode`, and the trace of the link.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use oldiron_host::command::{Status, note};
use oldiron_host::files;
use oldiron_host::report::Report;
use oldiron_hp2000::request::{Code, FromCommunications, FromSystem, Request};
use oldiron_hp2000::{Crossing, Side};
use oldiron_text::octal;
use serde::Serializer as _;
use serde_json::{Serializer, Value, json};

use crate::rig::side_name;
use crate::values::{self, side};

const INPUT_LIMIT: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Decode {
    /// Octal words [default: those on standard input]
    #[arg(value_name = "WORD", value_parser = octal::<u16>)]
    words: Vec<u16>,
    /// The sender, `system` or `comm`. A word does not say, so both readings are given otherwise
    #[arg(long, value_name = "PROCESSOR", value_parser = side)]
    from: Option<Side>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

/// A word as one processor's request.
struct Reading {
    text: String,
    meaning: &'static str,
    json: Value,
}

pub fn request_json<C: Code>(request: Request<C>, from: Side) -> Value {
    json!({
        "word": format!("{:06o}", request.word()),
        "from": side_name(from),
        "mnemonic": request.code.mnemonic(),
        "port": request.port.number(),
        "data": request.data,
        "meaning": request.code.meaning(),
    })
}

fn read(word: u16, from: Side) -> Option<Reading> {
    fn read_as<C: Code>(word: u16, from: Side) -> Option<Reading>
    where
        Request<C>: ToString,
    {
        let request = Request::<C>::decode(word)?;
        let (text, meaning) = (request.to_string(), request.code.meaning());
        Some(Reading { text, meaning, json: request_json(request, from) })
    }
    match from {
        Side::System => read_as::<FromSystem>(word, from),
        Side::Communications => read_as::<FromCommunications>(word, from),
    }
}

impl Decode {
    pub fn run(self) -> Result<Status> {
        let words = if self.words.is_empty() {
            values::words(&files::read_text(Path::new("-"), INPUT_LIMIT)?)
                .context("standard input")?
        } else {
            self.words
        };
        let sides = self.from.map_or(vec![Side::System, Side::Communications], |side| vec![side]);
        let (mut output, mut status) = (Report::create(None)?, Status::DONE);
        let readings = words.into_iter().flat_map(|word| {
            let readings: Vec<_> =
                sides.iter().filter_map(|&side| Some((side, read(word, side)?))).collect();
            if readings.is_empty() {
                note(format_args!("found {word:06o}, expected a code that some request has"));
                status = Status::FAILED;
            }
            readings
        });
        if self.json {
            Serializer::pretty(&mut output)
                .collect_seq(readings.map(|(_, reading)| reading.json))?;
            writeln!(output)?;
        } else {
            for (side, Reading { text, meaning, .. }) in readings {
                match self.from {
                    Some(_) => writeln!(output, "{text}")?,
                    None => writeln!(output, "{text:<32} from {}: {meaning}", side_name(side))?,
                }
            }
        }
        output.finish().map(|()| status)
    }
}

/// Writes requests, and those acknowledgements that carry an answer.
#[derive(Default)]
pub struct Tracer {
    awaits_answer: bool,
}

impl Tracer {
    pub fn write(&mut self, crossing: Crossing, output: &mut impl Write) -> io::Result<()> {
        let Crossing { time, from, is_request, word, .. } = crossing;
        let text = if is_request {
            if from == Side::System {
                self.awaits_answer = FromSystem::of(word).is_some_and(FromSystem::is_answered);
            }
            read(word, from).map_or_else(|| format!("{word:06o} unknown"), |reading| reading.text)
        } else if from == Side::Communications && std::mem::take(&mut self.awaits_answer) {
            format!("{word:06o}")
        } else {
            return Ok(());
        };
        writeln!(output, "{:.6} {:<6} {text}", Duration::from(time).as_secs_f64(), side_name(from))
    }
}
