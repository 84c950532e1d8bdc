//! Locating chains in a dump.

use std::collections::TryReserveError;

use oldiron_loadfile::Image;

use super::descriptor::DESCRIPTOR_SIZE;
use super::{Descriptor, Origin};

/// A word above this is not taken for a usage count.
const MOST_USERS: u16 = 255;
/// One for each even address that a 68000 has.
const MOST_CANDIDATES: usize = 1 << 23;

/// A chain that is whole, has data, and agrees with its message count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// Its first descriptor.
    pub address: u32,
    /// How many buffers it has.
    pub buffers: usize,
    /// How many bytes they hold.
    pub length: u64,
}

/// A dump that cannot be searched.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FindError {
    /// Too much of it looks like descriptors.
    #[error("more than the limit of {MOST_CANDIDATES} places could be descriptors; crop the dump")]
    TooMany,
    /// The host refused memory.
    #[error("out of memory")]
    OutOfMemory,
}

impl From<TryReserveError> for FindError {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// A place that could hold a descriptor.
struct Candidate {
    descriptor: Descriptor,
    /// The buffers and bytes from here to the end; no buffers if there is no end.
    buffers: u32,
    length: u64,
    is_measured: bool,
    is_tail: bool,
}

impl Candidate {
    fn is_head(&self) -> bool {
        self.length > 0 && self.length as u16 == self.descriptor.message_count
    }
}

/// The chains in `memory` that are not the tail of another, in address order.
pub fn find(
    memory: &Image,
    origin: Origin,
) -> Result<impl Iterator<Item = Found> + use<>, FindError> {
    let mut candidates = Vec::new();
    for descriptor in everywhere(memory).filter(|&d| is_plausible(memory, d, origin)) {
        if candidates.len() == MOST_CANDIDATES {
            return Err(FindError::TooMany);
        }
        candidates.try_reserve(1)?;
        let (buffers, length, is_measured, is_tail) = Default::default();
        candidates.push(Candidate { descriptor, buffers, length, is_measured, is_tail });
    }
    measure(&mut candidates)?;
    for head in 0..candidates.len() {
        if candidates[head].is_head() {
            let mut at = head;
            while let Some(next) = after(&candidates, at).filter(|&n| !candidates[n].is_tail) {
                (candidates[next].is_tail, at) = (true, next);
            }
        }
    }
    Ok(candidates.into_iter().filter(|it| it.is_head() && !it.is_tail).map(|it| Found {
        address: it.descriptor.address,
        buffers: it.buffers as usize,
        length: it.length,
    }))
}

/// What each even address would hold if it held a descriptor.
fn everywhere(memory: &Image) -> impl Iterator<Item = Descriptor> {
    memory.segments().flat_map(|segment| {
        let windows = segment.bytes.array_windows::<DESCRIPTOR_SIZE>().enumerate();
        let even = windows.skip(segment.address as usize % 2).step_by(2);
        even.map(move |(at, bytes)| Descriptor::from_bytes(segment.address + at as u32, bytes))
    })
}

fn is_plausible(memory: &Image, descriptor: Descriptor, origin: Origin) -> bool {
    let Descriptor { address, next, storage, usage, .. } = descriptor;
    let is_apart = storage.wrapping_sub(address) >= DESCRIPTOR_SIZE as u32;
    usage <= MOST_USERS && storage != 0 && (next | storage) % 2 == 0 && is_apart && {
        let buffer = descriptor.buffer(memory, origin);
        buffer.data.is_some() && buffer.block_usage.is_some_and(|usage| usage <= MOST_USERS)
    }
}

/// The candidate that number `index` leads to. A link of 0 is an end, whatever lies at 0.
fn after(candidates: &[Candidate], index: usize) -> Option<usize> {
    let next = Some(candidates[index].descriptor.next).filter(|&next| next != 0)?;
    candidates.binary_search_by_key(&next, |it| it.descriptor.address).ok()
}

/// Follows each candidate as far as one that has been measured, so a shared tail is walked once.
fn measure(candidates: &mut [Candidate]) -> Result<(), FindError> {
    let mut path = Vec::new();
    for start in 0..candidates.len() {
        let mut at = Some(start);
        while let Some(index) = at.filter(|&index| !candidates[index].is_measured) {
            candidates[index].is_measured = true;
            path.try_reserve(1)?;
            path.push(index);
            at = after(candidates, index);
        }
        // A loop comes back to the path, where nothing has buffers yet.
        let (mut buffers, mut length) =
            at.map_or((0, 0), |tail| (candidates[tail].buffers, candidates[tail].length));
        while let Some(candidate) = path.pop().map(|index| &mut candidates[index]) {
            if buffers > 0 || candidate.descriptor.next == 0 {
                (buffers, length) = (buffers + 1, length + u64::from(candidate.descriptor.count));
                (candidate.buffers, candidate.length) = (buffers, length);
            }
        }
    }
    Ok(())
}
