//! Raw bytes from the lowest address to the highest.

use std::io::{BufWriter, Write};

use crate::{Image, Segment, WriteError};

/// A wider gap is more likely RAM beside ROM than something that anyone wants filled.
const GAP_LIMIT: u64 = 16 << 20;
static ZEROS: [u8; 4096] = [0; _];

/// The bytes of `image` in pieces, with zeros for its gaps.
pub(super) fn flatten(image: &Image) -> Result<impl Iterator<Item = &[u8]>, WriteError> {
    let spans = image.segments().map(Segment::span);
    let mut pairs = spans.clone().zip(spans.skip(1));
    if let Some((below, above)) = pairs.find(|(below, above)| above.start - below.end > GAP_LIMIT) {
        return Err(WriteError::Gap { below, above });
    }
    let mut end = None;
    Ok(image.segments().flat_map(move |segment| {
        let gap = end.replace(segment.span().end).map_or(0, |end| segment.span().start - end);
        let (whole, rest) = (gap as usize / ZEROS.len(), gap as usize % ZEROS.len());
        std::iter::repeat_n(&ZEROS[..], whole).chain([&ZEROS[..rest], segment.bytes])
    }))
}

pub(crate) fn write(image: &Image, output: &mut dyn Write) -> Result<(), WriteError> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    flatten(image)?.try_for_each(|piece| output.write_all(piece))?;
    Ok(output.flush()?)
}
