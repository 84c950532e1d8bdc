//! The image that `sun1 run` and `sun1 disasm` read.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use oldiron_host::{files, load};
use oldiron_loadfile::{Format, Loaded, Machine, ReadOptions};
use oldiron_text::number;

/// The first address that is not the monitor's.
const PROGRAM_BASE: u32 = 0x4000;

/// A load file for the 68000.
#[derive(Args)]
pub struct Source {
    /// S-records, ELF, raw bytes, or anything else that srec reads; - is standard input
    #[arg(default_value = "-")]
    pub image: PathBuf,

    /// The image's format, by its name in srec [default: detected]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,

    /// The address of a raw image [default: 0x4000]
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    base: Option<u32>,
}

impl Source {
    pub fn load(&self) -> Result<Loaded> {
        let mut loaded = if self.base.is_some() {
            load::load(&self.image, self.from, self.base)?
        } else {
            let mut options = ReadOptions::default();
            options.format = self.from;
            load::load_with(&self.image, options)?
        };
        let name = files::name(&self.image);
        if let Some(Machine { number, .. }) = loaded.machine {
            ensure!(
                number == Machine::M68K.number,
                "{name}: found ELF machine {number}, expected 4, the 68000"
            );
        }
        if loaded.format == Format::Bin && self.base.is_none() {
            loaded.image.offset(PROGRAM_BASE.into()).context(name)?;
        }
        Ok(loaded)
    }
}
