//! Characters in order, with breaks among them.

use std::collections::VecDeque;

/// What came off the front of a line's input or output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taken {
    /// So many bytes; 0 if there are none now.
    Bytes(usize),
    /// A break.
    Break,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    bytes: VecDeque<u8>,
    /// For each break, how many bytes were ever queued before it.
    breaks: VecDeque<u64>,
    taken: u64,
}

impl Queue {
    /// A break takes the room of a character.
    pub(super) fn len(&self) -> usize {
        self.bytes.len() + self.breaks.len()
    }

    pub(super) fn extend(&mut self, bytes: impl IntoIterator<Item = u8>) {
        self.bytes.extend(bytes);
    }

    pub(super) fn push_break(&mut self) {
        self.breaks.push_back(self.taken + self.bytes.len() as u64);
    }

    /// Takes a break, or appends to `to` up to `limit` of the bytes before the next.
    pub(super) fn take(&mut self, limit: usize, to: &mut Vec<u8>) -> Taken {
        if limit > 0 && self.breaks.pop_front_if(|place| *place == self.taken).is_some() {
            return Taken::Break;
        }
        let run = self.breaks.front().map_or(self.bytes.len(), |at| (at - self.taken) as usize);
        let count = run.min(limit);
        to.extend(self.bytes.drain(..count));
        self.taken += count as u64;
        Taken::Bytes(count)
    }
}
