//! `srec checksum`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use oldiron_host::command::{Status, note, usage, warn};
use oldiron_host::files;
use oldiron_loadfile::{Checksum, Format, Image, Loaded, Overlap, Span};
use oldiron_text::number;
use serde_json::json;

use crate::input::{Input, Reading};
use crate::output::{Writing, draft};
use crate::report::{self, Hex, Range};
use crate::values;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Endian {
    #[value(alias = "be")]
    Big,
    #[value(alias = "le")]
    Little,
}

/// Compute a CRC, a sum or SHA-256, and perhaps store it in the image
#[derive(Args)]
#[command(after_help = "Examples:
  srec checksum rom.hex --algorithm crc-32 --fill 0xFF
  srec checksum rom.hex --algorithm crc-16/modbus --range 0..0x7FFE --fill 0xFF \\
      --store 0x7FFE --endian little -o sealed.hex")]
pub struct Compute {
    /// The file to sum
    #[arg(value_name = "IN", default_value = "-")]
    input: Input,
    /// A name from the CRC catalogue, or sum8, sum16, sum32, xor8, sha-256; see --list
    #[arg(short, long, value_name = "NAME", required_unless_present = "list")]
    algorithm: Option<Checksum>,
    /// List the algorithms, each with its value for the text 123456789
    #[arg(long, exclusive = true)]
    list: bool,
    /// What to sum: START..END, FIRST-LAST or START+LENGTH; may be repeated [default: from the
    /// lowest address to the highest]
    #[arg(long, value_name = "RANGE", value_parser = values::span)]
    range: Vec<Span>,
    /// Fill the holes in the range with this byte; without it they are an error
    #[arg(long, value_name = "BYTE", value_parser = number::<u8>)]
    fill: Option<u8>,
    /// Store the value at this address, outside the range, and write the image
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    store: Option<u32>,
    /// The byte order of the stored value [default: big]
    #[arg(long, value_name = "ORDER", requires = "store")]
    endian: Option<Endian>,
    /// The file to write the image to [default: standard output]
    #[arg(short, long, value_name = "OUT", requires = "store")]
    output: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing,
}

impl Compute {
    pub fn run(self) -> Result<Status> {
        let Some(algorithm) = self.algorithm else { return list() };
        let image_is_printed =
            self.store.is_some() && self.output.as_deref().is_none_or(files::is_standard);
        if image_is_printed && self.json {
            return Err(usage("--json with --store needs -o FILE for the image"));
        }
        let mut loaded = self.reading.load(&self.input)?;
        let ranges = self.prepare(&mut loaded.image)?;
        let parts = ranges.iter().flat_map(|&span| loaded.image.segments_in(span));
        let value = algorithm.of(parts.map(|part| part.bytes));
        if let Some(address) = self.store {
            self.store(address, value.clone(), &ranges, loaded)?;
        }
        if image_is_printed {
            note(format_args!("stored the {algorithm} value {}", digits(&value)));
            Ok(Status::DONE)
        } else if self.json {
            let report = json!({
                "algorithm": algorithm.to_string(),
                "value": digits(&value),
                "ranges": ranges.into_iter().map(Range::from).collect::<Vec<_>>(),
            });
            report::print_json(Status::DONE, &report)
        } else {
            report::print(Status::DONE, |output| writeln!(output, "{}", digits(&value)))
        }
    }

    /// Gives the ranges to sum, and makes sure that they have no holes.
    fn prepare(&self, image: &mut Image) -> Result<Vec<Span>> {
        let data = image.span().context("there is no data")?;
        let close = |&span| values::close(span, data);
        let ranges =
            if self.range.is_empty() { vec![data] } else { self.range.iter().map(close).collect() };
        for &span in &ranges {
            ensure!(!span.is_empty(), "--range starts above the data, which lies within {data}");
            if let Some(byte) = self.fill {
                image.fill(span, byte).with_context(|| format!("cannot fill {span}"))?;
            } else if let Some(hole) = image.holes(span).next() {
                bail!(
                    "{}: found a hole at {hole}, expected data; --fill says what it holds",
                    self.input.name()
                );
            }
        }
        Ok(ranges)
    }

    fn store(
        &self,
        address: u32,
        mut value: Vec<u8>,
        ranges: &[Span],
        mut loaded: Loaded,
    ) -> Result<()> {
        let place = Span::at(address, value.len() as u64);
        for range in ranges {
            ensure!(
                range.within(place).is_empty(),
                "storing the value at {place} would change {range}, which it sums; \
                 give a --range that leaves it out"
            );
        }
        if self.endian == Some(Endian::Little) {
            value.reverse();
        }
        if loaded.image.insert(address, &value).is_err() {
            loaded.image.insert_with(address, &value, Overlap::Last)?;
            warn(format_args!("the value replaces other bytes at {place}"));
        }
        let format = self.writing.format(self.output.as_deref()).unwrap_or(Format::Srec);
        let options = self.writing.options(format, &self.reading, std::slice::from_ref(&loaded))?;
        draft(&loaded.image, &options, self.output.as_deref())?.finish()
    }
}

fn digits(value: &[u8]) -> String {
    Hex(value).to_string().to_ascii_lowercase()
}

fn list() -> Result<Status> {
    report::print(Status::DONE, |output| {
        Checksum::all().try_for_each(|checksum| {
            writeln!(output, "{checksum:26} {}", digits(&checksum.of([&b"123456789"[..]])))
        })
    })
}
