//! Taking and giving back blocks and inodes, as the kernel does.

use std::io;
use std::ops::Range;

use super::Changes;
use crate::contents::{BlockSet, NINDIR, depth};
use crate::inode::{INODE_SIZE, ROOT};
use crate::superblock::{FreeList, NICFREE, S_NFREE, SUPERBLOCK};
use crate::volume::inode_place;
use crate::{Block, Error, FileSystem, Inode, Result, Time, field, set_field};

/// The most blocks whose free list is laid out as mkfs(1) does it: 512 MiB, more than real disks had.
const LARGEST_USUAL: usize = 1 << 20;

/// A file system, with an account of its free space.
///
/// The `path` that a method takes is the file that an error is to name.
pub(super) struct Space<'a> {
    pub(super) fs: FileSystem<'a>,
    free: FreeList,
    free_blocks: u32,
    free_inodes: u16,
    /// No inode below this one is free.
    search_from: u16,
}

impl<'a> Space<'a> {
    pub(super) fn new(fs: FileSystem<'a>, free_blocks: u32, free_inodes: u16) -> Result<Self> {
        let free = free_list(&fs.superblock.0[S_NFREE..])?;
        Ok(Self { fs, free, free_blocks, free_inodes, search_from: ROOT })
    }

    pub(super) fn write(&mut self, number: u32, block: &Block) -> io::Result<()> {
        self.fs.written.insert(number, block)
    }

    pub(super) fn patch(&mut self, number: u32, change: impl FnOnce(&mut Block)) -> io::Result<()> {
        let mut block = self.fs.block(number)?;
        change(&mut block);
        self.write(number, &block)
    }

    pub(super) fn store(&mut self, inode: &Inode) -> io::Result<()> {
        let (number, offset) = inode_place(inode.number);
        self.patch(number, |block| inode.encode(&mut block[offset..][..INODE_SIZE]))
    }

    /// A block of zeros.
    fn take_block(&mut self, path: &[u8]) -> Result<u32> {
        let Some(number) = self.free.0.pop_if(|&mut number| number != 0) else {
            return Err(Error::NoBlocks(path.to_vec(), self.fs.blocks()));
        };
        if self.free.0.is_empty() {
            self.free = free_list(&self.fs.block(number)?)?;
        }
        self.free_blocks -= 1;
        self.write(number, &[0; _])?;
        Ok(number)
    }

    /// Makes the free list of a new file system. Every 50th block is a link of the chain. In a very
    /// large one those lie together at the end, so that all before them can be a hole in the image.
    pub(super) fn give_all(&mut self, blocks: Range<u32>) -> io::Result<()> {
        let apart = if blocks.len() > LARGEST_USUAL { blocks.len() / NICFREE } else { 0 };
        let boundary = blocks.end - apart as u32;
        let (mut others, mut links) = (blocks.start..boundary, boundary..blocks.end);
        loop {
            let link = (self.free.0.len() == NICFREE).then(|| links.next_back()).flatten();
            let Some(block) = link.or_else(|| others.next_back()) else { return Ok(()) };
            self.give_block(block)?;
        }
    }

    fn give_block(&mut self, number: u32) -> io::Result<()> {
        if self.free.0.is_empty() {
            self.free.0.push(0);
        }
        if self.free.0.len() == NICFREE {
            let mut link = [0; _];
            self.free.encode(&mut link);
            self.write(number, &link)?;
            self.free.0.clear();
        }
        self.free.0.push(number);
        self.free_blocks += 1;
        Ok(())
    }

    /// A blank inode, which the caller must store before it takes another.
    pub(super) fn take_inode(&mut self, path: &[u8]) -> Result<Inode> {
        for number in self.search_from..=self.fs.inodes() {
            if self.fs.inode(number)?.is_free() {
                self.search_from = number;
                self.free_inodes -= 1;
                return Ok(Inode::free(number));
            }
        }
        Err(Error::NoInodes(path.to_vec(), self.fs.inodes()))
    }

    /// Frees an inode and its blocks.
    pub(super) fn give_inode(&mut self, inode: &Inode) -> io::Result<()> {
        let map = self.fs.map(inode, &mut BlockSet::default())?;
        let mut blocks = map.indirect;
        blocks.try_reserve_exact(map.data.len())?;
        blocks.extend(map.data.iter().map(|&(_, block)| block));
        // The last block given is the first taken.
        blocks.sort_unstable();
        for &block in blocks.iter().rev() {
            self.give_block(block)?;
        }
        self.search_from = self.search_from.min(inode.number);
        self.free_inodes += 1;
        self.store(&Inode::free(inode.number))
    }

    /// The disk block for block `place` of a file, taken now if the file has none there.
    pub(super) fn block_of(&mut self, inode: &mut Inode, place: u32, path: &[u8]) -> Result<u32> {
        let (address, within) = address_of(place).ok_or_else(|| Error::TooLong(path.to_vec()))?;
        if inode.addresses[address] == 0 {
            inode.addresses[address] = self.take_block(path)?;
        }
        let mut block = inode.addresses[address];
        for level in (0..depth(address)).rev() {
            let (table, offset) = (block, 4 * (within / NINDIR.pow(level) % NINDIR) as usize);
            block = field(&self.fs.block(table)?, offset, 4);
            if block == 0 {
                block = self.take_block(path)?;
                self.patch(table, |table| set_field(table, offset, 4, block))?;
            }
        }
        Ok(block)
    }

    pub(super) fn finish(mut self, now: Time) -> io::Result<Changes> {
        let mut superblock = self.fs.superblock.clone();
        superblock.update(&self.free, self.free_blocks, self.free_inodes, now);
        self.write(SUPERBLOCK, &superblock.0)?;
        Ok(Changes { blocks: self.fs.blocks(), written: self.fs.written })
    }
}

fn free_list(bytes: &[u8]) -> Result<FreeList> {
    FreeList::decode(bytes).map_err(|fault| fault.at("the free list").into())
}

/// Which of an inode's addresses leads to block `place`, and the block's place under it.
fn address_of(mut place: u32) -> Option<(usize, u32)> {
    for address in 0..Inode::default().addresses.len() {
        match place.checked_sub(NINDIR.pow(depth(address))) {
            Some(rest) => place = rest,
            None => return Some((address, place)),
        }
    }
    None
}
