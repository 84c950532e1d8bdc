//! `srec cmp`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use oldiron_host::command::Status;
use oldiron_loadfile::{Difference, Image};
use serde_json::{Value, json};

use crate::input::{Input, Reading};
use crate::report::{self, counted, hex, span_json};

/// The bytes of a difference that are shown.
const SAMPLE: usize = 8;

/// Compare two files by content, whatever their formats; the status is 0 if the same, 1 if not
///
/// Entry points are compared only if both files have one.
#[derive(Args)]
#[command(after_help = "Examples:
  srec cmp program.elf program.s19
  srec cmp rom.hex readback.bin@0x8000 --fill 0xFF")]
pub struct Cmp {
    /// One file
    first: Input,
    /// The other
    second: Input,
    /// Take a hole in either file to hold this byte, as an erased EPROM does
    #[arg(long, value_name = "BYTE", value_parser = oldiron_text::number::<u8>)]
    fill: Option<u8>,
    /// Compare only the data
    #[arg(long)]
    ignore_entry: bool,
    /// List at most this many ranges
    #[arg(long, value_name = "COUNT", default_value = "20", value_parser = oldiron_text::number::<usize>)]
    limit: usize,
    /// Report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Default)]
struct Comparison<'a> {
    listed: Vec<Difference<'a>>,
    ranges: usize,
    bytes: u64,
    entries: Option<(u32, u32)>,
}

impl Cmp {
    pub fn run(self) -> Result<Status> {
        let mut both = self.reading.load_all(&[self.first.clone(), self.second.clone()])?;
        let (mut second, mut first) = (both.remove(1).image, both.remove(0).image);
        if let Some(byte) = self.fill {
            fill_to_match(&mut first, &second, byte)?;
            fill_to_match(&mut second, &first, byte)?;
        }
        let comparison = self.compare(&first, &second);
        let same = comparison.ranges == 0 && comparison.entries.is_none();
        let status = if same { Status::DONE } else { Status::FAILED };
        if self.json {
            report::print_json(status, &comparison.json(same))
        } else {
            report::print(status, |output| self.print(&comparison, output))
        }
    }

    fn compare<'a>(&self, first: &'a Image, second: &'a Image) -> Comparison<'a> {
        let entries =
            first.entry().zip(second.entry()).filter(|(a, b)| a != b && !self.ignore_entry);
        let mut comparison = Comparison { entries, ..Comparison::default() };
        for difference in first.differences(second) {
            comparison.listed.extend((comparison.ranges < self.limit).then_some(difference));
            comparison.ranges += 1;
            comparison.bytes += difference.span.len();
        }
        comparison
    }

    fn print(&self, comparison: &Comparison<'_>, output: &mut impl Write) -> io::Result<()> {
        let (one, other) = (self.first.name(), self.second.name());
        let show =
            |bytes: &[u8]| hex(sample(bytes), " ") + if bytes.len() > SAMPLE { " ..." } else { "" };
        for Difference { span, first, second } in &comparison.listed {
            match (first, second) {
                (Some(a), Some(b)) => {
                    writeln!(output, "{span}: {} in {one}, {} in {other}", show(a), show(b))?;
                }
                (Some(_), None) => writeln!(output, "{span}: only in {one}")?,
                (None, _) => writeln!(output, "{span}: only in {other}")?,
            }
        }
        if let Some((a, b)) = comparison.entries {
            writeln!(output, "entry: {a:#X} in {one}, {b:#X} in {other}")?;
        }
        if comparison.ranges > 0 {
            let (bytes, ranges) = (comparison.bytes, comparison.ranges);
            writeln!(
                output,
                "different: {} in {}",
                counted(bytes, "byte"),
                counted(ranges, "range")
            )?;
        }
        Ok(())
    }
}

/// Fills only where `other` has data, so that a wide hole in both costs nothing.
fn fill_to_match(image: &mut Image, other: &Image, byte: u8) -> Result<()> {
    Ok(other.segments().try_for_each(|segment| image.fill(segment.span(), byte))?)
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE)]
}

impl Comparison<'_> {
    fn json(&self, same: bool) -> Value {
        let listed = self.listed.iter().map(|difference| {
            let mut value = span_json(difference.span);
            value["first"] = difference.first.map(|bytes| hex(sample(bytes), "")).into();
            value["second"] = difference.second.map(|bytes| hex(sample(bytes), "")).into();
            value
        });
        json!({
            "same": same,
            "bytes": self.bytes,
            "ranges": self.ranges,
            "entries": self.entries,
            "differences": listed.collect::<Value>(),
        })
    }
}
