//! A table alone, inside a dump, or in a load file.

use oldiron_loadfile::{self as loadfile, Image};

use super::{Format, Loaded, ReadOptions};
use crate::error::{Error, Result, refuse};
use crate::find::{Evidence, FIND_LIMIT, Found, tables_in};
use crate::font::Font;
use crate::table::{GLYPHS, PIXEL_BITS, Table};

/// The first thousand font tables in a load file, or in a raw dump that starts at `base`, with
/// the load file's warnings. Compressed fonts are not found.
pub fn find(file: &[u8], base: Option<u32>) -> Result<(Vec<Found>, Vec<String>)> {
    let (memory, mut warnings) = load(file, None, base)?;
    let found = tables_in(&memory.image);
    if found.len() == FIND_LIMIT {
        warnings.push(format!("the search stops at the limit of {FIND_LIMIT} tables"));
    }
    Ok((found, warnings))
}

fn load(
    file: &[u8],
    format: Option<loadfile::Format>,
    base: Option<u32>,
) -> Result<(loadfile::Loaded, Vec<String>)> {
    let attempt = |base| {
        let mut how = loadfile::ReadOptions::default();
        (how.format, how.base, how.length) = (format, base, Some(file.len() as u64));
        loadfile::read(file, &how)
    };
    // A base rules out the formats that are known only by a likely opening, which a dump or a
    // bare table can have by chance.
    let first = attempt(base.or((file.len() == Table::SIZE).then_some(0)));
    let memory = first.or_else(|problem| attempt(base.or(Some(0))).map_err(|_| problem));
    let memory = memory.map_err(|problem| Error(unnamed(&problem)))?;
    let warnings = memory.warnings.iter().take(10).map(unnamed).collect();
    Ok((memory, warnings))
}

pub(super) fn read(file: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let format = (options.format == Some(Format::Srec)).then_some(loadfile::Format::Srec);
    let (memory, mut warnings) = load(file, format, options.base)?;
    let (address, table) = choose(&memory.image, options.at, &mut warnings)?;
    let (format, variant) = match memory.format {
        loadfile::Format::Srec => (Format::Srec, format!("at {address:#x}")),
        loadfile::Format::Bin => (Format::Table, format!("at {address:#x}")),
        other => (Format::Table, format!("at {address:#x} in {other}")),
    };
    Ok(Loaded { warnings, ..Loaded::new(Font::from(&table), format, variant) })
}

/// The message for `problem`, to which the caller adds the file's name.
fn unnamed(problem: &loadfile::Problem) -> String {
    problem.to_string().trim_start_matches([':', ' ']).to_owned()
}

fn choose(image: &Image, at: Option<u32>, warnings: &mut Vec<String>) -> Result<(u32, Table)> {
    let found = tables_in(image);
    let whole = image.segments().next().filter(|_| image.len() == Table::SIZE as u64);
    let address = match (at.or(whole.map(|segment| segment.address)), &found[..]) {
        (Some(address), _) => address,
        (None, [only]) => {
            if only.evidence == Evidence::Guess {
                let (address, first, last) = (only.address, only.starts.start(), only.starts.end());
                warnings.push(format!(
                    "{address:#x} is a guess: the table may start anywhere from {first:#x} to \
                     {last:#x}, which moves its baseline; --at chooses"
                ));
            }
            only.address
        }
        (None, []) => refuse!(
            "found no font: expected vfont, BDF, PSF, C, a PNG sheet, or a table of {} bytes, \
             alone or at the address that --at gives",
            Table::SIZE
        ),
        (None, [first, second, ..]) => refuse!(
            "found {} font tables, the first at {:#x} and {:#x}; choose one with --at",
            found.len(),
            first.address,
            second.address
        ),
    };
    let stride =
        found.iter().find(|f| f.starts.contains(&address)).map_or(Table::ROWS, |f| f.stride);
    let size = GLYPHS * stride * 2;
    let Some(bytes) = image.get(address, size) else {
        refuse!("the file does not hold the {size} bytes of a table at {address:#x}");
    };
    let words = bytes.as_chunks().0;
    let table = Table::from_words(&words[stride - Table::ROWS..], stride);
    if words.iter().any(|&word| u16::from_be_bytes(word) & !PIXEL_BITS != 0) {
        warnings.push(super::STRAY_BITS.to_owned());
    }
    Ok((address, table))
}

pub(super) fn s_records(table: &Table, address: u32) -> Result<Vec<u8>> {
    if !address.is_multiple_of(2) {
        refuse!("found address {address:#x}, expected an even one");
    }
    let image = Image::from_bytes(address, table.to_bytes()).map_err(|e| Error(e.to_string()))?;
    // The Sun-1's loader takes S2 records only, and they reach 16 MiB.
    let fits = u64::from(address) + Table::SIZE as u64 <= 1 << 24;
    let format = if fits { loadfile::Format::Sun1 } else { loadfile::Format::Srec };
    let mut file = Vec::new();
    loadfile::write(&image, &loadfile::WriteOptions::new(format), &mut file)
        .map_err(|error| Error(error.to_string()))?;
    Ok(file)
}
