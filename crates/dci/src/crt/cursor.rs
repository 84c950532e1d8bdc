//! The control characters that move the cursor (appendix B, 89 to 96).

use oldiron_dcichain::{CELLS, COLUMNS, Control, Position, ROWS};

use super::Screen;
use super::marks::{self, Line};

impl Screen {
    /// Obeys `control` if it is a cursor movement.
    pub(super) fn move_cursor(&mut self, control: Control) {
        let target = match (control, self.cursor.index()) {
            (Control::Home, _) => self.unprotected_from(0).or(Some(0)),
            (_, None) => return self.move_off_screen(control),
            (Control::Right, Some(here)) => self.unprotected_from(here + 1),
            (Control::Left, Some(here)) => {
                let last = |cells| marks::last(cells, |y| !self.protected(y));
                last(0..here).or_else(|| last(here..CELLS))
            }
            (Control::Tab, Some(here)) => {
                marks::first(here + 1..CELLS, |y| self.tab_stops(y)).or(Some(CELLS - 1))
            }
            (Control::BackTab, Some(here)) => {
                marks::last(0..here, |y| self.tab_stops(y)).or(Some(0))
            }
            (Control::LineSkip, Some(_)) => {
                let line = self.line_after_scrolling(1);
                self.unprotected_from(line * COLUMNS)
            }
            (Control::Up, _) => self.along(0, -1),
            (Control::UpLeft, _) => self.along(-1, -1),
            (Control::UpRight, _) => self.along(1, -1),
            (Control::Down, _) => self.along(0, 1),
            (Control::DownLeft, _) => self.along(-1, 1),
            (Control::DownRight, _) => self.along(1, 1),
            _ => None,
        };
        self.cursor = target.map_or(self.cursor, Position::of);
    }

    /// Off the screen only X counts, which is all that the driver's `GET_VID` needs.
    fn move_off_screen(&mut self, control: Control) {
        match control {
            Control::Right => self.cursor.x = (self.cursor.x + 1).min(0x7F),
            Control::Left => self.cursor.x = self.cursor.x.saturating_sub(1),
            _ => {}
        }
    }

    pub(super) fn leave_protected_field(&mut self) {
        let target = self.cursor.index().and_then(|here| self.unprotected_from(here));
        self.cursor = target.map_or(self.cursor, Position::of);
    }

    /// The first cell from `start` on, wrapping, that is not protected.
    pub(super) fn unprotected_from(&self, start: usize) -> Option<usize> {
        let first = |cells| marks::first(cells, |y| !self.protected(y));
        let here = Some(start % CELLS).filter(|&index| !self.is_protected(index));
        here.or_else(|| first(start..CELLS)).or_else(|| first(0..start))
    }

    /// The tab marks of line `y` or, in protect mode, its free cells that follow protected ones.
    fn tab_stops(&self, y: usize) -> Line {
        if !self.modes.protect {
            return self.tabs.0[y];
        }
        let carried = y.checked_sub(1).map_or(0, |above| self.protected(above) >> (COLUMNS - 1));
        (self.protected(y) << 1 | carried) & !self.protected(y)
    }

    /// The first unprotected cell in a direction. Columns and lines wrap separately.
    fn along(&mut self, right: isize, down: isize) -> Option<usize> {
        /// Every such path is back at its start after this many steps.
        const CIRCUIT: isize = 144;
        let (x, y) = (isize::from(self.cursor.x) + right, self.line_after_scrolling(down) as isize);
        let mut path = (0..CIRCUIT).map(|n| {
            let column = (x + n * right).rem_euclid(COLUMNS as isize) as usize;
            (y + n * down).rem_euclid(ROWS as isize) as usize * COLUMNS + column
        });
        path.find(|&index| !self.is_protected(index))
    }

    /// The line above or below. At the edge, a scroll mode moves the page instead of wrapping.
    fn line_after_scrolling(&mut self, down: isize) -> usize {
        let line = usize::from(self.cursor.y);
        match down {
            1 if line == ROWS - 1 && self.modes.scroll_up && !self.modes.protect => {
                self.delete_line(0);
            }
            -1 if line == 0 && self.modes.scroll_down && !self.modes.protect => self.insert_line(0),
            _ => return (line + ROWS).wrapping_add_signed(down) % ROWS,
        }
        line
    }
}
