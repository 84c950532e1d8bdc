//! The built-in font, which is drawn in `data/console.txt` and packed while compiling.
//!
//! That file has bands of eight glyphs side by side, each band under a line of character codes.

use crate::table::{GLYPHS, Table};

const BAND: usize = 8;

pub(crate) const TABLE: Table = {
    let drawing = include_bytes!("../data/console.txt");
    let mut table = Table::BLANK;
    let (mut offset, mut pixel) = (0, 0);
    while offset < drawing.len() {
        if drawing[offset] == b'#' {
            let (line, across) = (pixel / (BAND * Table::WIDTH), pixel % (BAND * Table::WIDTH));
            let glyph = line / Table::ROWS * BAND + across / Table::WIDTH;
            table.0[glyph][line % Table::ROWS] |= 0x8000 >> (across % Table::WIDTH);
        }
        pixel += matches!(drawing[offset], b'#' | b'.') as usize;
        offset += 1;
    }
    assert!(
        pixel == GLYPHS * Table::ROWS * Table::WIDTH,
        "console.txt has a row of the wrong length"
    );
    table
};

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::TABLE;

    #[test]
    fn every_printing_character_has_a_glyph_of_its_own() {
        assert_eq!(TABLE.0[..95].iter().collect::<HashSet<_>>().len(), 95);
        assert_eq!(TABLE.0[0], [0; 20]);
    }
}
