//! Where every reader puts its data, warnings and errors.

use std::collections::BTreeMap;

use crate::{
    Fault, Format, Image, ImageError, Loaded, Overlap, Place, Problem, ReadOptions, Span, Symbol,
};

/// The most errors, and the most warnings, that are kept for one file.
pub(super) const PROBLEM_LIMIT: usize = 100_000;
const SYMBOL_LIMIT: usize = 1 << 18;
pub(crate) const SYMBOL_LENGTH: usize = 256;

/// Records of one length that follow each other both in memory and in the file. A tidy file needs
/// only a few of these to say where each of its bytes came from.
struct Stretch {
    address: u32,
    length: u32,
    count: u32,
    first: Place,
}

impl Stretch {
    fn span(&self) -> Span {
        Span::at(self.address, u64::from(self.length) * u64::from(self.count))
    }

    fn place(&self, record: u32) -> Place {
        match self.first {
            Place::Line(line) => Place::Line(line.saturating_add(record)),
            other => other,
        }
    }
}

pub(crate) struct Sink<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) loaded: Loaded,
    /// Where the reader is.
    pub(crate) place: Place,
    errors: Vec<Problem>,
    error_limit: usize,
    gave_up: bool,
    stretches: Vec<Stretch>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(options: &'a ReadOptions, error_limit: usize) -> Self {
        let loaded = Loaded {
            image: Image::new(),
            format: Format::Bin,
            warnings: Vec::new(),
            header: None,
            symbols: Vec::new(),
            bss: Vec::new(),
            machine: None,
        };
        let (errors, stretches) = (Vec::new(), Vec::new());
        Self { options, loaded, place: Place::File, errors, error_limit, gave_up: false, stretches }
    }

    /// Whether there have been so many errors that the reader should stop.
    pub(crate) fn is_full(&self) -> bool {
        self.gave_up || self.errors.len() >= self.error_limit
    }

    #[inline]
    pub(crate) fn data(&mut self, address: u64, bytes: &[u8]) {
        self.data_with(address, bytes, self.options.overlap);
    }

    #[inline]
    pub(crate) fn data_with(&mut self, address: u64, bytes: &[u8], overlap: Overlap) {
        let Ok(address) = u32::try_from(address) else {
            return self.error(ImageError::PastEnd(address).into());
        };
        let before = self.loaded.image.len();
        match self.loaded.image.insert_with(address, bytes, overlap) {
            Ok(()) if self.loaded.image.len() == before => {}
            Ok(()) => self.remember(address, bytes.len() as u32),
            Err(ImageError::Conflict { address, old, new }) => {
                let source_place = Place::File;
                self.error(Fault::Conflict { address, found: new, expected: old, source_place });
            }
            Err(error @ ImageError::PastEnd(_)) => self.error(error.into()),
            Err(error) => self.give_up(error),
        }
    }

    /// Reports an error that every later record would repeat, and stops the reader.
    #[cold]
    fn give_up(&mut self, error: ImageError) {
        self.error(error.into());
        self.gave_up = true;
    }

    #[inline]
    fn remember(&mut self, address: u32, length: u32) {
        match self.stretches.last_mut() {
            Some(last)
                if last.length == length
                    && last.span().end == u64::from(address)
                    && last.place(last.count) == self.place =>
            {
                last.count += 1;
            }
            _ => match self.stretches.try_reserve(1) {
                Ok(()) => {
                    self.stretches.push(Stretch { address, length, count: 1, first: self.place });
                }
                Err(_) => self.give_up(ImageError::OutOfMemory),
            },
        }
    }

    /// Takes the entry point. Of several, as in joined files, the first stands.
    pub(crate) fn entry(&mut self, entry: u32) {
        match self.loaded.image.entry() {
            None => self.loaded.image.set_entry(Some(entry)),
            Some(kept) if kept == entry => {}
            Some(kept) => self.warn(Fault::Choice(format!(
                "kept the first entry point, {kept:#X}, and dropped {entry:#X}"
            ))),
        }
    }

    /// Takes the entry point from a field that must be present, where zero means that there is none.
    pub(crate) fn entry_unless_zero(&mut self, entry: u32) {
        if entry != 0 {
            self.entry(entry);
        }
    }

    pub(crate) fn bss(&mut self, span: Span) {
        self.loaded.bss.extend(Some(span.within(Span::ALL)).filter(|span| !span.is_empty()));
    }

    /// Makes a `report` about an earlier place.
    pub(crate) fn at(&mut self, place: Place, report: impl FnOnce(&mut Self)) {
        let here = std::mem::replace(&mut self.place, place);
        report(self);
        self.place = here;
    }

    pub(crate) fn symbol(&mut self, name: &[u8], address: u32) {
        // Names may share their bytes in a file, so their copies need a bound of their own.
        if self.loaded.symbols.len() < SYMBOL_LIMIT {
            let name = oldiron_text::escape(&name[..name.len().min(SYMBOL_LENGTH)]);
            self.loaded.symbols.push(Symbol { address, name });
        }
    }

    #[cold]
    pub(crate) fn error(&mut self, fault: Fault) {
        if !self.is_full() {
            self.errors.push(self.problem(fault));
        }
    }

    #[cold]
    pub(crate) fn warn(&mut self, fault: Fault) {
        if self.options.strict { self.error(fault) } else { self.keep_warning(fault) }
    }

    /// Reports a wrong checksum or count, and says whether to use the record all the same.
    #[cold]
    pub(crate) fn failed_check(&mut self, fault: Fault) -> bool {
        if self.options.ignore_checksums {
            self.keep_warning(fault);
        } else {
            self.error(fault);
        }
        self.options.ignore_checksums
    }

    fn keep_warning(&mut self, fault: Fault) {
        if self.loaded.warnings.len() < PROBLEM_LIMIT {
            self.loaded.warnings.push(self.problem(fault));
        }
    }

    fn problem(&self, fault: Fault) -> Problem {
        Problem { file: self.options.name.clone(), place: self.place, fault }
    }

    pub(super) fn finish(mut self) -> (Loaded, Vec<Problem>) {
        if self.errors.len() == self.error_limit && self.error_limit > 1 {
            let rest = format!("the rest of the file, after {} errors", self.error_limit);
            self.errors.push(self.problem(Fault::Skipped(rest)));
        }
        if self.errors.is_empty() && self.loaded.image.is_empty() {
            self.place = Place::File;
            self.error(Fault::Empty(format!("{} with something to load", self.loaded.format)));
        }
        self.trace_conflicts();
        self.loaded.symbols.sort_unstable();
        (self.loaded, self.errors)
    }

    /// Finds the earlier record of every conflict, in one pass over the records.
    fn trace_conflicts(&mut self) {
        let mut wanted = BTreeMap::<u64, Vec<&mut Place>>::new();
        for problem in &mut self.errors {
            if let Fault::Conflict { address, source_place, .. } = &mut problem.fault {
                wanted.entry(u64::from(*address)).or_default().push(source_place);
            }
        }
        for stretch in &self.stretches {
            let Span { start, end } = stretch.span();
            for (address, places) in wanted.extract_if(start..end, |_, _| true) {
                let source = stretch.place((address - start) as u32 / stretch.length);
                for place in places {
                    *place = source;
                }
            }
        }
    }
}
