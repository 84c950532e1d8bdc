//! Appendix A, at the addresses of the card in slot 4.

use std::time::Duration;

use oldiron_dci::{Event, Registers};
use oldiron_dcichain::Position;

use super::*;

const ZERO: u32 = 0xFF0020;
const ONE: u32 = 0xFF0022;
const TWO: u32 = 0xFF0024;
const THREE: u32 = 0xFF0026;
const DATA: u32 = 0x046000;

struct Card(Machine);

impl Card {
    fn showing(stream: &[u8]) -> Self {
        Self(Rig::showing(stream).machine)
    }

    /// DCI STATUS ONE, once the card is not busy.
    fn settle(&mut self) -> u16 {
        (0..100).map(|_| self.0.read(ONE)).find(|status| status & 0x80 == 0).unwrap()
    }

    fn put(&mut self, address: u32, byte: u8) -> u16 {
        self.0.write(address, byte);
        self.settle()
    }

    fn control(&mut self, number: u32, byte: u8) {
        self.put(DATA + 2 * number, byte);
    }

    fn input(&mut self, operation: u8) -> u16 {
        self.put(ONE, operation);
        let word = self.0.read(DATA);
        self.settle();
        word
    }
}

#[test]
fn identity_vector_and_echo() {
    let mut card = Card::showing(b"");
    card.put(TWO, 0x55);
    card.control(6, 0xA5);
    assert_eq!([card.0.read(ZERO), card.0.read(TWO), card.input(0xC)], [0xCE, 0x55, 0xA5]);
}

#[test]
fn reading_the_input_register_fetches_the_next_character() {
    let mut card = Card::showing(b"\xA4AB\xAC\xA8C\x89");
    assert_eq!(card.input(1), 0x0841);
    assert_eq!([card.0.read(DATA), card.0.read(DATA)], [0x0842, 0x0842], "the second is too soon");
    card.settle();
    assert_eq!(card.0.read(DATA), 0x0D43);
    card.settle();
    assert_eq!([card.input(9), card.input(8), card.input(0xA)], [0x0400, 4, 0]);
}

#[test]
fn status_two_tells_of_the_ends() {
    assert_eq!(Card::showing(b"\x11\x47\x00").input(4) & 0xC0, 0x40);
    assert_eq!(Card::showing(b"\x11\x47\x2F").input(4) & 0xC0, 0xC0);
}

#[test]
fn busy_reject_and_time_out() {
    let mut card = Card::showing(b"");
    assert_eq!(card.put(DATA, 0x81), 0);
    assert_eq!((card.input(2) & 3, card.put(DATA, b'A')), (1, 0x20), "the controller is busy");
    card.0.advance_to(card.0.now() + Duration::from_micros(2500));
    card.0.write(DATA, b'B');
    assert_eq!(card.put(DATA, b'C'), 0x20, "the card is busy");
    assert_eq!(card.put(ONE, 3), 0x20, "the operation is undefined");
    card.0.apply(1, Event::Unplug);
    assert_eq!(card.put(ONE, 0x12), 0x40);
    card.put(ZERO, 0);
    assert_eq!(card.put(DATA, b'D'), 0x20, "the card is disabled");
    assert!(card.0.screen(0).unwrap().text().starts_with("B\n"));
}

#[test]
fn interrupts_need_both_enables() {
    let mut card = Card::showing(b"");
    card.control(1, 0x40);
    card.0.apply(0, Event::FunctionKey(9));
    assert_eq!((card.0.interrupt(), card.input(2)), (None, 0x63));
    card.control(1, 0x60);
    assert_eq!((card.0.interrupt(), card.input(2), card.settle()), (Some(64), 0xE3, 0x08));
    card.put(ZERO, 0xF6);
    assert_eq!(card.0.interrupt(), None);
    assert_eq!((card.input(6), card.settle()), (9, 0));
}

#[test]
fn the_pen_answers_the_first_position_input() {
    let mut card = Card::showing(b"AB");
    card.0.apply(0, Event::Pen(Position { x: 7, y: 8 }));
    assert_eq!([card.input(2) & 0x84, card.input(9), card.input(9)], [0x84, 0x0708, 0x0200]);
}

#[test]
fn copier_end_of_operation_and_reset() {
    let mut card = Card::showing(b"AB");
    card.control(1, 0x18);
    card.control(3, 0xC0);
    assert_eq!(card.input(2), 0x93);
    card.control(3, 0x90);
    card.put(DATA, 0x84);
    assert_eq!(card.0.interrupt(), None);
    card.0.advance_to(card.0.now() + Duration::from_micros(2500));
    assert_eq!((card.input(2), card.0.alarm(0)), (0x8B, true));
    card.put(THREE, 0);
    assert_eq!((card.input(2), card.input(9), card.0.alarm(0)), (0x03, 0, false));
}
