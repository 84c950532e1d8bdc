//! `srec info`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use oldiron_host::command::Status;
use oldiron_loadfile::Loaded;
use oldiron_text::escape;
use serde_json::{Value, json};

use crate::input::{Input, Reading};
use crate::report::{self, counted, span_json};

/// Show a file's format, entry point and address ranges
#[derive(Args)]
#[command(after_help = "Examples:
  srec info rom.hex
  srec info --json program.elf")]
pub struct Info {
    /// The files to describe
    #[arg(value_name = "IN", default_value = "-")]
    inputs: Vec<Input>,
    /// Report as JSON: an object for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(self) -> Result<Status> {
        let all = self.reading.load_all(&self.inputs)?;
        report::print(Status::DONE, |output| {
            for (index, (input, loaded)) in self.inputs.iter().zip(&all).enumerate() {
                if self.json {
                    writeln!(output, "{:#}", as_json(input, loaded))?;
                } else {
                    let gap = if index > 0 { "\n" } else { "" };
                    writeln!(output, "{gap}file     {}", input.name())?;
                    describe(loaded, output)?;
                }
            }
            Ok(())
        })
    }
}

fn describe(loaded: &Loaded, output: &mut impl Write) -> io::Result<()> {
    let image = &loaded.image;
    writeln!(output, "format   {}", loaded.format)?;
    if let Some(header) = loaded.header.as_ref().filter(|header| !header.is_empty()) {
        writeln!(output, "header   \"{}\"", escape(header))?;
    }
    let entry = image.entry().map_or("none".to_owned(), |entry| format!("{entry:#X}"));
    writeln!(output, "entry    {entry}")?;
    let ranges = counted(image.segments().count(), "range");
    writeln!(output, "size     {} in {ranges}", counted(image.len(), "byte"))?;
    let data = image.segments().map(|segment| ("data", segment.span()));
    for (label, span) in data.chain(loaded.bss.iter().map(|&span| ("bss", span))) {
        writeln!(output, "{label:8} {span:21}  {}", counted(span.len(), "byte"))?;
    }
    if !loaded.symbols.is_empty() {
        writeln!(output, "symbols  {}", loaded.symbols.len())?;
    }
    Ok(())
}

fn as_json(input: &Input, loaded: &Loaded) -> Value {
    json!({
        "file": input.name(),
        "format": loaded.format.name(),
        "header": loaded.header.as_deref().map(escape),
        "entry": loaded.image.entry(),
        "bytes": loaded.image.len(),
        "ranges": loaded.image.segments().map(|segment| span_json(segment.span())).collect::<Value>(),
        "bss": loaded.bss.iter().copied().map(span_json).collect::<Value>(),
        "symbols": loaded.symbols.len(),
    })
}
