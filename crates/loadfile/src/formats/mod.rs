//! One module for each format, with its reader and its writer.

pub(crate) mod elf;
pub(crate) mod raw;
pub(crate) mod s_record;

/// The NUL-ended name at `offset` in a string table.
fn symbol_name(table: &[u8], offset: usize) -> &[u8] {
    // Names may share their bytes in a file, so their copies need a bound of their own.
    const LONGEST: usize = 256;
    let rest = table.get(offset..).unwrap_or_default();
    let rest = &rest[..rest.len().min(LONGEST)];
    &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())]
}
