//! Memory captures, in and out, and the options that say how to read what is in them.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use oldiron_dcichain::chain::Origin;
use oldiron_dcichain::message::Codes;
use oldiron_host::files::{self, Content, Output};
use oldiron_loadfile::{Format, Image, WriteOptions};
use oldiron_text::number;

use crate::hardware::Hardware;

#[derive(Args)]
pub struct Capture {
    /// The memory image, in any format that srec reads [default: standard input]
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,
    /// Its format, such as srec, ihex or bin [default: by content, then by extension]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// The address of a raw image [default: 0]
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    base: Option<u32>,
}

impl Capture {
    pub fn load(&self) -> Result<Image> {
        Ok(oldiron_host::load::load(self.path(), self.from, self.base)?.image)
    }

    pub fn name(&self) -> String {
        files::name(self.path())
    }

    fn path(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    /// Takes back a file name that `--trace` has taken.
    pub fn reclaim(&mut self, hardware: &mut Hardware) {
        self.file = Some(hardware.input(self.file.take()));
    }
}

/// Writes `memory` in `format`, else in the format of the file's extension, else as S-records.
pub fn save(memory: &Image, path: Option<&Path>, format: Option<Format>) -> Result<()> {
    let named = || Format::from_extension(&path?.to_string_lossy()).filter(|f| f.is_writable());
    let format = format.or_else(named).unwrap_or(Format::Srec);
    let content = if format.is_text() { Content::Text } else { Content::Binary };
    let mut output = Output::create(path, content)?;
    oldiron_loadfile::write(memory, &WriteOptions::new(format), &mut output).map_err(|error| {
        match error {
            oldiron_loadfile::WriteError::Io(error) => anyhow::Error::from(error),
            other => other.into(),
        }
    })?;
    output.finish()
}

#[derive(Clone, Copy, ValueEnum)]
enum OffsetOrigin {
    /// The first data byte
    Data,
    /// The start of the storage block, two bytes earlier
    Block,
}

#[derive(Args)]
pub struct Offsets {
    /// Where a descriptor's data offset counts from
    #[arg(long, value_name = "WHERE", default_value = "data")]
    offset_from: OffsetOrigin,
}

impl Offsets {
    pub fn origin(&self) -> Origin {
        match self.offset_from {
            OffsetOrigin::Data => Origin::Data,
            OffsetOrigin::Block => Origin::Block,
        }
    }
}

#[derive(Args)]
pub struct Geometry {
    /// The data bytes in a storage block, from 1 to 65535
    #[arg(long, value_name = "N", default_value = "128", value_parser = buffer_size)]
    buffer_size: NonZeroU16,
    #[command(flatten)]
    offsets: Offsets,
}

impl Geometry {
    pub fn get(&self) -> oldiron_dcichain::chain::Geometry {
        oldiron_dcichain::chain::Geometry::new(self.buffer_size, self.offsets.origin())
    }
}

fn buffer_size(text: &str) -> Result<NonZeroU16, &'static str> {
    number(text).ok().and_then(NonZeroU16::new).ok_or("expected a size from 1 to 65535")
}

#[derive(Args)]
pub struct TypeCodes {
    /// The type codes of status, function, read, write, field-read and function-key messages
    #[arg(long, value_name = "LIST", default_value = "1,2,3,4,5,6")]
    pub codes: Codes,
}
