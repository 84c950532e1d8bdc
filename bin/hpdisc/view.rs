//! `dump`, `strings` and `diff`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use oldiron_host::command::Status;
use oldiron_host::files::Output;
use oldiron_host::report::Report;
use oldiron_hpdisc::{Sector, characters, listing};
use serde_json::json;

use crate::input::{Hints, Input, Source, print_json};
use crate::sectors::{Span, sector_words};

#[derive(clap::Args)]
pub struct Dump {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    span: Span,
}

impl Dump {
    pub fn run(self) -> Result<Status> {
        let input = self.source.open()?.doubted();
        let model = input.model(self.source.hints.model);
        let mut output = Output::stdout()?;
        match self.span.sectors(model)? {
            Some(mut sectors) => sectors.try_for_each(|sector| {
                listing::write_sector(
                    &mut output,
                    model,
                    sector,
                    &sector_words(&input, model, sector),
                )
            })?,
            None => listing::write(&mut output, model, input.words())?,
        }
        output.finish().map(|()| Status::DONE)
    }
}

#[derive(clap::Args)]
pub struct Strings {
    #[command(flatten)]
    source: Source,
    /// The fewest characters in a run
    #[arg(short = 'n', long, default_value_t = 6, value_name = "COUNT")]
    min_length: usize,
    /// Ignore the top bit of each character, as in parity or the flags in names
    #[arg(long)]
    seven_bit: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Strings {
    pub fn run(self) -> Result<Status> {
        let input = self.source.open()?.doubted();
        let model = input.model(self.source.hints.model);
        let mut bytes = characters(input.words());
        if self.seven_bit {
            bytes = bytes.into_iter().map(|byte| byte & 0x7F).collect();
        }
        let (mut output, mut found, mut offset) = (Output::stdout()?, Vec::new(), 0);
        for run in bytes.split(|byte| !(b' '..=b'~').contains(byte)) {
            if run.len() >= self.min_length && !run.trim_ascii().is_empty() {
                let (address, text) =
                    (model.logical(model.sector_of(offset / 2)), String::from_utf8_lossy(run));
                let word = offset / 2 % model.sector_words();
                if self.json {
                    found.push(
                        json!({ "address": address.to_string(), "word": word, "text": text }),
                    );
                } else {
                    writeln!(output, "{:<14}{text}", format!("{address}+{word}"))?;
                }
            }
            offset += run.len() + 1;
        }
        if self.json { print_json(&found.into()) } else { output.finish() }.map(|()| Status::DONE)
    }
}

#[derive(clap::Args)]
pub struct Diff {
    /// One dump
    old: PathBuf,
    /// The other, which may be in another form
    new: PathBuf,
    #[command(flatten)]
    hints: Hints,
    /// Show each word that differs
    #[arg(long)]
    words: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

impl Diff {
    pub fn run(self) -> Result<Status> {
        let (mut old, mut new) =
            (Input::open(&self.old, self.hints.from)?, Input::open(&self.new, self.hints.from)?);
        // A dump whose order cannot be told is likeliest to share that of its fellow.
        old.follow(&new);
        new.follow(&old);
        let longer = if new.words().len() > old.words().len() { &new } else { &old };
        let model = longer.model(self.hints.model);
        let (mut output, mut found, mut status) = (Report::create(None)?, Vec::new(), Status::DONE);
        for sector in (0..longer.words().len().div_ceil(model.sector_words()) as u32).map(Sector) {
            let pairs = sector_words(&old, model, sector)
                .into_iter()
                .zip(sector_words(&new, model, sector));
            let changes: Vec<_> = pairs.enumerate().filter(|(_, (old, new))| old != new).collect();
            if changes.is_empty() {
                continue;
            }
            status = Status::FAILED;
            let address = model.logical(sector);
            if self.json {
                let words: Vec<_> = changes.iter().map(|(word, _)| word).collect();
                found.push(json!({ "address": address.to_string(), "words": words }));
                continue;
            }
            writeln!(
                output,
                "{address:<12}{} of {} words differ",
                changes.len(),
                model.sector_words()
            )?;
            for (word, (old, new)) in changes.iter().filter(|_| self.words) {
                writeln!(output, "  +{word:<4}{old:06o} {new:06o}")?;
            }
        }
        if self.json { print_json(&found.into()) } else { output.finish() }.map(|()| status)
    }
}
