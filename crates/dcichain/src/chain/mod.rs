//! Chains of CDNA data buffers in a memory image (4.4.8).

mod descriptor;
mod fault;
mod find;
mod store;

use std::collections::HashSet;

use oldiron_loadfile::Image;

pub use descriptor::{Descriptor, Geometry, Origin};
pub use fault::Fault;
pub use find::{FindError, Found, find};
pub use store::{PackError, pack, release, store};

/// The most buffers that a chain is followed for: more than fit in a 68000's memory.
pub const BUFFER_LIMIT: usize = 1 << 20;

/// One buffer of a chain.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Buffer<'a> {
    /// Its descriptor.
    pub descriptor: Descriptor,
    /// The usage count of its storage block, if that is in the image.
    pub block_usage: Option<u16>,
    /// Its data, if that is in the image.
    pub data: Option<&'a [u8]>,
}

/// As much of a chain as can be followed.
#[derive(Clone, Debug)]
pub struct Chain<'a> {
    buffers: Vec<Buffer<'a>>,
    faults: Vec<Fault>,
}

impl<'a> Chain<'a> {
    /// Follows the chain whose first descriptor is at `head`.
    pub fn follow(memory: &'a Image, head: u32, origin: Origin) -> Self {
        let mut chain = Self { buffers: Vec::new(), faults: Vec::new() };
        match chain.walk(memory, head, origin) {
            Ok(()) => chain.check_message_count(),
            Err(fault) => chain.faults.push(fault),
        }
        chain.check_usage_counts();
        chain
    }

    fn walk(&mut self, memory: &'a Image, head: u32, origin: Origin) -> Result<(), Fault> {
        let mut descriptor = Descriptor::read(memory, head).ok_or(Fault::NoHead { head })?;
        // Every loop has a link that does not lead upwards, so only their targets are noted.
        let mut targets = HashSet::new();
        loop {
            self.take(memory, descriptor, origin)?;
            let Descriptor { address, next, .. } = descriptor;
            if next == 0 {
                return Ok(());
            } else if next <= address && !targets.insert(next) || self.buffers.len() == BUFFER_LIMIT
            {
                return Err(self.cut_at_loop().unwrap_or(Fault::TooLong { address }));
            }
            descriptor = Descriptor::read(memory, next).ok_or(Fault::NoNext { address, next })?;
        }
    }

    fn take(
        &mut self,
        memory: &'a Image,
        descriptor: Descriptor,
        origin: Origin,
    ) -> Result<(), Fault> {
        let Descriptor { address, storage, offset, count, .. } = descriptor;
        let room = self.buffers.try_reserve(1).and_then(|()| self.faults.try_reserve(2));
        room.map_err(|_| Fault::OutOfMemory { address })?;
        let buffer = descriptor.buffer(memory, origin);
        if buffer.data.is_none() {
            self.faults.push(Fault::NoData { address, storage, offset, count });
        }
        self.buffers.push(buffer);
        Ok(())
    }

    /// Keeps the buffers up to the first that leads to an earlier one, if any does.
    fn cut_at_loop(&mut self) -> Option<Fault> {
        let mut seen = HashSet::new();
        let last = self.buffers.iter().position(|Buffer { descriptor, .. }| {
            seen.insert(descriptor.address);
            seen.contains(&descriptor.next)
        })?;
        self.buffers.truncate(last + 1);
        self.faults.truncate(self.buffers.iter().filter(|buffer| buffer.data.is_none()).count());
        let Descriptor { address, next, .. } = self.buffers[last].descriptor;
        Some(Fault::Loop { address, next })
    }

    fn check_message_count(&mut self) {
        let Descriptor { address, message_count, .. } = self.buffers[0].descriptor;
        let total = self.length();
        if message_count != total as u16 {
            self.faults.push(Fault::MessageCount { address, message_count, total });
        }
    }

    fn check_usage_counts(&mut self) {
        let block = |buffer: &Buffer<'_>| Some((buffer.descriptor.storage, buffer.block_usage?));
        let mut blocks: Vec<_> = self.buffers.iter().filter_map(block).collect();
        blocks.sort_unstable();
        for users in blocks.chunk_by(|a, b| a == b) {
            let (storage, usage) = users[0];
            // A higher count is no fault: other chains may share the block.
            if usize::from(usage) < users.len() {
                self.faults.push(Fault::BlockUsage { storage, usage, users: users.len() });
            }
        }
    }

    /// The buffers, in order.
    pub fn buffers(&self) -> &[Buffer<'a>] {
        &self.buffers
    }

    /// What is wrong with it.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The sum of the buffer counts.
    pub fn length(&self) -> u64 {
        self.buffers.iter().map(|buffer| u64::from(buffer.descriptor.count)).sum()
    }

    /// The data that is in the image. Shared storage can make it much larger than the image:
    /// see [`Chain::length`] first.
    pub fn data(&self) -> Vec<u8> {
        self.buffers.iter().filter_map(|buffer| buffer.data).flatten().copied().collect()
    }
}
