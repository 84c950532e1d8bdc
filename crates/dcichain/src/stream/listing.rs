//! What the two readable forms share: a buffer that is filled without `fmt`, which would take
//! most of the time.

use std::io::{self, Write};

use super::{Command, Commands};

/// Longer text is split, so that a listing stays readable and its buffer small.
const TEXT_PER_LINE: usize = crate::COLUMNS;
const BATCH: usize = 1 << 16;

pub(super) struct Listing(Vec<u8>);

impl Listing {
    /// Writes what `line` makes of each command and its offset.
    pub(super) fn write(
        commands: &mut Commands<'_>,
        output: &mut impl Write,
        mut line: impl FnMut(&mut Self, usize, Command<'_>),
    ) -> io::Result<()> {
        let mut listing = Self(Vec::with_capacity(2 * BATCH));
        let mut list = |offset, command| {
            line(&mut listing, offset, command);
            if listing.0.len() >= BATCH {
                output.write_all(&listing.0)?;
                listing.0.clear();
            }
            io::Result::Ok(())
        };
        while let (offset, Some(command)) = (commands.offset(), commands.next()) {
            match command {
                Command::Text(text) => (offset..)
                    .step_by(TEXT_PER_LINE)
                    .zip(text.chunks(TEXT_PER_LINE))
                    .try_for_each(|(offset, part)| list(offset, Command::Text(part)))?,
                _ => list(offset, command)?,
            }
        }
        output.write_all(&listing.0)
    }

    #[inline]
    pub(super) fn put(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub(super) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.put(itoa::Buffer::new().format(number))
    }

    pub(super) fn hex(&mut self, byte: u8) -> &mut Self {
        self.0.extend([byte >> 4, byte & 15].map(|digit| b"0123456789ABCDEF"[usize::from(digit)]));
        self
    }

    /// `bytes` in quotes. One that is not printable ASCII is `escape` and two hexadecimal digits.
    #[inline]
    pub(super) fn quoted(&mut self, bytes: &[u8], escape: &str) -> &mut Self {
        self.0.push(b'"');
        for &byte in bytes {
            match byte {
                b'"' | b'\\' => self.0.extend([b'\\', byte]),
                b' '..=b'~' => self.0.push(byte),
                _ => _ = self.put(escape).hex(byte),
            }
        }
        self.put("\"")
    }
}
