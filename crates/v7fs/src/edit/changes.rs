//! The outcome of an edit.

use std::io::{self, Read, Write};

use crate::overlay::Overlay;
use crate::{BLOCK_SIZE, Block};

/// The blocks that an [`Editor`](crate::Editor) wrote.
pub struct Changes {
    pub(super) blocks: u32,
    pub(super) written: Overlay,
}

impl Changes {
    /// Copies the disk `old` to `new`, with the changes made to the file system at block `offset`.
    ///
    /// If `old` ends before the file system does, zeros stand for the rest of it.
    pub fn apply(&self, offset: u64, mut old: impl Read, mut new: impl Write) -> io::Result<()> {
        let mut done = 0;
        for (number, block) in self.written.blocks() {
            let number = offset.saturating_add(number.into());
            copy_blocks(number - done, &mut old, &mut new)?;
            copy_blocks(1, &mut old, &mut io::sink())?;
            new.write_all(block)?;
            done = number + 1;
        }
        copy_blocks(offset + u64::from(self.blocks) - done, &mut old, &mut new)?;
        io::copy(&mut old, &mut new).map(drop)
    }
}

fn copy_blocks(count: u64, from: &mut impl Read, to: &mut impl Write) -> io::Result<()> {
    let mut block = [0; BLOCK_SIZE];
    (0..count).try_for_each(|_| {
        fill(from, &mut block)?;
        to.write_all(&block)
    })
}

/// Reads a block, or what is left followed by zeros, and says how many bytes were read.
pub(super) fn fill(from: &mut (impl Read + ?Sized), block: &mut Block) -> io::Result<usize> {
    let mut count = 0;
    while count < BLOCK_SIZE {
        match from.read(&mut block[count..]) {
            Ok(0) => break,
            Ok(more) => count += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    block[count..].fill(0);
    Ok(count)
}
