//! Locating chains in a dump.

use std::collections::{HashMap, HashSet};

use oldiron_loadfile::Image;

use super::descriptor::DESCRIPTOR_SIZE;
use super::{Descriptor, Origin};

/// A word above this is not taken for a usage count.
const MOST_USERS: u16 = 255;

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

/// The chains in `memory` that are not the tail of another, in address order.
pub fn find(memory: &Image, origin: Origin) -> Vec<Found> {
    let descriptors: Vec<_> =
        everywhere(memory).filter(|&d| is_plausible(memory, d, origin)).collect();
    let whole = measure(&descriptors);
    let agrees = |d: &Descriptor| {
        let found = *whole.get(&d.address)?;
        (found.length > 0 && found.length as u16 == d.message_count).then_some(found)
    };
    let mut chains: Vec<_> = descriptors.iter().filter_map(agrees).collect();
    let after = |address| Descriptor::read(memory, address).map_or(0, |d| d.next);
    let mut tails = HashSet::new();
    for chain in &chains {
        let mut next = after(chain.address);
        while next != 0 && tails.insert(next) {
            next = after(next);
        }
    }
    chains.retain(|chain| !tails.contains(&chain.address));
    chains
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

/// The size of the chain from each descriptor that leads to an end. Working back from the ends
/// visits a shared tail once, and a loop never.
fn measure(descriptors: &[Descriptor]) -> HashMap<u32, Found> {
    let mut by_next: Vec<_> = descriptors.iter().collect();
    by_next.sort_unstable_by_key(|d| d.next);
    let mut whole = HashMap::new();
    let mut pending = vec![Found { address: 0, buffers: 0, length: 0 }];
    while let Some(tail) = pending.pop() {
        let first = by_next.partition_point(|d| d.next < tail.address);
        for descriptor in by_next[first..].iter().take_while(|d| d.next == tail.address) {
            let length = tail.length + u64::from(descriptor.count);
            let found = Found { address: descriptor.address, buffers: tail.buffers + 1, length };
            whole.insert(found.address, found);
            // Nothing leads to a descriptor at 0: a link of 0 is an end.
            pending.extend((found.address != 0).then_some(found));
        }
    }
    whole
}
