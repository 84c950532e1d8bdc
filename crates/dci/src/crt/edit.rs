//! The control characters that clear and move what is on the screen (appendix B, 81 to 88).
//!
//! Tab marks stay where they are when characters move, and go with whole lines.

use std::ops::Range;

use oldiron_dcichain::{CELLS, COLUMNS, Cell, Control, Position};

use super::marks::{self, Line, Marks};
use super::screen::{Reach, Screen};

impl Screen {
    pub(super) fn clear_screen(&mut self) {
        self.cells.fill(Cell::CLEAR);
        [self.tabs, self.starts, self.ends, self.in_field] = [Marks::NONE; 4];
        self.cursor = Position::HOME;
    }

    pub(super) fn clear_unprotected(&mut self) {
        self.clear(0..CELLS);
        self.move_cursor(Control::Home);
    }

    pub(super) fn clear_to_end(&mut self, reach: Reach) {
        self.clear(
            self.stretch(reach, |y| if self.modes.protect { self.in_field.0[y] } else { 0 }),
        );
    }

    fn clear(&mut self, cells: Range<usize>) {
        for index in cells {
            if !self.is_protected(index) {
                self.put(index, Cell::CLEAR);
            }
        }
        self.mark_fields();
    }

    /// Replaces a cell, and tells whether that calls for [`Screen::mark_fields`].
    pub(super) fn put(&mut self, index: usize, cell: Cell) -> bool {
        let old = std::mem::replace(&mut self.cells[index], cell);
        let has_symbol = old.is_field_symbol() || cell.is_field_symbol();
        if has_symbol {
            self.starts.set(index, cell.character == Control::StartProtect as u8);
            self.ends.set(index, cell.character == Control::EndProtect as u8);
        }
        has_symbol
    }

    pub(super) fn delete_character(&mut self, reach: Reach) {
        self.shift(reach, pull, Marks::pull);
    }

    pub(super) fn insert_character(&mut self, reach: Reach) {
        self.shift(reach, push, Marks::push);
    }

    fn shift(
        &mut self,
        reach: Reach,
        cells: fn(&mut [Cell], usize, Cell),
        symbols: fn(&mut Marks, Range<usize>),
    ) {
        let stretch = self.stretch(reach, |y| self.protected(y));
        if !stretch.is_empty() {
            symbols(&mut self.starts, stretch.clone());
            symbols(&mut self.ends, stretch.clone());
            cells(&mut self.cells[stretch], 1, Cell::CLEAR);
            self.mark_fields();
        }
    }

    /// The cells from the cursor to the end of `reach`, or to the first that `stops` marks.
    fn stretch(&self, reach: Reach, stops: impl Fn(usize) -> Line) -> Range<usize> {
        let Some(start) = self.cursor.index() else { return 0..0 };
        let end = match reach {
            Reach::Line => (start + 1).next_multiple_of(COLUMNS),
            Reach::Page => CELLS,
        };
        start..marks::first(start..end, stops).unwrap_or(end)
    }

    pub(super) fn at_line_start(&mut self, edit: fn(&mut Self, usize)) {
        if self.cursor.index().is_some() {
            self.cursor.x = 0;
            edit(self, self.cursor.y.into());
        }
    }

    pub(super) fn delete_line(&mut self, line: usize) {
        pull(&mut self.cells[line * COLUMNS..], COLUMNS, Cell::CLEAR);
        for marks in [&mut self.tabs, &mut self.starts, &mut self.ends] {
            pull(&mut marks.0[line..], 1, 0);
        }
        self.mark_fields();
    }

    pub(super) fn insert_line(&mut self, line: usize) {
        push(&mut self.cells[line * COLUMNS..], COLUMNS, Cell::CLEAR);
        for marks in [&mut self.tabs, &mut self.starts, &mut self.ends] {
            push(&mut marks.0[line..], 1, 0);
        }
        self.mark_fields();
    }

    pub(super) fn set_tab(&mut self, is_set: bool) {
        if let Some(index) = self.cursor.index() {
            self.tabs.set(index, is_set);
        }
    }

    /// Protects each start symbol and what follows, through the next end symbol or the last cell.
    pub(super) fn mark_fields(&mut self) {
        self.in_field.span(&self.starts, &self.ends);
    }
}

/// Drops the first `count` items, and makes them up at the end.
fn pull<T: Copy>(items: &mut [T], count: usize, filler: T) {
    let kept = items.len() - count;
    items.copy_within(count.., 0);
    items[kept..].fill(filler);
}

/// Drops the last `count` items, and makes them up at the start.
fn push<T: Copy>(items: &mut [T], count: usize, filler: T) {
    items.copy_within(..items.len() - count, count);
    items[..count].fill(filler);
}
