//! Checking that the inodes, the directories and the free chain agree.

use std::collections::HashMap;

use crate::contents::BlockSet;
use crate::error::Fault;
use crate::inode::{BAD_BLOCKS, ROOT};
use crate::superblock::{FreeList, S_NFREE};
use crate::{Damage, Error, FileSystem, Inode, Result, path};

const MAX_LISTED: usize = 1000;
const FREE_LIST: &str = "the free list";

/// What [`FileSystem::check`] found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The inodes in use, the root's and that of the bad blocks included.
    pub files: u16,
    /// The blocks in files and directories, indirect ones included.
    pub used_blocks: u32,
    /// The blocks on the free list.
    pub free_blocks: u32,
    /// The faults, up to a thousand.
    pub damage: Vec<Damage>,
    /// How many faults there are in all.
    pub faults: u64,
    /// The first fault that is not harmless.
    pub(crate) harm: Option<Damage>,
}

impl Report {
    fn add(&mut self, damage: Damage) {
        self.faults += 1;
        if self.harm.is_none() && !damage.is_harmless() {
            self.harm = Some(damage.clone());
        }
        if self.damage.len() < MAX_LISTED {
            self.damage.push(damage);
        }
    }
}

/// What the tree says of an inode.
#[derive(Default)]
struct Naming {
    links: u32,
    first_path: Vec<u8>,
}

struct Checker<'a> {
    fs: &'a FileSystem<'a>,
    report: Report,
    /// The blocks found so far in a file or on the free list.
    seen: BlockSet,
}

impl FileSystem<'_> {
    /// Looks for what fsck(1) looks for, and changes nothing.
    ///
    /// The superblock's totals of free blocks and inodes are ignored: V7 does not keep them up.
    pub fn check(&self) -> Result<Report> {
        let mut checker =
            Checker { fs: self, report: Report::default(), seen: BlockSet::default() };
        if self.present < self.blocks() {
            let fault = Fault::CutShort { stated: self.blocks(), found: self.present };
            checker.report.add(fault.at("the superblock"));
        }
        let namings = checker.tree()?;
        for number in 1..=self.inodes() {
            let inode = self.inode(number)?;
            if !inode.is_free() {
                checker.inode(&inode, namings.get(&number))?;
            }
        }
        checker.free_chain()?;
        checker.lost_blocks();
        Ok(checker.report)
    }
}

impl Checker<'_> {
    fn tree(&mut self) -> Result<HashMap<u16, Naming>> {
        let mut namings = HashMap::<u16, Naming>::new();
        let mut directories = HashMap::new();
        for item in self.fs.walk(b"/")? {
            let entry = match item {
                Err(Error::Damaged(damage)) => {
                    self.report.add(damage);
                    continue;
                }
                item => item?,
            };
            let naming = namings.entry(entry.inode.number).or_default();
            naming.links += 1;
            if naming.first_path.is_empty() {
                naming.first_path.clone_from(&entry.path);
            }
            if entry.inode.is_directory() {
                // Its `.` names itself and its `..` its parent. The root's `..` is counted above.
                naming.links += 1;
                if let Some((parent, _)) = path::split(&entry.path) {
                    let parent = directories.get(parent).copied().unwrap_or(ROOT);
                    namings.entry(parent).or_default().links += 1;
                }
                directories.insert(entry.path, entry.inode.number);
            }
        }
        Ok(namings)
    }

    fn inode(&mut self, inode: &Inode, naming: Option<&Naming>) -> Result<()> {
        let map = self.fs.map(inode, &mut self.seen)?;
        self.report.files += 1;
        self.report.used_blocks += (map.data.len() + map.indirect.len()) as u32;
        let links = match naming {
            _ if inode.number == BAD_BLOCKS => None,
            None if inode.has_wild_mode() => Some(Fault::WildMode(inode.mode)),
            None => Some(Fault::Unnamed),
            Some(naming) => (naming.links != inode.links.into())
                .then_some(Fault::LinkCount { stated: inode.links, found: naming.links }),
        };
        for fault in map.fault.into_iter().chain(links) {
            let damage = match naming {
                Some(naming) => fault.at_path(&naming.first_path),
                None => fault.at_inode(inode.number),
            };
            // The walk has already met the faults in the blocks of directories.
            if !(inode.is_directory() && self.report.damage.contains(&damage)) {
                self.report.add(damage);
            }
        }
        Ok(())
    }

    fn free_chain(&mut self) -> Result<()> {
        let mut link = FreeList::decode(&self.fs.superblock.0[S_NFREE..]);
        loop {
            let list = link.unwrap_or_else(|fault| {
                self.report.add(fault.at(FREE_LIST));
                FreeList(Vec::new())
            });
            let Some((&next, blocks)) = list.0.split_first() else { return Ok(()) };
            for &block in blocks {
                self.take_free(block);
            }
            if next == 0 || !self.take_free(next) {
                return Ok(());
            }
            link = FreeList::decode(&self.fs.block(next)?);
        }
    }

    /// Whether `block` may be on the free list.
    fn take_free(&mut self, block: u32) -> bool {
        match self.fs.misplaced(block) {
            // That the image is cut short has been said.
            Some(Fault::AbsentBlock(_)) => {}
            Some(fault) => self.report.add(fault.at(FREE_LIST)),
            None if self.seen.insert(block) => {
                self.report.free_blocks += 1;
                return true;
            }
            None => self.report.add(Fault::NotFree(block).at(FREE_LIST)),
        }
        false
    }

    fn lost_blocks(&mut self) {
        let data = self.fs.superblock.first_data_block()..self.fs.present;
        let count = data.len() as u32 - self.report.used_blocks - self.report.free_blocks;
        if count > 0
            && let Some(first) = data.into_iter().find(|&block| !self.seen.contains(block))
        {
            self.report.add(Fault::LostBlocks { count, first }.at(FREE_LIST));
        }
    }
}
