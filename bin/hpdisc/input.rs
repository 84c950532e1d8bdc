//! Opening a dump in any of its forms, and reporting its faults.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use oldiron_host::command::{Status, note, usage, warn};
use oldiron_host::files;
use oldiron_host::report::past_closed_pipe;
use oldiron_hpdisc::{ByteOrder, Certainty, Dump, Fault, Model, catalog, listing, survey, tape};

/// The largest disc takes 143 MB as a listing.
const SIZE_LIMIT: u64 = 256 << 20;
/// More faults than this would bury everything else.
const FAULTS_SHOWN: usize = 50;

/// The form of a file of words.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// Low byte first
    #[value(aliases = ["low", "le", "little"])]
    Simh,
    /// High byte first
    #[value(aliases = ["be", "big", "hpdrive"])]
    High,
    /// An octal listing
    #[value(alias = "listing")]
    Octal,
}

impl Form {
    pub fn encode(self, model: Model, words: &[u16]) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        match self {
            Self::Simh => return Ok(ByteOrder::LowFirst.bytes(words)),
            Self::High => return Ok(ByteOrder::HighFirst.bytes(words)),
            Self::Octal => listing::write(&mut text, model, words)?,
        }
        Ok(text)
    }

    pub fn content(self) -> files::Content {
        if self == Self::Octal { files::Content::Text } else { files::Content::Binary }
    }
}

/// What the user may know better than we can guess.
#[derive(clap::Args)]
pub struct Hints {
    /// The disc or drum, such as 2773A, 2766A-004, 2771A, 7900 or 2883 [default: guessed]
    #[arg(long, short)]
    pub model: Option<Model>,
    /// The dump's byte order or form [default: detected]
    #[arg(long, visible_alias = "byte-order", value_name = "FORM")]
    pub from: Option<Form>,
}

/// The one dump that a command reads.
#[derive(clap::Args)]
pub struct Source {
    /// The dump
    #[arg(default_value = "-")]
    pub image: PathBuf,
    #[command(flatten)]
    pub hints: Hints,
}

impl Source {
    pub fn open(&self) -> Result<Input> {
        Input::open(&self.image, self.hints.from)
    }
}

pub struct Input {
    pub name: String,
    pub form: Form,
    pub dump: Dump,
    /// Its items, if it is a tape image.
    pub tape: Option<catalog::Catalog>,
}

impl Input {
    pub fn open(path: &Path, form: Option<Form>) -> Result<Self> {
        Self::decode(files::name(path), &files::read(path, SIZE_LIMIT)?, form)
    }

    /// Opens `path`, taking it as `usual` unless it is a listing.
    pub fn open_as(path: &Path, form: Option<Form>, usual: Form) -> Result<Self> {
        let bytes = files::read(path, SIZE_LIMIT)?;
        let is_listing = usual != Form::Octal && listing::is_listing(&bytes);
        Self::decode(files::name(path), &bytes, form.or((!is_listing).then_some(usual)))
    }

    fn decode(name: String, bytes: &[u8], form: Option<Form>) -> Result<Self> {
        let is_tape = form.is_none() && tape::is_tape(bytes);
        let form = form.or(listing::is_listing(bytes).then_some(Form::Octal));
        let dump = match form {
            Some(Form::Octal) => {
                let words =
                    listing::read(&oldiron_text::decode(bytes)).with_context(|| name.clone())?;
                Dump::from_words(words)
            }
            Some(Form::Simh) => Dump::read(bytes, Some(ByteOrder::LowFirst)),
            Some(Form::High) => Dump::read(bytes, Some(ByteOrder::HighFirst)),
            None => Dump::read(bytes, is_tape.then_some(ByteOrder::HighFirst)),
        };
        let found = if dump.order.value == ByteOrder::LowFirst { Form::Simh } else { Form::High };
        let tape = is_tape.then(|| catalog::read_tape(bytes));
        let input = Self { name, form: form.unwrap_or(found), dump, tape };
        input.report(&input.dump.faults);
        Ok(input)
    }

    /// Warns if the byte order is only a default and makes a difference.
    pub fn doubted(self) -> Self {
        let order = &self.dump.order;
        if order.certainty == Certainty::Ambiguous
            && self.words().iter().any(|&w| w != w.swap_bytes())
        {
            let (name, order) = (&self.name, order.value);
            warn(format_args!("{name}: the byte order is ambiguous; read {order} (see --from)"));
        }
        self
    }

    /// Takes the byte order of `other` if its own is ambiguous.
    pub fn follow(&mut self, other: &Self) {
        let is_open =
            self.dump.order.certainty == Certainty::Ambiguous && other.form != Form::Octal;
        if is_open && self.dump.order.value != other.dump.order.value {
            self.dump.swap();
            self.form = other.form;
        }
    }

    pub fn words(&self) -> &[u16] {
        &self.dump.words
    }

    /// The `given` model, or a guess, with a warning if that is a poor one.
    pub fn model(&self, given: Option<Model>) -> Model {
        given.unwrap_or_else(|| {
            let guess = survey::guess_model(self.words(), &catalog::read(self.words()));
            if guess.certainty == Certainty::Ambiguous && self.words().len() > 64 * 90 {
                note(format_args!(
                    "{}: addresses are those of a {} (see --model)",
                    self.name, guess.value
                ));
            }
            guess.value
        })
    }

    /// Prints `faults`, and gives the status that they call for.
    pub fn report(&self, faults: &[Fault]) -> Status {
        report(&self.name, faults)
    }
}

/// Prints the `faults` of `name`, and gives the status that they call for.
pub fn report(name: &str, faults: &[Fault]) -> Status {
    for fault in faults.iter().take(FAULTS_SHOWN) {
        warn(format_args!("{name}: {fault}"));
    }
    if faults.len() > FAULTS_SHOWN {
        warn(format_args!("{name}: {} more faults", faults.len() - FAULTS_SHOWN));
    }
    if faults.is_empty() { Status::DONE } else { Status::FAILED }
}

/// Refuses to write a result over the dump that it came from.
pub fn keep(input: &Path, output: Option<&Path>) -> Result<()> {
    let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let is_same = real(input).is_some_and(|input| output.and_then(real) == Some(input));
    ensure!(!is_same, usage(format_args!("{} is the input; name another output", input.display())));
    Ok(())
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&format!("{value:#}\n"))
}

pub fn print(text: &str) -> Result<()> {
    past_closed_pipe(files::write(None, files::Content::Text, text.as_bytes()))
}
