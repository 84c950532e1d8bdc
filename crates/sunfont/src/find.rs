//! Recognising font tables in memory.
//!
//! A table has no magic number. What marks one is a long run of words whose low four bits are
//! clear, that opens with a blank glyph, and whose glyphs weigh what ASCII's do.

use oldiron_loadfile::Image;

use crate::table::{GLYPHS, PIXEL_BITS, Table};

/// Words from one glyph to the next: the manual's, and the Sun-2 monitor's, whose neighbours
/// share a blank row.
const STRIDES: [usize; 2] = [Table::ROWS, Table::ROWS + 1];
const FIND_LIMIT: usize = 1000;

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

/// The first thousand font tables in `image`, in address order. Compressed fonts are not found.
pub fn find(image: &Image) -> Vec<Found> {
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
                && let Some((start, stride, table)) =
                    STRIDES.iter().find_map(|&s| align(words, ink, s))
            {
                next = start + (GLYPHS - 1) * stride;
                return Some((start, stride, table));
            }
        }
        None
    })
}

/// The table whose `!` has its first ink in word `ink`. Blank rows leave its start in doubt.
fn align(words: &[[u8; 2]], ink: usize, stride: usize) -> Option<(usize, usize, Table)> {
    let printing = words.get(ink..ink + (GLYPHS - 3) * stride)?;
    let is_row = |&word: &[u8; 2]| u16::from_be_bytes(word) & !PIXEL_BITS == 0;
    let capitals = &printing[32 * stride..57 * stride];
    let inked = || capitals.chunks(stride).all(|glyph| glyph.iter().any(|&word| word != [0, 0]));
    if !inked() || !printing.iter().all(is_row) {
        return None;
    }
    let starts = (0..Table::ROWS / 2).filter_map(|row| ink.checked_sub(stride + row));
    let tables = starts.map(|start| (start, stride, Table::from_words(&words[start..], stride)));
    let tables = tables.filter(|(_, _, table)| looks_like_ascii(table));
    // Cutting through glyphs is the surest sign of a wrong start; then comes Sun's baseline.
    tables.min_by_key(|(_, _, table)| {
        let foot = rows(table, b'H').iter().rposition(|&row| row != 0).unwrap_or(0) + 1;
        cuts(table) + if foot as i32 == -Table::BOUNDS.top { 0 } else { 5 }
    })
}

fn rows(table: &Table, character: u8) -> &[u16] {
    table.glyph(character).map_or(&[], |rows| rows)
}

fn looks_like_ascii(table: &Table) -> bool {
    let weight = |c| rows(table, c).iter().map(|row| row.count_ones()).sum::<u32>();
    let light = b".,-'".map(weight).into_iter().max().unwrap_or(0);
    let heavy = b"BMW8".map(weight).into_iter().min().unwrap_or(0);
    weight(b' ') == 0 && light * 3 < heavy * 2 && (b'0'..=b'9').all(|digit| weight(digit) > 0)
}

/// How many glyphs have a stroke that runs on into the next.
fn cuts(table: &Table) -> usize {
    table.0.windows(2).filter(|pair| pair[0][Table::ROWS - 1] & pair[1][0] != 0).count()
}
