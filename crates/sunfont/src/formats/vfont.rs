//! vfont(5): a header, 256 dispatch entries, and bitmaps, in either byte order.

use super::{Format, Loaded, part};
use crate::error::{Error, Result, character, refuse};
use crate::font::Font;
use crate::glyph::{Bounds, Glyph};

const MAGIC: u16 = 0o436;
const HEADER: usize = 10;
const ENTRY: usize = 10;
const BITMAPS: usize = HEADER + 256 * ENTRY;

pub(super) fn has_magic(file: &[u8]) -> bool {
    file.starts_with(&MAGIC.to_be_bytes()) || file.starts_with(&MAGIC.to_le_bytes())
}

pub(super) fn read(file: &[u8]) -> Result<Loaded> {
    if !has_magic(file) {
        refuse!("offset 0: expected vfont's magic number, 0436 in either byte order");
    }
    let (word, order): (fn([u8; 2]) -> u16, _) = if file.starts_with(&MAGIC.to_be_bytes()) {
        (u16::from_be_bytes, "big-endian")
    } else {
        (u16::from_le_bytes, "little-endian")
    };
    let entries = part(file, HEADER, BITMAPS - HEADER, "dispatch table")?.as_chunks::<ENTRY>().0;
    let (mut font, mut all) = (Font::default(), Bounds::default());
    for (code, entry) in (0..).zip(entries) {
        let place = format!("offset {}: glyph {}", HEADER + code as usize * ENTRY, character(code));
        if let Some(glyph) = read_glyph(file, entry, word).map_err(|error| error.within(place))? {
            all = all.union(glyph.bounds);
            font.insert(code, glyph)?;
        }
    }
    // The header's own maxx and maxy are wrong in Sun's files.
    font.set_line(-all.top, all.rows().end);
    Ok(Loaded::new(font, Format::Vfont, order))
}

fn read_glyph(file: &[u8], entry: &[u8; ENTRY], word: fn([u8; 2]) -> u16) -> Result<Option<Glyph>> {
    let [offset, length, advance] = [0, 2, 8].map(|at| word([entry[at], entry[at + 1]]));
    if length == 0 {
        return Ok(None);
    }
    let [up, down, left, right] = [4, 5, 6, 7].map(|at| i64::from(entry[at] as i8));
    let bounds = Bounds::checked(-left, -up, left + right, up + down)?;
    let needed = bounds.bitmap_size();
    if usize::from(length) < needed {
        refuse!("found {length} bytes, expected {needed} for {}x{}", bounds.width, bounds.height);
    }
    let bitmap = part(file, BITMAPS + usize::from(offset), needed, "bitmap")?;
    Glyph::from_bitmap(bounds, (advance as i16).into(), bitmap).map(Some)
}

pub(super) fn write(font: &Font, little_endian: bool, losses: &mut Vec<String>) -> Result<Vec<u8>> {
    let word = if little_endian { u16::to_le_bytes } else { u16::to_be_bytes };
    let mut file = vec![0; BITMAPS];
    let (mut widest, mut tallest) = (0, 0);
    for (code, glyph) in font.first_page(losses)? {
        // A length of zero means that there is no glyph, so an empty one gets a blank pixel.
        let blank = Bounds { left: 0, top: -1, width: 1, height: 1 };
        let bounds = if glyph.bounds.area() == 0 { blank } else { glyph.bounds };
        let extents = extents(bounds).map_err(|error| error.within(character(code)))?;
        let (offset, length) = (file.len() - BITMAPS, bounds.bitmap_size());
        if offset + length > usize::from(u16::MAX) {
            refuse!("{}: the bitmaps pass vfont's limit of 65535 bytes", character(code));
        }
        let [offset, length, advance] =
            [offset as u16, length as u16, glyph.advance as u16].map(word);
        file[HEADER + code as usize * ENTRY..][..ENTRY]
            .copy_from_slice(&[&offset[..], &length, &extents, &advance].concat());
        file.extend_from_slice(&glyph.bitmap_in(bounds));
        (widest, tallest) = (bounds.width.max(widest), bounds.height.max(tallest));
    }
    let header = [MAGIC, (file.len() - BITMAPS) as u16, widest as u16, tallest as u16, 0];
    file[..HEADER].copy_from_slice(header.map(word).as_flattened());
    Ok(file)
}

/// Up, down, left and right, as signed bytes.
fn extents(bounds: Bounds) -> Result<[u8; 4]> {
    let extents = [-bounds.top, bounds.rows().end, -bounds.left, bounds.columns().end];
    match extents.iter().find(|&&extent| i8::try_from(extent).is_err()) {
        Some(far) => Err(Error(format!("found an extent of {far}, expected vfont's -128 to 127"))),
        None => Ok(extents.map(|extent| extent as u8)),
    }
}
