//! A whole stream of codes: the abort sequence and the ID bytes, on top of [`ShiftState`].

use crate::entry::Entry;
use crate::keyboard::{CAPSMASK, IDLE_KEY, Keyboard, Map, RELEASED};
use crate::shift::{Action, ShiftState};

const RESET_KEY: u8 = 0xFF;
const ERROR_KEY: u8 = 0x7E;
/// What the VT100-style keyboard sends after each idle code, with its caps lamp in one bit.
const VT100_ID: u8 = 0x81;
const CAPS_LAMP: u8 = 0x40;
/// What the Sun-2 and Sun-3 keyboards send after a reset.
const SERIAL_IDS: [u8; 2] = [2, 3];

/// Watches for the abort sequence: one key going down, then another with nothing between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AbortDetector {
    armed: bool,
}

impl AbortDetector {
    /// Whether `code` completes the sequence of [`Keyboard::abort_keys`].
    pub fn detect(&mut self, [first, second]: [u8; 2], code: u8) -> bool {
        let complete = self.armed && code == second;
        self.armed = !complete && code == first;
        complete
    }
}

/// What a stream of codes gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A character, with any bucky bits from bit 7 up.
    Character(u32),
    /// The abort sequence. Neither of its keys is translated.
    Abort,
    /// A code whose entry is `OOPS`, `HOLE` or reserved.
    Unknown {
        /// The up or down code.
        code: u8,
        /// Its entry.
        entry: Entry,
    },
}

/// Turns up/down codes into characters, as the SunOS kernel does, but without auto-repeat.
#[derive(Clone, Debug)]
pub struct Translator<'a> {
    keyboard: &'a Keyboard,
    abort_keys: [u8; 2],
    abort: AbortDetector,
    state: ShiftState,
    previous: Option<u8>,
    typed_on: bool,
}

impl<'a> Translator<'a> {
    /// A translator with no key down.
    pub fn new(keyboard: &'a Keyboard) -> Self {
        Self {
            keyboard,
            abort_keys: keyboard.abort_keys(),
            abort: AbortDetector::default(),
            state: ShiftState::default(),
            previous: None,
            typed_on: false,
        }
    }

    /// Takes the next code. The first abort key is held back until the code after it.
    pub fn feed(&mut self, code: u8, mut emit: impl FnMut(Event)) {
        let previous = self.previous.replace(code);
        if self.is_id(previous, code) {
            // The lamp tells of a lock that was set before the stream began.
            if !self.typed_on && code & CAPS_LAMP != 0 {
                self.state.shiftmask |= CAPSMASK;
            }
            return;
        }
        self.typed_on |= code & !RELEASED != IDLE_KEY;
        let held = self.abort.armed;
        if self.abort.detect(self.abort_keys, code) {
            self.state.idle(self.keyboard);
            return emit(Event::Abort);
        }
        if held {
            self.translate(self.abort_keys[0], &mut emit);
        }
        if !self.abort.armed {
            self.translate(code, &mut emit);
        }
        // No key was down, so this release must not switch a shift on.
        if previous == Some(IDLE_KEY) && code & RELEASED != 0 {
            self.state.idle(self.keyboard);
        }
    }

    /// Ends the stream, translating a first abort key that is still held back.
    pub fn finish(mut self, mut emit: impl FnMut(Event)) {
        if self.abort.armed {
            self.translate(self.abort_keys[0], &mut emit);
        }
    }

    fn is_id(&self, previous: Option<u8>, code: u8) -> bool {
        match previous {
            Some(IDLE_KEY) => code & !CAPS_LAMP == VT100_ID,
            Some(RESET_KEY) => {
                let serial = self.keyboard.entry(Map::Normal, ERROR_KEY) == Entry::ERROR;
                serial && SERIAL_IDS.contains(&code)
            }
            _ => false,
        }
    }

    fn translate(&mut self, code: u8, emit: &mut impl FnMut(Event)) {
        let entry = self.keyboard.entry(Map::for_mask(self.state.mask_for(code)), code);
        match self.state.apply(self.keyboard, code, entry) {
            Action::Send(sent) => sent.iter().for_each(|&value| emit(Event::Character(value))),
            Action::Unknown => emit(Event::Unknown { code, entry }),
            Action::Nothing => {}
        }
    }
}
