//! Reading a load file of any format.

mod detect;
mod encoding;
pub(crate) mod lines;
pub(crate) mod records;
mod sink;

use std::io::{self, Read};

use encoding::Encoding;
use lines::read_lines;
use records::Records;
pub(crate) use sink::{SYMBOL_LENGTH, Sink};

use crate::formats::{
    elf, hp_tape, intel, mos, s_record, tektronix, tektronix_extended, unix, words,
};
use crate::{Fault, Format, Image, ImageError, Overlap, Problem, SIZE_LIMIT, Span};

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What messages call the file. Its extension is a hint to the format.
    pub name: String,
    /// The format, if it is not to be detected.
    pub format: Option<Format>,
    /// The load address, for a format that [stores none](Format::takes_base). With one, whatever
    /// is not ELF or sound records is detected as raw.
    pub base: Option<u32>,
    /// The file's length, if it is known. A binary file that is too long is then refused unread.
    pub length: Option<u64>,
    /// The bytes in a VMEM word, if the first word is not to decide.
    pub word_width: Option<usize>,
    /// What to do when the file gives one address two different bytes.
    pub overlap: Overlap,
    /// Makes every warning an error.
    pub strict: bool,
    /// Makes wrong checksums and record counts warnings, even with `strict`.
    pub ignore_checksums: bool,
}

impl ReadOptions {
    /// The defaults, for a file called `name`.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// What a load file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The data and the entry point.
    pub image: Image,
    /// The format that it was read as.
    pub format: Format,
    /// What was skipped, repaired or guessed.
    pub warnings: Vec<Problem>,
    /// The text of the first S0 record.
    pub header: Option<Vec<u8>>,
    /// The symbols of an executable or of a `$$` block, in address order.
    pub symbols: Vec<Symbol>,
    /// The memory that an executable expects to be zero, which is not in the image.
    pub bss: Vec<Span>,
    /// The processor that an executable is for.
    pub machine: Option<Machine>,
}

/// A name for an address.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Symbol {
    /// The address.
    pub address: u32,
    /// The name, as printable ASCII with C escapes.
    pub name: String,
}

/// A processor, as ELF describes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// The ELF machine number, `e_machine`.
    pub number: u16,
    /// The processor's own flags, `e_flags`.
    pub flags: u32,
    /// Whether the high byte of a word comes first.
    pub big_endian: bool,
    /// Whether it takes the 64-bit form of ELF.
    pub wide: bool,
}

impl Machine {
    /// The Motorola 68000 family.
    pub const M68K: Self = Self::new(4, true, false);

    /// The machine `number`, with no flags.
    pub const fn new(number: u16, big_endian: bool, wide: bool) -> Self {
        Self { number, flags: 0, big_endian, wide }
    }
}

/// Reads a load file from `source`, such as a file or a `&[u8]`, and stops at the first error.
///
/// Text is taken a piece at a time, so it needs little more memory than its data.
pub fn read(mut source: impl Read, options: &ReadOptions) -> Result<Loaded, Problem> {
    let (loaded, errors) = load(&mut source, Sink::new(options, 1));
    errors.into_iter().next().map_or(Ok(loaded), Err)
}

/// Reads on past errors. Gives what could be read, and the errors in the order of the file.
pub fn verify(mut source: impl Read, options: &ReadOptions) -> (Loaded, Vec<Problem>) {
    load(&mut source, Sink::new(options, sink::PROBLEM_LIMIT))
}

fn load(source: &mut dyn Read, mut sink: Sink<'_>) -> (Loaded, Vec<Problem>) {
    if let Err(fault) = detect_and_read(source, &mut sink) {
        sink.error(fault);
    }
    sink.finish()
}

fn detect_and_read(source: &mut dyn Read, sink: &mut Sink<'_>) -> Result<(), Fault> {
    let mut bytes = Vec::new();
    source.take(detect::OPENING).read_to_end(&mut bytes)?;
    let (format, encoding) = detect::detect(&bytes, sink)?;
    sink.loaded.format = format;
    // A terminal gives its end of file only once, so nothing may be read after a short opening.
    let source = if bytes.len() as u64 == detect::OPENING { source } else { &mut io::empty() };
    match encoding {
        Encoding::Binary => read_binary(read_rest(bytes, source, sink.options.length)?, sink),
        Encoding::Bytes => read_text(&mut bytes.chain(source), sink),
        Encoding::Parity | Encoding::Utf16(_) => {
            read_text(&mut encoding.reader(bytes.chain(source)), sink)
        }
    }
}

fn read_rest(
    mut bytes: Vec<u8>,
    source: &mut dyn Read,
    length: Option<u64>,
) -> Result<Vec<u8>, Fault> {
    let too_long = || Fault::malformed("a longer file", "at most the limit of 1 GiB");
    let length =
        Some(length.unwrap_or(0)).filter(|&length| length <= SIZE_LIMIT).ok_or_else(too_long)?;
    let rest = (length as usize).saturating_sub(bytes.len());
    bytes.try_reserve_exact(rest).map_err(|_| ImageError::OutOfMemory)?;
    source.take(SIZE_LIMIT - detect::OPENING).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == SIZE_LIMIT && source.read(&mut [0])? > 0 {
        return Err(too_long());
    }
    Ok(bytes)
}

fn read_binary(bytes: Vec<u8>, sink: &mut Sink<'_>) -> Result<(), Fault> {
    match sink.loaded.format {
        Format::Elf => elf::read(&bytes, sink)?,
        Format::Aout | Format::Bout => unix::read(&bytes, sink)?,
        Format::HpTape => hp_tape::read(&bytes, sink)?,
        _ => sink.loaded.image = Image::from_bytes(sink.options.base.unwrap_or(0), bytes)?,
    }
    Ok(())
}

fn read_text(text: &mut dyn Read, sink: &mut Sink<'_>) -> Result<(), Fault> {
    match sink.loaded.format {
        Format::Srec | Format::Sun1 => {
            read_lines(text, Records::<s_record::Reader>::default(), sink)
        }
        Format::Ihex => read_lines(text, Records::<intel::Reader>::default(), sink),
        Format::Mos => read_lines(text, Records::<mos::Reader>::default(), sink),
        Format::Tek => read_lines(text, Records::<tektronix::Reader>::default(), sink),
        Format::TekExtended => {
            read_lines(text, Records::<tektronix_extended::Reader>::default(), sink)
        }
        Format::TiTxt | Format::Vmem => read_lines(text, words::Reader::default(), sink),
        other => Err(Fault::malformed(format!("{other}, which is only written"), "a load file")),
    }
}
