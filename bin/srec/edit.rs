//! The options that change an image on its way through `convert`.

use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};
use clap::Args;
use oldiron_host::command::warn;
use oldiron_loadfile::{Image, Span};
use oldiron_text::number;

use crate::values;

#[derive(Args)]
#[command(next_help_heading = "Editing, in this order")]
pub struct Edits {
    /// Keep only this range: START..END, FIRST-LAST or START+LENGTH; may be repeated
    #[arg(long, value_name = "RANGE", value_parser = values::span)]
    crop: Vec<Span>,
    /// Drop this range; may be repeated
    #[arg(long, value_name = "RANGE", value_parser = values::span)]
    exclude: Vec<Span>,
    /// Move the data and the entry point by this much, which may be negative
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::distance)]
    offset: Option<i64>,
    /// Move them so that the data starts here
    #[arg(long, value_name = "ADDRESS", conflicts_with = "offset", value_parser = number::<u32>)]
    move_to: Option<u32>,
    /// Fill the holes between the lowest address and the highest with this byte
    #[arg(long, value_name = "BYTE", value_parser = number::<u8>)]
    fill: Option<u8>,
    /// Fill the holes in this range instead, with the --fill byte or 0; may be repeated
    #[arg(long, value_name = "RANGE", value_parser = values::span)]
    fill_range: Vec<Span>,
    /// Extend the data up to, but not including, this address, with the --fill byte or 0
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u64>)]
    pad_to: Option<u64>,
    /// Reverse the bytes in each word of this many
    #[arg(long, value_name = "BYTES", value_parser = values::width)]
    swap: Option<NonZeroUsize>,
    /// Set the entry point
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    entry: Option<u32>,
    /// Remove the entry point
    #[arg(long, conflicts_with = "entry")]
    no_entry: bool,
}

impl Edits {
    /// Whether the inputs' entry points are to be replaced.
    pub fn sets_entry(&self) -> bool {
        self.entry.is_some() || self.no_entry
    }

    pub fn apply(&self, image: &mut Image) -> Result<()> {
        let before = image.span().context("there is no data")?;
        if !self.crop.is_empty() {
            image.crop(&self.crop).context("cannot crop")?;
        }
        for &span in &self.exclude {
            image.exclude(span).with_context(|| format!("cannot exclude {span}"))?;
        }
        ensure!(
            !image.is_empty() || !self.fill_range.is_empty(),
            "--crop and --exclude leave nothing of the data, which lies within {before}"
        );
        self.relocate(image)?;
        self.fill_and_pad(image)?;
        if let Some(width) = self.swap {
            let swapped = image.swap(width.get());
            swapped.context("--swap needs whole words, which --fill-range or --pad-to can make")?;
        }
        if self.sets_entry() {
            image.set_entry(self.entry);
        }
        Ok(())
    }

    fn relocate(&self, image: &mut Image) -> Result<()> {
        let start = image.span().map_or(0, |span| span.start as i64);
        let Some(distance) = self.offset.or(self.move_to.map(|to| i64::from(to) - start)) else {
            return Ok(());
        };
        let entry = image.entry();
        image.offset(distance).context("cannot move the data")?;
        if let (Some(entry), None, false) = (entry, image.entry(), self.sets_entry()) {
            warn(format_args!("dropped the entry point {entry:#X}, which moved out of 0 to 4 GiB"));
        }
        Ok(())
    }

    fn fill_and_pad(&self, image: &mut Image) -> Result<()> {
        let byte = self.fill.unwrap_or(0);
        let data = image.span().unwrap_or(Span { start: 0, end: 0 });
        let whole = (self.fill.is_some() && self.fill_range.is_empty()).then_some(data);
        for span in self.fill_range.iter().map(|&span| values::close(span, data)).chain(whole) {
            image.fill(span, byte).with_context(|| format!("cannot fill {span}"))?;
        }
        if let (Some(end), Some(data)) = (self.pad_to, image.span()) {
            ensure!(data.end <= end, "--pad-to {end:#X}: the data at {data} already goes past it");
            let padded = image.fill(Span { start: data.end, end }, byte);
            padded.with_context(|| format!("cannot pad to {end:#X}"))?;
        }
        Ok(())
    }
}
