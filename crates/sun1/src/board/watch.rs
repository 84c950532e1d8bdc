//! A record of what the processor does to the board, kept while something is watching.

/// An operand access, as a debugger's watchpoint sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    /// The virtual address.
    pub address: u32,
    /// One byte or two.
    pub length: u32,
    /// Whether it wrote.
    pub write: bool,
}

#[derive(Default)]
pub(crate) struct Watch {
    pub accesses: Vec<Access>,
    /// Each byte of memory that was written, by its offset, with what it held before.
    pub overwritten: Vec<(usize, u8)>,
    /// A digest of the data that was read, whatever its order.
    pub digest: u64,
    /// Something happened that would not happen again in the same way.
    pub disturbed: bool,
}

impl Watch {
    pub(crate) fn mix(&mut self, value: u64) {
        let spread = value.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.digest = self.digest.wrapping_add(spread ^ spread >> 29);
    }

    /// Whether `memory` is as it was when the watch began.
    pub(crate) fn is_restored(&self, memory: &[u8]) -> bool {
        self.overwritten.iter().enumerate().all(|(index, &(offset, old))| {
            memory[offset] == old
                || self.overwritten[..index].iter().any(|earlier| earlier.0 == offset)
        })
    }
}
