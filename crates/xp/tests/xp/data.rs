//! Input, output, settings and overflow.

use std::iter::repeat_n;
use std::time::Duration;

use oldiron_xp::Received::{Break, Character, FramingError, ParityError};
use oldiron_xp::{Parity, Settings, Tty};

use crate::{in_call, read, transmitted};

#[test]
fn nothing_is_sent_without_cts_whatever_crtscts_says() {
    for words in ["crtscts", "-crtscts"] {
        let (mut tty, handle) = in_call(words);
        tty.set_cts(false);
        assert_eq!(tty.write(handle, b"held"), Ok(4));
        assert_eq!(transmitted(&mut tty), b"");
        tty.set_cts(true);
        assert_eq!(transmitted(&mut tty), b"held");
    }
}

#[test]
fn a_break_keeps_its_place_or_holds_the_wire() {
    let (mut tty, handle) = in_call("");
    tty.write(handle, b"a").unwrap();
    tty.send_break(handle).unwrap();
    tty.write(handle, b"b").unwrap();
    tty.set_break(handle, true).unwrap();
    assert!(tty.is_breaking() && transmitted(&mut tty).is_empty());
    tty.set_break(handle, false).unwrap();
    assert_eq!(transmitted(&mut tty), b"a!b");
}

#[test]
fn the_input_flags_act_as_in_termio() {
    for (words, expected) in [
        ("", &b"\xFFp\0!"[..]),
        ("inpck", b"\xFF\0\0!"),
        ("inpck ignpar", b"\xFF!"),
        ("ignpar ignbrk", b"\xFFp"),
        ("parmrk", b"\xFF\xFFp\xFF\0f\xFF\0\0"),
        ("parmrk inpck ignbrk", b"\xFF\xFF\xFF\0p\xFF\0f"),
        ("parmrk inpck ignpar cs7", b"\x7F\xFF\0\0"),
        ("-cread", b""),
    ] {
        let (mut tty, handle) = in_call(words);
        tty.receive([Character(0xFF), ParityError(b'p'), FramingError(b'f'), Break]);
        assert_eq!(read(&mut tty, handle), expected, "{words}");
    }
}

#[test]
fn the_speeds_are_set_apart_and_the_frame_sets_the_rate() {
    let speeds = |words| {
        let settings = in_call(words).0.settings();
        (settings.input_speed().baud(), settings.output_speed().baud())
    };
    assert_eq!(speeds("ispeed 75 ospeed 1200"), (75, 1200));
    assert_eq!(speeds("ospeed 38400"), (9600, 38400));
    assert_eq!(speeds("ispeed 50 300"), (300, 300));
    assert_eq!(speeds("ospeed 300 ispeed 0"), (300, 300));

    let teletype = Settings::default().with("110 cs7 parenb parodd cstopb").unwrap();
    assert_eq!(teletype.character_time(teletype.output_speed()), Duration::from_millis(100));
    assert_eq!(teletype.parity(), Some(Parity::Odd));
    assert!(["115200", "ispeed", "cs9", "echo"].iter().all(|words| teletype.with(words).is_err()));
}

#[test]
fn only_the_character_s_bits_are_sent() {
    let (mut tty, handle) = in_call("cs5");
    tty.write(handle, &[0xFF]).unwrap();
    assert_eq!(transmitted(&mut tty), [0x1F]);
}

fn console(tty: &mut Tty) -> Vec<String> {
    tty.take_diagnostics().iter().map(ToString::to_string).collect()
}

#[test]
fn the_silo_overflows_when_the_driver_does_not_empty_it() {
    let (mut tty, handle) = in_call("");
    tty.receive(repeat_n(Character(b'a'), 1024));
    assert!(console(&mut tty).is_empty());
    tty.receive([Character(b'b')]);
    assert_eq!(console(&mut tty), ["xp0,a: silo overflow"]);
    assert_eq!(read(&mut tty, handle), [b'a'; 1024]);
}

#[test]
fn the_ring_overflows_when_nothing_reads_unless_the_wire_obeys_flow_control() {
    for words in ["", "parmrk"] {
        let (mut tty, handle) = in_call(words);
        while tty.room() > 0 {
            tty.receive(repeat_n(FramingError(b'a'), tty.room()));
            tty.service();
        }
        assert!(console(&mut tty).is_empty());
        let held = tty.unread();
        tty.receive([FramingError(b'b')]);
        tty.service();
        assert_eq!(console(&mut tty), ["xp0,a: ring buffer overflow"]);
        assert_eq!(read(&mut tty, handle).len(), held);
    }
}
