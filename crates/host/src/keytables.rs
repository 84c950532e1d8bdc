//! Getting keyboard tables from a file of any kind, or by a built-in name.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use oldiron_keytable::{Compiler, Fault, Finding, Header, Keyboard, SOURCE_LIMIT, Source, Tables};
use oldiron_loadfile::{Format, ReadOptions};

use crate::command::{note, warn};
use crate::files;

const DUMP_LIMIT: u64 = 256 << 20;
const JSON_LIMIT: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Keytable C, in either dialect
    C,
    /// What `convert --to json` writes
    Json,
    /// A raw memory image or dump
    Bin,
    /// A memory image or dump in S-records
    Srec,
}

/// The flags that say how to read tables.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
#[command(next_help_heading = "Reading tables")]
pub struct Reading {
    /// The form of the tables [default: by their content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Kind>,
    /// Define a C macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Look for C headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// The address of a raw dump's first byte
    #[arg(long, value_name = "ADDRESS", value_parser = oldiron_text::number::<u32>)]
    base: Option<u32>,
    /// Of a file's keyboards take only this one, such as `keyindex_vt` or just vt
    #[arg(long, value_name = "NAME")]
    select: Option<String>,
}

impl Reading {
    /// The tables, and what the compiler found wrong with them.
    pub fn with_findings(&self, path: &Path) -> Result<(Tables, Vec<Finding>)> {
        if let Some(tables) = path.to_str().and_then(Tables::built_in) {
            return Ok((tables, Vec::new()));
        }
        let (tables, findings) = self.file(path)?;
        let Some(name) = &self.select else { return Ok((tables, findings)) };
        Ok((tables.select(name).with_context(|| files::name(path))?, findings))
    }

    /// The tables, with findings as warnings, except that nothing may have been dropped.
    pub fn tables(&self, path: &Path) -> Result<Tables> {
        let (tables, findings) = self.with_findings(path)?;
        if let Some(excess) = findings.iter().find(|finding| finding.fault == Fault::TooLong) {
            bail!("{excess}");
        }
        findings.iter().for_each(warn);
        Ok(tables)
    }

    /// The file's first keyboard.
    pub fn keyboard(&self, path: &Path) -> Result<Keyboard> {
        let (name, mut keyboards) = (files::name(path), self.tables(path)?.keyboards());
        ensure!(!keyboards.is_empty(), "{name}: found no keymaps");
        if let [first, _, ..] = &keyboards[..] {
            let (first, count) = (first.name(), keyboards.len());
            note(format_args!(
                "{name}: using {first} of {count} keyboards; --select takes another"
            ));
        }
        Ok(keyboards.swap_remove(0))
    }

    fn file(&self, path: &Path) -> Result<(Tables, Vec<Finding>)> {
        let (name, bytes) = (files::name(path), files::read(path, DUMP_LIMIT)?);
        let text = |limit| {
            ensure!(bytes.len() <= limit, "{name}: longer than the limit of {limit} bytes");
            Ok(oldiron_text::decode(&bytes).into_owned())
        };
        let tables = match self.from.or_else(|| text_kind(&bytes, path)) {
            Some(Kind::C) => return self.compile(&Source { text: text(SOURCE_LIMIT)?, name }),
            Some(Kind::Json) => Tables::from_json(&text(JSON_LIMIT)?).context(name)?,
            Some(Kind::Bin) => self.memory(&bytes, name, Some(Format::Bin))?,
            Some(Kind::Srec) => self.memory(&bytes, name, Some(Format::Srec))?,
            // An image's first pointer can pass for the header of an executable.
            None => (self.memory(&bytes, name, None))
                .or_else(|error| Tables::from_bare_memory(&bytes).map_err(|_| error))?,
        };
        Ok((tables, Vec::new()))
    }

    fn compile(&self, source: &Source) -> Result<(Tables, Vec<Finding>)> {
        let compiler = self.define.iter().fold(Compiler::default(), |c, define| c.define(define));
        Ok(compiler.headers(|header| self.header(header)).compile(source)?)
    }

    fn header(&self, header: Header<'_>) -> io::Result<Option<Source>> {
        let beside = Path::new(header.included_by).parent().filter(|_| header.quoted);
        let folders = beside.into_iter().chain(self.include.iter().map(PathBuf::as_path));
        // A header in a folder of its own is often copied out of it: try its last name as well.
        let names = [Some(header.name), header.name.rsplit_once('/').map(|(_, last)| last)];
        let mut paths = (names.into_iter().flatten()).flat_map(|name| {
            folders.clone().map(move |folder| Path::new(".").join(folder).join(name))
        });
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };
        let text = files::read_text(&path, SOURCE_LIMIT as u64)
            .map_err(|error| io::Error::other(format!("{error:#}")))?;
        Ok(Some(Source {
            name: path.strip_prefix(".").unwrap_or(&path).display().to_string(),
            text,
        }))
    }

    fn memory(&self, bytes: &[u8], name: String, format: Option<Format>) -> Result<Tables> {
        let mut options = ReadOptions::named(&name);
        (options.format, options.base) = (format, self.base);
        options.length = Some(bytes.len() as u64);
        let loaded = oldiron_loadfile::read(bytes, &options)?;
        loaded.warnings.iter().take(10).for_each(warn);
        if loaded.format == Format::Bin && self.base.is_none() {
            return Tables::from_bare_memory(bytes).context(name);
        }
        let runs: Vec<_> = loaded.image.segments().map(|run| (run.address, run.bytes)).collect();
        Tables::from_memory(&runs).context(name)
    }
}

/// C or JSON, if that is what the file is; otherwise it is some kind of load file.
fn text_kind(bytes: &[u8], path: &Path) -> Option<Kind> {
    let opening = oldiron_text::decode(&bytes[..bytes.len().min(1 << 16)]);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    // Files from tape are often padded with NULs.
    let is_text = !opening.trim_end_matches('\0').contains('\0');
    if is_text && opening.trim_start().starts_with('{') || extension == "json" {
        Some(Kind::Json)
    } else {
        let is_c = is_text && opening.contains(['{', '#']) || extension == "c" || extension == "h";
        is_c.then_some(Kind::C)
    }
}
