//! How a file's bytes stand for text.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

/// An even number, so that no unit of UTF-16 is cut.
const PIECE: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    /// They do not.
    Binary,
    /// ASCII, UTF-8 or a code page: records are the same in all.
    Bytes,
    /// ASCII with bit 7 as parity, as captured from paper tape or a serial line.
    Parity,
    /// UTF-16, in the order of this byte-order mark.
    Utf16([u8; 2]),
}

impl Encoding {
    /// The kind of UTF-16 that `opening` is, if any.
    pub(super) fn utf16(opening: &[u8]) -> Option<Self> {
        oldiron_text::from_utf16(opening)?;
        let zeros = |first| opening.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
        let is_big = match opening {
            [0xFF, 0xFE, ..] => false,
            [0xFE, 0xFF, ..] => true,
            _ => zeros(0) > zeros(1),
        };
        Some(Self::Utf16(if is_big { [0xFE, 0xFF] } else { [0xFF, 0xFE] }))
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::Binary | Self::Bytes => bytes.into(),
            Self::Parity => bytes.iter().map(|byte| byte & 0x7F).collect(),
            Self::Utf16(mark) => {
                let marked = [&mark, bytes.strip_prefix(&mark).unwrap_or(bytes)].concat();
                oldiron_text::from_utf16(&marked).unwrap_or_default().into_bytes().into()
            }
        }
    }

    /// `source`, decoded a piece at a time.
    pub(super) fn reader(self, source: impl Read) -> impl Read {
        Decoder { encoding: self, source, text: Cursor::default(), more: true }
    }
}

struct Decoder<R> {
    encoding: Encoding,
    source: R,
    text: Cursor<Vec<u8>>,
    more: bool,
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.more && self.text.position() == self.text.get_ref().len() as u64 {
            let mut piece = Vec::new();
            self.more = (&mut self.source).take(PIECE).read_to_end(&mut piece)? as u64 == PIECE;
            self.text = Cursor::new(self.encoding.decode(&piece).into_owned());
        }
        self.text.read(buffer)
    }
}
