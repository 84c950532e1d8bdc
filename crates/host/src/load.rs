//! Reading a load file by name, with its warnings printed.

use std::fs::{File, Metadata};
use std::path::Path;

use anyhow::Result;
use oldiron_loadfile::{Format, Loaded, ReadOptions};

use crate::command::warn;
use crate::files;

/// More than this many warnings about one file would bury everything else.
const WARNINGS_SHOWN: usize = 10;

/// Reads `path`, or standard input for `-`, as `--from format` and `--base base` ask.
pub fn load(path: &Path, format: Option<Format>, base: Option<u32>) -> Result<Loaded> {
    let mut options = ReadOptions::default();
    (options.format, options.base) = (format, base);
    let loaded = load_with(path, options)?;
    if base.is_some() && !loaded.format.takes_base() {
        warn(format_args!(
            "{}: --base is for raw input, and was ignored for {}",
            files::name(path),
            loaded.format
        ));
    }
    Ok(loaded)
}

/// Opens `path`, or standard input for `-`, and gives `options` its name and length.
pub fn open(path: &Path, options: &mut ReadOptions) -> Result<File> {
    let file = files::open(path)?;
    options.name = files::name(path);
    options.length = file.metadata().ok().filter(Metadata::is_file).map(|data| data.len());
    Ok(file)
}

/// Reads `path`, or standard input for `-`, with `options`, whose name is set here.
pub fn load_with(path: &Path, mut options: ReadOptions) -> Result<Loaded> {
    let loaded = oldiron_loadfile::read(open(path, &mut options)?, &options)?;
    loaded.warnings.iter().take(WARNINGS_SHOWN).for_each(warn);
    if let more @ 1.. = loaded.warnings.len().saturating_sub(WARNINGS_SHOWN) {
        warn(format_args!("{}: {more} more warnings; `srec verify` lists them", options.name));
    }
    Ok(loaded)
}
