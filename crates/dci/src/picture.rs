//! A screen as a colour picture. The 40-815's character set is lost, so the font is the project's.

use std::io::Write;

use image::codecs::png::PngEncoder;
use image::{ImageResult, Rgb, RgbImage};
use oldiron_dcichain::{COLUMNS, Cell, Colour, Control, ROWS};
use oldiron_sunfont::Table;

use crate::Screen;

const WIDTH: usize = Table::WIDTH;
const HEIGHT: usize = Table::CELL_HEIGHT;

/// Hexadecimal digits of 3 by 5 pixels: an octal digit for each row.
const DIGITS: [u16; 16] = [
    0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717,
    0o25755, 0o65656, 0o34443, 0o65556, 0o74747, 0o74744,
];

impl Screen {
    /// Writes a PNG of 864 by 1056 pixels, taken while blinking characters are lit.
    pub fn write_png(&self, output: impl Write) -> ImageResult<()> {
        let picture =
            RgbImage::from_fn((COLUMNS * WIDTH) as u32, (ROWS * HEIGHT) as u32, |x, y| {
                let (x, y) = (x as usize, y as usize);
                let cell = self.rows()[y / HEIGHT][x / WIDTH];
                let is_lit = is_ink(cell, x % WIDTH, y % HEIGHT) != cell.video.inverse;
                guns(if is_lit { cell.video.colour } else { Colour::Black })
            });
        picture.write_with_encoder(PngEncoder::new(output))
    }
}

fn guns(colour: Colour) -> Rgb<u8> {
    Rgb([1, 2, 4].map(|gun| if colour as u8 & gun == 0 { 0 } else { u8::MAX }))
}

fn is_ink(cell: Cell, x: usize, y: usize) -> bool {
    // Field symbols are arrowheads that point into the entry field.
    let arrowhead = |x: usize| x >= 3 && x + y.abs_diff(HEIGHT / 2) < 9;
    match (Control::from_byte(cell.character), Table::CONSOLE.glyph(cell.character)) {
        (Some(Control::EndProtect), _) => arrowhead(x),
        (Some(Control::StartProtect), _) => arrowhead(WIDTH - 1 - x),
        (_, Some(rows)) if cell.character != 0x7F => {
            rows.get(y.wrapping_sub(1)).is_some_and(|row| row << x & 0x8000 != 0)
        }
        _ => is_ink_of_code(cell.character, x, y),
    }
}

/// A character with no known shape shows its code: one digit above the other, at twice their size.
fn is_ink_of_code(code: u8, x: usize, y: usize) -> bool {
    let digit = if y < HEIGHT / 2 { code >> 4 } else { code & 15 };
    let (column, row) = (x.wrapping_sub(3) / 2, y % (HEIGHT / 2) / 2);
    column < 3 && row < 5 && DIGITS[usize::from(digit)] >> (14 - 3 * row - column) & 1 != 0
}
