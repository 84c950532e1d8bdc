//! DOS and DOS-III directories, worked out from real discs and the systems' own listings.

use std::ops::Range;

use super::{Catalog, Coding, Entry, Format};
use crate::basic::{Dialect, Program};
use crate::data::RECORD_WORDS;
use crate::words::{name, negated, within};
use crate::{Fault, Model, characters};

const TYPES: [&str; 13] =
    ["SR", "XS", "02", "UM", "DR", "US", "LB", "LB", "RB", "SS", "BD", "AD", "AB"];
/// Types up to this one are loaded programs, whose entries have six more words.
const LAST_PROGRAM_TYPE: usize = 5;
/// Ends a sector's entries when the next sector has more. A zero ends the directory.
const CONTINUED: u16 = 0o177777;
/// The bootstrap and the system's base page come before its directory.
const SYSTEM_DIRECTORY: usize = 3;

/// One platter or fixed-head disc, whose sectors are numbered straight through.
#[derive(Clone, Copy)]
struct Volume {
    model: Model,
    platter: usize,
}

impl Volume {
    fn track_sectors(self) -> usize {
        self.model.track_sectors() as usize
    }

    fn platters(self) -> usize {
        self.model.platters() as usize
    }

    fn sectors(self) -> usize {
        self.model.sectors() as usize / self.platters()
    }

    /// The words of the image that hold `length` words from the start of `sector`.
    fn extents(self, sector: usize, length: usize) -> Vec<Range<usize>> {
        let track_words = self.track_sectors() * self.model.sector_words();
        let (mut at, mut extents) = (sector * self.model.sector_words(), Vec::new());
        let end = at + length;
        while at < end {
            let (track, word) = (at / track_words, at % track_words);
            let start = (track * self.platters() + self.platter) * track_words + word;
            let count = (track_words - word).min(end - at);
            extents.push(start..start + count);
            at += count;
        }
        extents
    }

    fn sector(self, sector: usize) -> Range<usize> {
        self.extents(sector, self.model.sector_words()).pop().unwrap_or_default()
    }

    fn address(self, sector: usize) -> String {
        format!("T{:03} {:03}", sector / self.track_sectors(), sector % self.track_sectors())
    }
}

/// A directory, and the sectors of each of its entries.
struct Directory {
    catalog: Catalog,
    files: Vec<Range<usize>>,
}

impl Directory {
    fn read(words: &[u16], volume: Volume, first: usize, mut catalog: Catalog) -> Self {
        let mut files = Vec::new();
        let mut damaged = 0;
        for sector in first..first + volume.track_sectors() {
            let extent = volume.sector(sector);
            let mut rest = within(words, extent.start, extent.len());
            catalog.extents.push(extent.clone());
            while let Some((entry, sectors)) = entry(&mut rest, volume) {
                damaged = 0;
                catalog.entries.push(entry);
                files.push(sectors);
            }
            match rest.first() {
                Some(0) => break,
                None | Some(&CONTINUED) => {}
                Some(_) if damaged > 0 => break,
                Some(word) => {
                    let message = format!("found {word:06o}, expected a directory entry");
                    catalog.faults.push(Fault::new(extent.end - rest.len(), message));
                    damaged += 1;
                }
            }
        }
        catalog.model = Some(volume.model);
        Self { catalog, files }
    }

    /// How many files start where the one before ends. Only the right track length makes it all.
    fn abutting(&self) -> usize {
        self.files.windows(2).filter(|pair| pair[0].end == pair[1].start).count()
    }
}

/// Takes one entry from the front of `rest`.
fn entry(rest: &mut &[u16], volume: Volume) -> Option<(Entry, Range<usize>)> {
    let &[_, _, last, address, size] = rest.first_chunk()?;
    let code = usize::from(last & 0o177);
    let [track, sector] = address.to_be_bytes().map(usize::from);
    let first = track * volume.track_sectors() + sector;
    let sectors = first..first + usize::from(size);
    if sector >= volume.track_sectors() || first == 0 || sectors.end > volume.sectors() {
        return None;
    }
    let is_program = code <= LAST_PROGRAM_TYPE;
    let kind = *TYPES.get(code)?;
    let entry = Entry {
        name: name(&characters(&rest[..3])[..5])?,
        kind,
        size: size.into(),
        address: volume.address(first),
        flags: if last & 0o200 == 0 { Vec::new() } else { vec!["P-bit"] },
        limits: if is_program { Some(*rest[5..].first_chunk()?) } else { None },
        extents: volume.extents(first, sectors.len() * volume.model.sector_words()),
        coding: if kind == "SS" { Coding::DosSource } else { Coding::Words },
        ..Entry::default()
    };
    *rest = &rest[if is_program { 11 } else { 5 }..];
    Some((entry, sectors))
}

pub(super) fn read(words: &[u16]) -> Vec<Catalog> {
    let models = [Model::HP7900, Model::HP2870, Model::HP2883, Model::HP2771A_001, Model::HP2775A];
    let fit = |directories: &Vec<(Volume, Directory)>| {
        directories.iter().map(|(_, d)| 1 + d.files.len() + d.abutting()).sum::<usize>()
    };
    // The last of equals wins, so the commonest model goes last.
    let best = models.into_iter().rev().map(|model| directories(words, model)).max_by_key(fit);
    let mut catalogs = Vec::new();
    for (volume, directory) in best.unwrap_or_default() {
        let mut files = directory.catalog.entries.iter().zip(&directory.files);
        let library = files.find(|(entry, _)| entry.name == "$FILS");
        let library = library.and_then(|(_, sectors)| basic_library(words, volume, sectors));
        catalogs.push(directory.catalog);
        catalogs.extend(library);
    }
    catalogs
}

/// The directories that `words` hold if they are from a `model`.
fn directories(words: &[u16], model: Model) -> Vec<(Volume, Directory)> {
    let mut found = Vec::new();
    for platter in 0..model.platters() as usize {
        let volume = Volume { model, platter };
        let head = characters(within(words, volume.sector(0).start, 6));
        let label = head.strip_prefix(b"LBDO").and_then(|rest| name(rest.get(2..)?));
        let format = if model.sector_words() == 64 { Format::Dos } else { Format::Dos3 };
        let read =
            |first, label: &str| Directory::read(words, volume, first, Catalog::new(format, label));
        match (format, label.as_deref()) {
            (Format::Dos3, Some("SYSTEM")) | (Format::Dos, None) => {
                let system = read(SYSTEM_DIRECTORY, "system");
                if label.is_none() && system.abutting() < 2 {
                    continue;
                }
                // The users' directory has the first track that the system leaves free.
                let end = system.files.iter().map(|sectors| sectors.end).max();
                let user =
                    end.map(|end| read(end.next_multiple_of(volume.track_sectors()), "user"));
                found.push((volume, system));
                // Otherwise the track holds left-over entries for the system's own files.
                let is_own = |user: &Directory| user.files.first().map(|file| file.start) > end;
                found.extend(user.filter(is_own).map(|user| (volume, user)));
            }
            (Format::Dos3, Some(label)) => found.push((volume, read(1, label))),
            _ => {}
        }
    }
    found
}

/// `$FILS` opens with two sectors of eight-word entries. The first counts them, itself included;
/// the others have a name, a sector, and a program's negative length or a file's records and size.
fn basic_library(words: &[u16], volume: Volume, sectors: &Range<usize>) -> Option<Catalog> {
    let mut catalog = Catalog::new(Format::Dos3Basic, "$FILS");
    catalog.extents = volume.extents(sectors.start, 2 * volume.model.sector_words());
    let table = Entry { extents: catalog.extents.clone(), ..Entry::default() }.words(words)?;
    let (head, rows) = table.as_chunks::<8>().0.split_first()?;
    (characters(&head[..3]) == b"$FILS ").then_some(())?;
    for (index, row) in rows.iter().take(usize::from(head[5]).saturating_sub(1)).enumerate() {
        match library_entry(words, volume, sectors, row) {
            Some(entry) => catalog.entries.push(entry),
            None => catalog.faults.push(Fault::new(
                catalog.extents[0].start + 8 * (index + 1),
                "found a damaged entry, expected a name and a place inside $FILS",
            )),
        }
    }
    Some(catalog)
}

fn library_entry(
    words: &[u16],
    volume: Volume,
    library: &Range<usize>,
    row: &[u16; 8],
) -> Option<Entry> {
    let first = library.start + usize::from(row[3]);
    let is_program = (row[4] as i16) < 0;
    let size = if is_program { negated(row[4]) } else { row[4].into() };
    let length = if is_program { size } else { size * RECORD_WORDS };
    (first + length.div_ceil(volume.model.sector_words()) <= library.end).then_some(())?;
    let mut entry = Entry {
        name: super::tsb::item_name(&row[..3])?,
        kind: "file",
        size,
        address: volume.address(first),
        extents: volume.extents(first, length),
        coding: Coding::Data { size: usize::from(row[5]).min(RECORD_WORDS), stride: RECORD_WORDS },
        ..Entry::default()
    };
    if is_program {
        let compiled = Program::read_as(&entry.words(words)?, Dialect::F).compiled;
        entry.kind = if compiled { "csaved" } else { "program" };
        entry.coding = Coding::Program(Dialect::F);
    }
    Some(entry)
}
