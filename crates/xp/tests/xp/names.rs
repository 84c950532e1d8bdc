//! Names, minor numbers, wiring and messages.

use oldiron_xp::{Line, Minor, Names, explain};

#[test]
fn the_minors_are_64_lines_and_their_twins() {
    let known: Vec<_> = (0..=255).filter_map(Minor::new).collect();
    let numbers: Vec<_> = known.iter().map(|minor| minor.number()).collect();
    assert_eq!(numbers, (0..64).chain(128..192).collect::<Vec<_>>());
    assert!(known[..64].iter().zip(&known[64..]).all(|(a, b)| a.line() == b.line() && a != b));
}

#[test]
fn names_give_minors() {
    let names = Names::new(&["3=tty2f".parse().unwrap()]);
    let minors = ["/dev/tty00", "tty2f", "ttyda", "cua0", "ttyd3", "cua3", "0x83"];
    assert_eq!(
        minors.map(|name| names.minor(name).unwrap().number()),
        [0, 47, 10, 128, 47, 175, 131]
    );
    for name in ["tty40", "tty0", "tty000", "ttyd10", "cua", "cua+1", "64", "192", "tty\u{e9}", ""]
    {
        assert!(names.minor(name).is_err(), "{name}");
    }
    assert_eq!(names.of(Line::new(0, 3).unwrap()).len(), 1);
}

#[test]
fn three_cables_carry_six_six_and_four_lines() {
    let places = [0, 5, 6, 0xB, 0xC, 0xF].map(|port| Line::new(3, port).unwrap());
    let places = places.map(|line| (line.cable(), line.jack()));
    assert_eq!(places, [(1, 1), (1, 6), (2, 1), (2, 6), (3, 1), (3, 4)]);
}

#[test]
fn a_message_is_found_wherever_it_starts() {
    let found = explain("expiry exp1: host vmunix: xp2,f:  OCTART overflow").unwrap();
    assert_eq!((found.board, found.line), (2, Line::new(2, 15)));
    assert!(found.meaning.unwrap().contains("UART"));
    assert!(explain("xp0: can\u{2019}t reset (timeout)").unwrap().meaning.is_some());
    assert_eq!(explain("xp0: on fire").unwrap().meaning, None);
    assert_eq!(explain("zs0: silo overflow"), None);
}
