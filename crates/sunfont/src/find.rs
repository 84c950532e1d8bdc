//! Recognising font tables in memory.
//!
//! A table has no magic number. What marks one is a long run of words whose low four bits are
//! clear, that opens with a blank glyph, and whose glyphs weigh what ASCII's do.

use oldiron_loadfile::Image;

use crate::table::{GLYPHS, PIXEL_BITS, Table};

/// Words from one glyph to the next: the manual's, and the Sun-2 monitor's, whose neighbours
/// share a blank row.
const STRIDES: [usize; 2] = [Table::ROWS, Table::ROWS + 1];
pub(crate) const FIND_LIMIT: usize = 1000;

/// A table in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The address of the space character's first word.
    pub address: u32,
    /// Words from one glyph to the next: 20 or 21.
    pub stride: usize,
    /// The glyphs.
    pub table: Table,
}

/// The font tables in `image`, in address order.
pub(crate) fn tables_in(image: &Image) -> Vec<Found> {
    let mut found = Vec::new();
    for segment in image.segments() {
        // A dump with a header of odd length has its words at odd offsets.
        for skip in 0..segment.bytes.len().min(2) {
            let words = segment.bytes[skip..].as_chunks().0;
            found.extend(search(words).take(FIND_LIMIT).map(|(word, stride, table)| Found {
                address: segment.address + (skip + word * 2) as u32,
                stride,
                table,
            }));
        }
    }
    found.sort_by_key(|found| found.address);
    found.truncate(FIND_LIMIT);
    found
}

fn search(words: &[[u8; 2]]) -> impl Iterator<Item = (usize, usize, Table)> {
    let (mut next, mut blank) = (0, 0);
    std::iter::from_fn(move || {
        while let Some(&word) = words.get(next) {
            let (ink, after_space) = (next, blank >= Table::ROWS);
            (next, blank) = (next + 1, if word == [0, 0] { blank + 1 } else { 0 });
            if blank == 0
                && after_space
                && let Some(Candidate { words: rest, start, stride }) = align(words, ink)
            {
                next = start + (GLYPHS - 1) * stride;
                return Some((start, stride, Table::from_words(rest, stride)));
            }
        }
        None
    })
}

/// The table whose `!` has its first ink in word `ink`. Blank rows leave its start in doubt.
fn align(words: &[[u8; 2]], ink: usize) -> Option<Candidate<'_>> {
    let candidates = STRIDES.into_iter().flat_map(|stride| {
        let starts = (0..Table::ROWS / 2).filter_map(move |row| ink.checked_sub(stride + row));
        starts.map(move |start| Candidate { words: &words[start..], start, stride })
    });
    // Cutting through glyphs is the surest sign of a wrong start; then comes Sun's baseline.
    candidates.filter(Candidate::looks_like_ascii).min_by_key(|candidate| {
        candidate.cuts() + if candidate.foot(b'H') as i32 == -Table::BOUNDS.top { 0 } else { 5 }
    })
}

/// A place where a table may start.
struct Candidate<'a> {
    /// Memory from there on.
    words: &'a [[u8; 2]],
    start: usize,
    stride: usize,
}

impl Candidate<'_> {
    fn rows(&self, character: u8) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator {
        let first = usize::from(character - b' ') * self.stride;
        let words = self.words.get(first..first + Table::ROWS).unwrap_or_default();
        words.iter().map(|&word| u16::from_be_bytes(word))
    }

    fn weight(&self, character: u8) -> u32 {
        self.rows(character).map(u16::count_ones).sum()
    }

    /// How many rows there are down to a character's last ink.
    fn foot(&self, character: u8) -> usize {
        self.rows(character).rposition(|row| row != 0).map_or(0, |last| last + 1)
    }

    /// The cheap tests come first, since nearly every candidate fails.
    fn looks_like_ascii(&self) -> bool {
        let all_rows = |c| self.rows(c).len() > 0 && self.rows(c).all(|row| row & !PIXEL_BITS == 0);
        let outweighs =
            |heavy| b".,-'".iter().all(|&c| self.weight(c) * 3 < self.weight(heavy) * 2);
        all_rows(b'!')
            && b"BMW8".iter().copied().all(outweighs)
            && self.weight(b' ') == 0
            && b"EHLTZ".iter().all(|&c| self.foot(c).abs_diff(self.foot(b'A')) <= 1)
            && (b'0'..=b'9').chain(b'A'..=b'Z').all(|c| self.weight(c) > 0)
            && (b'!'..=b'~').all(all_rows)
    }

    /// How many glyphs have a stroke that runs on into the next.
    fn cuts(&self) -> usize {
        let edges = (b' '..b'~').filter_map(|c| self.rows(c).last().zip(self.rows(c + 1).next()));
        edges.filter(|(bottom, top)| bottom & top != 0).count()
    }
}
