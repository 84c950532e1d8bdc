//! Opens, closes and the modem signals.

use oldiron_xp::Direction::{DialIn, DialOut};
use oldiron_xp::Progress::{HungUp, Open as Opened, Waiting};
use oldiron_xp::{Errno, Minor, Open, Received, Settings};

use crate::{BLOCKING, NO_DELAY, driver, in_call, read, tty};

const EXCLUSIVE: Open = Open { no_delay: false, exclusive: true };

#[test]
fn a_unit_that_does_not_exist_is_enxio() {
    for (minor, exists) in [(15, true), (16, false), (143, true), (144, false)] {
        let opened = driver().open(Minor::new(minor).unwrap(), NO_DELAY);
        assert_eq!(opened.err(), (!exists).then_some(Errno::NoUnit));
    }
}

#[test]
fn a_blocking_open_raises_dtr_and_waits_for_carrier() {
    let mut tty = tty(0);
    let getty = tty.open(DialIn, BLOCKING).unwrap();
    assert_eq!((tty.progress(getty), tty.modem().dtr, tty.modem().rts), (Ok(Waiting), true, true));
    assert_eq!(tty.write(getty, b"x"), Err(Errno::NotOpen));
    tty.set_carrier(true);
    assert_eq!(tty.progress(getty), Ok(Opened));
}

#[test]
fn a_flags_bit_gives_its_line_carrier_always() {
    for port in 0..16 {
        let mut tty = tty(port);
        let handle = tty.open(DialIn, BLOCKING).unwrap();
        tty.set_carrier(false);
        assert_eq!(tty.progress(handle), Ok(if port == 2 { Opened } else { Waiting }));
        assert_eq!(tty.modem().carrier, port == 2);
    }
}

#[test]
fn dial_out_and_no_delay_opens_need_no_carrier() {
    for (direction, how) in [(DialOut, BLOCKING), (DialIn, NO_DELAY)] {
        let mut tty = tty(0);
        let handle = tty.open(direction, how).unwrap();
        assert_eq!(tty.progress(handle), Ok(Opened));
    }
}

#[test]
fn an_outgoing_call_goes_past_a_waiting_getty_which_gets_the_next_call() {
    let mut tty = tty(0);
    let getty = tty.open(DialIn, BLOCKING).unwrap();
    let tip = tty.open(DialOut, EXCLUSIVE).unwrap();
    tty.set_carrier(true);
    assert_eq!(tty.progress(getty), Ok(Waiting));

    tty.close(tip);
    assert!(tty.dtr_fell());
    assert_eq!(tty.progress(getty), Ok(Waiting));
    tty.settle(false);
    assert_eq!((tty.progress(getty), tty.modem().dtr), (Ok(Waiting), true));
    tty.set_carrier(true);
    assert_eq!(tty.progress(getty), Ok(Opened));
}

#[test]
fn carrier_that_outlasts_the_fall_of_dtr_is_a_call() {
    let mut tty = tty(0);
    let tip = tty.open(DialOut, BLOCKING).unwrap();
    tty.set_carrier(true);
    let getty = tty.open(DialIn, BLOCKING).unwrap();
    tty.close(tip);
    tty.settle(true);
    assert_eq!(tty.progress(getty), Ok(Opened));
}

#[test]
fn the_other_direction_is_ebusy() {
    assert_eq!(in_call("").0.open(DialOut, BLOCKING), Err(Errno::OtherWayOpen));
    let mut tty = tty(0);
    tty.open(DialOut, BLOCKING).unwrap();
    assert_eq!(tty.open(DialIn, NO_DELAY), Err(Errno::OtherWayOpen));
}

#[test]
fn exclusive_use_is_ebusy_until_it_is_cleared_or_closed() {
    let (mut tty, first) = in_call("");
    tty.set_exclusive(first, true).unwrap();
    assert_eq!(tty.open(DialIn, BLOCKING), Err(Errno::Exclusive));
    tty.set_exclusive(first, false).unwrap();
    let second = tty.open(DialIn, EXCLUSIVE).unwrap();
    tty.close(second);
    assert_eq!(tty.open(DialIn, NO_DELAY), Err(Errno::Exclusive));
    tty.close(first);
    assert!(tty.open(DialIn, NO_DELAY).is_ok());
}

#[test]
fn an_exclusive_waiter_turns_away_those_behind_it() {
    let mut tty = tty(0);
    let [first, second] = [EXCLUSIVE, BLOCKING].map(|how| tty.open(DialIn, how).unwrap());
    tty.set_carrier(true);
    assert_eq!([tty.progress(first), tty.progress(second)], [Ok(Opened), Err(Errno::Exclusive)]);
}

#[test]
fn a_signal_is_eintr_only_to_an_open_that_waits() {
    let mut tty = tty(0);
    let getty = tty.open(DialIn, BLOCKING).unwrap();
    tty.interrupt(getty);
    assert_eq!((tty.progress(getty), tty.modem().dtr), (Err(Errno::Interrupted), false));
    let (mut tty, handle) = in_call("");
    tty.interrupt(handle);
    assert_eq!(tty.progress(handle), Ok(Opened));
}

#[test]
fn only_the_last_close_drops_dtr_and_only_with_hupcl() {
    for (words, stays) in [("", false), ("-hupcl", true)] {
        let (mut tty, first) = in_call(words);
        let second = tty.open(DialIn, BLOCKING).unwrap();
        tty.close(first);
        assert!(tty.modem().dtr && !tty.dtr_fell());
        tty.close(second);
        assert_eq!((tty.modem().dtr, tty.settings()), (stays, Settings::default()));
    }
}

#[test]
fn loss_of_carrier_hangs_up_after_the_last_byte() {
    let (mut tty, handle) = in_call("");
    tty.receive([Received::Character(b'a')]);
    tty.set_carrier(false);
    assert_eq!((tty.progress(handle), tty.write(handle, b"x")), (Ok(Opened), Err(Errno::HungUp)));

    // The next caller gets nothing of this session, and gives it nothing.
    tty.settle(true);
    tty.receive([Received::Character(b'b')]);
    let next = tty.open(DialIn, BLOCKING).unwrap();
    assert_eq!(read(&mut tty, handle), b"a");
    assert_eq!([tty.progress(handle), tty.progress(next)], [Ok(HungUp), Ok(Waiting)]);
}

#[test]
fn clocal_ignores_carrier() {
    let (mut tty, handle) = in_call("clocal");
    tty.set_carrier(false);
    let second = tty.open(DialIn, BLOCKING).unwrap();
    assert_eq!([tty.progress(handle), tty.progress(second)], [Ok(Opened); 2]);
}

#[test]
fn the_modem_bits_are_read_and_set() {
    let (mut tty, handle) = in_call("");
    let modem = tty.modem();
    assert!(modem.carrier && modem.cts && modem.rts && modem.dtr);
    tty.set_rts(handle, false).unwrap();
    assert_eq!((tty.modem().rts, tty.modem().dtr, tty.room()), (false, true, 0));
    tty.set_dtr(handle, false).unwrap();
    assert!(!tty.modem().dtr && tty.dtr_fell());
    assert!(!in_call("0").0.modem().dtr);
}
