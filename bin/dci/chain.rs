//! `chain unpack`, `pack`, `show` and `find`.

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use oldiron_dcichain::chain::{self, Buffer, Chain, Descriptor};
use oldiron_host::command::{Status, note, warn};
use oldiron_host::files::{self, Content, Output};
use oldiron_loadfile::Format;
use oldiron_text::{escape, number};
use serde_json::{Value, json};

use crate::capture::{Capture, Geometry, Offsets, save};
use crate::report::Report;
use crate::stream::FILE_LIMIT;

/// More messages than this about one chain would bury the first.
const FAULTS_SHOWN: usize = 10;
const PREVIEW: usize = 12;

/// Unpack, pack, draw and find chains of data buffers
#[derive(Subcommand)]
#[command(after_help = "Examples:
  dci chain find memory.srec
  dci chain unpack memory.srec --at 0x4000 -o display.dci")]
pub enum Command {
    Unpack(Unpack),
    Pack(Pack),
    Show(Show),
    Find(Find),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Unpack(unpack) => unpack.run(),
            Self::Pack(pack) => pack.run(),
            Self::Show(show) => show.run(),
            Self::Find(find) => find.run(),
        }
    }
}

#[derive(Args)]
struct Place {
    #[command(flatten)]
    capture: Capture,
    /// The address of the first descriptor
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    at: u32,
    #[command(flatten)]
    offsets: Offsets,
}

/// Names a chain's faults on standard error, and tells whether its data can be trusted.
pub fn tell_faults(chain: &Chain<'_>, capture: &str) -> Status {
    let mut faults = chain.faults().to_vec();
    faults.sort_by_key(|fault| !fault.spoils_data());
    for fault in faults.iter().take(FAULTS_SHOWN) {
        let tell = if fault.spoils_data() { note } else { warn };
        tell(format!("{capture}: {fault}"));
    }
    if let more @ 1.. = faults.len().saturating_sub(FAULTS_SHOWN) {
        note(format_args!("{capture}: {more} more faults; `chain show --json` lists them"));
    }
    if faults.iter().any(|fault| fault.spoils_data()) { Status::FAILED } else { Status::DONE }
}

/// Write the data that a chain holds
///
/// A loop, a pointer outside the capture or a wrong message count gives status 1 and no data.
#[derive(Args)]
#[command(after_help = "Examples:\n  dci chain unpack memory.srec --at 0x4000 -o display.dci")]
pub struct Unpack {
    #[command(flatten)]
    place: Place,
    /// Write what can be reached of a faulty chain, and end with status 0
    #[arg(long)]
    salvage: bool,
    /// Write here in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Unpack {
    fn run(self) -> Result<Status> {
        let Place { capture, at, offsets } = self.place;
        let memory = capture.load()?;
        let chain = Chain::follow(&memory, at, offsets.origin());
        let mut parts = chain.buffers().iter().filter_map(|buffer| buffer.data).peekable();
        let has_data = parts.peek().is_some();
        if tell_faults(&chain, &capture.name()) != Status::DONE && !(self.salvage && has_data) {
            if has_data {
                note("--salvage writes the data that can be reached");
            }
            return Ok(Status::FAILED);
        }
        let mut output = Output::create(self.output.as_deref(), Content::Binary)?;
        parts.try_for_each(|data| output.write_all(data))?;
        output.finish().map(|()| Status::DONE)
    }
}

/// Put data in a chain, and write its memory as S-records
#[derive(Args)]
#[command(after_help = "Examples:
  dci chain pack display.dci --base 0x4000 --buffer-size 64 -o display.srec")]
pub struct Pack {
    /// The data
    #[arg(default_value = "-")]
    file: PathBuf,
    /// The address of the first descriptor, which is even
    #[arg(long, value_name = "ADDRESS", value_parser = even_address)]
    base: u32,
    #[command(flatten)]
    geometry: Geometry,
    /// The output format, as for srec [default: by extension, else srec]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Write here in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn even_address(text: &str) -> Result<u32, String> {
    let address: u32 = number(text).map_err(|error| error.to_string())?;
    let is_even = address.is_multiple_of(2);
    is_even.then_some(address).ok_or("expected an even address, as the 68000 needs".to_owned())
}

impl Pack {
    fn run(self) -> Result<Status> {
        let data = files::read(&self.file, FILE_LIMIT)?;
        let memory = chain::pack(&data, self.base, self.geometry.get());
        let memory = memory.with_context(|| files::name(&self.file))?;
        save(&memory, self.output.as_deref(), self.to).map(|()| Status::DONE)
    }
}

/// Draw a chain: its descriptors, their counts, and the storage that they share
#[derive(Args)]
#[command(after_help = "Examples:\n  dci chain show memory.srec --at 0x4000")]
pub struct Show {
    #[command(flatten)]
    place: Place,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    fn run(self) -> Result<Status> {
        let Place { capture, at, offsets } = self.place;
        let memory = capture.load()?;
        let chain = Chain::follow(&memory, at, offsets.origin());
        let report = Report::create(None)?;
        if self.json {
            report.line(format_args!("{:#}", chain_json(&chain)));
        } else {
            draw(&chain, &report);
        }
        report.finish()?;
        Ok(tell_faults(&chain, &capture.name()))
    }
}

fn chain_json(chain: &Chain<'_>) -> Value {
    let buffer = |buffer: &Buffer<'_>| {
        let d = buffer.descriptor;
        json!({
            "address": d.address, "next": d.next, "storage": d.storage, "offset": d.offset,
            "count": d.count, "message_count": d.message_count, "usage": d.usage,
            "block_usage": buffer.block_usage,
        })
    };
    let buffers: Vec<_> = chain.buffers().iter().map(buffer).collect();
    let faults: Vec<_> = chain.faults().iter().map(ToString::to_string).collect();
    json!({ "length": chain.length(), "buffers": buffers, "faults": faults })
}

fn draw(chain: &Chain<'_>, report: &Report) {
    let Some(last) = chain.buffers().last() else { return };
    report.line("  descriptor  count message usage       storage offset usage  data");
    let mut first_users = HashMap::new();
    for buffer in chain.buffers() {
        let Descriptor { address, storage, offset, count, message_count, usage, .. } =
            buffer.descriptor;
        let block_usage = buffer.block_usage.map_or("?".to_owned(), |usage| usage.to_string());
        let sharing = match *first_users.entry(storage).or_insert(address) {
            first if first != address => format!("  (shared with {first:#X})"),
            _ if buffer.block_usage > Some(1) => "  (shared)".to_owned(),
            _ => String::new(),
        };
        report.line(format_args!(
            "o {address:#10X} {count:6} {message_count:7} {usage:5} -> {storage:#10X} {offset:6} \
             {block_usage:>5}  {}{sharing}",
            buffer.data.map_or("outside the capture".to_owned(), preview)
        ));
    }
    let next = last.descriptor.next;
    let end = if next == 0 {
        "end".to_owned()
    } else if chain.buffers().iter().any(|buffer| buffer.descriptor.address == next) {
        format!("back to {next:#X}")
    } else {
        format!("{next:#X}, outside the capture")
    };
    report.line(format_args!(
        "`-> {end}; buffers {}, bytes {}",
        chain.buffers().len(),
        chain.length()
    ));
}

fn preview(data: &[u8]) -> String {
    let more = if data.len() > PREVIEW { "..." } else { "" };
    format!("\"{}\"{more}", escape(&data[..data.len().min(PREVIEW)]))
}

/// Locate chains in a dump; status 1 if there are none
///
/// A chain is listed if it is whole, holds data, and agrees with its message count.
#[derive(Args)]
#[command(after_help = "Examples:\n  dci chain find memory.bin --base 0x100000")]
pub struct Find {
    #[command(flatten)]
    capture: Capture,
    #[command(flatten)]
    offsets: Offsets,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

impl Find {
    fn run(self) -> Result<Status> {
        let found = chain::find(&self.capture.load()?, self.offsets.origin());
        let report = Report::create(None)?;
        if self.json {
            let entry = |c: &chain::Found| json!({ "address": c.address, "buffers": c.buffers, "length": c.length });
            report.line(format_args!("{:#}", found.iter().map(entry).collect::<Value>()));
        } else {
            for chain::Found { address, buffers, length, .. } in &found {
                report.line(format_args!("{address:#X}: buffers {buffers}, bytes {length}"));
            }
        }
        report.finish()?;
        anyhow::ensure!(!found.is_empty(), "{}: found no chain", self.capture.name());
        Ok(Status::DONE)
    }
}
