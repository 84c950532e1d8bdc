//! The line buffer: editing it (manual 4.4) and taking it apart (5.3.8).

use super::Call;
use super::globals::{self as g, Byte, LINE_BUFFER, LINE_LENGTH};
use super::rom::Routine;

const BACKSPACE: u8 = 0x08;
const CONTROL_U: u8 = 0x15;
const DELETE: u8 = 0x7F;

/// Takes blanks and then hexadecimal digits, if there are any, from the front of `text`.
pub(super) fn take_number(text: &mut &[u8]) -> Option<u32> {
    let digits = text.trim_ascii_start();
    let (digits, rest) =
        digits.split_at(digits.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
    let number = digits
        .iter()
        .filter_map(|&digit| char::from(digit).to_digit(16))
        .reduce(|sum, digit| sum << 4 | digit)?;
    *text = rest;
    Some(number)
}

impl Call<'_> {
    fn line_size(&self) -> u32 {
        g::LINE_SIZE.get(self.board).min(LINE_LENGTH as u32)
    }

    pub(super) fn line(&self) -> Vec<u8> {
        self.board.memory.bytes()[LINE_BUFFER as usize..][..self.line_size() as usize].to_vec()
    }

    pub(super) fn set_line(&mut self, text: &[u8]) {
        g::store(self.board, LINE_BUFFER, text);
        g::LINE_POINTER.set(self.board, LINE_BUFFER);
        self.set_line_size(text.len() as u32);
    }

    fn set_line_size(&mut self, size: u32) {
        g::LINE_SIZE.set(self.board, size);
        Byte(LINE_BUFFER + size).set(self.board, 0);
    }

    /// Takes the character in D0, and leaves there whether it ended the line.
    pub(super) fn line_key(&mut self) {
        let (key, size) = (self.cpu.d(0) as u8 & 0x7F, self.line_size());
        let after_cr = std::mem::replace(&mut self.monitor.after_cr, key == b'\r');
        let is_end = key == b'\r' || key == b'\n' && !after_cr;
        match key {
            _ if is_end => self.echo(b"\n"),
            BACKSPACE | DELETE | CONTROL_U => {
                let count = if key == CONTROL_U { size } else { size.min(1) };
                self.set_line_size(size - count);
                self.echo(&b"\x08 \x08".repeat(count as usize));
            }
            0 | b'\n' => {}
            _ if size as usize == LINE_LENGTH => self.echo(b"\x07"),
            _ => {
                Byte(LINE_BUFFER + size).set(self.board, key);
                self.set_line_size(size + 1);
                self.echo(&[key]);
            }
        }
        self.cpu.set_d(0, is_end.into());
    }

    /// `getone`, `peekchar`, `gethexbyte` or `getnum`. Past the end of the line are only NULs.
    pub(super) fn parse(&mut self, routine: Routine) {
        let start = g::LINE_POINTER.get(self.board);
        let bytes =
            (0..LINE_LENGTH as u32).map_while(|offset| self.board.peek(start.wrapping_add(offset)));
        let text: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        let first = text.first().copied().unwrap_or(0).into();
        let (result, used) = match routine {
            Routine::PeekChar => (first, 0),
            Routine::GetOne => (first, text.len().min(1)),
            Routine::GetHexByte => {
                let mut pair = &text[..text.len().min(2)];
                let byte = take_number(&mut pair).filter(|_| pair.is_empty());
                (byte.unwrap_or(u32::MAX), text.len().min(2))
            }
            _ => {
                let mut rest = &text[..];
                (take_number(&mut rest).unwrap_or(0), text.len() - rest.len())
            }
        };
        g::LINE_POINTER.set(self.board, start.wrapping_add(used as u32));
        self.cpu.set_d(0, result);
    }
}
