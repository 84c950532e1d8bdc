//! `keytable convert`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use oldiron_host::command::{Status, usage, warn};
use oldiron_host::files::{self, Content};
use oldiron_host::keytables::Reading;
use oldiron_keytable::Dialect;
use oldiron_loadfile::{Format, Image, WriteOptions};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    /// C that needs no header
    C,
    /// JSON with named entries, for editing
    Json,
    /// A 68000 memory image, with pointers
    Bin,
    /// A line for each keymap: its name and 256 digits
    Hex,
    /// The memory image as S-records
    Srec,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    /// The Sun-1 PROM of 1982
    Prom,
    /// The kernel, releases 1 to 3
    Sunos,
}

/// Write tables as C, JSON, hexadecimal or a memory image
#[derive(Args)]
#[command(after_help = "Examples:
  keytable convert keytables.c --to hex
  keytable convert vt -o vt.json
  keytable convert vt.json --to c --dialect prom
  keytable convert mine.c --address 0x20000 -o mine.srec
  keytable convert prom.bin --base 0x200000 --to c")]
pub struct Convert {
    /// A file of tables, or ms, vt, s2 or sun1
    #[arg(default_value = "-")]
    tables: PathBuf,
    /// The form to write [default: by the output's extension]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Target>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The dialect of C and of memory images [default: that of the input]
    #[arg(long)]
    dialect: Option<DialectName>,
    /// Where a memory image will be loaded; its first keyboard struct is there [default: 0x10000]
    #[arg(long, value_parser = oldiron_text::number::<u32>)]
    address: Option<u32>,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        let target = (self.to.or_else(|| target_for(self.output.as_deref()?)))
            .ok_or_else(|| usage("say what to write with --to c, json, bin, hex or srec"))?;
        if self.address.is_some() && !matches!(target, Target::Bin | Target::Srec) {
            return Err(usage("--address is for writing bin or srec"));
        } else if self.dialect.is_some() && matches!(target, Target::Json | Target::Hex) {
            return Err(usage("--dialect is for writing c, bin or srec"));
        }
        let address = self.address.unwrap_or(0x10000);
        let tables = self.reading.tables(&self.tables)?;
        let dialect = match self.dialect {
            Some(DialectName::Prom) => Dialect::Prom,
            Some(DialectName::Sunos) => Dialect::SunOs,
            None => tables.dialect(),
        };
        if !matches!(target, Target::Json | Target::Hex) {
            tables.lost_in(dialect).iter().for_each(warn);
        }
        let bytes = match target {
            Target::C => tables.to_c(dialect).into_bytes(),
            Target::Json => tables.to_json().into_bytes(),
            Target::Hex => tables.to_hex().into_bytes(),
            Target::Bin => tables.to_memory(address, dialect)?,
            Target::Srec => s_records(address, tables.to_memory(address, dialect)?)?,
        };
        let content = if target == Target::Bin { Content::Binary } else { Content::Text };
        files::write(self.output.as_deref(), content, &bytes)?;
        Ok(Status::DONE)
    }
}

fn s_records(address: u32, memory: Vec<u8>) -> Result<Vec<u8>> {
    let image = Image::from_bytes(address, memory)?;
    // The Sun-1's loader takes S2 records only, and they reach 16 MiB.
    let fits = u64::from(address) + image.len() <= 1 << 24;
    let options = WriteOptions::new(if fits { Format::Sun1 } else { Format::Srec });
    let mut text = Vec::new();
    oldiron_loadfile::write(&image, &options, &mut text)?;
    Ok(text)
}

fn target_for(output: &Path) -> Option<Target> {
    Target::from_str(output.extension()?.to_str()?, true).ok().or_else(|| {
        (Format::from_extension(output.to_str()?)? == Format::Srec).then_some(Target::Srec)
    })
}
