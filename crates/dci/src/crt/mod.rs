//! The 40-815 CRT controller as its card sees it (appendix A), with its keyboard and light pen.
//!
//! Known inaccuracies: D980 gives only bounds for the busy times, and does not say what clears an
//! interrupt condition or what a master clear spares. The copier has no printer and ends at once.

mod cursor;
mod edit;
mod marks;
mod screen;

use std::time::Duration;

use oldiron_dcichain::{CELLS, COLUMNS, Control, Position};

use crate::registers::{ControlOne, ControlThree, Input, StatusOne, StatusTwo, control};
pub use screen::Screen;

/// The time for a displayable character or a cursor movement (4.1.1).
const CHARACTER_TIME: Duration = Duration::from_micros(4);
/// The time for an edit that passes over the whole screen (4.3.18).
const PAGE_TIME: Duration = Duration::from_micros(2500);
const LINE_TIME: Duration = Duration::from_micros(52);

/// How a controller answers its card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Health {
    #[default]
    Sound,
    /// Always busy.
    Hung,
    /// Not at all.
    Unplugged,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Crt {
    pub(crate) screen: Screen,
    pub(crate) health: Health,
    control_one: ControlOne,
    control_three: ControlThree,
    /// Which of the four interrupt conditions have arisen.
    conditions: StatusOne,
    function_key: u8,
    pen: Position,
    echo: u8,
    /// The video flags and the protected/tabbed bit of the last character read.
    last_read: u8,
    busy_until: Duration,
}

impl Crt {
    pub(crate) fn is_busy(&self, now: Duration) -> bool {
        now < self.busy_until || self.health == Health::Hung
    }

    pub(crate) fn alarm(&self) -> bool {
        self.control_three.contains(ControlThree::ALARM)
    }

    pub(crate) fn interrupts(&self, now: Duration) -> bool {
        self.conditions(now).bits() & self.control_one.bits() != 0
            && self.health != Health::Unplugged
    }

    fn conditions(&self, now: Duration) -> StatusOne {
        if self.is_busy(now) {
            self.conditions - StatusOne::END_OF_OPERATION
        } else {
            self.conditions
        }
    }

    pub(crate) fn output(&mut self, byte: u8, now: Duration) {
        self.screen.receive(byte);
        self.busy_until = now + Control::from_byte(byte).map_or(CHARACTER_TIME, duration);
        self.conditions |= StatusOne::END_OF_OPERATION;
    }

    pub(crate) fn control(&mut self, number: u8, byte: u8) {
        match number {
            control::ONE if byte & ControlOne::MASTER_CLEAR.bits() != 0 => self.master_clear(),
            control::ONE => {
                self.control_one = ControlOne::from_bits_truncate(byte);
                self.conditions -= StatusOne::END_OF_OPERATION;
            }
            control::THREE => {
                self.control_three = ControlThree::from_bits_truncate(byte);
                if self.control_three.contains(ControlThree::START_COPIER) {
                    self.conditions |= StatusOne::COPIER_DONE;
                } else if self.control_three.contains(ControlThree::CLEAR_COPIER_INTERRUPT) {
                    self.conditions -= StatusOne::COPIER_DONE;
                }
            }
            control::X => self.screen.cursor.x = byte & 0x7F,
            control::Y => self.screen.cursor.y = byte & 0x3F,
            control::ECHO => self.echo = byte,
            _ => {}
        }
    }

    /// Resets everything but the screen's memory.
    pub(crate) fn master_clear(&mut self) {
        let mut screen = std::mem::take(&mut self.screen);
        screen.reset();
        *self = Self { screen, health: self.health, ..Self::default() };
    }

    pub(crate) fn input(&mut self, input: Input, now: Duration) -> u16 {
        let pair = |high, low| u16::from_be_bytes([high, low]);
        match input {
            Input::Character => self.read_character().into(),
            Input::VideoAndCharacter => {
                let character = self.read_character();
                pair(self.status_two(), character)
            }
            Input::StatusOne => self.status_one(now).bits().into(),
            Input::StatusTwo => self.status_two().into(),
            Input::FunctionKey => {
                self.conditions -= StatusOne::FUNCTION_KEY;
                self.function_key.into()
            }
            Input::X => self.coordinates().x.into(),
            Input::XAndY => pair(self.coordinates().x, self.take_y()),
            Input::Y => self.take_y().into(),
            Input::Echo => self.echo.into(),
            // What the switches mean is lost, so they are all off.
            Input::Switches => 0,
        }
    }

    fn read_character(&mut self) -> u8 {
        let (cell, is_flagged) = self.screen.read();
        let flag = if is_flagged { StatusTwo::PROTECTED_OR_TABBED.bits() } else { 0 };
        self.last_read = cell.video.flags() | flag;
        cell.character
    }

    fn status_one(&self, now: Duration) -> StatusOne {
        let mut status = self.conditions(now) | StatusOne::READY;
        status.set(StatusOne::INTERRUPT, self.interrupts(now));
        status.set(
            StatusOne::KEYBOARD_SELECTED,
            self.control_one.contains(ControlOne::SELECT_KEYBOARD),
        );
        status.set(StatusOne::NOT_BUSY, !self.is_busy(now));
        status
    }

    fn status_two(&self) -> u8 {
        let mut status = StatusTwo::from_bits_retain(self.last_read);
        status.set(StatusTwo::END_OF_LINE, usize::from(self.screen.cursor.x) == COLUMNS - 1);
        status.set(StatusTwo::END_OF_SCREEN, self.screen.cursor.index() == Some(CELLS - 1));
        status.bits()
    }

    /// The first position input after the pen is used gives the pen's place (4.2.7).
    fn coordinates(&self) -> Position {
        if self.conditions.contains(StatusOne::PEN_USED) { self.pen } else { self.screen.cursor }
    }

    fn take_y(&mut self) -> u8 {
        let y = self.coordinates().y;
        self.conditions -= StatusOne::PEN_USED;
        y
    }

    fn keyboard_is_enabled(&self) -> bool {
        self.control_one.contains(ControlOne::SELECT_KEYBOARD)
            && !self.control_three.contains(ControlThree::DISABLE_KEYBOARD)
    }

    /// Presses a key, and tells whether the keyboard was enabled.
    pub(crate) fn press(&mut self, byte: u8) -> bool {
        let is_enabled = self.keyboard_is_enabled();
        // Appendix B keeps protect mode for the CPU.
        if is_enabled && byte != Control::ProtectMode as u8 {
            self.screen.receive(byte);
        }
        is_enabled
    }

    pub(crate) fn press_function_key(&mut self, key: u8) -> bool {
        let is_enabled = self.keyboard_is_enabled();
        if is_enabled {
            self.function_key = key;
            self.conditions |= StatusOne::FUNCTION_KEY;
        }
        is_enabled
    }

    pub(crate) fn touch(&mut self, position: Position) -> bool {
        let is_enabled = self.control_three.contains(ControlThree::ENABLE_PEN);
        if is_enabled {
            self.pen = position;
            self.conditions |= StatusOne::PEN_USED;
        }
        is_enabled
    }
}

fn duration(control: Control) -> Duration {
    match control {
        Control::ClearLine | Control::DeleteInLine | Control::InsertInLine => LINE_TIME,
        _ if control.edits_page() => PAGE_TIME,
        _ => CHARACTER_TIME,
    }
}
