//! The flag words of requests and responses (4.7), and their names.

use bitflags::{Flags, bitflags};

use super::{Kind, MessageError};
use crate::words::unexpected;

bitflags! {
    /// What a function request asks for.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct FunctionFlags: u16 {
        /// Reset the controller. This overrides the rest.
        const MASTER_CLEAR = 1;
        /// Enable the keyboard and function keys.
        const KEYBOARD_ON = 1 << 1;
        /// Disable them.
        const KEYBOARD_OFF = 1 << 2;
        /// Enable the light pen.
        const PEN_ON = 1 << 3;
        /// Disable it.
        const PEN_OFF = 1 << 4;
        /// Start the copier.
        const COPY = 1 << 5;
        /// Close the alarm contact.
        const ALARM_ON = 1 << 6;
        /// Open it.
        const ALARM_OFF = 1 << 7;
        /// Select protect mode.
        const PROTECT = 1 << 8;
        /// Select scroll-up mode.
        const SCROLL_UP = 1 << 9;
        /// Select scroll-down mode.
        const SCROLL_DOWN = 1 << 10;
        /// Select inserting in the line.
        const INSERT_LINE = 1 << 11;
        /// Select inserting in the page.
        const INSERT_PAGE = 1 << 12;
        /// Clear the modes before selecting any.
        const CLEAR_MODES = 1 << 13;
    }

    /// What reads and writes do before and after the transfer. With both bits of a pair set, the
    /// cursor is left alone and the keyboard or pen enabled, as with neither.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct TransferFlags: u16 {
        /// Start at the beginning of the cursor's line. It is the next two together.
        const FROM_LINE = 3;
        /// Start at home.
        const FROM_HOME = 1;
        /// Start at the request's position.
        const FROM_XY = 2;
        /// Turn protect mode off for the transfer.
        const UNPROTECT = 1 << 2;
        /// Select the same video afterwards as before. Not for a multiple-field read.
        const RESTORE_VIDEO = 1 << 7;
        /// Home the cursor afterwards.
        const THEN_HOME = 1 << 8;
        /// Put the cursor back afterwards.
        const RESTORE_CURSOR = 1 << 9;
        /// Leave the keyboard disabled.
        const KEYBOARD_OFF = 1 << 10;
        /// Leave the keyboard as it was.
        const RESTORE_KEYBOARD = 1 << 11;
        /// Leave the light pen disabled.
        const PEN_OFF = 1 << 12;
        /// Leave the light pen as it was.
        const RESTORE_PEN = 1 << 13;
    }

    /// The flags that only a read has.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ReadFlags: u16 {
        /// Replace runs of blanks by CURSOR commands.
        const SUPPRESS_SPACES = 1 << 4;
        /// Replace runs of a character by REPEAT commands.
        const COMPRESS = 1 << 5;
        /// Keep the characters' video and tabs.
        const VIDEO = 1 << 6;
    }

    /// The flags that only a write has.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct WriteFlags: u16 {
        /// Clear the screen first.
        const CLEAR = 1 << 4;
        /// Release the chain afterwards.
        const RELEASE = 1 << 5;
    }

    /// The unit status flags of a status response.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct UnitFlags: u16 {
        /// The controller is not busy.
        const NOT_BUSY = 1;
        /// The controller is ready.
        const READY = 1 << 1;
        /// Protect mode is selected.
        const PROTECT = 1 << 2;
        /// Scroll-up mode is selected.
        const SCROLL_UP = 1 << 3;
        /// Scroll-down mode is selected.
        const SCROLL_DOWN = 1 << 4;
        /// Inserting in the line is selected.
        const INSERT_LINE = 1 << 5;
        /// Inserting in the page is selected.
        const INSERT_PAGE = 1 << 6;
        /// The keyboard and function keys are enabled.
        const KEYBOARD = 1 << 7;
        /// The light pen is enabled.
        const PEN = 1 << 8;
        /// The alarm contact is closed.
        const ALARM = 1 << 9;
    }

    /// Why a request failed; empty for success. D980 does not define these, so they are ours.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Completion: u16 {
        /// The CRT is marked down.
        const CRT_DOWN = 1;
        /// No CRT has the equipment number.
        const NO_SUCH_CRT = 1 << 1;
        /// The card stayed busy.
        const DCI_HUNG = 1 << 2;
        /// The controller stayed busy.
        const CRT_HUNG = 1 << 3;
        /// The controller did not answer the card.
        const TIME_OUT = 1 << 4;
        /// The card or the controller refused an operation.
        const REJECT = 1 << 5;
        /// The supplied buffers were too few for the data.
        const OVERFLOW = 1 << 6;
        /// A chain loops or leaves memory.
        const BAD_CHAIN = 1 << 7;
        /// The data ends inside a command or a field definition.
        const CUT_SHORT = 1 << 8;
        /// No buffers could be allocated.
        const NO_BUFFERS = 1 << 9;
        /// The transfer is longer than the driver's limit.
        const TOO_LONG = 1 << 10;
    }
}

/// The names of the bits of a flag word: those of the constants, as in `restore-cursor`.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary(Vec<(String, u16)>);

impl Vocabulary {
    /// For a [`Completion`].
    pub fn completion() -> Self {
        Self::default().with(Completion::all())
    }

    /// For [`UnitFlags`].
    pub fn unit() -> Self {
        Self::default().with(UnitFlags::all())
    }

    /// For the processing flags of a request.
    pub fn request(kind: Kind) -> Self {
        let none = Self::default();
        match kind {
            Kind::Status => none,
            Kind::Function => none.with(FunctionFlags::all()),
            Kind::Read => none.with(TransferFlags::all()).with(ReadFlags::all()),
            Kind::Write => none.with(TransferFlags::all()).with(WriteFlags::all()),
            Kind::FieldRead => none.with(TransferFlags::all() - TransferFlags::RESTORE_VIDEO),
        }
    }

    fn with<F: Flags<Bits = u16> + Copy>(mut self, wanted: F) -> Self {
        for flag in F::FLAGS.iter().filter(|flag| wanted.contains(*flag.value())) {
            self.0.push((flag.name().to_lowercase().replace('_', "-"), flag.value().bits()));
        }
        self
    }

    /// The names for `word`. Bits that have none come last, as a number.
    pub fn names(&self, mut word: u16) -> Vec<String> {
        let mut names = Vec::new();
        for (name, bits) in &self.0 {
            if word & bits == *bits {
                names.push(name.clone());
                word &= !bits;
            }
        }
        names.extend((word != 0).then(|| format!("{word:#06X}")));
        names
    }

    /// The bits for a name or a number.
    pub fn bits(&self, name: &str) -> Result<u16, MessageError> {
        let known = self.0.iter().find(|entry| entry.0.eq_ignore_ascii_case(name));
        known.map(|entry| entry.1).or_else(|| oldiron_text::number(name).ok()).ok_or_else(|| {
            let names = self.0.iter().map(|entry| entry.0.as_str()).chain(["a number"]);
            MessageError(unexpected(
                name,
                &format!("one of {}", names.collect::<Vec<_>>().join(", ")),
            ))
        })
    }
}
