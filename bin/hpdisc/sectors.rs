//! `create`, `read`, `write` and `convert`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use oldiron_host::command::{Status, usage};
use oldiron_host::files::{self, Content};
use oldiron_hpdisc::{Model, Sector};

use crate::input::{Form, Hints, Input, Source, keep};

/// Some sectors in a row.
#[derive(clap::Args)]
pub struct Span {
    /// One sector, or FIRST-LAST [default: the whole dump]
    #[arg(value_name = "SECTORS")]
    range: Option<String>,
    /// How many sectors, from the first
    #[arg(long, short = 'n', requires = "range", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
}

impl Span {
    pub fn sectors(&self, model: Model) -> Result<Option<impl Iterator<Item = Sector>>> {
        let Some(range) = &self.range else { return Ok(None) };
        let (first, last) = match (range.split_once('-').or(range.split_once("..")), self.count) {
            (Some(_), Some(_)) => return Err(usage("give a last sector or --count, not both")),
            (Some((first, last)), None) => (address(model, first)?, address(model, last)?),
            (None, count) => {
                let first = address(model, range)?;
                (first, model.check(Sector(first.0.saturating_add(count.unwrap_or(1) - 1)))?)
            }
        };
        ensure!(first <= last, usage("the last sector comes before the first"));
        Ok(Some((first.0..=last.0).map(Sector)))
    }
}

fn address(model: Model, text: &str) -> Result<Sector> {
    model.parse_address(text, false).with_context(|| oldiron_text::escape(text.as_bytes()))
}

/// One sector of `input`, with zeros for what a short image lacks.
pub fn sector_words(input: &Input, model: Model, sector: Sector) -> Vec<u16> {
    let present = input.words().get(model.word_offset(sector)..).unwrap_or_default();
    present.iter().copied().chain(std::iter::repeat(0)).take(model.sector_words()).collect()
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
pub struct Create {
    /// The image to make
    #[arg(group = "target")]
    image: Option<PathBuf>,
    /// The same, as other commands name their output
    #[arg(short, long, group = "target", value_name = "IMAGE")]
    output: Option<PathBuf>,
    /// The disc or drum, such as 2773A, 2766A-004, 2771A, 7900 or 2883
    #[arg(long, short)]
    model: Model,
    /// Replace a file that is already there
    #[arg(long)]
    force: bool,
}

impl Create {
    pub fn run(self) -> Result<Status> {
        let path = self.image.or(self.output).unwrap_or_default();
        ensure!(
            self.force || !path.is_file(),
            "{}: already exists; --force replaces it",
            path.display()
        );
        files::write(Some(&path), Content::Binary, &vec![0; 2 * self.model.words()])?;
        Ok(Status::DONE)
    }
}

#[derive(clap::Args)]
pub struct Read {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    span: Span,
    /// The form to write [default: the dump's own]
    #[arg(long, value_name = "FORM")]
    to: Option<Form>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Read {
    pub fn run(self) -> Result<Status> {
        keep(&self.source.image, self.output.as_deref())?;
        let input = self.source.open()?;
        let input = if self.to.is_some() { input.doubted() } else { input };
        let (model, form) = (input.model(self.source.hints.model), self.to.unwrap_or(input.form));
        let words = match self.span.sectors(model)? {
            Some(sectors) => {
                sectors.flat_map(|sector| sector_words(&input, model, sector)).collect()
            }
            None => input.dump.words,
        };
        files::write(self.output.as_deref(), form.content(), &form.encode(model, &words)?)?;
        Ok(Status::DONE)
    }
}

#[derive(clap::Args)]
pub struct Write {
    /// The image to change
    image: PathBuf,
    /// The first sector to replace
    address: String,
    /// What to put there. Its last sector is filled out with zeros
    #[arg(default_value = "-")]
    data: PathBuf,
    #[command(flatten)]
    hints: Hints,
    /// The form of the data [default: a listing if it is one, or else as the image]
    #[arg(long, value_name = "FORM")]
    data_from: Option<Form>,
}

impl Write {
    pub fn run(self) -> Result<Status> {
        let image = Input::open(&self.image, self.hints.from)?;
        let is_image = image.tape.is_none() && image.form != Form::Octal;
        ensure!(
            is_image,
            "{}: found a tape or a listing, expected a disc or drum image",
            image.name
        );
        let data = Input::open_as(&self.data, self.data_from, image.form)?;
        ensure!(!data.words().is_empty(), "{}: there is nothing to write", data.name);
        let image = if data.form == image.form { image } else { image.doubted() };
        let model = image.model(self.hints.model);
        let start = model.word_offset(address(model, &self.address)?);
        let end = start + data.words().len().next_multiple_of(model.sector_words());
        model
            .check(model.sector_of(end - 1))
            .with_context(|| format!("{} is too long", data.name))?;
        let mut words = image.dump.words;
        words.resize(words.len().max(end), 0);
        words[start..end].fill(0);
        words[start..][..data.words().len()].copy_from_slice(data.words());
        files::write(Some(&self.image), Content::Binary, &image.form.encode(model, &words)?)?;
        Ok(Status::DONE)
    }
}

#[derive(clap::Args)]
pub struct Convert {
    #[command(flatten)]
    source: Source,
    /// The form to write
    #[arg(long, value_name = "FORM")]
    to: Form,
    /// Fill a short image out to the size of the model
    #[arg(long)]
    pad: bool,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        keep(&self.source.image, self.output.as_deref())?;
        let input = self.source.open()?.doubted();
        let needs_model = self.pad || self.to == Form::Octal;
        let model = if needs_model { input.model(self.source.hints.model) } else { Model::HP2883 };
        let mut words = input.dump.words;
        if self.pad {
            words.resize(words.len().max(model.words()), 0);
        }
        files::write(self.output.as_deref(), self.to.content(), &self.to.encode(model, &words)?)?;
        Ok(Status::DONE)
    }
}
