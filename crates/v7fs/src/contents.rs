//! From an inode to its bytes: ten direct blocks, then single, double and triple indirection.

use std::collections::HashMap;
use std::io::{self, Read};

use crate::error::Fault;
use crate::{BLOCK_SIZE, Damage, FileSystem, Inode, Result, field};

pub(crate) const DIRECT: usize = 10;
/// The block numbers in an indirect block.
pub(crate) const NINDIR: u32 = 128;

/// For each of an inode's addresses, how many indirect blocks lie between it and the data.
pub(crate) fn depth(address: usize) -> u32 {
    (address + 1).saturating_sub(DIRECT) as u32
}

/// A set of block numbers, which costs nothing for the parts of a disk that it does not touch.
#[derive(Default)]
pub(crate) struct BlockSet(HashMap<u32, u64>);

impl BlockSet {
    /// Whether `block` is new.
    pub(crate) fn insert(&mut self, block: u32) -> bool {
        let (word, bit) = (self.0.entry(block / 64).or_default(), 1 << (block % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    pub(crate) fn contains(&self, block: u32) -> bool {
        self.0.get(&(block / 64)).is_some_and(|word| word >> (block % 64) & 1 == 1)
    }
}

/// Where a file's blocks are.
#[derive(Default)]
pub(crate) struct Map {
    /// Each data block's place in the file and on the disk, in order. Holes are left out.
    pub(crate) data: Vec<(u32, u32)>,
    pub(crate) indirect: Vec<u32>,
    /// The file's size, less any part that no block accounts for.
    pub(crate) length: u32,
    /// The first thing found wrong. A wild indirect block would give 128 more.
    pub(crate) fault: Option<Fault>,
}

struct Mapper<'a> {
    fs: &'a FileSystem<'a>,
    seen: &'a mut BlockSet,
    map: Map,
    /// The place in the file after the last data block, readable or not.
    end: u32,
}

impl Mapper<'_> {
    fn follow(&mut self, block: u32, depth: u32, place: u32) -> io::Result<()> {
        if block == 0 {
            return Ok(());
        }
        if depth == 0 {
            self.end = place + 1;
        }
        let fault = self.fs.misplaced(block);
        let fault =
            fault.or_else(|| (!self.seen.insert(block)).then_some(Fault::SharedBlock(block)));
        if let Some(fault) = fault {
            self.map.fault.get_or_insert(fault);
        } else if depth == 0 {
            self.map.data.try_reserve(1)?;
            self.map.data.push((place, block));
        } else {
            self.map.indirect.push(block);
            let table = self.fs.block(block)?;
            for index in 0..NINDIR {
                let place = place + index * NINDIR.pow(depth - 1);
                self.follow(field(&table, 4 * index as usize, 4), depth - 1, place)?;
            }
        }
        Ok(())
    }
}

impl FileSystem<'_> {
    /// Follows no block that is in `seen`, and adds the rest, so that no damage can make it loop.
    pub(crate) fn map(&self, inode: &Inode, seen: &mut BlockSet) -> io::Result<Map> {
        if !inode.has_blocks() {
            return Ok(Map::default());
        }
        let mut mapper = Mapper { fs: self, seen, map: Map::default(), end: 0 };
        let mut place = 0;
        for (index, &block) in inode.addresses.iter().enumerate() {
            mapper.follow(block, depth(index), place)?;
            place += NINDIR.pow(depth(index));
        }
        // V7 lengthens a file only by writing to it, so a file never ends in a hole.
        let (mut map, end) = (mapper.map, mapper.end * BLOCK_SIZE as u32);
        map.length = inode.size.min(end);
        if inode.size > end {
            map.fault.get_or_insert(Fault::WildSize { size: inode.size, end });
        }
        Ok(map)
    }

    /// Opens a file for reading. Holes, and the blocks that damage has lost, read as zeros.
    pub fn contents(&self, inode: &Inode) -> Result<Contents<'_>> {
        let map = self.map(inode, &mut BlockSet::default())?;
        Ok(Contents { fs: self, map, position: 0, next: 0 })
    }
}

/// The bytes of a file.
pub struct Contents<'a> {
    fs: &'a FileSystem<'a>,
    map: Map,
    position: u32,
    /// The first of the map's data blocks that is not behind `position`.
    next: usize,
}

impl Contents<'_> {
    /// How many bytes it gives in all: the file's size, unless that is damaged.
    pub fn length(&self) -> u32 {
        self.map.length
    }

    /// What keeps the file, which is called `path`, from being read whole.
    pub fn damage(&self, path: &[u8]) -> Option<Damage> {
        self.map.fault.clone().map(|fault| fault.at_path(path))
    }
}

impl Read for Contents<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min((self.map.length - self.position) as usize);
        let mut rest = &mut buffer[..count];
        while !rest.is_empty() {
            let (place, within) =
                (self.position / BLOCK_SIZE as u32, self.position as usize % BLOCK_SIZE);
            self.next += usize::from(self.map.data.get(self.next).is_some_and(|at| at.0 < place));
            let block = match self.map.data.get(self.next) {
                Some(&(at, block)) if at == place => self.fs.block(block)?,
                _ => [0; _],
            };
            let (part, later) = rest.split_at_mut(rest.len().min(BLOCK_SIZE - within));
            part.copy_from_slice(&block[within..][..part.len()]);
            self.position += part.len() as u32;
            rest = later;
        }
        Ok(count)
    }
}
