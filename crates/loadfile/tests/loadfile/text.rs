//! Text as people have it.

use oldiron_loadfile::{Fault, Format, Place, ReadOptions, read, verify};

use crate::{contents, load};

const FIRST: &str = "S10501001122C6";
const SECOND: &str = "S1050102334480";

/// The data, the entry point and the kinds of warning, or the kind of error.
fn outcome(file: impl AsRef<[u8]>) -> String {
    let loaded = match load(file) {
        Ok(loaded) => loaded,
        Err(problem) => return format!("error {}", problem.fault.kind()),
    };
    let mut words = vec![contents(&loaded.image)];
    words.extend(loaded.image.entry().map(|entry| format!("entry {entry:X}")));
    words.extend(loaded.warnings.iter().map(|warning| warning.fault.kind().to_owned()));
    words.join(" ")
}

#[test]
fn what_follows_an_s_record() {
    for (rest, expected) in [
        ("S9030000FC", "100=1122"),
        ("S9", "100=1122"),
        ("S9030000", "100=1122"),
        ("S9030100", "100=1122 skipped"),
        ("S70500000100F9", "100=1122 entry 100"),
        ("S7030100FB", "100=1122 entry 100"),
        ("S904000100FA", "100=1122 entry 100"),
        ("S9030100FB\nS9030102F9", "100=1122 entry 100 choice"),
        ("S9030100FA", "error checksum"),
        ("", "100=1122 unfinished"),
        ("S5030001FB\nS1050102334480\nS5030001FB\nS5030002FA\nS9", "100=11223344"),
        ("S604000002F9", "error count"),
        ("S1050102334480S9030100FB", "100=11223344 entry 100"),
        ("S1 05 0102 3344 80\nS9", "100=11223344"),
        ("S10501\x7F02334480\nS9", "100=11223344"),
        (">S1050102334480\nS9", "100=11223344 skipped"),
        ("; S1050102334480\nS9", "100=1122 skipped"),
        ("S100 bus loader\nS9", "100=1122 skipped"),
        ("$$ unclosed\n a $1 b $2\nS1050102334480\nS9", "100=11223344"),
        ("51050102334480", "error malformed"),
        ("S10501O2334480", "error digit"),
        ("S105010233448000", "error length"),
        ("S102010", "error length"),
    ] {
        assert_eq!(outcome(format!("{FIRST}\n{rest}\n")), expected, "{rest}");
    }
}

#[test]
fn other_formats() {
    for (file, expected) in [
        (":0100000001FE\n:0000000000\n", "0=01"),
        (":0100000001FE\n:00010000FF\n", "0=01 entry 100"),
        (":00010000FF\n:0100000001FE\n:00000001\n", "0=01"),
        (":020000040001F9\n:00000001FF\n:0100000001FE\n:00000001FF", "0=01"),
        (":0100000001FE\n:0400000312340005AE\n:00000001FF", "0=01 entry 12345"),
        (":02000004FFFFFC\n:02FFFF000102FD\n", "error past"),
        (":0100000401FA\n", "error length"),
        ("; KIM-1 tape\n;0100100A001B\r\n\0\0;0000010001\r\n\x13", "10=0A"),
        (";0100100A001B\n;0000020002\n", "error count"),
        ("Title\n@10\n0a 0B\nQ\n", "10=0A0B skipped"),
        ("@10\n0A 0B\n", "10=0A0B unfinished"),
        ("@10\n0A 0G 0C\nq\n", "error digit"),
        ("@10\n0A B 0C\nq\n", "error length"),
        ("@10\n0A\nq\n0B\n", "error malformed"),
        ("/* a\n @9 99 */ @10 12_34 // b\n5678", "20=12345678"),
        ("@00000010\n1234 56\n@00000020\n789A", "20=123456 40=789A choice"),
        ("@00000010\n1234 56 789A", "error length"),
        ("@80000000\n1234", "error past"),
        ("@00000000\n12 /* 34", "error unfinished"),
    ] {
        assert_eq!(outcome(file), expected, "{file}");
    }
}

#[test]
fn encodings() {
    let text = format!("; caf\u{e9}\r\n{FIRST}\r\n{SECOND}\r\nS9\r\n");
    let ascii = text.bytes().filter(u8::is_ascii);
    for file in [
        text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
        text.chars().map(|c| c as u8).collect(),
        ascii.map(|byte| byte | (byte.count_ones() as u8 & 1) << 7).collect(),
        [&[0; 500][..], text.as_bytes(), &[0x7F; 500]].concat(),
        format!("\u{FEFF}{FIRST}\nS9\n\u{FEFF}{SECOND}\u{A0}\nS9").into_bytes(),
    ] {
        assert_eq!(outcome(&file), "100=11223344", "{file:02X?}");
    }
}

#[test]
fn formats_without_checksums_in_utf16() {
    for text in ["\u{FEFF}@10\r\n0A 0B\r\nq\r\n", "\u{FEFF}@00000008\r\n0A0B\r\n"] {
        let file: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(outcome(file), "10=0A0B");
    }
}

#[test]
fn lines_are_counted_whatever_ends_them() {
    for end in ["\n", "\r", "\r\n", "\n\r", "\r\r\n"] {
        let error = load([FIRST, "", SECOND, "S1040101EE0B"].join(end)).unwrap_err();
        let message = "file: line 4: conflict at 0x101: found EE, but line 1 gave 22";
        assert_eq!(error.to_string(), message, "{end:?}");
    }
}

#[test]
fn text_is_raw_only_when_the_user_says_so() {
    let as_named = |name: &str, base, file: &[u8]| {
        let mut options = ReadOptions::named(name);
        options.base = base;
        read(file, &options).map(|loaded| loaded.format).ok()
    };
    let utf16: Vec<_> = "some words".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in
        [&b"some words\n"[..], b"S1O5O1OO1122C6\n", b"caf\xE9 au lait, s'il vous plait", &utf16]
    {
        assert_eq!(as_named("file", None, text), None);
        assert_eq!(as_named("file.s19", None, text), None);
        assert_eq!(as_named("file.ROM", None, text), Some(Format::Bin));
        assert_eq!(as_named("file", Some(0), text), Some(Format::Bin));
    }
    let embedded = [&[0x81, 2, 0xFE].repeat(99)[..], b"\n", FIRST.as_bytes(), b"\n"].concat();
    for binary in [&[0; 64][..], &[0xFF; 64], b"\xFF\xFE\x81\x92\xA3\xB4", b"\x01\x02", &embedded] {
        assert_eq!(as_named("file", None, binary), Some(Format::Bin), "{binary:02X?}");
    }
}

#[test]
fn verify_goes_on_and_does_not_blame_the_count() {
    let file = format!("{FIRST}\nS1050102334400\nS10501\nS1040101EE0B\nS5030004F8\nS9\n");
    let (_, errors) = verify(file.as_bytes(), &ReadOptions::default());
    let found: Vec<_> = errors.iter().map(|error| (error.place, error.fault.kind())).collect();
    let line = Place::Line;
    assert_eq!(found, [(line(2), "checksum"), (line(3), "length"), (line(4), "conflict")]);
    assert_eq!(errors[0].fault, Fault::Checksum { found: 0, expected: 0x80 });
}

#[test]
fn an_endless_line_stops_at_the_limit() {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Srec);
    let error = read(std::io::repeat(b'0'), &options).unwrap_err();
    assert!(error.to_string().contains("16 MiB"), "{error}");
}
