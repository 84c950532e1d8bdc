//! Drawing keyboards with their legends.

use std::io::Cursor;

use anyhow::{Result, ensure};
use image::{ImageFormat, Rgb, RgbImage};
use oldiron_keytable::{Entry, Keyboard, Map};
use oldiron_sunfont::{Font, Table};

use crate::layout::{self, Cap};
use crate::show::{keys, short_name};

/// Pixels in a quarter of a key, between rows, around the edge, and in a line of text.
const QUARTER: u32 = 20;
const PITCH: u32 = 84;
const MARGIN: u32 = 20;
const LINE: u32 = 22;
const KEYBOARD_LIMIT: usize = 16;

const CASE: Rgb<u8> = Rgb([222, 217, 203]);
const EDGE: Rgb<u8> = Rgb([120, 114, 102]);
const CHARACTER_CAP: Rgb<u8> = Rgb([252, 250, 244]);
const SPECIAL_CAP: Rgb<u8> = Rgb([226, 232, 240]);
const DEAD_CAP: Rgb<u8> = Rgb([204, 200, 190]);
const LEGEND: Rgb<u8> = Rgb([20, 20, 20]);
const CONTROL: Rgb<u8> = Rgb([190, 40, 30]);
const NUMBER: Rgb<u8> = Rgb([130, 130, 140]);

/// A PNG file of `keyboards`, one under another.
pub fn draw(keyboards: &[Keyboard]) -> Result<Vec<u8>> {
    let count = keyboards.len();
    ensure!(
        (1..=KEYBOARD_LIMIT).contains(&count),
        "found {count} keyboards, expected 1 to {KEYBOARD_LIMIT} in a picture; see --select"
    );
    let layouts: Vec<_> =
        keyboards.iter().map(|keyboard| layout::arrange(&real_keys(keyboard))).collect();
    let rows = |caps: &[Cap]| caps.iter().map(|cap| cap.row + 1).max().unwrap_or(0);
    let height = |caps: &[Cap]| 2 * LINE + rows(caps) * PITCH + MARGIN;
    let across =
        layouts.iter().flatten().map(|cap| cap.left + cap.width).max().unwrap_or(0).max(48);
    let down: u32 = layouts.iter().map(|caps| height(caps)).sum();
    let mut canvas = Canvas {
        image: RgbImage::from_pixel(across * QUARTER + 2 * MARGIN, down + MARGIN, CASE),
        font: Font::from(&Table::CONSOLE),
    };
    let mut top = MARGIN;
    for (keyboard, caps) in keyboards.iter().zip(&layouts) {
        let mut left = MARGIN;
        let title = [(keyboard.name(), LEGEND), ("key number", NUMBER), ("with control", CONTROL)];
        for (words, colour) in title {
            canvas.text(left, top, words, colour)?;
            left += text_width(words) + 2 * MARGIN;
        }
        caps.iter().try_for_each(|cap| canvas.key(keyboard, cap, top + 2 * LINE))?;
        top += height(caps);
    }
    let mut file = Cursor::new(Vec::new());
    canvas.image.write_to(&mut file, ImageFormat::Png)?;
    Ok(file.into_inner())
}

/// Leaves out the codes with which a keyboard reports on itself.
fn real_keys(keyboard: &Keyboard) -> Vec<u8> {
    let reports = [Entry::IDLE, Entry::RESET, Entry::ERROR];
    keys(keyboard).filter(|&key| !reports.contains(&keyboard.entry(Map::Normal, key))).collect()
}

/// At most five characters for `entry`.
fn legend(entry: Entry) -> String {
    let name = short_name(entry);
    let short = match name.as_str() {
        "NOP" | "OOPS" | "HOLE" => "",
        "^H" => "BS",
        "^I" => "Tab",
        "^J" => "LF",
        "^L" => "FF",
        "^M" => "Ret",
        "^[" => "Esc",
        "DEL" => "Del",
        "SPACE" => "Space",
        "CAPSLOCK" => "Caps",
        "SHIFTLOCK" => "Lock",
        "LEFTSHIFT" | "RIGHTSHIFT" => "Shift",
        "LEFTCTRL" | "RIGHTCTRL" => "Ctrl",
        "METABIT" => "Meta",
        "SYSTEMBIT" => "Sys",
        "NOSCROLL" => "NoScr",
        "HOMEARROW" => "Home",
        "UPARROW" => "Up",
        "DOWNARROW" => "Down",
        "LEFTARROW" => "Left",
        "RIGHTARROW" => "Right",
        _ if name.len() > 2 => {
            // LF(12) becomes LF12, and STRING+12 becomes STR12.
            let letters = name.chars().take_while(char::is_ascii_uppercase).take(3);
            let short = letters.chain(name.chars().filter(char::is_ascii_digit)).collect();
            return if name.contains(['(', '+']) { short } else { name };
        }
        other => other,
    };
    short.to_owned()
}

fn text_width(text: &str) -> u32 {
    (text.len() * Table::WIDTH) as u32
}

struct Canvas {
    image: RgbImage,
    font: Font,
}

impl Canvas {
    fn key(&mut self, keyboard: &Keyboard, cap: &Cap, top: u32) -> Result<()> {
        let [normal, shifted, control] =
            [Map::Normal, Map::Shifted, Map::Control].map(|map| keyboard.entry(map, cap.key));
        let (left, top) = (MARGIN + cap.left * QUARTER, top + cap.row * PITCH);
        let (width, main) = (cap.width * QUARTER - 4, legend(normal));
        let face = match normal.0 {
            _ if main.is_empty() => DEAD_CAP,
            b' '..=b'~' => CHARACTER_CAP,
            _ => SPECIAL_CAP,
        };
        self.rounded(left, top, width, PITCH - 4, EDGE);
        self.rounded(left + 2, top + 2, width - 4, PITCH - 9, face);

        let line = |n| top + 4 + n * (LINE + 1);
        let number = cap.key.to_string();
        self.text(left + width - 5 - text_width(&number), line(0), &number, NUMBER)?;
        if shifted != normal {
            self.text(left + 7, line(1), &legend(shifted), LEGEND)?;
        }
        let starts_abort = main.is_empty() && cap.key == keyboard.abort_keys()[0];
        self.text(left + 7, line(2), if starts_abort { "Abort" } else { &main }, LEGEND)?;
        let control = match control {
            _ if control == normal => String::new(),
            Entry::CTRLS => "^S".to_owned(),
            Entry::CTRLQ => "^Q".to_owned(),
            Entry(..b' ') => control.to_string(),
            _ => legend(control),
        };
        let room = text_width(&main) + text_width(&control) + 12 <= width;
        let right = (left + width - 5).saturating_sub(text_width(&control));
        self.text(right, line(if room { 2 } else { 1 }), &control, CONTROL)
    }

    fn rounded(&mut self, left: u32, top: u32, width: u32, height: u32, colour: Rgb<u8>) {
        for y in 0..height {
            let inset = [4, 2, 1, 1].get(y.min(height - 1 - y) as usize).copied().unwrap_or(0);
            (inset..width - inset).for_each(|x| self.image.put_pixel(left + x, top + y, colour));
        }
    }

    fn text(&mut self, left: u32, top: u32, text: &str, colour: Rgb<u8>) -> Result<()> {
        for (x, y) in self.font.lay_out(text)?.pixels() {
            if let Some(pixel) = self.image.get_pixel_mut_checked(left + x as u32, top + y as u32) {
                *pixel = colour;
            }
        }
        Ok(())
    }
}
