//! One module for each format, with its reader and its writer.

pub(crate) mod c_array;
pub(crate) mod elf;
pub(crate) mod elf_writer;
pub(crate) mod hp_tape;
pub(crate) mod intel;
pub(crate) mod mos;
pub(crate) mod raw;
pub(crate) mod s_record;
pub(crate) mod tektronix;
pub(crate) mod tektronix_extended;
pub(crate) mod unix;
pub(crate) mod words;

use crate::read::SYMBOL_LENGTH;
use crate::{Fault, Span};

/// The part of an executable that its header points at.
fn contents(file: &[u8], span: Span) -> Result<&[u8], Fault> {
    let range = usize::try_from(span.start).ok().zip(usize::try_from(span.end).ok());
    range.and_then(|(start, end)| file.get(start..end)).ok_or_else(|| {
        Fault::malformed(
            format!("a length of {} bytes", file.len()),
            format!("{} or more", span.end),
        )
    })
}

fn unlinked() -> Fault {
    Fault::malformed("an unlinked object", "a program; link it first")
}

/// The NUL-ended name at `offset` in a string table.
fn symbol_name(table: &[u8], offset: usize) -> &[u8] {
    let rest = table.get(offset..).unwrap_or_default();
    let rest = &rest[..rest.len().min(SYMBOL_LENGTH)];
    &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())]
}
