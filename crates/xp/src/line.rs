//! Lines, their minor device numbers, and where they come out of the board.

use std::fmt;

pub(crate) const BOARDS: u8 = 4;
pub(crate) const LINES_PER_BOARD: u8 = 16;
const JACKS_PER_CABLE: u8 = 6;
const DIAL_OUT: u8 = 128;

/// One of the 64 physical lines. It prints as its device's name, such as `tty2f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line(u8);

impl Line {
    /// Line `port` (0 to 15) of `board` (0 to 3).
    pub fn new(board: u8, port: u8) -> Option<Self> {
        (board < BOARDS && port < LINES_PER_BOARD).then(|| Self(board * LINES_PER_BOARD + port))
    }

    /// From 0 to 63.
    pub fn number(self) -> u8 {
        self.0
    }

    /// From 0 to 3.
    pub fn board(self) -> u8 {
        self.0 / LINES_PER_BOARD
    }

    /// Its number on its board, from 0 to 15.
    pub fn port(self) -> u8 {
        self.0 % LINES_PER_BOARD
    }

    /// Which of the board's 50-pin cables carries it, from 1 to 3.
    pub fn cable(self) -> u8 {
        self.port() / JACKS_PER_CABLE + 1
    }

    /// Its place among the RJ-45 jacks of that cable's harmonica, from 1 to 6.
    pub fn jack(self) -> u8 {
        self.port() % JACKS_PER_CABLE + 1
    }

    /// Its device for calls in one direction.
    pub fn minor(self, direction: Direction) -> Minor {
        Minor { line: self, direction }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tty{:02x}", self.0)
    }
}

/// Which of its two devices a line is opened through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The ordinary one, whose open waits for carrier.
    DialIn,
    /// Its twin, whose open does not.
    DialOut,
}

/// A minor device number: 0 to 63, or 128 to 191 for the same lines dialling out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Minor {
    line: Line,
    direction: Direction,
}

impl Minor {
    /// The device with this number, if the driver has one.
    pub fn new(number: u8) -> Option<Self> {
        let direction = if number < DIAL_OUT { Direction::DialIn } else { Direction::DialOut };
        let line = number % DIAL_OUT;
        Some(Line::new(line / LINES_PER_BOARD, line % LINES_PER_BOARD)?.minor(direction))
    }

    /// The number, as mknod takes it.
    pub fn number(self) -> u8 {
        self.line.0 + if self.direction == Direction::DialOut { DIAL_OUT } else { 0 }
    }

    /// The physical line.
    pub fn line(self) -> Line {
        self.line
    }

    /// Whether it dials in or out.
    pub fn direction(self) -> Direction {
        self.direction
    }
}

/// A contact of an RJ-45 jack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin {
    /// From 1 to 8.
    pub number: u8,
    /// The RS-232 signal on it.
    pub signal: &'static str,
    /// The narrowest plug that reaches it: one of 4, 6 or 8 wires.
    pub wires: u8,
}

/// The pin-out of every jack.
pub const PINS: [Pin; 8] = [
    Pin { number: 1, signal: "RTS", wires: 8 },
    Pin { number: 2, signal: "DTR", wires: 6 },
    Pin { number: 3, signal: "TXD", wires: 4 },
    Pin { number: 4, signal: "DCD", wires: 4 },
    Pin { number: 5, signal: "RXD", wires: 4 },
    Pin { number: 6, signal: "GND", wires: 4 },
    Pin { number: 7, signal: "DSR", wires: 6 },
    Pin { number: 8, signal: "CTS", wires: 8 },
];
