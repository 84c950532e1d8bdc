//! Writing ELF: an executable with a program header and a section for each segment.

use std::io::{BufWriter, Write};

use goblin::elf::header::{ELFMAG, ET_EXEC, EV_CURRENT};
use goblin::elf::program_header::{PF_R, PF_W, PF_X, PT_LOAD};
use goblin::elf::section_header::{
    SHF_ALLOC, SHF_EXECINSTR, SHF_WRITE, SHN_LORESERVE, SHT_PROGBITS, SHT_STRTAB,
};

use crate::{Image, Machine, Span, WriteError};

/// Header fields in the byte order and width of a machine.
struct Fields {
    machine: Machine,
    bytes: Vec<u8>,
}

impl Fields {
    fn put(&mut self, size: usize, values: &[u64]) {
        for value in values {
            if self.machine.big_endian {
                self.bytes.extend(&value.to_be_bytes()[8 - size..]);
            } else {
                self.bytes.extend(&value.to_le_bytes()[..size]);
            }
        }
    }

    fn addresses(&mut self, values: &[u64]) {
        self.put(if self.machine.wide { 8 } else { 4 }, values);
    }

    /// The sizes of the file header, a program header and a section header.
    fn sizes(&self) -> [u64; 3] {
        if self.machine.wide { [64, 56, 64] } else { [52, 32, 40] }
    }

    fn file_header(&mut self, entry: u32, segments: u64) {
        let Machine { number, flags, big_endian, wide } = self.machine;
        let [file, program, section] = self.sizes();
        self.bytes.extend(ELFMAG);
        self.bytes.extend([1 + u8::from(wide), 1 + u8::from(big_endian), EV_CURRENT]);
        self.bytes.resize(16, 0);
        self.put(2, &[ET_EXEC.into(), number.into()]);
        self.put(4, &[EV_CURRENT.into()]);
        self.addresses(&[entry.into(), file, file + segments * program]);
        self.put(4, &[flags.into()]);
        self.put(2, &[file, program, segments, section, segments + 2, segments + 1]);
    }

    fn program_header(&mut self, span: Span, offset: u64) {
        let flags = [u64::from(PF_R | PF_W | PF_X)];
        let (early, late) = flags.split_at(self.machine.wide.into());
        self.put(4, &[PT_LOAD.into()]);
        self.put(4, early);
        self.addresses(&[offset, span.start, span.start, span.len(), span.len()]);
        self.put(4, late);
        self.addresses(&[1]);
    }

    fn section_header(&mut self, name: usize, kind: u32, flags: u32, span: Span, offset: u64) {
        self.put(4, &[name as u64, kind.into()]);
        self.addresses(&[flags.into(), span.start, offset, span.len()]);
        self.put(4, &[0, 0]);
        self.addresses(&[1, 0]);
    }
}

pub(crate) fn write(
    image: &Image,
    machine: Machine,
    output: &mut dyn Write,
) -> Result<(), WriteError> {
    let (count, most) = (image.segments().count() as u64, u64::from(SHN_LORESERVE) - 3);
    if count > most {
        let message = format!("found {count} segments, expected at most {most} in ELF");
        return Err(WriteError::Unfit(message));
    }
    let mut fields = Fields { machine, bytes: Vec::new() };
    let [file, program, section] = fields.sizes();
    let data_start = file + count * program + (count + 2) * section;
    let placed = image.segments().scan(data_start, |offset, segment| {
        Some((segment.span(), std::mem::replace(offset, *offset + segment.span().len())))
    });

    fields.file_header(image.entry().unwrap_or(0), count);
    for (span, offset) in placed.clone() {
        fields.program_header(span, offset);
    }
    fields.bytes.extend(vec![0; section as usize]);
    let mut names = b"\0.shstrtab\0".to_vec();
    for (number, (span, offset)) in (1..).zip(placed) {
        let flags = SHF_ALLOC | SHF_WRITE | SHF_EXECINSTR;
        fields.section_header(names.len(), SHT_PROGBITS, flags, span, offset);
        write!(names, ".sec{number}\0")?;
    }
    let table = Span::at(0_u32, names.len() as u64);
    fields.section_header(1, SHT_STRTAB, 0, table, data_start + image.len());

    let mut output = BufWriter::new(output);
    let data = image.segments().map(|segment| segment.bytes);
    let mut parts = [&fields.bytes[..]].into_iter().chain(data).chain([&names[..]]);
    parts.try_for_each(|part| output.write_all(part))?;
    Ok(output.flush()?)
}
