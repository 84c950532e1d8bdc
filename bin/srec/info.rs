//! `srec info`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use oldiron_host::command::Status;
use oldiron_loadfile::Loaded;
use oldiron_text::escape;
use serde::Serialize;

use crate::input::{Input, Reading};
use crate::report::{self, Each, Range, counted};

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
                    report::write_json(output, &as_json(input, loaded))?;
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

#[derive(Serialize)]
struct Description<Ranges> {
    file: String,
    format: &'static str,
    header: Option<String>,
    entry: Option<u32>,
    bytes: u64,
    ranges: Ranges,
    bss: Vec<Range>,
    symbols: usize,
}

fn as_json(input: &Input, loaded: &Loaded) -> impl Serialize {
    Description {
        file: input.name(),
        format: loaded.format.name(),
        header: loaded.header.as_deref().map(escape),
        entry: loaded.image.entry(),
        bytes: loaded.image.len(),
        ranges: Each(|| loaded.image.segments().map(|segment| Range::from(segment.span()))),
        bss: loaded.bss.iter().copied().map(Range::from).collect(),
        symbols: loaded.symbols.len(),
    }
}
