//! `translate` and `type`. The key numbers are those of kbd(5) and the Sun-1 manual's 5.4.

use oldiron_keytable::{AbortDetector, Action, Entry, Keyboard, ShiftState};
use predicates::str::contains;

use crate::{BUILT_IN, DVORAK, bytes, keytable, refused, text};

const UP: u8 = 0x80;
const IDLE: u8 = 0x7F;
const A: u8 = 77;

fn translate(keyboard: &str, codes: &[u8]) -> Vec<u8> {
    bytes(&["translate", "--keyboard", keyboard], codes)
}

#[test]
fn control_beats_shift_and_shift_beats_caps() {
    let (caps, shift, control, one) = (29, 100, 122, 30);
    let codes = [
        A,
        one,
        caps,
        A,
        one,
        shift,
        one,
        control,
        A,
        A + UP,
        control + UP,
        shift + UP,
        caps + UP,
        A,
    ];
    assert_eq!(translate("ms", &codes), b"a1A1!\x01a");
    assert_eq!(translate("sun1", &[76, one, 76 + UP, one]), b"!1");
}

#[test]
fn idle_and_reset_keep_only_the_idle_masks() {
    assert_eq!(translate("ms", &[29, 100, IDLE, A]), b"a");
    assert_eq!(translate("sun1", &[100, IDLE, A]), b"a");
    assert_eq!(translate("ms", &[100, IDLE, 100 + UP, A]), b"a");
    assert_eq!(translate("vt", &[58, 77, 34, IDLE, 59, 20, 58 + UP, 59]), b"A1a");
    assert_eq!(translate("s2", &[99, 120, 0xFF, A, 99, 0x7E, A]), b"aa");
}

#[test]
fn id_bytes_are_not_keys() {
    assert_eq!(translate("s2", &[0xFF, 2, IDLE, A]), b"a");
    assert_eq!(translate("vt", &[IDLE, 0xC1, 59, IDLE, 0xC1, 58 + UP, IDLE, 0x81, 59]), b"Aa");
}

#[test]
fn bucky_bits_join_characters_but_not_strings() {
    assert_eq!(translate("s2", &[120, A, 69, 120 + UP, A]), b"\xE1\x1b[Aa");
    let events = text(&["translate", "-k", "s2", "--json"], [1, 78]);
    assert_eq!(events, "{\"offset\":1,\"event\":\"character\",\"value\":371}\n");
}

#[test]
fn noscroll_alternates_and_follows_the_control_keys() {
    let (noscroll, control, s, q) = (95, 122, 78, 54);
    assert_eq!(translate("ms", &[noscroll, IDLE, noscroll, noscroll]), b"\x13\x11\x13");
    assert_eq!(translate("ms", &[control, s, noscroll, s, q, noscroll]), b"\x13\x11\x13\x11\x13");
}

#[test]
fn strings_and_function_keys() {
    assert_eq!(translate("sun1", &[73, 50, 96, 72, 74, 5]), b"\x1b[H\x1b[A\x1b[B\x1b[D\x1b[C");
    assert_eq!(translate("s2", &[2, 2 + UP, 21, 5]), b"\x1b[193z\x1b[208z\x1b[224z");
    assert_eq!(translate(DVORAK, &[96]), b"make\r");
}

#[test]
fn abort_needs_its_two_keys_with_nothing_between() {
    keytable(&["translate", "-k", "vt"], [77, 1, 59, 59 + UP, 59])
        .success()
        .stdout("a")
        .stderr("keytable: offset 2: abort\n");
    keytable(&["translate", "-k", "ms"], [1, 1 + UP, A]).success().stdout("a").stderr("");
    let mut detector = AbortDetector::default();
    assert_eq!(
        [A, 1, A, A, 1, 2, A].map(|code| detector.detect([1, A], code)).map(u8::from),
        [0, 0, 1, 0, 0, 0, 0]
    );
}

#[test]
fn holes_and_undefined_keys_are_unknown_entries() {
    keytable(&["translate"], [4, 2])
        .success()
        .stderr("keytable: warning: offset 0: code 0x04 is HOLE\n");
    let keyboard = Keyboard::built_in("sun1").unwrap();
    for entry in [Entry::OOPS, Entry::HOLE, Entry(0xAF)] {
        assert_eq!(ShiftState::default().apply(&keyboard, 2, entry), Action::Unknown);
    }
    assert!(Entry::UP.is_in_prom() && !Entry::NOSCROLL.is_in_prom() && !Entry(0xC0).is_in_prom());
}

#[test]
fn all_that_is_typed_translates_back() {
    for keyboard in BUILT_IN.into_iter().chain([DVORAK]) {
        let last = if matches!(keyboard, "ms" | "sun1") { 0x7F } else { 0xFF };
        let text: Vec<u8> = (0..=last).chain(*b"\x1b[A\x1b[224z\x1b[").collect();
        assert_eq!(
            translate(keyboard, &bytes(&["type", "-k", keyboard], &text)),
            text,
            "{keyboard}"
        );
    }
}

#[test]
fn type_uses_the_main_keys() {
    let codes = text(&["type", "-k", "ms", "--hex", "--return"], "\u{feff}7 \x1b[A\r\n");
    assert_eq!(codes, "24 a4 7f\n7b fb 7f\n32 b2 7f\n59 d9 7f\n");
    assert_eq!(text(&["translate", "-k", "ms", "--hex"], codes), "7 \x1b[A\r");
}

#[test]
fn bad_streams_are_refused() {
    keytable(&["type", "-k", "ms"], b"a\xE9")
        .code(1)
        .stderr(contains("line 1: `\\351` cannot be typed"));
    refused(&["translate", "--hex"], "4d\n4d0", "line 2: found `4d0`");
}

#[test]
fn hexadecimal_codes_may_be_marked_joined_or_between_commas() {
    assert_eq!(text(&["translate", "--hex"], "0X4D,0xcd\n4dcd 7f"), "aa");
    for word in ["0x", "4dc", "+d", "4\u{e9}x"] {
        crate::refused(&["translate", "--hex"], format!("4d\n{word}"), "line 2: found");
    }
}
