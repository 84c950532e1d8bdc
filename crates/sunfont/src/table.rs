//! The Sun-1's font table (manual 5.6.3), and fitting other fonts into it.

use std::fmt;
use std::ops::Range;

use crate::error::{Result, character};
use crate::font::Font;
use crate::formats::{ReadOptions, read};
use crate::glyph::{Bounds, Glyph};

/// The bits of a word that are pixels.
pub(crate) const PIXEL_BITS: u16 = 0xFFF0;
pub(crate) const GLYPHS: usize = 96;
pub(crate) const CODES: Range<u32> = 32..128;

/// Characters 32 to 127, each as 20 words whose top 12 bits are a row of pixels.
///
/// The terminal draws a blank row above and below. Fifteen rows lie above the baseline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(pub(crate) [[u16; Table::ROWS]; GLYPHS]);

/// The pixels of one glyph that a table has no room for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clipped {
    /// The character.
    pub code: u32,
    /// How many pixels lie above, below, left of and right of the table's rectangle.
    pub sides: [usize; 4],
}

impl fmt::Display for Clipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sides = self.sides.iter().zip(["above", "below", "on the left", "on the right"]);
        let sides: Vec<_> =
            sides.filter(|(count, _)| **count > 0).map(|(n, side)| format!("{n} {side}")).collect();
        write!(f, "{} has clipped pixels: {}", character(self.code), sides.join(", "))
    }
}

impl Table {
    /// The manual's `CHRSHORTS`: words in a glyph.
    pub const ROWS: usize = 20;
    /// The manual's `CHRWIDTH`: pixels in a row.
    pub const WIDTH: usize = 12;
    /// The rows of a character on the screen.
    pub const CELL_HEIGHT: usize = 22;
    /// The bytes of a table in memory.
    pub const SIZE: usize = GLYPHS * Self::ROWS * 2;
    /// The built-in console font.
    pub const CONSOLE: Self = crate::console::TABLE;

    pub(crate) const BLANK: Self = Self([[0; Self::ROWS]; GLYPHS]);
    pub(crate) const BOUNDS: Bounds =
        Bounds { left: 0, top: -15, width: Self::WIDTH as i32, height: Self::ROWS as i32 };

    /// Reads a font file of any format and fits it. The warnings name any clipped pixels.
    pub fn read(file: &[u8]) -> Result<(Self, Vec<String>)> {
        let mut loaded = read(file, &ReadOptions::default())?;
        Ok((Self::fit_noting(&loaded.font, &mut loaded.warnings), loaded.warnings))
    }

    /// `font` with its origin at the table's left edge and on the table's baseline.
    pub fn fit(font: &Font) -> (Self, Vec<Clipped>) {
        let (mut table, mut clipped) = (Self::BLANK, Vec::new());
        for (code, rows) in CODES.zip(&mut table.0) {
            let mut sides = [0; 4];
            for (x, y) in font.glyph(code).into_iter().flat_map(Glyph::pixels) {
                let row = y - Self::BOUNDS.top;
                let beyond = [row < 0, row >= Self::BOUNDS.height, x < 0, x >= Self::BOUNDS.width];
                match beyond.iter().position(|&outside| outside) {
                    Some(side) => sides[side] += 1,
                    None => rows[row as usize] |= 0x8000 >> x,
                }
            }
            clipped.extend((sides != [0; 4]).then_some(Clipped { code, sides }));
        }
        (table, clipped)
    }

    pub(crate) fn fit_noting(font: &Font, losses: &mut Vec<String>) -> Self {
        let (table, clipped) = Self::fit(font);
        losses.extend(clipped.iter().map(Clipped::to_string));
        let absent: Vec<_> = (33..127).filter(|&code| font.glyph(code).is_none()).collect();
        if let [first, ..] = absent[..] {
            let (count, first) = (absent.len(), character(first));
            losses.push(format!("the font lacks {count} of ASCII, from {first}; they are blank"));
        }
        table
    }

    /// The table that these big-endian words hold. The low four bits of each are dropped.
    pub fn from_bytes(bytes: &[u8; Self::SIZE]) -> Self {
        Self::from_words(bytes.as_chunks().0, Self::ROWS)
    }

    /// Glyphs that start every `stride` words. Any that `words` is too short for are blank.
    pub(crate) fn from_words(words: &[[u8; 2]], stride: usize) -> Self {
        let word = |n| words.get(n).map_or(0, |&pair| u16::from_be_bytes(pair) & PIXEL_BITS);
        Self(std::array::from_fn(|glyph| std::array::from_fn(|row| word(glyph * stride + row))))
    }

    /// The table as it lies in a 68000's memory: [`Table::SIZE`] bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.as_flattened().iter().flat_map(|word| word.to_be_bytes()).collect()
    }

    /// The rows of a character from 32 to 127, top first.
    pub fn glyph(&self, character: u8) -> Option<&[u16; Self::ROWS]> {
        self.0.get(usize::from(character).checked_sub(CODES.start as usize)?)
    }
}

impl From<&Table> for Font {
    fn from(table: &Table) -> Self {
        let bounds = Table::BOUNDS;
        let mut font = Self::new(1 - bounds.top, bounds.rows().end + 1);
        for (code, rows) in CODES.zip(&table.0) {
            let bitmap = rows.iter().flat_map(|word| word.to_be_bytes()).collect();
            font.put(code, Glyph { bounds, advance: bounds.width, bitmap });
        }
        font
    }
}
