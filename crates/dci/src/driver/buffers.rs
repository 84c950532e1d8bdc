//! The memory that chains lie in, with the Executive's pool of data buffers (4.4.8).

use std::collections::BTreeSet;
use std::num::NonZeroU16;

use oldiron_dcichain::chain::{self, Chain, Descriptor, Geometry};
use oldiron_dcichain::message::Completion;
use oldiron_loadfile::Image;

use super::{Result, TRANSFER_LIMIT};

/// The pool starts at the first multiple of this above the memory that it is given.
const POOL_ALIGNMENT: u64 = 0x1000;
const POOL_SIZE: u64 = 16 << 20;

/// A memory image, and a pool of buffers in it.
#[derive(Clone, Debug)]
pub struct Buffers {
    memory: Image,
    geometry: Geometry,
    pool: u64,
    /// Where the part of the pool that has never been used starts.
    fresh: u64,
    released: BTreeSet<u32>,
}

impl Default for Buffers {
    fn default() -> Self {
        Self::new(Image::new(), Geometry::default(), None)
    }
}

impl Buffers {
    /// `memory`, with the pool at the address `pool`, or else above all of it.
    pub fn new(memory: Image, geometry: Geometry, pool: Option<u32>) -> Self {
        let above = memory.span().map_or(1, |span| span.end).next_multiple_of(POOL_ALIGNMENT);
        // Address 0 would end a chain.
        let pool = pool.map_or(above, u64::from).max(1).next_multiple_of(2);
        Self { memory, geometry, pool, fresh: pool, released: BTreeSet::new() }
    }

    /// The memory as it is now.
    pub fn memory(&self) -> &Image {
        &self.memory
    }

    /// The chain at `head`, with any faults.
    pub fn chain(&self, head: u32) -> Chain<'_> {
        Chain::follow(&self.memory, head, self.geometry.origin)
    }

    /// The data in the chain at `head`; none for 0.
    pub fn contents(&self, head: u32) -> Result<Vec<u8>> {
        match self.usable(head)? {
            Some(chain) if chain.length() > TRANSFER_LIMIT => Err(Completion::TOO_LONG),
            chain => Ok(chain.map(|chain| chain.data()).unwrap_or_default()),
        }
    }

    /// Puts `data` in a new chain from the pool, and gives its address.
    pub fn allocate(&mut self, data: &[u8]) -> Result<u32> {
        self.build(self.geometry.buffers_for(data.len()), data)
    }

    /// Makes a chain of `count` empty buffers from the pool, for a read to fill.
    pub fn allocate_empty(&mut self, count: NonZeroU16) -> Result<u32> {
        self.build(count.get().into(), &[])
    }

    fn build(&mut self, count: usize, data: &[u8]) -> Result<u32> {
        let stride = u64::from(self.geometry.stride());
        let fresh = count.saturating_sub(self.released.len()) as u64;
        let end = self.fresh + fresh * stride;
        if end > (self.pool + POOL_SIZE).min(1 << 32) {
            return Err(Completion::NO_BUFFERS);
        }
        let reused = std::iter::from_fn(|| self.released.pop_first()).take(count);
        let addresses: Vec<_> =
            reused.chain((0..fresh).map(|n| (self.fresh + n * stride) as u32)).collect();
        self.fresh = end;
        self.geometry
            .build(&mut self.memory, &addresses, data)
            .map_err(|_| Completion::NO_BUFFERS)?;
        Ok(addresses[0])
    }

    /// Gives up one use of the chain at `head`. The pool takes back those buffers that are its own.
    pub fn release(&mut self, head: u32) -> Result<()> {
        let descriptors = self.descriptors(head)?;
        let free =
            chain::release(&mut self.memory, &descriptors).map_err(|_| Completion::BAD_CHAIN)?;
        let pool = self.pool..self.fresh;
        self.released.extend(free.into_iter().filter(|&address| pool.contains(&address.into())));
        Ok(())
    }

    /// Puts what was read in the chain at `head`, or for 0 in a new one.
    pub(super) fn deliver(&mut self, head: &mut u32, data: &[u8]) -> Result<()> {
        if *head == 0 {
            *head = self.allocate(data)?;
            return Ok(());
        }
        let descriptors = self.descriptors(*head)?;
        match chain::store(&mut self.memory, &descriptors, self.geometry, data) {
            Ok(stored) if stored == data.len() => Ok(()),
            Ok(_) => Err(Completion::OVERFLOW),
            Err(_) => Err(Completion::BAD_CHAIN),
        }
    }

    fn usable(&self, head: u32) -> Result<Option<Chain<'_>>> {
        match (head != 0).then(|| self.chain(head)) {
            Some(chain) if chain.faults().iter().any(|f| f.is_break()) => {
                Err(Completion::BAD_CHAIN)
            }
            chain => Ok(chain),
        }
    }

    fn descriptors(&self, head: u32) -> Result<Vec<Descriptor>> {
        let chain = self.usable(head)?;
        Ok(chain.iter().flat_map(Chain::buffers).map(|buffer| buffer.descriptor).collect())
    }
}
