//! The control characters that clear and move what is on the screen (appendix B, 81 to 88).
//!
//! Tab marks stay where they are when characters move, and go with whole lines.

use std::ops::Range;

use oldiron_dcichain::{CELLS, COLUMNS, Cell, Control, Position};

use super::screen::{Reach, Screen};

impl Screen {
    pub(super) fn clear_screen(&mut self) {
        self.cells.fill(Cell::CLEAR);
        self.tabs.fill(false);
        self.in_field.fill(false);
        self.cursor = Position::HOME;
    }

    pub(super) fn clear_unprotected(&mut self) {
        self.clear(0..CELLS);
        self.move_cursor(Control::Home);
    }

    pub(super) fn clear_to_end(&mut self, reach: Reach) {
        self.clear(self.stretch(reach, |index| self.modes.protect && self.in_field[index]));
    }

    fn clear(&mut self, cells: Range<usize>) {
        for index in cells {
            if !self.is_protected(index) {
                self.cells[index] = Cell::CLEAR;
            }
        }
        self.mark_fields();
    }

    pub(super) fn delete_character(&mut self, reach: Reach) {
        self.shift(reach, |cells| pull(cells, 1, Cell::CLEAR));
    }

    pub(super) fn insert_character(&mut self, reach: Reach) {
        self.shift(reach, |cells| push(cells, 1, Cell::CLEAR));
    }

    fn shift(&mut self, reach: Reach, shift: fn(&mut [Cell])) {
        let stretch = self.stretch(reach, |index| self.is_protected(index));
        if !stretch.is_empty() {
            shift(&mut self.cells[stretch]);
            self.mark_fields();
        }
    }

    /// The cells from the cursor to the end of `reach`, or to the first that `stops`.
    fn stretch(&self, reach: Reach, stops: impl Fn(usize) -> bool) -> Range<usize> {
        let Some(start) = self.cursor.index() else { return 0..0 };
        let end = match reach {
            Reach::Line => (start + 1).next_multiple_of(COLUMNS),
            Reach::Page => CELLS,
        };
        start..(start..end).find(|&index| stops(index)).unwrap_or(end)
    }

    pub(super) fn at_line_start(&mut self, edit: fn(&mut Self, usize)) {
        if self.cursor.index().is_some() {
            self.cursor.x = 0;
            edit(self, self.cursor.y.into());
        }
    }

    pub(super) fn delete_line(&mut self, line: usize) {
        pull(&mut self.cells[line * COLUMNS..], COLUMNS, Cell::CLEAR);
        pull(&mut self.tabs[line * COLUMNS..], COLUMNS, false);
        self.mark_fields();
    }

    pub(super) fn insert_line(&mut self, line: usize) {
        push(&mut self.cells[line * COLUMNS..], COLUMNS, Cell::CLEAR);
        push(&mut self.tabs[line * COLUMNS..], COLUMNS, false);
        self.mark_fields();
    }

    pub(super) fn set_tab(&mut self, is_set: bool) {
        if let Some(index) = self.cursor.index() {
            self.tabs[index] = is_set;
        }
    }

    /// Protects each start symbol and what follows, through the next end symbol or the last cell.
    pub(super) fn mark_fields(&mut self) {
        let mut is_inside = false;
        for (cell, in_field) in self.cells.iter().zip(&mut self.in_field) {
            *in_field = is_inside || cell.character == Control::StartProtect as u8;
            is_inside = *in_field && cell.character != Control::EndProtect as u8;
        }
    }
}

/// Drops the first `count` items, and makes them up at the end.
fn pull<T: Copy>(items: &mut [T], count: usize, filler: T) {
    items[..count].fill(filler);
    items.rotate_left(count);
}

/// Drops the last `count` items, and makes them up at the start.
fn push<T: Copy>(items: &mut [T], count: usize, filler: T) {
    items.rotate_right(count);
    items[..count].fill(filler);
}
