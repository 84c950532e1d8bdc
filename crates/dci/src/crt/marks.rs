//! A bit for each cell. One character can start a search or a shift of the whole screen, so these
//! go a line at a time.

use std::ops::Range;

use oldiron_dcichain::{COLUMNS, ROWS};

/// The marks of one line, with column 0 in bit 0.
pub(super) type Line = u128;

const FULL: Line = (1 << COLUMNS) - 1;

#[derive(Clone, Debug)]
pub(super) struct Marks(pub(super) [Line; ROWS]);

impl Marks {
    pub(super) const NONE: Self = Self([0; ROWS]);

    pub(super) fn has(&self, index: usize) -> bool {
        self.0[index / COLUMNS] >> (index % COLUMNS) & 1 != 0
    }

    pub(super) fn set(&mut self, index: usize, is_set: bool) {
        let (line, x) = (&mut self.0[index / COLUMNS], index % COLUMNS);
        *line = *line & !(1 << x) | Line::from(is_set) << x;
    }

    /// Moves the marks in `cells` on by one cell. The last is lost.
    pub(super) fn push(&mut self, cells: Range<usize>) {
        let mut carry = 0;
        for (y, mask) in lines(cells) {
            let moved = (self.0[y] & mask) << 1 | carry;
            (self.0[y], carry) = (self.0[y] & !mask | moved & mask, moved >> COLUMNS);
        }
    }

    /// Moves the marks in `cells` back by one cell. The first is lost.
    pub(super) fn pull(&mut self, cells: Range<usize>) {
        let mut carry = 0;
        for (y, mask) in lines(cells).rev() {
            let marks = self.0[y] & mask | carry << COLUMNS;
            (self.0[y], carry) = (self.0[y] & !mask | marks >> 1 & mask, marks & 1);
        }
    }

    /// Marks each of `starts` and what follows, through the next of `ends` or the last cell.
    pub(super) fn span(&mut self, starts: &Self, ends: &Self) {
        // In this sum a start generates a carry, an end absorbs it, and any other cell passes it on.
        let mut carry = 0;
        for ((line, start), end) in self.0.iter_mut().zip(&starts.0).zip(&ends.0) {
            let passes = !end & FULL;
            let sum = passes + start + carry;
            (*line, carry) = ((sum ^ passes ^ start | start) & FULL, sum >> COLUMNS);
        }
    }
}

/// The first of `cells` that is marked, where `line` gives the marks of a line.
pub(super) fn first(cells: Range<usize>, line: impl Fn(usize) -> Line) -> Option<usize> {
    let (y, marks) = lines(cells).map(|(y, mask)| (y, line(y) & mask)).find(|it| it.1 != 0)?;
    Some(y * COLUMNS + marks.trailing_zeros() as usize)
}

/// The last of `cells` that is marked.
pub(super) fn last(cells: Range<usize>, line: impl Fn(usize) -> Line) -> Option<usize> {
    let (y, marks) = lines(cells).map(|(y, mask)| (y, line(y) & mask)).rfind(|it| it.1 != 0)?;
    Some(y * COLUMNS + marks.ilog2() as usize)
}

/// Each line that `cells` reach, and their columns in it.
fn lines(cells: Range<usize>) -> impl DoubleEndedIterator<Item = (usize, Line)> {
    let (top, bottom) = (cells.start / COLUMNS, cells.end / COLUMNS);
    let (head, tail) = (FULL << (cells.start % COLUMNS) & FULL, (1 << (cells.end % COLUMNS)) - 1);
    (top..cells.end.div_ceil(COLUMNS)).map(move |y| {
        (y, if y == top { head } else { FULL } & if y == bottom { tail } else { FULL })
    })
}

#[cfg(test)]
mod tests {
    use oldiron_dcichain::CELLS;

    use super::*;

    fn marks(is_marked: impl Fn(usize) -> bool) -> Marks {
        let mut marks = Marks::NONE;
        (0..CELLS).for_each(|index| marks.set(index, is_marked(index)));
        marks
    }

    #[test]
    fn searches_and_shifts_agree_with_a_cell_at_a_time() {
        let edges = [0, 1, 70, 71, 72, 73, 143, 144, 1000, CELLS - 72, CELLS - 1, CELLS];
        let ranges = edges.iter().flat_map(|&start| edges.map(|end| start..end.max(start)));
        for (cells, period) in ranges.flat_map(|cells| [1, 2, 71, 500].map(|n| (cells.clone(), n)))
        {
            let old = |index: usize| index.is_multiple_of(period);
            let (mut pushed, mut pulled) = (marks(old), marks(old));
            assert_eq!(first(cells.clone(), |y| pushed.0[y]), cells.clone().find(|&i| old(i)));
            assert_eq!(last(cells.clone(), |y| pushed.0[y]), cells.clone().rfind(|&i| old(i)));
            pushed.push(cells.clone());
            pulled.pull(cells.clone());
            let moved = |to, from| {
                if cells.contains(&to) { cells.contains(&from) && old(from) } else { old(to) }
            };
            assert_eq!(pushed.0, marks(|i| moved(i, i.wrapping_sub(1))).0, "{cells:?}");
            assert_eq!(pulled.0, marks(|i| moved(i, i + 1)).0, "{cells:?}");
        }
    }

    #[test]
    fn a_span_runs_from_a_start_through_the_next_end() {
        let starts = marks(|i| [3, 5, 71, 144, 3000].contains(&i));
        let ends = marks(|i| [1, 6, 7, 143, 216].contains(&i));
        let mut spans = Marks::NONE;
        spans.span(&starts, &ends);
        assert_eq!(spans.0, marks(|i| matches!(i, 3..=6 | 71..=216 | 3000..)).0);
    }
}
