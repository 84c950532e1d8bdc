//! The superblock, and the chain of free blocks that starts in it.

use crate::error::Fault;
use crate::inode::INODES_PER_BLOCK;
use crate::{Block, MAX_BLOCKS, Time, field, set_field};

pub(crate) const SUPERBLOCK: u32 = 1;
pub(crate) const FIRST_INODE_BLOCK: u32 = 2;
/// Inode numbers are 16 bits and start at 1.
pub(crate) const MAX_INODE_BLOCKS: u32 = u16::MAX as u32 / INODES_PER_BLOCK;
pub(crate) const NICFREE: usize = 50;

const S_ISIZE: usize = 0;
const S_FSIZE: usize = 2;
pub(crate) const S_NFREE: usize = 6;
const S_NINODE: usize = 208;
const S_TIME: usize = 414;
const S_TFREE: usize = 418;
const S_TINODE: usize = 422;

/// Block 1. It is kept as bytes, so that the fields which we do not use survive an edit.
#[derive(Clone)]
pub(crate) struct Superblock(pub(crate) Block);

impl Superblock {
    pub(crate) fn new(first_data_block: u32, blocks: u32) -> Self {
        let mut block = [0; _];
        set_field(&mut block, S_ISIZE, 2, first_data_block);
        set_field(&mut block, S_FSIZE, 4, blocks);
        Self(block)
    }

    /// There is no magic number, so the two sizes are all there is to go by.
    pub(crate) fn is_plausible(&self) -> bool {
        let inode_blocks = self.first_data_block().saturating_sub(FIRST_INODE_BLOCK);
        (1..=MAX_INODE_BLOCKS + 1).contains(&inode_blocks)
            && (self.first_data_block() + 1..=MAX_BLOCKS).contains(&self.blocks())
    }

    pub(crate) fn first_data_block(&self) -> u32 {
        field(&self.0, S_ISIZE, 2)
    }

    pub(crate) fn blocks(&self) -> u32 {
        field(&self.0, S_FSIZE, 4)
    }

    pub(crate) fn inodes(&self) -> u16 {
        let room = (self.first_data_block() - FIRST_INODE_BLOCK) * INODES_PER_BLOCK;
        u16::try_from(room).unwrap_or(u16::MAX)
    }

    pub(crate) fn time(&self) -> Time {
        Time(field(&self.0, S_TIME, 4))
    }

    /// Records an edit. The cache of free inodes is emptied; a kernel refills it by searching.
    pub(crate) fn update(&mut self, free: &FreeList, blocks: u32, inodes: u16, time: Time) {
        free.encode(&mut self.0[S_NFREE..]);
        set_field(&mut self.0, S_NINODE, 2, 0u16);
        set_field(&mut self.0, S_TIME, 4, time.0);
        set_field(&mut self.0, S_TFREE, 4, blocks);
        set_field(&mut self.0, S_TINODE, 2, inodes);
    }
}

/// One link of the free chain: a stack of free blocks. The bottom one holds the next link, or is 0.
pub(crate) struct FreeList(pub(crate) Vec<u32>);

impl FreeList {
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, Fault> {
        let count = field(bytes, 0, 2);
        if count as usize > NICFREE {
            return Err(Fault::WildCount { found: count, limit: NICFREE });
        }
        Ok(Self((0..count as usize).map(|index| field(bytes, 2 + 4 * index, 4)).collect()))
    }

    pub(crate) fn encode(&self, bytes: &mut [u8]) {
        set_field(bytes, 0, 2, self.0.len() as u16);
        for index in 0..NICFREE {
            set_field(bytes, 2 + 4 * index, 4, self.0.get(index).copied().unwrap_or(0));
        }
    }
}
