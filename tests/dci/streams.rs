//! `decode`, `encode` and `render`.

use std::fs;

use super::*;

const SAMPLE: &[u8] = b"\x81\x11\x0A\x02\xA4A\"\xB0\x12-\x14\x12\x8B\x00\x13\x0D\x13\xD2";
const LISTING: &str = r#"clear-screen
cursor 10 2
red
text "A\"\xB0"
repeat "-" 20
repeat right 0
video red inverse blink
video green 0xC2
"#;

#[test]
fn the_text_form_goes_both_ways() {
    assert_eq!(text("decode", SAMPLE), LISTING);
    assert_eq!(bytes("encode", LISTING), SAMPLE);
    let edited =
        "\u{feff}# note\r\n  CURSOR 0x0A, 2 # here\r\n\r\ntext \u{201c}a#b\u{201d}\r\n\x1a";
    assert_eq!(bytes("encode", edited), b"\x11\x0A\x02a#b");
}

#[test]
fn json_goes_both_ways() {
    let json = bytes("decode --json", SAMPLE);
    let commands: Value = serde_json::from_slice(&json).unwrap();
    assert_eq!(commands[1], serde_json::json!({"offset": 1, "command": "cursor", "x": 10, "y": 2}));
    assert_eq!(commands[3]["text"], "A\"\u{b0}");
    assert_eq!(bytes("encode", json), SAMPLE);
    assert_eq!(bytes("encode", bytes("decode --json", "")), b"");
}

#[test]
fn a_command_cut_short_is_named_with_its_offset() {
    for (tail, name) in
        [("\x11", "CURSOR"), ("\x11a", "CURSOR"), ("\x12a", "REPEAT"), ("\x13", "VIDEO")]
    {
        let (stream, message) =
            (format!("HELLO{tail}"), format!("offset 5 (0x5): {name} is cut short"));
        dci("decode", &stream).code(1).stdout("text \"HELLO\"\n").stderr(contains(&message));
        refused("render", &stream, &message);
    }
}

#[test]
fn mistakes_in_the_forms_have_their_line() {
    for (form, message) in [
        ("home\ncursor 1", ": line 2: found `cursor 1`, expected cursor X Y"),
        ("cursor 1 256", "found `256`, expected a number from 0 to 255"),
        ("text \"\\x11\"", "use `repeat`"),
        ("text \"\\x81\"", "use `clear-screen`"),
        ("text \"\u{e9}\"", "expected ASCII"),
        ("text \"a", "not closed"),
        ("repeat \"ab\" 2", "expected one character"),
        ("video pink", "found `pink`"),
        ("[{\"command\":\"control\",\"name\":\"hom\"}]", "found `hom`"),
        ("[\n{\"command\":\"cursor\",\"x\":1,\"y\":2,\"z\":3}]", "input: line 2: column "),
        ("[{\"command\":\"\\u001b[2J\"}]", "unknown variant `\\u{1b}[2J`"),
        ("x [ ]\n%%", ": line 1: column 1: found text"),
        ("\n a [ \n%%", ": line 2: column 4: found `[`"),
        (" \u{2500}\n%%", "U+2500"),
        ("a\n%%\nred \"b\"", ": line 3: found `b`, expected text that is in the picture"),
        ("a\n%%\nred \"\"", "line 3: found ``, expected \"TEXT\""),
        ("a\n%%\nred 70 0 3", "expected a box within"),
        (&("x".repeat(73) + "\n%%"), "at most 72 columns"),
    ] {
        refused("encode", form, message);
    }
}

#[test]
fn a_layout_becomes_a_compressed_skeleton() {
    let layout = " AB [  ]\n\t\u{2500}=====\n%%\nred blink \"B\"\ncode \"\u{2500}\" 0xB0";
    let expected = "81 A1A0A9 97 41 A4AC 42 20 A1A9 98 2020 97 110801 B0 123D05 A7A0A9 89";
    assert_eq!(bytes("encode", layout), unhex(expected));
    assert_eq!(
        bytes("encode --from layout --fields - -o /dev/null", " [  ] [ ]"),
        [2, 0, 2, 7, 0, 1]
    );
}

#[test]
fn the_sample_is_current_and_shows_its_picture() {
    let layout = fs::read_to_string("testdata/dci/substation.layout").unwrap();
    assert_eq!(bytes("encode", &layout), fs::read("testdata/dci/substation.dci").unwrap());
    let picture = format!("]{}\n", &layout.split_once("%%").unwrap().0[1..]);
    assert_eq!(text("render testdata/dci/substation.dci --screen-text -", ""), picture);
    assert_eq!(text("render testdata/dci/substation.layout", ""), picture);
}

#[test]
fn both_orders_of_the_colours_reach_the_picture() {
    let by_control = (0xA1..=0xA7).flat_map(|control| [0xA8, control, b' ']);
    let by_flags = (1..=7).flat_map(|code| [0x13, code << 3 | 4, b' ']);
    let png = bytes("render --screenshot -", by_control.chain(by_flags).collect::<Vec<u8>>());
    let picture = image::load_from_memory(&png).unwrap().into_rgb8();
    assert_eq!(picture.dimensions(), (864, 1056));
    let guns =
        |cell: u32| picture.get_pixel(cell * 12, 0).0.map(|gun| (gun / 255).to_string()).concat();
    let seen = (0..15).map(guns).collect::<Vec<_>>().join(" ");
    assert_eq!(seen, "010 001 011 100 110 101 111 100 010 110 001 101 011 111 000");
}

#[test]
fn the_terminal_gets_colour_and_no_control_codes_from_the_stream() {
    let shown = text("render --colour", b"\xA4\xA8\xACA\x1b");
    let line = format!("\x1b[0;40;91;7;5mA\u{2592}\x1b[0;40;90m{:70}\x1b[0m", "");
    assert_eq!(shown.lines().next(), Some(&line[..]));
}

#[test]
fn a_stream_that_expands_past_the_limit_is_refused() {
    refused("render", b"\x12\x81\xFF".repeat(258), "the limit is 4194304 characters");
}

#[test]
fn a_layout_is_known_by_its_divider() {
    assert!(text("render", " A [ ]\r\n%%\r\nred").starts_with("]A [ ]\n\n"));
    assert!(text("render", "%%").starts_with("%%\n"));
}
