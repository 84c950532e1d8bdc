//! `sun1 disasm`.

use std::fmt::Write as _;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use oldiron_host::command::Status;
use oldiron_host::files::{Content, Output};
use oldiron_loadfile::Span;
use oldiron_text::number;

use crate::source::Source;
use crate::symbols::Symbols;

/// Disassemble an image as 68000 code, in Motorola's syntax
///
/// Each line has the address, the words and the instruction. A word that is no 68000 instruction
/// is shown as dc.w.
#[derive(Args)]
#[command(after_help = "Examples:
  sun1 disasm prog.elf
  sun1 disasm prom.bin --base 0x200000 --start 0x2000B0 --end 0x200100")]
pub struct Disasm {
    #[command(flatten)]
    source: Source,

    /// The first address to show
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>, default_value = "0")]
    start: u32,

    /// The address to stop before
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u64>)]
    end: Option<u64>,

    /// Write here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Disasm {
    pub fn run(self) -> Result<Status> {
        let loaded = self.source.load()?;
        let symbols = Symbols::new(loaded.symbols);
        let mut output = Output::create(self.output.as_deref(), Content::Text)?;
        let span = Span::at(
            self.start,
            self.end.unwrap_or(1 << 32).min(1 << 32).saturating_sub(self.start.into()),
        );
        for segment in loaded.image.segments_in(span) {
            let mut offset = 0;
            while offset < segment.bytes.len() {
                let address = segment.address + offset as u32;
                symbols.at(address).try_for_each(|name| writeln!(output, "{name}:"))?;
                let (text, length) = line(address, &segment.bytes[offset..], &symbols);
                writeln!(output, "{text}")?;
                offset += length;
            }
        }
        output.finish()?;
        Ok(Status::DONE)
    }
}

/// The listing of what starts at `address`, and its length. `bytes` is not empty.
pub fn line(address: u32, bytes: &[u8], symbols: &Symbols) -> (String, usize) {
    let is_even = address.is_multiple_of(2);
    let (text, length) = match (oldiron_m68k::disassemble(address, bytes), bytes) {
        (Some(instruction), _) if is_even => {
            let name = instruction.reference.and_then(|target| symbols.describe(target));
            (
                instruction.text + &name.map(|name| format!(" <{name}>")).unwrap_or_default(),
                instruction.length,
            )
        }
        (_, [high, low, ..]) if is_even => (format!("dc.w    ${high:02x}{low:02x}"), 2),
        _ => (format!("dc.b    ${:02x}", bytes[0]), 1),
    };
    let mut words = String::new();
    for (index, byte) in bytes[..length].iter().enumerate() {
        _ = write!(words, "{byte:02x}{}", if index % 2 == 1 { " " } else { "" });
    }
    (format!("{address:06x}  {words:<25} {text}"), length)
}
