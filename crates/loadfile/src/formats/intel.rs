//! Intel HEX: `:`, a count, a 16-bit offset, a type, data and a checksum.

use std::io;

use crate::read::Sink;
use crate::read::records::{Buffer, Dialect, Record, byte_at, decode};
use crate::write::{Text, highest, record_length, require_below};
use crate::{Fault, Image, IntelAddressing, Span, WriteError, WriteOptions, hex};

const DATA: u8 = 0;
const END: u8 = 1;
const SEGMENT_BASE: u8 = 2;
const SEGMENT_START: u8 = 3;
const LINEAR_BASE: u8 = 4;
const LINEAR_START: u8 = 5;

/// The addresses that one offset field reaches.
const BANK: u64 = 0x1_0000;

#[derive(Default)]
pub(crate) struct Reader {
    base: u64,
    /// Offsets wrap within a segment, as on the 8086; linear addresses carry on.
    wraps: bool,
    /// The address of an empty data record that no other has followed.
    last_empty: u32,
}

impl Dialect for Reader {
    const MARK: u8 = b':';
    const TRAILER: &str = "an end record, :00000001FF";

    #[inline]
    fn parse<'a>(text: &'a [u8], buffer: &'a mut Buffer) -> Result<Record<'a>, Fault> {
        let count = byte_at(text, 1, 11)?;
        let bytes = decode(text, 1, 11 + 2 * count, buffer)?;
        let (body, found) = (&bytes[..4 + count], bytes[4 + count]);
        Ok(Record {
            kind: body[3],
            address: hex::big_endian(&body[1..3]).into(),
            data: &body[4..],
            found: found.into(),
            expected: hex::sum(body).wrapping_neg().into(),
        })
    }

    #[inline]
    fn apply(&mut self, record: &Record<'_>, sink: &mut Sink<'_>) -> bool {
        let value = || hex::big_endian(record.data);
        let length = |expected| Fault::Length { found: record.data.len(), expected, unit: "bytes" };
        match (record.kind, record.data.len()) {
            // CP/M's tools end with an empty data record, whose address may be the entry point.
            (DATA, 0) => {
                self.last_empty = record.address as u32;
                return true;
            }
            (DATA, length) => {
                self.last_empty = 0;
                let room = if self.wraps { (BANK - record.address) as usize } else { length };
                let (inside, wrapped) = record.data.split_at(room.min(length));
                sink.data(self.base + record.address, inside);
                if !wrapped.is_empty() {
                    sink.data(self.base, wrapped);
                }
            }
            (END, 0) => {
                sink.entry_unless_zero(record.address as u32);
                *self = Self::default();
            }
            (SEGMENT_BASE, 2) => {
                *self = Self { base: u64::from(value()) << 4, wraps: true, last_empty: 0 }
            }
            (LINEAR_BASE, 2) => {
                *self = Self { base: u64::from(value()) << 16, wraps: false, last_empty: 0 }
            }
            (SEGMENT_START, 4) => sink.entry((value() >> 16 << 4) + (value() & 0xFFFF)),
            (LINEAR_START, 4) => sink.entry(value()),
            (END, _) => sink.error(length(0)),
            (SEGMENT_BASE | LINEAR_BASE, _) => sink.error(length(2)),
            (SEGMENT_START | LINEAR_START, _) => sink.error(length(4)),
            (kind, _) => sink.warn(Fault::Skipped(format!("a record of unknown type {kind:02X}"))),
        }
        record.kind == END
    }

    fn finish(self, sink: &mut Sink<'_>) {
        sink.entry_unless_zero(self.last_empty);
    }

    fn short_trailer(&mut self, text: &[u8], _: &mut Sink<'_>) -> bool {
        let ends = matches!(text, b":00" | b":000000" | b":00000000" | b":00000001");
        if ends {
            *self = Self::default();
        }
        ends
    }
}

pub(crate) fn write(
    image: &Image,
    options: &WriteOptions,
    text: &mut Text<'_>,
) -> Result<(), WriteError> {
    let addressing = options.intel_addressing;
    let (limit, what) = match addressing {
        IntelAddressing::Linear => (1 << 32, "Intel HEX"),
        IntelAddressing::Segment => (1 << 20, "Intel HEX with segment addressing"),
        IntelAddressing::Plain => (BANK, "Intel HEX with plain addressing"),
    };
    require_below(highest(image), limit, what)?;
    let length = record_length(options, 32, 255)?;
    let mut current = 0;
    for segment in image.segments() {
        // Readers disagree about a record that crosses 64 KiB, so none does.
        for bank in segment.span().start / BANK..segment.span().end.div_ceil(BANK) {
            if bank != std::mem::replace(&mut current, bank) {
                match addressing {
                    IntelAddressing::Segment => {
                        record(SEGMENT_BASE, 0, &[(bank << 4) as u8, 0], text)
                    }
                    _ => record(LINEAR_BASE, 0, &(bank as u16).to_be_bytes(), text),
                }?;
            }
            let Some(part) = segment.within(Span::at(bank * BANK, BANK)) else { continue };
            for piece in part.chunks(length) {
                record(DATA, piece.address as u16, piece.bytes, text)?;
            }
        }
    }
    Ok(write_end(image.entry(), addressing, text)?)
}

fn write_end(
    entry: Option<u32>,
    addressing: IntelAddressing,
    text: &mut Text<'_>,
) -> io::Result<()> {
    match (entry, addressing) {
        (None, _) => {}
        (Some(entry), IntelAddressing::Plain) => return record(END, entry as u16, &[], text),
        (Some(entry), IntelAddressing::Linear) => {
            record(LINEAR_START, 0, &entry.to_be_bytes(), text)?;
        }
        (Some(entry), IntelAddressing::Segment) => {
            let segment_and_offset = (entry & 0xF_0000) << 12 | entry & 0xFFFF;
            record(SEGMENT_START, 0, &segment_and_offset.to_be_bytes(), text)?;
        }
    }
    record(END, 0, &[], text)
}

#[inline]
fn record(kind: u8, offset: u16, data: &[u8], text: &mut Text<'_>) -> io::Result<()> {
    let [high, low] = offset.to_be_bytes();
    let head = [data.len() as u8, high, low, kind];
    text.push(b":");
    text.bytes(&head);
    text.bytes(data);
    text.byte(hex::sum(&head).wrapping_add(hex::sum(data)).wrapping_neg());
    text.end_line()
}
