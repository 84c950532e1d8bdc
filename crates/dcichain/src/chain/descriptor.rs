//! The layout of a data buffer: a descriptor, and a storage block that it points at.

use std::num::NonZeroU16;

use oldiron_loadfile::Image;

use super::Buffer;

pub(super) const DESCRIPTOR_SIZE: usize = 24;
/// A storage block opens with its usage count.
pub(super) const BLOCK_HEADER: u16 = 2;

pub(super) const NEXT: usize = 0;
pub(super) const STORAGE: usize = 8;
pub(super) const OFFSET: usize = 16;
pub(super) const COUNT: usize = 18;
pub(super) const MESSAGE_COUNT: usize = 20;
pub(super) const USAGE: usize = 22;

/// Where a data offset counts from, which D980 does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The first data byte, after the block's usage count.
    #[default]
    Data,
    /// The start of the block.
    Block,
}

impl Origin {
    /// The offset of a block's first data byte.
    pub(super) fn first_offset(self) -> u16 {
        match self {
            Self::Data => 0,
            Self::Block => BLOCK_HEADER,
        }
    }
}

/// The Executive's configuration of its buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Geometry {
    /// The data bytes in a storage block.
    pub buffer_size: NonZeroU16,
    /// Where data offsets count from.
    pub origin: Origin,
}

impl Default for Geometry {
    fn default() -> Self {
        Self { buffer_size: const { NonZeroU16::new(128).unwrap() }, origin: Origin::Data }
    }
}

impl Geometry {
    /// Blocks of `buffer_size` data bytes, with offsets that count from `origin`.
    pub fn new(buffer_size: NonZeroU16, origin: Origin) -> Self {
        Self { buffer_size, origin }
    }

    /// The bytes that a descriptor and its block take together, kept even for the 68000.
    pub fn stride(self) -> u32 {
        let block = u32::from(BLOCK_HEADER) + u32::from(self.buffer_size.get());
        (DESCRIPTOR_SIZE as u32 + block).next_multiple_of(2)
    }

    /// The buffers that `length` bytes need. Even no bytes need one.
    pub fn buffers_for(self, length: usize) -> usize {
        length.div_ceil(self.buffer_size.get().into()).max(1)
    }
}

/// The fields of a descriptor that the driver uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Descriptor {
    /// Where it lies.
    pub address: u32,
    /// The next descriptor, or 0.
    pub next: u32,
    /// Its storage block.
    pub storage: u32,
    /// Where its data starts in the block.
    pub offset: u16,
    /// The bytes in this buffer.
    pub count: u16,
    /// In the first descriptor, the bytes in the whole chain.
    pub message_count: u16,
    /// How many owners it has.
    pub usage: u16,
}

impl Descriptor {
    pub(super) fn read(memory: &Image, address: u32) -> Option<Self> {
        Some(Self::from_bytes(address, memory.get(address, DESCRIPTOR_SIZE)?.first_chunk()?))
    }

    pub(super) fn from_bytes(address: u32, bytes: &[u8; DESCRIPTOR_SIZE]) -> Self {
        let word = |at: usize| u16::from_be_bytes([bytes[at], bytes[at + 1]]);
        let long = |at| u32::from(word(at)) << 16 | u32::from(word(at + 2));
        Self {
            address,
            next: long(NEXT),
            storage: long(STORAGE),
            offset: word(OFFSET),
            count: word(COUNT),
            message_count: word(MESSAGE_COUNT),
            usage: word(USAGE),
        }
    }

    pub(super) fn buffer(self, memory: &Image, origin: Origin) -> Buffer<'_> {
        let skipped = u32::from(BLOCK_HEADER - origin.first_offset()) + u32::from(self.offset);
        let data = match self.count {
            0 => Some(&[][..]),
            count => self.storage.checked_add(skipped).and_then(|at| memory.get(at, count.into())),
        };
        Buffer { descriptor: self, block_usage: read_word(memory, self.storage), data }
    }
}

pub(super) fn read_word(memory: &Image, address: u32) -> Option<u16> {
    Some(u16::from_be_bytes(*memory.get(address, 2)?.first_chunk()?))
}
