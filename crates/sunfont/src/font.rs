//! A bitmap font, whatever file it came from.

use std::collections::BTreeMap;

use crate::error::{Result, refuse, require_room};
use crate::glyph::{Bounds, EXTENT_LIMIT, Glyph};
use crate::table::Table;

/// The most pixels in one font or picture. All of Unicode's first plane at 16x16 is an eighth of it.
pub(crate) const PIXEL_LIMIT: u64 = 1 << 27;
pub(crate) const GLYPH_LIMIT: usize = 1 << 18;
/// How many glyphs are added between checks that there is memory for more.
const BATCH: usize = 1 << 12;

/// Glyphs by character code, and the height of a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Font {
    /// The BDF properties that say whose font it is, each as a line of printable ASCII.
    pub(crate) credits: Vec<String>,
    pub(crate) name: Option<String>,
    pub(crate) ascent: i32,
    pub(crate) descent: i32,
    pub(crate) glyphs: BTreeMap<u32, Glyph>,
    pixels: u64,
}

impl Font {
    /// A font with no glyphs, whose lines have this many rows above and below the baseline.
    pub fn new(ascent: i32, descent: i32) -> Self {
        let mut font = Self::default();
        font.set_line(ascent, descent);
        font
    }

    pub(crate) fn set_line(&mut self, ascent: i32, descent: i32) {
        [self.ascent, self.descent] = [ascent, descent].map(|rows| rows.clamp(0, EXTENT_LIMIT));
    }

    /// Adds or replaces a glyph, unless that takes the font past its limits.
    pub fn insert(&mut self, code: u32, glyph: Glyph) -> Result<()> {
        if self.pixels + glyph.bounds.area() > PIXEL_LIMIT || self.glyphs.len() == GLYPH_LIMIT {
            refuse!("the font passes the limit of {GLYPH_LIMIT} glyphs or {PIXEL_LIMIT} pixels");
        }
        if self.glyphs.len() % BATCH == BATCH - 1 {
            require_room(BATCH as u64 * 1024)?;
        }
        self.put(code, glyph);
        Ok(())
    }

    pub(crate) fn put(&mut self, code: u32, glyph: Glyph) {
        self.pixels += glyph.bounds.area();
        self.pixels -= self.glyphs.insert(code, glyph).map_or(0, |old| old.bounds.area());
    }

    /// Its name, in printable ASCII, if its format has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The rows of a line that are above the baseline.
    pub fn ascent(&self) -> i32 {
        self.ascent
    }

    /// The rows of a line that are below the baseline.
    pub fn descent(&self) -> i32 {
        self.descent
    }

    /// The glyph for a character.
    pub fn glyph(&self, code: u32) -> Option<&Glyph> {
        self.glyphs.get(&code)
    }

    /// Every glyph, in order of code.
    pub fn glyphs(&self) -> impl ExactSizeIterator<Item = (u32, &Glyph)> {
        self.glyphs.iter().map(|(&code, glyph)| (code, glyph))
    }

    /// The smallest rectangle that holds a line's height, every advance and every glyph.
    pub fn cell(&self) -> Bounds {
        self.cell_of(self.glyphs.values())
    }

    pub(crate) fn cell_of<'a>(&self, glyphs: impl Iterator<Item = &'a Glyph>) -> Bounds {
        let height = (self.ascent + self.descent).max(1);
        let line = |width| Bounds { left: 0, top: -self.ascent, width, height };
        glyphs
            .fold(line(1), |cell, glyph| cell.union(glyph.bounds).union(line(glyph.advance.max(1))))
    }

    /// Whether every glyph advances by the same amount.
    pub fn is_fixed_width(&self) -> bool {
        let mut advances = self.glyphs.values().map(Glyph::advance);
        advances.next().is_none_or(|first| advances.all(|advance| advance == first))
    }

    /// The glyphs below code 256, for formats that hold no others, with a note of any left out.
    pub(crate) fn first_page(&self, losses: &mut Vec<String>) -> Result<Vec<(u32, &Glyph)>> {
        let page: Vec<_> = self.glyphs().take_while(|&(code, _)| code < 256).collect();
        match self.glyphs.len() - page.len() {
            _ if page.is_empty() => refuse!("found no glyph with a code below 256"),
            0 => {}
            more => losses.push(format!("{more} glyphs with codes above 255 are left out")),
        }
        Ok(page)
    }

    /// Places the baseline in a font whose format has none: its glyphs all start at row 0.
    pub(crate) fn place_baseline(&mut self, height: i32) {
        let ascent = self.guess_ascent(height);
        self.glyphs.values_mut().for_each(|glyph| glyph.bounds.top -= ascent);
        self.set_line(ascent, height - ascent);
    }

    fn guess_ascent(&self, height: i32) -> i32 {
        let mut ascii = self.glyphs.range(32..128).flat_map(|(_, glyph)| glyph.pixels());
        let sun_cell =
            (self.cell().width, height) == (Table::WIDTH as i32, Table::CELL_HEIGHT as i32);
        if sun_cell && ascii.all(|(_, y)| (1..height - 1).contains(&y)) {
            return 1 - Table::BOUNDS.top;
        }
        let foot = |letter| Some(self.glyph(u32::from(letter))?.pixels().last()?.1 + 1);
        "HEZ1x".chars().find_map(foot).unwrap_or(height - height / 4)
    }
}
