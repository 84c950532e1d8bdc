//! Recognising a table by its glyphs, and the starts that leave them whole.
//!
//! A table has no magic number. What marks one is a long run of words whose low four bits are
//! clear, that opens with a blank glyph, and whose glyphs weigh what ASCII's do.

use super::{Site, Start};
use crate::table::{GLYPHS, PIXEL_BITS, Table};

/// The longer is tried first, because its blank rows make it the harder to match by chance.
const STRIDES: [usize; 2] = [Table::ROWS + 1, Table::ROWS];
const DEL: u8 = 0x7F;

type Word = [u8; 2];

fn is_row(word: u16) -> bool {
    word & !PIXEL_BITS == 0
}

/// The tables in `words`, which lie at `address`.
pub(super) fn sites(address: u32, words: &[Word]) -> impl Iterator<Item = Site> {
    let (mut next, mut blank, mut rows_end) = (0, 0, 0);
    std::iter::from_fn(move || {
        while let Some(&word) = words.get(next) {
            let (ink, after_space) = (next, blank >= Table::ROWS);
            (next, blank) = (next + 1, if word == [0, 0] { blank + 1 } else { 0 });
            if blank > 0 || !after_space {
                continue;
            }
            if rows_end <= ink {
                let rows = words[ink..].iter().take_while(|&&w| is_row(u16::from_be_bytes(w)));
                rows_end = ink + rows.count();
            }
            let mut tries = STRIDES.into_iter().map(|stride| fitting(words, ink, rows_end, stride));
            if let Some(candidates) = tries.find(|candidates| !candidates.is_empty()) {
                let Candidate { start, stride, .. } = candidates[0];
                next = start + (GLYPHS - 1) * stride;
                let starts = candidates.iter().map(|c| c.start_at(address)).collect();
                return Some(Site { stride, starts });
            }
        }
        None
    })
}

/// Every place for a table whose `!` has its first ink in word `ink`, when the words from there to
/// `rows_end` could be rows of pixels.
fn fitting(words: &[Word], ink: usize, rows_end: usize, stride: usize) -> Vec<Candidate<'_>> {
    let latest = ink.saturating_sub(2 * stride - Table::ROWS);
    let place = |start| Candidate { words, start, stride };
    if rows_end - ink < (GLYPHS - 3) * stride || !place(latest).may_be_ascii() {
        return Vec::new();
    }
    let mut all: Vec<_> = (latest.saturating_sub(Table::ROWS - 1)..=latest).map(place).collect();
    all.retain(|c| c.offset(DEL) <= rows_end + stride - Table::ROWS && c.opens_blank());
    if !all.iter().any(Candidate::looks_like_ascii) {
        return Vec::new();
    }
    all.retain(Candidate::has_blank_leads);
    let least = all.iter().map(Candidate::scatter).min();
    all.retain(|candidate| Some(candidate.scatter()) == least);
    // Glyphs of another height drift through the table's, and most are cut wherever it starts.
    all.retain(|candidate| candidate.cuts() < GLYPHS / 3 && candidate.looks_like_ascii());
    // DEL is judged apart, because a table that lacks it has other data in its place.
    prefer(&mut all, |candidate| candidate.end() <= rows_end);
    prefer(&mut all, |candidate| !candidate.cuts_del());
    all
}

/// Keeps the candidates that pass `test`, if any do.
fn prefer(all: &mut Vec<Candidate<'_>>, test: impl Fn(&Candidate<'_>) -> bool) {
    if all.iter().any(&test) {
        all.retain(test);
    }
}

/// A place where a table may start.
struct Candidate<'a> {
    words: &'a [Word],
    start: usize,
    stride: usize,
}

impl Candidate<'_> {
    fn word(&self, index: usize) -> u16 {
        self.words.get(index).map_or(0, |&word| u16::from_be_bytes(word))
    }

    /// The index of a character's top row.
    fn offset(&self, character: u8) -> usize {
        self.start + usize::from(character - b' ' + 1) * self.stride - Table::ROWS
    }

    fn end(&self) -> usize {
        self.start + GLYPHS * self.stride
    }

    fn rows(&self, character: u8) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator {
        let words = self.words.get(self.offset(character)..).and_then(|w| w.get(..Table::ROWS));
        words.unwrap_or_default().iter().map(|&word| u16::from_be_bytes(word))
    }

    fn weight(&self, character: u8) -> u32 {
        self.rows(character).map(u16::count_ones).sum()
    }

    /// How many rows there are down to a character's last ink.
    fn foot(&self, character: u8) -> usize {
        self.rows(character).rposition(|row| row != 0).map_or(0, |last| last + 1)
    }

    /// How many rows there are from a character's first ink to its last.
    fn height(&self, character: u8) -> usize {
        self.foot(character) - self.rows(character).position(|row| row != 0).unwrap_or(0)
    }

    fn opens_blank(&self) -> bool {
        (self.start..self.start + self.stride).all(|index| self.word(index) == 0)
    }

    fn has_blank_leads(&self) -> bool {
        self.stride == Table::ROWS || (b' '..DEL).all(|c| self.word(self.offset(c) - 1) == 0)
    }

    /// A cheap test that holds even some rows from the true start.
    fn may_be_ascii(&self) -> bool {
        b"0689".iter().all(|&c| self.weight(c) > self.weight(b','))
    }

    /// An APL font has symbols for letters, and old-style digits differ in height, so either
    /// set will do.
    fn looks_like_ascii(&self) -> bool {
        let agree = |level: &[u8], heavy: &[u8], light: &[u8]| {
            let outweighs = |&c| light.iter().all(|&l| self.weight(l) * 3 < self.weight(c) * 2);
            level.iter().chain(b".").all(|&c| self.foot(c).abs_diff(self.foot(level[0])) <= 1)
                && heavy.iter().all(outweighs)
                && b".,".iter().all(|&c| self.height(c) < self.height(level[0]))
        };
        (agree(b"AEHLTZ", b"BMW8", b".,-'") || agree(b"0123456789", b"0235689", b".,"))
            && (b'0'..=b'9').chain(b'A'..=b'Z').all(|c| self.weight(c) > 0)
            // A font four pixels wide, read one byte off, has all its ink on the right.
            && self.rows(b'8').any(|row| row > 0xFF)
    }

    /// This is least where glyphs are whole. A row that is cut from one glyph lands at the far edge
    /// of its neighbour, which gains more height than the first loses. Where glyphs fill the table
    /// the two can be equal; but then the tails of g and j make h and k taller than b, or `_` is lost.
    fn scatter(&self) -> (usize, bool) {
        let overgrown = b"hk".iter().map(|&c| self.height(c).saturating_sub(self.height(b'b')));
        ((b'!'..DEL).map(|c| self.height(c)).chain(overgrown).sum(), self.height(b'_') == 0)
    }

    /// How many glyphs have a stroke that runs on into the next.
    fn cuts(&self) -> usize {
        let tops = (b'!'..DEL).map(|c| self.offset(c));
        tops.filter(|&top| self.word(top - 1) & self.word(top) != 0).count()
    }

    /// DEL is drawn as a block, a box or a pattern, so a row that is cut off it repeats another.
    fn cuts_del(&self) -> bool {
        let (last, next) = (self.word(self.end() - 1), self.word(self.end()));
        last != 0 && next != 0 && self.rows(DEL).any(|row| row == next)
    }

    fn start_at(&self, base: u32) -> Start {
        let beside = [self.start.checked_sub(1), Some(self.end())];
        let is_neighbour =
            |at: Option<usize>| at.and_then(|at| self.words.get(at)) != Some(&[0, 0]);
        Start {
            address: base + 2 * self.start as u32,
            neighbours: beside.into_iter().filter(|&at| is_neighbour(at)).count(),
            rows_off_baseline: self.foot(b'H').abs_diff(-Table::BOUNDS.top as usize),
            pointer: None,
        }
    }
}
