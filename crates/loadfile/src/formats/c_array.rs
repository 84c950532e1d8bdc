//! A C array of the raw bytes, with macros for its address, size and entry point.

use super::raw::flatten;
use crate::problem::quote;
use crate::write::{Text, record_length};
use crate::{Image, WriteError, WriteOptions};

fn is_identifier(name: &str) -> bool {
    (1..=255).contains(&name.len())
        && !name.starts_with(|first: char| first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(crate) fn write(
    image: &Image,
    options: &WriteOptions,
    text: &mut Text<'_>,
) -> Result<(), WriteError> {
    let name = &options.array_name;
    if !is_identifier(name) {
        let found = quote(name.as_bytes());
        return Err(WriteError::Option(format!("found the name {found}, expected a C identifier")));
    }
    let span = image.span().ok_or(WriteError::Unfit("C has no empty arrays".to_owned()))?;
    let (length, bytes) = (record_length(options, 12, 255)?, flatten(image)?.flatten());
    let prefix = name.to_ascii_uppercase();
    text.line(&format!("#define {prefix}_ADDRESS {:#X}UL", span.start))?;
    text.line(&format!("#define {prefix}_SIZE {}UL", span.len()))?;
    if let Some(entry) = image.entry() {
        text.line(&format!("#define {prefix}_ENTRY {entry:#X}UL"))?;
    }
    text.end_line()?;
    text.push(format!("const unsigned char {name}[{prefix}_SIZE] = {{").as_bytes());
    for (index, &byte) in bytes.enumerate() {
        if index % length == 0 {
            text.end_line()?;
            text.push(b"   ");
        }
        text.push(b" 0x");
        text.byte(byte);
        text.push(b",");
    }
    text.end_line()?;
    Ok(text.line("};")?)
}
