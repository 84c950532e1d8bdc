//! Making, filling and releasing chains.

use oldiron_loadfile::{Image, ImageError, Overlap};

use super::descriptor::{
    BLOCK_HEADER, COUNT, DESCRIPTOR_SIZE, MESSAGE_COUNT, NEXT, OFFSET, STORAGE, USAGE, read_word,
};
use super::{BUFFER_LIMIT, Descriptor, Geometry};

/// Data that cannot be put in a chain.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PackError {
    /// It needs so many buffers.
    #[error("needs {0} buffers of this size, over the limit of {BUFFER_LIMIT}")]
    TooLong(usize),
    /// The chain does not fit in an image.
    #[error(transparent)]
    Image(#[from] ImageError),
    /// The host refused memory.
    #[error("out of memory")]
    OutOfMemory,
}

/// An image of a new chain that holds `data`. The first descriptor is at `base`, and each is
/// followed by its storage block.
pub fn pack(data: &[u8], base: u32, geometry: Geometry) -> Result<Image, PackError> {
    let (count, stride) = (geometry.buffers_for(data.len()), geometry.stride());
    let size = count as u64 * u64::from(stride);
    if count > BUFFER_LIMIT {
        return Err(PackError::TooLong(count));
    } else if u64::from(base) + size > 1 << 32 {
        return Err(ImageError::PastEnd(u64::from(base) + size - 1).into());
    } else if size > oldiron_loadfile::SIZE_LIMIT {
        return Err(ImageError::TooLarge.into());
    }
    let addresses: Vec<_> = (0..count as u32).map(|n| base + n * stride).collect();
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|_| PackError::OutOfMemory)?;
    geometry.lay_out(&addresses, data, |_, buffer| {
        bytes.extend_from_slice(buffer);
        Ok(())
    })?;
    Ok(Image::from_bytes(base, bytes)?)
}

impl Geometry {
    /// Makes a chain that holds `data`, with a descriptor and its block at each of `addresses`.
    /// There should be [`Geometry::buffers_for`] of them.
    pub fn build(
        self,
        memory: &mut Image,
        addresses: &[u32],
        data: &[u8],
    ) -> Result<(), ImageError> {
        self.lay_out(addresses, data, |at, buffer| memory.insert_with(at, buffer, Overlap::Last))
    }

    /// Gives `place` the address and the bytes of each descriptor with its block.
    fn lay_out(
        self,
        addresses: &[u32],
        data: &[u8],
        mut place: impl FnMut(u32, &[u8]) -> Result<(), ImageError>,
    ) -> Result<(), ImageError> {
        let mut parts = data.chunks(self.buffer_size.get().into());
        let mut buffer = vec![0; self.stride() as usize];
        for (index, &address) in addresses.iter().enumerate() {
            let part = parts.next().unwrap_or_default();
            buffer.fill(0);
            let mut put =
                |at: usize, bytes: &[u8]| buffer[at..][..bytes.len()].copy_from_slice(bytes);
            put(NEXT, &addresses.get(index + 1).unwrap_or(&0).to_be_bytes());
            put(STORAGE, &address.wrapping_add(DESCRIPTOR_SIZE as u32).to_be_bytes());
            put(OFFSET, &self.origin.first_offset().to_be_bytes());
            put(COUNT, &(part.len() as u16).to_be_bytes());
            put(MESSAGE_COUNT, &(if index == 0 { data.len() as u16 } else { 0 }).to_be_bytes());
            put(USAGE, &1u16.to_be_bytes());
            put(DESCRIPTOR_SIZE, &1u16.to_be_bytes());
            put(DESCRIPTOR_SIZE + usize::from(BLOCK_HEADER), part);
            place(address, &buffer)?;
        }
        Ok(())
    }
}

/// Empties the buffers of a chain and fills them with `data` (4.3.6.5). Gives how much fitted.
pub fn store(
    memory: &mut Image,
    chain: &[Descriptor],
    geometry: Geometry,
    data: &[u8],
) -> Result<usize, ImageError> {
    let room = room(chain, geometry);
    let mut rest = data;
    for descriptor in chain {
        let part;
        (part, rest) = rest.split_at(rest.len().min(room));
        let start = u64::from(descriptor.storage) + u64::from(BLOCK_HEADER);
        let start = u32::try_from(start).map_err(|_| ImageError::PastEnd(start))?;
        memory.insert_with(start, part, Overlap::Last)?;
        set_field(memory, descriptor, OFFSET, geometry.origin.first_offset())?;
        set_field(memory, descriptor, COUNT, part.len() as u16)?;
    }
    let stored = data.len() - rest.len();
    chain
        .iter()
        .take(1)
        .try_for_each(|head| set_field(memory, head, MESSAGE_COUNT, stored as u16))?;
    Ok(stored)
}

/// All blocks have one size, which no descriptor records. It cannot be more than the distance
/// from a block to the next part of the chain, whatever the configuration says.
fn room(chain: &[Descriptor], geometry: Geometry) -> usize {
    let mut parts: Vec<_> =
        chain.iter().flat_map(|d| [(d.address, false), (d.storage, true)]).collect();
    parts.sort_unstable();
    let after_blocks = parts.array_windows().filter(|[(_, is_block), _]| *is_block);
    let gaps =
        after_blocks.map(|[block, next]| (next.0 - block.0).saturating_sub(BLOCK_HEADER.into()));
    gaps.fold(geometry.buffer_size.get().into(), u32::min) as usize
}

/// Gives up one use of a chain, and tells which descriptors that leaves free with their blocks.
pub fn release(memory: &mut Image, chain: &[Descriptor]) -> Result<Vec<u32>, ImageError> {
    let mut free = Vec::new();
    for descriptor in chain {
        set_field(memory, descriptor, USAGE, descriptor.usage.saturating_sub(1))?;
        if descriptor.usage > 1 {
            // The other owner holds the rest of the chain too.
            break;
        }
        if let Some(usage) = read_word(memory, descriptor.storage) {
            let left = usage.saturating_sub(1);
            memory.insert_with(descriptor.storage, &left.to_be_bytes(), Overlap::Last)?;
            free.extend((usage == 1).then_some(descriptor.address));
        }
    }
    Ok(free)
}

fn set_field(memory: &mut Image, of: &Descriptor, at: usize, value: u16) -> Result<(), ImageError> {
    memory.insert_with(of.address + at as u32, &value.to_be_bytes(), Overlap::Last)
}
