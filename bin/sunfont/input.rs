//! Getting a font from a file of any kind, or the built-in one.

use std::path::Path;

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use oldiron_host::command::warn;
use oldiron_host::files;
use oldiron_sunfont::{FILE_LIMIT, Format, Loaded, ReadOptions, Table};

/// What the built-in font is called.
pub const BUILT_IN: &str = "console";

pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    let formats = || Format::ALL.iter().copied();
    PossibleValuesParser::new(formats().map(Format::name))
        .try_map(move |name| formats().find(|format| format.name() == name).ok_or("no such format"))
}

#[derive(Args)]
#[command(next_help_heading = "Reading a font")]
pub struct Reading {
    /// The font's format [default: by its content]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    from: Option<Format>,
    /// The address of a table in a load file or dump [default: the only one found there]
    #[arg(long, value_name = "ADDRESS", value_parser = oldiron_text::number::<u32>)]
    at: Option<u32>,
    /// The address of a raw dump's first byte [default: 0]
    #[arg(long, value_name = "ADDRESS", value_parser = oldiron_text::number::<u32>)]
    base: Option<u32>,
}

impl Reading {
    pub fn load(&self, path: &Path) -> Result<Loaded> {
        let mut options = ReadOptions::default();
        if path == Path::new(BUILT_IN) {
            let mut loaded = oldiron_sunfont::read(&Table::CONSOLE.to_bytes(), &options)?;
            "built in".clone_into(&mut loaded.variant);
            return Ok(loaded);
        }
        let name = files::name(path);
        options.name.clone_from(&name);
        (options.format, options.at, options.base) = (self.from, self.at, self.base);
        let loaded = oldiron_sunfont::read(&files::read(path, FILE_LIMIT)?, &options)
            .with_context(|| name.clone())?;
        loaded.warnings.iter().for_each(|warning| warn(format_args!("{name}: {warning}")));
        Ok(loaded)
    }
}
