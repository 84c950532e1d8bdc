//! Display skeletons, drawn as plain text and coloured by rules.

use std::collections::HashMap;

use oldiron_text::Word::{self, Bare, Quoted};
use oldiron_text::numbered_lines;

use crate::stream::{Compression, Reading, compress};
use crate::words::{self, byte, unexpected};
use crate::{CELLS, COLUMNS, Cell, Colour, Control, Field, Position, ROWS, SyntaxError, Video};

/// The line between the picture and the rules.
const DIVIDER: &str = "%%";
const TAB_WIDTH: usize = 8;
const FIRST_VIDEO: Video = Video { colour: Colour::Green, ..Video::WHITE };

/// A screen with its entry fields.
#[derive(Clone, Debug)]
pub struct Layout {
    cells: Vec<Cell>,
    fields: Vec<Field>,
}

impl Layout {
    /// Whether `text` has the `%%` line that marks a layout.
    pub fn recognise(text: &str) -> bool {
        text.lines().any(is_divider)
    }

    /// Reads a picture and the rules after it, if there are any.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let mut lines = numbered_lines(text);
        let mut draft = Draft::new();
        for (line, text) in lines.by_ref().take_while(|(_, text)| !is_divider(text)) {
            draft.draw(line - 1, text).map_err(|message| SyntaxError { line, message })?;
        }
        for (line, text) in lines {
            draft.obey(text).map_err(|message| SyntaxError { line, message })?;
        }
        draft.finish()
    }

    /// The entry fields, in reading order.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The stream that clears the screen, draws it, and leaves white selected for the operator.
    ///
    /// It does not enable protect mode, which only the driver may do (4.1.7).
    pub fn skeleton(&self) -> Vec<u8> {
        let reading =
            |(index, &cell)| Reading { position: Position::of(index), cell, tabbed: false };
        let readings: Vec<_> = self.cells.iter().enumerate().map(reading).collect();
        let mut stream = vec![Control::ClearScreen as u8];
        stream
            .extend(compress(&readings, Compression { video: true, spaces: true, repeats: true }));
        stream.extend(Video::WHITE.controls(None).chain([Control::Home]).map(|code| code as u8));
        stream
    }
}

fn is_divider(line: &str) -> bool {
    line.trim() == DIVIDER
}

struct Draft {
    picture: Vec<char>,
    video: Vec<Video>,
    /// The code for each character that does not stand for itself.
    codes: HashMap<char, u8>,
}

impl Draft {
    fn new() -> Self {
        let codes = [('[', Control::EndProtect as u8), (']', Control::StartProtect as u8)].into();
        Self { picture: vec![' '; CELLS], video: vec![FIRST_VIDEO; CELLS], codes }
    }

    fn draw(&mut self, y: usize, text: &str) -> Result<(), String> {
        let mut x = 0;
        for character in text.trim_end().chars() {
            if y >= ROWS {
                return Err(format!(
                    "found more than {ROWS} lines, expected `%%` before any rules"
                ));
            } else if x >= COLUMNS {
                return Err(format!("found a longer line, expected at most {COLUMNS} columns"));
            } else if !character.is_whitespace() {
                self.picture[y * COLUMNS + x] = character;
            }
            x += if character == '\t' { TAB_WIDTH - x % TAB_WIDTH } else { 1 };
        }
        Ok(())
    }

    fn obey(&mut self, rule: &str) -> Result<(), String> {
        match &words::split(rule)?[..] {
            [] => Ok(()),
            [Bare(name), Quoted(text), Bare(code)] if name.eq_ignore_ascii_case("code") => {
                let [character] = unquote(text)?[..] else {
                    return Err(unexpected(text, "one character"));
                };
                let cell = Cell { character: byte(code)?, ..Cell::CLEAR };
                if Control::from_byte(cell.character).is_some() && !cell.is_field_symbol() {
                    return Err(unexpected(code, "a displayable code, 0x97 or 0x98"));
                }
                self.codes.insert(character, cell.character);
                Ok(())
            }
            [Bare(name), rest @ ..]
                if let Some(colour) = Colour::named(name).filter(|&c| c != Colour::Black) =>
            {
                self.paint(Video { colour, ..FIRST_VIDEO }, rest)
            }
            _ => Err(unexpected(rule, "a rule that starts with a colour, or code \"C\" NUMBER")),
        }
    }

    fn paint(&mut self, video: Video, words: &[Word<'_>]) -> Result<(), String> {
        match words {
            [Bare(word), rest @ ..] if word.eq_ignore_ascii_case("inverse") => {
                return self.paint(Video { inverse: true, ..video }, rest);
            }
            [Bare(word), rest @ ..] if word.eq_ignore_ascii_case("blink") => {
                return self.paint(Video { blink: true, ..video }, rest);
            }
            [] => self.video.fill(video),
            [Bare(x), Bare(y), Bare(width)] => self.paint_box(video, [x, y, width, "1"])?,
            [Bare(x), Bare(y), Bare(width), Bare(height)] => {
                self.paint_box(video, [x, y, width, height])?;
            }
            _ => words.iter().try_for_each(|&word| self.paint_text(video, word))?,
        }
        Ok(())
    }

    fn paint_box(&mut self, video: Video, numbers: [&str; 4]) -> Result<(), String> {
        let [x, y, width, height] = numbers.map(|number| byte(number).map(usize::from));
        let (x, y, width, height) = (x?, y?, width?, height?);
        if x + width > COLUMNS || y + height > ROWS {
            return Err(unexpected(&numbers.join(" "), "a box within 72 columns and 48 lines"));
        }
        (y..y + height).for_each(|row| self.video[row * COLUMNS + x..][..width].fill(video));
        Ok(())
    }

    fn paint_text(&mut self, video: Video, word: Word<'_>) -> Result<(), String> {
        let text = match word {
            Quoted(text) if !text.is_empty() => text,
            Quoted(text) | Bare(text) => {
                return Err(unexpected(text, "\"TEXT\", or X Y WIDTH [HEIGHT]"));
            }
        };
        let wanted = unquote(text)?;
        let stands_at = |&start: &usize| {
            start % COLUMNS + wanted.len() <= COLUMNS && self.picture[start..].starts_with(&wanted)
        };
        let starts: Vec<_> = (0..CELLS).filter(stands_at).collect();
        if starts.is_empty() {
            return Err(unexpected(text, "text that is in the picture"));
        }
        for start in starts {
            self.video[start..][..wanted.len()].fill(video);
        }
        Ok(())
    }

    fn finish(self) -> Result<Layout, SyntaxError> {
        let cell = |(index, (&drawn, &video))| {
            let ascii = matches!(drawn, ' '..='~').then_some(drawn as u8);
            let character = self.codes.get(&drawn).copied().or(ascii).ok_or_else(|| {
                let code = u32::from(drawn);
                fault(index, &format!("found U+{code:04X}, expected ASCII or a `code` rule for it"))
            })?;
            Ok(Cell { character, video })
        };
        let cells = self.picture.iter().zip(&self.video).enumerate().map(cell);
        let mut cells = cells.collect::<Result<Vec<_>, SyntaxError>>()?;
        let fields = find_fields(&cells)?;
        if !fields.is_empty() && !cells[0].is_field_symbol() {
            if cells[0].character != b' ' {
                return Err(fault(
                    0,
                    "found text, expected a space for the symbol that protects it",
                ));
            }
            cells[0].character = Control::StartProtect as u8;
        }
        Ok(Layout { cells, fields })
    }
}

/// An entry field lies between the end of one protected field and the start of the next.
fn find_fields(cells: &[Cell]) -> Result<Vec<Field>, SyntaxError> {
    let mut fields = Vec::new();
    let mut symbols = (0..CELLS).filter(|&index| cells[index].is_field_symbol());
    let opens = |index: usize| cells[index].character == Control::EndProtect as u8;
    while let Some(open) = symbols.find(|&index| opens(index)) {
        let close = symbols.next().filter(|&i| !opens(i) && i / COLUMNS == open / COLUMNS);
        let close = close.ok_or_else(|| fault(open, "found `[`, expected a `]` on its line"))?;
        let Position { x, y } = Position::of(open + 1);
        fields.push(Field { x, y, length: (close - open - 1) as u8 });
    }
    Ok(fields)
}

fn fault(index: usize, message: &str) -> SyntaxError {
    let message = format!("column {}: {message}", index % COLUMNS + 1);
    SyntaxError { line: index / COLUMNS + 1, message }
}

fn unquote(text: &str) -> Result<Vec<char>, String> {
    let bytes = oldiron_text::unescape(text).map_err(|error| error.to_string())?;
    Ok(String::from_utf8_lossy(&bytes).chars().collect())
}
