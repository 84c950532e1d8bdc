//! What else in a 68000's memory holds the address of a table.

use oldiron_loadfile::Image;

use super::Site;

/// Gives each start that is in doubt the first pointer to it. `sites` are in address order.
pub(super) fn attach(image: &Image, sites: &mut [Site]) {
    let tables: Vec<_> = sites.iter().map(Site::span).collect();
    let doubtful = sites.iter_mut().filter(|site| site.starts.len() > 1);
    // Any blank memory would pass for a pointer to zero.
    let mut starts: Vec<_> =
        doubtful.flat_map(|site| &mut site.starts).filter(|start| start.address != 0).collect();
    starts.sort_by_key(|start| start.address);
    let (Some(lowest), Some(highest)) = (starts.first(), starts.last()) else { return };
    let reach = lowest.address..=highest.address;
    // Two rows of a glyph can look like an address.
    let is_in_a_table = |at: u64| {
        let next = tables.partition_point(|table| table.end <= at);
        tables.get(next).is_some_and(|table| table.start < at + 4)
    };
    for segment in image.segments() {
        let odd = segment.address % 2;
        let words = segment.bytes[odd as usize..].as_chunks::<2>().0;
        for (n, pair) in (0..).zip(words.array_windows()) {
            let at = segment.address + odd + 2 * n;
            let target = target(at, pair.map(u16::from_be_bytes));
            if reach.contains(&target)
                && let Ok(index) = starts.binary_search_by_key(&target, |start| start.address)
                && !is_in_a_table(at.into())
            {
                starts[index].pointer.get_or_insert(at);
            }
        }
    }
}

/// The address that two words at `at` stand for: as `LEA` or `PEA` with a short or a PC-relative
/// operand, or else as a long word, which covers variables, vectors and long operands.
fn target(at: u32, [first, second]: [u16; 2]) -> u32 {
    const LEA_REGISTER: u16 = 0x0E00;
    let operand = i32::from(second as i16);
    match (first & !LEA_REGISTER, first) {
        (0x41F8, _) | (_, 0x4878) => operand as u32,
        (0x41FA, _) | (_, 0x487A) => at.wrapping_add(2).wrapping_add_signed(operand),
        _ => u32::from(first) << 16 | u32::from(second),
    }
}
