//! Raw bytes from the lowest address to the highest.

use std::io::{self, Read, Write};

use crate::{Image, Segment, WriteError};

/// A wider gap is more likely RAM beside ROM than something that anyone wants filled.
const GAP_LIMIT: u64 = 16 << 20;
const FILLER: u8 = 0;

/// The bytes of `image` with its gaps filled.
pub(crate) fn flatten(image: &Image) -> Result<impl Iterator<Item = impl Read>, WriteError> {
    let spans = image.segments().map(Segment::span);
    let mut pairs = spans.clone().zip(spans.skip(1));
    if let Some((below, above)) = pairs.find(|(below, above)| above.start - below.end > GAP_LIMIT) {
        return Err(WriteError::Gap { below, above });
    }
    let mut end = None;
    Ok(image.segments().map(move |segment| {
        let gap = end.replace(segment.span().end).map_or(0, |end| segment.span().start - end);
        io::repeat(FILLER).take(gap).chain(segment.bytes)
    }))
}

pub(crate) fn write(image: &Image, output: &mut dyn Write) -> Result<(), WriteError> {
    for mut part in flatten(image)? {
        io::copy(&mut part, output)?;
    }
    Ok(())
}
