//! Telling a file's format from its opening, and then from its name.

use std::borrow::Cow;

use super::Sink;
use super::lines::{CONTROL_Z, is_padding, tidy};
use super::records::{Likeness, likeness};
use crate::formats::{elf, s_record};
use crate::problem::quote;
use crate::{Fault, Format};

/// How many bytes are looked at.
pub(super) const OPENING: u64 = 1 << 16;

/// How a file's bytes stand for text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    /// They do not.
    Binary,
    /// ASCII, UTF-8 or a code page: records are the same in all.
    Bytes,
    /// ASCII with bit 7 as parity, as captured from paper tape or a serial line.
    Parity,
    Utf16,
}

impl Encoding {
    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Binary | Self::Bytes => bytes.into(),
            Self::Parity => bytes.iter().map(|byte| byte & 0x7F).collect(),
            Self::Utf16 => oldiron_text::from_utf16(bytes).unwrap_or_default().into_bytes().into(),
        }
    }
}

type Judge = fn(&[u8]) -> Likeness;

const JUDGES: [(Format, Judge); 1] = [(Format::Srec, likeness::<s_record::Reader>)];

/// The signs of one text format in one encoding. Greater is likelier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// The bytes in sound lines.
    sound: usize,
    /// The bytes in sound or damaged lines.
    alike: usize,
}

/// The likeliest text format in one encoding, if the text is that and not chance in a binary.
fn judge(opening: &[u8], encoding: Encoding) -> Option<(Evidence, Format)> {
    let text = encoding.decode(opening);
    let (live, lines) = (before_control_z(&text), lines(&text));
    let weigh = |&(format, judge): &(Format, Judge)| {
        let mut evidence = Evidence::default();
        for line in &lines {
            let likeness = judge(line);
            evidence.sound += if likeness == Likeness::Sound { line.len() } else { 0 };
            evidence.alike += if likeness == Likeness::Unlike { 0 } else { line.len() };
        }
        (evidence, format)
    };
    let (evidence, format) = JUDGES.iter().map(weigh).max_by_key(|&(evidence, _)| evidence)?;
    let total: usize = lines.iter().map(Vec::len).sum();
    let convincing = evidence.alike * 4 >= total || is_text(live);
    (evidence.alike > 0 && convincing).then_some((evidence, format))
}

fn before_control_z(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(CONTROL_Z, text).unwrap_or(text.len())]
}

fn lines(text: &[u8]) -> Vec<Vec<u8>> {
    let lines = text.split(|&byte| matches!(byte, b'\n' | b'\r' | CONTROL_Z));
    lines.map(tidy).filter(|line| !line.is_empty()).collect()
}

/// Whether `bytes` could be text in some code page, allowing for padding and a little damage.
fn is_text(bytes: &[u8]) -> bool {
    let (mut plain, mut odd) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        odd += chunk.invalid().len();
        for byte in chunk.valid().bytes().filter(|&byte| !is_padding(byte) && byte != CONTROL_Z) {
            let is_odd = byte.is_ascii_control() && !byte.is_ascii_whitespace();
            *(if is_odd { &mut odd } else { &mut plain }) += 1;
        }
    }
    plain > odd * 8
}

/// Whether a file with no records in it is text all the same. Here NUL is a sign of binary.
fn is_prose(opening: &[u8]) -> bool {
    let wide = oldiron_text::from_utf16(opening)
        .filter(|text| text.chars().filter(char::is_ascii).count() * 2 > text.chars().count());
    let text = wide.as_ref().map_or(opening, String::as_bytes);
    is_text(text) && memchr::memchr_iter(0, text).count() * 8 <= text.len()
}

fn find_records(opening: &[u8]) -> Option<(Evidence, Format, Encoding)> {
    let judged = |encoding| judge(opening, encoding).map(|(e, format)| (e, format, encoding));
    let plain = judged(Encoding::Utf16).or_else(|| judged(Encoding::Bytes));
    if opening.is_ascii() {
        return plain;
    }
    let sound = plain.map_or(0, |(evidence, ..)| evidence.sound);
    judged(Encoding::Parity).filter(|(evidence, ..)| evidence.sound > sound * 2).or(plain)
}

pub(super) fn detect(opening: &[u8], sink: &mut Sink<'_>) -> Result<(Format, Encoding), Fault> {
    let encoding_of = |format: Format| match oldiron_text::from_utf16(opening) {
        _ if !format.is_text() => Encoding::Binary,
        Some(_) => Encoding::Utf16,
        None => find_records(opening).map_or(Encoding::Bytes, |(.., encoding)| encoding),
    };
    if opening.is_empty() {
        return Err(Fault::Empty("a load file".to_owned()));
    }
    let format = match sink.options.format {
        Some(format) => format,
        None => guess(opening, sink)?,
    };
    Ok((format, encoding_of(format)))
}

fn guess(opening: &[u8], sink: &mut Sink<'_>) -> Result<Format, Fault> {
    let named = Format::from_extension(&sink.options.name);
    let said_raw = sink.options.base.is_some() || named == Some(Format::Bin);
    let found = match find_records(opening) {
        _ if opening.starts_with(elf::MAGIC) => Some(Format::Elf),
        Some((evidence, format, _)) if evidence.sound > 0 || !said_raw => Some(format),
        _ => None,
    };
    match (found, named) {
        (Some(format), Some(Format::Bin)) => {
            sink.warn(Fault::Choice(format!(
                "read as {format} in spite of its name; --from bin reads it as raw bytes"
            )));
            Ok(format)
        }
        (Some(format), _) => Ok(format),
        _ if said_raw => Ok(Format::Bin),
        (None, Some(format)) if !format.is_text() || is_prose(opening) => Ok(format),
        (None, Some(format)) => {
            sink.warn(Fault::Choice(format!("read as raw bytes: it is not {format}, nor text")));
            Ok(Format::Bin)
        }
        (None, None) if is_prose(opening) => {
            let first = lines(oldiron_text::decode(opening).as_bytes()).into_iter().next();
            Err(Fault::malformed(
                format!("text with no records, starting {}", quote(&first.unwrap_or_default())),
                "a load file; --from bin reads it as raw bytes",
            ))
        }
        (None, None) => Ok(Format::Bin),
    }
}
