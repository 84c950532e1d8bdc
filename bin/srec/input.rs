//! The inputs of a command, and the options for reading them.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use oldiron_host::command::usage;
use oldiron_host::{files, load};
use oldiron_loadfile::{Fault, Format, Loaded, Overlap, Problem, ReadOptions};
use oldiron_text::number;

use crate::values;

pub const OVERLAP_REMEDY: &str = "--overlap first or --overlap last chooses";

/// `FILE`, or `FILE@ADDRESS` for a raw file with a base of its own.
#[derive(Clone)]
pub struct Input {
    pub path: PathBuf,
    base: Option<u32>,
}

impl From<OsString> for Input {
    fn from(text: OsString) -> Self {
        let path = PathBuf::from(text);
        let placed = path.to_str().filter(|_| !path.exists()).and_then(|text| {
            let (file, base) = text.rsplit_once('@')?;
            Some(Self { path: file.into(), base: Some(number(base).ok()?) })
        });
        placed.unwrap_or(Self { path, base: None })
    }
}

impl Input {
    pub fn name(&self) -> String {
        files::name(&self.path)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Keep {
    First,
    Last,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The input format [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = values::format(Format::is_readable))]
    from: Option<Format>,
    /// The address of raw input; FILE@ADDRESS places one file [default: 0]
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    pub base: Option<u32>,
    /// Which byte to keep when an address is given two [default: fail]
    #[arg(long, value_name = "WHICH")]
    overlap: Option<Keep>,
    /// Fail on anything that would be a warning
    #[arg(long)]
    strict: bool,
    /// Take records with wrong checksums or counts, with a warning for each
    #[arg(long)]
    ignore_checksums: bool,
    /// The bytes in a VMEM word, read or written [default: as the first word read; 1 written]
    #[arg(long, value_name = "BYTES", value_parser = values::width)]
    pub word_width: Option<NonZeroUsize>,
}

impl Reading {
    pub fn overlap(&self) -> Overlap {
        match self.overlap {
            None => Overlap::Refuse,
            Some(Keep::First) => Overlap::First,
            Some(Keep::Last) => Overlap::Last,
        }
    }

    pub fn options(&self, input: &Input) -> ReadOptions {
        let mut options = ReadOptions::named(input.name());
        options.format = self.from;
        options.base = input.base.or(self.base);
        options.overlap = self.overlap();
        options.strict = self.strict;
        options.ignore_checksums = self.ignore_checksums;
        options.word_width = self.word_width.map(NonZeroUsize::get);
        options
    }

    pub fn load(&self, input: &Input) -> Result<Loaded> {
        let loaded = self.read(input)?;
        self.check_bases(&[(input, loaded.format)])?;
        Ok(loaded)
    }

    pub fn load_all(&self, inputs: &[Input]) -> Result<Vec<Loaded>> {
        if inputs.iter().filter(|input| files::is_standard(&input.path)).count() > 1 {
            return Err(usage("standard input can be read only once"));
        }
        let all = inputs.iter().map(|input| self.read(input));
        let all = all.collect::<Result<Vec<_>>>()?;
        let formats: Vec<_> = inputs.iter().zip(all.iter().map(|loaded| loaded.format)).collect();
        self.check_bases(&formats)?;
        Ok(all)
    }

    /// Adds the way round an error, where an option gives one.
    fn read(&self, input: &Input) -> Result<Loaded> {
        load::load_with(&input.path, self.options(input)).map_err(|error| {
            let remedy = match error.downcast_ref::<Problem>().map(|problem| &problem.fault) {
                Some(Fault::Conflict { .. }) => OVERLAP_REMEDY,
                Some(Fault::Checksum { .. } | Fault::Count { .. }) => {
                    "--ignore-checksums takes the data as it stands"
                }
                _ => return error,
            };
            anyhow!("{error}; {remedy}")
        })
    }

    /// A base that places nothing means that a file is not what the user took it for.
    fn check_bases(&self, inputs: &[(&Input, Format)]) -> Result<()> {
        let unused = self.base.is_some() && !inputs.iter().any(|(_, format)| format.takes_base());
        let mut addressed = inputs.iter().filter(|(_, format)| !format.takes_base());
        match addressed.find(|(input, _)| unused || input.base.is_some()) {
            Some((input, format)) => Err(usage(format!(
                "{}: found {format} with addresses of its own, expected raw bytes for a base; \
                 `convert --move-to` moves it, and --from bin reads it as raw bytes",
                input.name()
            ))),
            None => Ok(()),
        }
    }
}
