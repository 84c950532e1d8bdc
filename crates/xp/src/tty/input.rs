//! Input: from the wire to the firmware's silo, to the driver's ring, to a reader.

use super::{Handle, Taken, Tty};
use crate::{Diagnostic, Errno, Settings};

const SILO: usize = 1024;
const RING: usize = 16384;
/// What PARMRK puts before a bad character.
const MARK: u8 = 0o377;

/// What the receiver made of a character time on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    /// A good character.
    Character(u8),
    /// One with the wrong parity.
    ParityError(u8),
    /// One with no stop bit.
    FramingError(u8),
    /// A break.
    Break,
}

/// What a reader is to get for a character.
enum Cooked {
    Nothing,
    Byte(u8),
    /// A good character that looks like the start of a mark.
    DoubledMark,
    Marked(u8),
    Break,
}

impl Cooked {
    fn of(received: Received, settings: &Settings) -> Self {
        let good = |byte| match byte & settings.mask() {
            MARK if settings.parmrk => Self::DoubledMark,
            byte => Self::Byte(byte),
        };
        match received {
            Received::Character(byte) => good(byte),
            Received::ParityError(byte) if !settings.inpck => good(byte),
            Received::Break if settings.ignbrk => Self::Nothing,
            Received::Break if settings.parmrk => Self::Marked(0),
            Received::Break => Self::Break,
            _ if settings.ignpar => Self::Nothing,
            Received::ParityError(byte) | Received::FramingError(byte) if settings.parmrk => {
                Self::Marked(byte & settings.mask())
            }
            _ => Self::Byte(0),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Nothing => 0,
            Self::Byte(_) | Self::Break => 1,
            Self::DoubledMark => 2,
            Self::Marked(_) => 3,
        }
    }
}

impl Tty {
    /// How many characters a wire that obeys flow control may now give to [`Tty::receive`].
    pub fn room(&self) -> usize {
        if !self.is_listening() || !self.modem.rts {
            return 0;
        }
        let stream = &self.stream;
        let in_ring = (RING - stream.ring.len()) / if stream.settings.parmrk { 3 } else { 1 };
        in_ring.min(SILO).saturating_sub(stream.silo.len())
    }

    /// Puts characters in the silo. They are lost if it is full, or if the line is not open.
    pub fn receive(&mut self, characters: impl IntoIterator<Item = Received>) {
        if self.is_listening() && self.stream.settings.cread {
            let (mut characters, silo) = (characters.into_iter(), &mut self.stream.silo);
            silo.extend(characters.by_ref().take(SILO - silo.len()));
            if characters.next().is_some() {
                self.report(Diagnostic::SiloOverflow(self.line));
            }
        }
    }

    /// The receive interrupt: empties the silo into the ring. What does not fit there is lost.
    pub fn service(&mut self) {
        let (stream, mut overflowed) = (&mut self.stream, false);
        for received in stream.silo.drain(..) {
            match Cooked::of(received, &stream.settings) {
                cooked if stream.ring.len() + cooked.len() > RING => overflowed = true,
                Cooked::Nothing => {}
                Cooked::Byte(byte) => stream.ring.extend([byte]),
                Cooked::DoubledMark => stream.ring.extend([MARK, MARK]),
                Cooked::Marked(byte) => stream.ring.extend([MARK, 0, byte]),
                Cooked::Break => stream.ring.push_break(),
            }
        }
        if overflowed {
            self.report(Diagnostic::RingBufferOverflow(self.line));
        }
    }

    /// Appends up to `limit` bytes of input to `to`, or takes a break.
    pub fn read(&mut self, handle: Handle, limit: usize, to: &mut Vec<u8>) -> Result<Taken, Errno> {
        Ok(self.stream_of(handle)?.ring.take(limit, to))
    }

    /// How many characters have been received and not read.
    pub fn unread(&self) -> usize {
        self.stream.silo.len() + self.stream.ring.len()
    }

    /// The console messages since this was last called, each once.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn is_listening(&self) -> bool {
        self.direction().is_some() && !self.stream.hung_up
    }
}
