//! One character's pixels, placed about its origin.
//!
//! The origin is on the baseline at the character's left. X grows to the right and Y downward,
//! so a letter with no descender ends in row -1.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::error::{Result, refuse};

/// The greatest size of a glyph, and distance from its origin, in pixels.
pub(crate) const EXTENT_LIMIT: i32 = 1024;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    /// Its first column.
    pub left: i32,
    /// Its first row, which is negative above the baseline.
    pub top: i32,
    /// How many columns.
    pub width: i32,
    /// How many rows.
    pub height: i32,
}

impl Bounds {
    /// The X of each column.
    pub fn columns(self) -> Range<i32> {
        self.left..self.left + self.width
    }

    /// The Y of each row.
    pub fn rows(self) -> Range<i32> {
        self.top..self.top + self.height
    }

    pub(crate) fn contains(self, (x, y): (i32, i32)) -> bool {
        self.columns().contains(&x) && self.rows().contains(&y)
    }

    pub(crate) fn area(self) -> u64 {
        self.width as u64 * self.height as u64
    }

    /// The bytes in one row of a bitmap of this size.
    pub(crate) fn stride(self) -> usize {
        (self.width as usize).div_ceil(8)
    }

    pub(crate) fn bitmap_size(self) -> usize {
        self.stride() * self.height as usize
    }

    pub(crate) fn union(self, other: Self) -> Self {
        if self.area() == 0 || other.area() == 0 {
            return if other.area() == 0 { self } else { other };
        }
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        let width = self.columns().end.max(other.columns().end) - left;
        Self { left, top, width, height: self.rows().end.max(other.rows().end) - top }
    }

    /// Refuses a rectangle that is negative or beyond the limit, before anything is allocated.
    pub(crate) fn checked(left: i64, top: i64, width: i64, height: i64) -> Result<Self> {
        let limit = i64::from(EXTENT_LIMIT);
        if ![width, height].iter().all(|size| (0..=limit).contains(size)) {
            refuse!("found a glyph of {width}x{height} pixels, expected 0 to {limit} each way");
        } else if left.abs().max(top.abs()) > limit {
            refuse!("found a glyph at ({left}, {top}), expected it within {limit} of its origin");
        }
        Ok(Self { left: left as i32, top: top as i32, width: width as i32, height: height as i32 })
    }
}

/// A character's picture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glyph {
    pub(crate) bounds: Bounds,
    pub(crate) advance: i32,
    /// Rows padded to whole bytes with zeros, the leftmost pixel in the top bit.
    pub(crate) bitmap: Arc<[u8]>,
}

impl Glyph {
    /// A glyph with ink wherever in `bounds` that `ink(x, y)` says.
    pub fn new(bounds: Bounds, advance: i32, ink: impl Fn(i32, i32) -> bool) -> Result<Self> {
        let Bounds { left, top, width, height } = bounds;
        Bounds::checked(left.into(), top.into(), width.into(), height.into())?;
        Self::from_bitmap(bounds, advance, &pack(bounds, ink))
    }

    /// `bitmap` holds at least [`Bounds::bitmap_size`] bytes.
    pub(crate) fn from_bitmap(bounds: Bounds, advance: i32, bitmap: &[u8]) -> Result<Self> {
        if !(-EXTENT_LIMIT..=EXTENT_LIMIT).contains(&advance) {
            refuse!("found an advance of {advance} pixels, expected at most {EXTENT_LIMIT}");
        }
        let mut bitmap = Arc::<[u8]>::from(&bitmap[..bounds.bitmap_size()]);
        let padding = bounds.stride() * 8 - bounds.width as usize;
        for row in Arc::make_mut(&mut bitmap).chunks_mut(bounds.stride().max(1)) {
            row[row.len() - 1] &= 0xFF << padding;
        }
        Ok(Self { bounds, advance, bitmap })
    }

    /// The rectangle that is stored, which may have blank edges.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// How far the next character's origin lies to the right.
    pub fn advance(&self) -> i32 {
        self.advance
    }

    /// Whether there is ink at this place.
    pub fn ink(&self, x: i32, y: i32) -> bool {
        self.bounds.contains((x, y)) && {
            let (column, row) = ((x - self.bounds.left) as usize, (y - self.bounds.top) as usize);
            self.bitmap[row * self.bounds.stride() + column / 8] & (0x80 >> (column % 8)) != 0
        }
    }

    /// The place of each inked pixel, row by row.
    pub fn pixels(&self) -> impl Iterator<Item = (i32, i32)> {
        let places = self.bounds.rows().flat_map(|y| self.bounds.columns().map(move |x| (x, y)));
        places.filter(|&(x, y)| self.ink(x, y))
    }

    /// The bitmap of `frame`, which need not be the glyph's own rectangle.
    pub(crate) fn bitmap_in(&self, frame: Bounds) -> Cow<'_, [u8]> {
        if frame == self.bounds {
            (*self.bitmap).into()
        } else {
            pack(frame, |x, y| self.ink(x, y)).into()
        }
    }
}

fn pack(bounds: Bounds, ink: impl Fn(i32, i32) -> bool) -> Vec<u8> {
    let mut bitmap = vec![0; bounds.bitmap_size()];
    for (row, y) in bounds.rows().enumerate() {
        for (column, _) in bounds.columns().enumerate().filter(|&(_, x)| ink(x, y)) {
            bitmap[row * bounds.stride() + column / 8] |= 0x80 >> (column % 8);
        }
    }
    bitmap
}
