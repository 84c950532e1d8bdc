//! The screen image memory, and what each character does to it (appendix B).
//!
//! Known inaccuracy: the real controller stores a protect bit for each cell. Here the bits follow
//! the field symbols wherever an edit moves them.

use oldiron_dcichain::{CELLS, COLUMNS, Cell, Colour, Control, Field, Position, ROWS, Video};

use super::marks::{Line, Marks};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Modes {
    pub(super) protect: bool,
    pub(super) scroll_up: bool,
    pub(super) scroll_down: bool,
    insert_line: bool,
    insert_page: bool,
}

/// How far an edit reaches, unless a field ends first.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Line,
    Page,
}

/// What a CRT shows: 48 lines of 72 cells, and a cursor.
#[derive(Clone, Debug)]
pub struct Screen {
    pub(super) cells: Vec<Cell>,
    pub(super) tabs: Marks,
    /// The cells that hold a start symbol, and an end symbol.
    pub(super) starts: Marks,
    pub(super) ends: Marks,
    /// The cells from each start symbol to the next end symbol.
    pub(super) in_field: Marks,
    /// The one cell that every position off the screen leads to (4.3.11).
    hidden_cell: Cell,
    pub(super) cursor: Position,
    pub(super) modes: Modes,
    video: Video,
}

impl Default for Screen {
    fn default() -> Self {
        Self {
            cells: vec![Cell::CLEAR; CELLS],
            tabs: Marks::NONE,
            starts: Marks::NONE,
            ends: Marks::NONE,
            in_field: Marks::NONE,
            hidden_cell: Cell::CLEAR,
            cursor: Position::HOME,
            modes: Modes::default(),
            video: Video::WHITE,
        }
    }
}

impl Screen {
    /// The lines, from the top.
    pub fn rows(&self) -> &[[Cell; COLUMNS]] {
        self.cells.as_chunks().0
    }

    /// Where the cursor is.
    pub fn cursor(&self) -> Position {
        self.cursor
    }

    /// What stands for a cell in text. An entry field looks like `[    ]`.
    pub fn symbol(cell: Cell) -> char {
        match Control::from_byte(cell.character) {
            Some(Control::EndProtect) => '[',
            Some(Control::StartProtect) => ']',
            _ if matches!(cell.character, b' '..=b'~') => cell.character.into(),
            _ => '▒',
        }
    }

    /// A line of text for each line, with trailing spaces cut.
    pub fn text(&self) -> String {
        let line = |row: &[Cell; COLUMNS]| {
            String::from_iter(row.map(Self::symbol)).trim_end().to_owned() + "\n"
        };
        self.rows().iter().map(line).collect()
    }

    /// The stretches of each line that lie outside the protected fields.
    pub fn entry_fields(&self) -> Vec<Field> {
        let mut fields = Vec::new();
        for y in 0..ROWS {
            let mut x = 0;
            let line: [_; COLUMNS] = std::array::from_fn(|x| self.in_field.has(y * COLUMNS + x));
            for run in line.chunk_by(|a, b| a == b) {
                let length = run.len() as u8;
                fields.extend((!run[0]).then_some(Field { x, y: y as u8, length }));
                x += length;
            }
        }
        fields
    }

    /// Whether any cell lies in a protected field.
    pub fn has_protected_fields(&self) -> bool {
        self.in_field.0 != Marks::NONE.0
    }

    /// Whether the present mode keeps the cursor and edits out of a cell.
    pub(super) fn is_protected(&self, index: usize) -> bool {
        self.modes.protect && (self.in_field.has(index) || self.tabs.has(index))
    }

    /// The same for each cell of line `y`.
    pub(super) fn protected(&self, y: usize) -> Line {
        if self.modes.protect { self.in_field.0[y] | self.tabs.0[y] } else { 0 }
    }

    pub(super) fn reset(&mut self) {
        (self.cursor, self.modes, self.video) = (Position::HOME, Modes::default(), Video::WHITE);
    }

    /// The cell at the cursor and its protected/tabbed bit. The cursor moves on.
    pub(super) fn read(&mut self) -> (Cell, bool) {
        let found = match self.cursor.index().map(|index| self.unprotected_from(index)) {
            None => (self.hidden_cell, false),
            Some(None) => (Cell::CLEAR, true),
            Some(Some(index)) => {
                self.cursor = Position::of(index);
                (self.cells[index], self.in_field.has(index) || self.tabs.has(index))
            }
        };
        self.move_cursor(Control::Right);
        found
    }

    /// Takes a byte from the card or the keyboard.
    pub(super) fn receive(&mut self, byte: u8) {
        match Control::from_byte(byte) {
            None | Some(Control::StartProtect | Control::EndProtect) => self.display(byte),
            Some(control) if let Some(colour) = Colour::selected_by(control) => {
                self.video.colour = colour;
            }
            Some(control) => self.obey(control),
        }
    }

    fn display(&mut self, character: u8) {
        let cell = Cell { character, video: self.video };
        let Some(start) = self.cursor.index() else {
            self.hidden_cell = cell;
            return self.move_cursor(Control::Right);
        };
        let Some(index) = self.unprotected_from(start) else { return };
        self.cursor = Position::of(index);
        if self.modes.insert_page || self.modes.insert_line {
            self.insert_character(if self.modes.insert_page { Reach::Page } else { Reach::Line });
        }
        if self.put(index, cell) {
            self.mark_fields();
        }
        self.move_cursor(if index == CELLS - 1 { Control::LineSkip } else { Control::Right });
    }

    fn obey(&mut self, control: Control) {
        let is_open = !self.modes.protect;
        match control {
            Control::InverseOn | Control::InverseOff => {
                self.video.inverse = control == Control::InverseOn;
            }
            Control::BlinkOn | Control::BlinkOff => self.video.blink = control == Control::BlinkOn,
            Control::ClearScreen => self.clear_screen(),
            Control::ClearUnprotected if is_open => self.clear_screen(),
            Control::ClearUnprotected => self.clear_unprotected(),
            Control::ClearLine => self.clear_to_end(Reach::Line),
            Control::ClearPage => self.clear_to_end(Reach::Page),
            Control::DeleteInLine => self.delete_character(Reach::Line),
            Control::DeleteInPage => self.delete_character(Reach::Page),
            Control::InsertInLine => self.insert_character(Reach::Line),
            Control::InsertInPage => self.insert_character(Reach::Page),
            Control::DeleteLine => self.at_line_start(Self::delete_line),
            Control::InsertLine => self.at_line_start(Self::insert_line),
            Control::ScrollUp if is_open => self.delete_line(0),
            Control::ScrollDown if is_open => self.insert_line(0),
            Control::TabSet | Control::TabClear if is_open => {
                self.set_tab(control == Control::TabSet);
            }
            Control::ProtectMode => {
                self.modes.protect = true;
                self.leave_protected_field();
            }
            Control::InsertLineMode => self.modes.insert_line ^= true,
            Control::InsertPageMode => self.modes.insert_page ^= true,
            Control::ScrollUpMode if is_open => self.modes.scroll_up = true,
            Control::ScrollDownMode if is_open => self.modes.scroll_down = true,
            Control::ClearModes => self.modes = Modes::default(),
            _ => self.move_cursor(control),
        }
    }
}
