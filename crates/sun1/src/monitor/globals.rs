//! The monitor's first 16 KiB (manual 4.3.2).
//!
//! The monitor reaches its own variables by their physical addresses, so it works in any context.

use crate::board::Board;

/// The end of what belongs to the monitor, and the top of the stack that G gives a program.
pub(crate) const RESERVED: u32 = 0x4000;

pub(super) const REFRESH_VECTOR: Long = Long(0x7C);
/// The NOPs whose fetching refreshes the RAM, and a jump to the rest of the routine.
pub(super) const REFRESH_ROUTINE: u32 = 0x100;
/// The record of the last bus or address error, which opens the global area (manual 4.6.1).
pub(super) const FAULT_RECORD: u32 = 0x200;

pub(super) const MEMORY_SIZE: Long = Long(0x260);
pub(super) const SERIAL_NUMBER: Long = Long(0x264);
pub(super) const REFRESH_COUNT: Long = Long(0x268);
pub(super) const ECHO_ON: Byte = Byte(0x26C);
pub(super) const IN_SOURCE: Byte = Byte(0x26D);
pub(super) const OUT_SINK: Byte = Byte(0x26E);
pub(super) const KEYBOARD_ID: Byte = Byte(0x26F);
pub(super) const TRANSLATION: Long = Long(0x270);
pub(super) const CURRENT_KEYBOARD: Long = Long(0x274);
pub(super) const LINE_POINTER: Long = Long(0x278);
pub(super) const LINE_SIZE: Long = Long(0x27C);
/// The terminal's workspace: the frame buffer's address, then the font's.
pub(super) const FRAME_BUFFER: Long = Long(0x280);
pub(super) const FONT_POINTER: Long = Long(0x284);
pub(super) const SET_TABLE_HOOK: Long = Long(0x290);
pub(super) const KEY_ENTRY_HOOK: Long = Long(0x298);

/// A ring of key codes, after the index of the next to be taken and of the next to be filled.
pub(super) const KEYS_TAKEN: Byte = Byte(0x2C0);
pub(super) const KEYS_FILLED: Byte = Byte(0x2C1);
pub(super) const KEY_RING: u32 = 0x2C2;
pub(super) const KEY_RING_SIZE: u8 = 128;

pub(super) const LINE_BUFFER: u32 = 0x400;
/// The longest command line, which has a NUL after it.
pub(crate) const LINE_LENGTH: usize = 1023;
pub(super) const FONT: u32 = 0x800;
/// The top of the stack on which commands are read.
pub(super) const COMMAND_STACK: u32 = 0x1C00;

/// A one-byte variable, by its address.
#[derive(Clone, Copy)]
pub(super) struct Byte(pub u32);

/// A four-byte variable, by its address.
#[derive(Clone, Copy)]
pub(super) struct Long(pub u32);

impl Byte {
    pub(super) fn get(self, board: &Board) -> u8 {
        board.memory.bytes()[self.0 as usize]
    }

    pub(super) fn set(self, board: &mut Board, value: u8) {
        store(board, self.0, &[value]);
    }
}

impl Long {
    pub(super) fn get(self, board: &Board) -> u32 {
        let bytes = &board.memory.bytes()[self.0 as usize..][..4];
        u32::from_be_bytes(std::array::from_fn(|index| bytes[index]))
    }

    pub(super) fn set(self, board: &mut Board, value: u32) {
        store(board, self.0, &value.to_be_bytes());
    }
}

pub(super) fn store(board: &mut Board, address: u32, bytes: &[u8]) {
    board.disturb();
    board.memory.bytes_mut()[address as usize..][..bytes.len()].copy_from_slice(bytes);
}

pub(super) fn store_words(board: &mut Board, address: u32, words: &[u16]) {
    store(board, address, &words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>());
}
