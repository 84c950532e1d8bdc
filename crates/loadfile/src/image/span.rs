//! Ranges of addresses.

use std::fmt;

/// The addresses from `start` up to but not including `end`, which may be 4 GiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The first address.
    pub start: u64,
    /// The address after the last.
    pub end: u64,
}

impl Span {
    /// The whole 32-bit address space.
    pub const ALL: Self = Self { start: 0, end: 1 << 32 };

    /// The `length` addresses from `start`.
    pub fn at(start: impl Into<u64>, length: u64) -> Self {
        let start = start.into();
        Self { start, end: start.saturating_add(length) }
    }

    /// How many addresses it holds.
    pub fn len(self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    /// Whether it holds none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The addresses that are in both, which may be none.
    #[must_use]
    pub fn within(self, other: Self) -> Self {
        Self { start: self.start.max(other.start), end: self.end.min(other.end) }
    }
}

/// The first and the last address, as in `0x100-0x1FF`.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:#X}-{:#X}", self.start, self.end.saturating_sub(1)))
    }
}
