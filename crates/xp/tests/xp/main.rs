//! The driver against xp(4S), a test for each thing that the page says.

mod config;
mod data;
mod names;
mod opening;
mod properties;

use oldiron_xp::{Direction, Driver, Handle, Line, Open, Settings, Taken, Tty};

const BLOCKING: Open = Open { no_delay: false, exclusive: false };
const NO_DELAY: Open = Open { no_delay: true, exclusive: false };

/// One board, on which line 2 is hard-wired.
fn driver() -> Driver {
    Driver::new(&"device xp0 at vme16d16 ? csr 0x620 flags 0x0004".parse().unwrap())
}

fn tty(port: u8) -> Tty {
    driver().tty(Line::new(0, port).unwrap()).unwrap().clone()
}

/// Line 10 in the middle of a call, with these stty words.
fn in_call(words: &str) -> (Tty, Handle) {
    let mut tty = tty(10);
    tty.set_carrier(true);
    tty.set_cts(true);
    let handle = tty.open(Direction::DialIn, BLOCKING).unwrap();
    tty.configure(handle, Settings::default().with(words).unwrap()).unwrap();
    (tty, handle)
}

/// All that `take` gives, with `!` for a break.
fn drain(mut take: impl FnMut(&mut Vec<u8>) -> Taken) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        match take(&mut bytes) {
            Taken::Bytes(0) => return bytes,
            Taken::Bytes(_) => {}
            Taken::Break => bytes.push(b'!'),
        }
    }
}

fn read(tty: &mut Tty, handle: Handle) -> Vec<u8> {
    tty.service();
    drain(|bytes| tty.read(handle, 100, bytes).unwrap())
}

fn transmitted(tty: &mut Tty) -> Vec<u8> {
    drain(|bytes| tty.transmit(100, bytes))
}
