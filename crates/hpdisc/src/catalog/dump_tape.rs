//! 2000F and Access dump tapes: a label, then a tape file for each item, opening with its entry.

use super::tsb::{LONG_ENTRY, date, long_entry};
use super::{Catalog, Format};
use crate::basic::Dialect;
use crate::tape::{self, TapeFile};
use crate::{Fault, pack};

/// The lowest system level that is Access.
const ACCESS_LEVEL: u16 = 5000;

fn label(file: &TapeFile) -> Option<(Dialect, String)> {
    let record = file.records.first().filter(|record| record.get(2..6) == Some(b"LBTS"))?;
    let &[_, _, _, _, reel, year, hour, _, level, feature] = pack(record).first_chunk()?;
    let day =
        date((year % 1900 % 128) << 9 | (hour / 24 % 512)).unwrap_or_else(|| "undated".to_owned());
    let dialect = if level >= ACCESS_LEVEL { Dialect::Access } else { Dialect::F };
    Some((dialect, format!("reel {reel}, {day}, level {level}-{feature}")))
}

/// The words of `file`. Before Access, each block opens with a word for its length.
fn words(file: &TapeFile, dialect: Dialect) -> Vec<u16> {
    let skipped = usize::from(dialect == Dialect::F);
    file.records.iter().flat_map(|record| pack(record).into_iter().skip(skipped)).collect()
}

/// The items on the SIMH tape image `bytes`.
pub fn read_tape(bytes: &[u8]) -> Catalog {
    let mut faults = Vec::new();
    let files = tape::files(bytes, &mut faults);
    let item = |file: &TapeFile, dialect| {
        let words = words(file, dialect);
        let (entry, length) = long_entry(words.get(..LONG_ENTRY)?, dialect)?;
        Some((entry, length, words))
    };
    let (dialect, name) = files.iter().find_map(label).unwrap_or_else(|| {
        let items = |dialect| files.iter().filter(|file| item(file, dialect).is_some()).count();
        let is_access = items(Dialect::Access) > items(Dialect::F);
        (if is_access { Dialect::Access } else { Dialect::F }, "no label".to_owned())
    });
    let mut catalog = Catalog::new(Format::Tape(dialect), name);
    for file in files.iter().filter(|file| label(file).is_none()) {
        let Some((mut entry, length, words)) = item(file, dialect) else {
            faults.push(Fault::new(
                file.offset / 2,
                "this tape file does not open with a directory entry",
            ));
            continue;
        };
        let held = crate::words::within(&words, LONG_ENTRY, length);
        if held.len() < length {
            let message =
                format!("{}: found {} words, expected {length}", entry.path(), held.len());
            faults.push(Fault::new(file.offset / 2, message));
        }
        entry.held = Some(held.to_vec());
        catalog.entries.push(entry);
    }
    faults.sort_by_key(|fault| fault.word);
    catalog.faults = faults;
    catalog
}
