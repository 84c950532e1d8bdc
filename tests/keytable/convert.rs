//! `convert`: every form reads back, and memory images have the documented layout.

use std::fs;

use oldiron_keytable::{Entry, Keyboard, Map};

use crate::{BUILT_IN, DVORAK, FAULTY, bytes, keytable, refused, text};

#[test]
fn every_form_reads_back_in_either_dialect() {
    for tables in BUILT_IN.into_iter().chain([DVORAK]) {
        let forms = [
            "c --dialect prom",
            "c --dialect sunos",
            "json",
            "bin --dialect prom",
            "srec --dialect sunos",
        ];
        for form in forms {
            let arguments: Vec<_> =
                ["convert", tables, "--to"].into_iter().chain(form.split(' ')).collect();
            let file = bytes(&arguments, "");
            keytable(&["diff", tables, "-"], file).success().stdout("");
        }
    }
}

#[test]
fn an_image_has_big_endian_pointers_from_its_address() {
    let image = bytes(&["convert", DVORAK, "--to", "bin", "--address", "0x4000"], "");
    let longs: Vec<_> =
        image.as_chunks().0[..7].iter().map(|&long| u32::from_be_bytes(long)).collect();
    assert_eq!(longs, [0x4022, 0x40A2, 0, 0x4122, 0x41A2, 0x100, 0]);
    assert_eq!(image[28..30], [1, 77]);
    assert_eq!(image[0x22 + 78], b'o');
    assert_eq!(image[image.len() - 110..][..6], *b"make\r\0");
    refused(&["convert", "ms", "--to", "bin", "--address", "1"], "", "expected an even one");
    refused(&["convert", "ms", "--to", "bin", "--address", "0xFFFFFF00"], "", "with room for");
}

#[test]
fn tables_are_found_in_a_dump() {
    let noise: Vec<_> =
        (0..0x1000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let dump = |tables, address| {
        let image = bytes(&["convert", tables, "--to", "bin", "--address", address], "");
        [&noise[..], &image, &noise].concat()
    };
    keytable(&["diff", "sun1", "-"], dump("sun1", "0x201000")).success();
    keytable(&["diff", DVORAK, "-", "--base", "0x70000"], dump(DVORAK, "0x71000")).success();
    refused(&["show"], dump(DVORAK, "0x71000"), "--base");
    let text = dump("vt", "0x5000");
    let header = [0o407, text.len() as u32, 0, 0, 0, 0x4000, 0, 0].map(u32::to_be_bytes).concat();
    keytable(&["diff", "vt", "-"], [header, text].concat()).success();
    refused(&["show"], &noise, "found no keyboard struct");
}

#[test]
fn a_keyboard_goes_into_guest_memory_and_comes_back() {
    let keyboard = Keyboard::built_in("s2").unwrap();
    let memory = keyboard.to_memory(0x20_0400);
    assert_eq!(memory.len(), Keyboard::MEMORY_SIZE);
    let peek = |address: u32| memory.get(address.checked_sub(0x20_0400)? as usize).copied();
    let again = Keyboard::from_memory(0x20_0400, peek).unwrap();
    assert_eq!(again.keymap(Map::Control), keyboard.keymap(Map::Control));
    assert_eq!(again.keymap(Map::Caps).unwrap()[77], Entry(b'A'));
    assert_eq!(Keyboard::from_memory(0x20_0402, peek), None);
}

#[test]
fn edited_json_is_read_and_mistakes_in_it_are_named() {
    let json = text(&["convert", "vt", "--to", "json"], "");
    keytable(&["diff", "vt", "-"], json.replacen("\"q\"", "\"^Q\"", 1))
        .code(1)
        .stdout("keyindex_vt normal key 40: q -> ^Q\n");
    for (old, new, message) in [
        ("\"q\"", "\"qq\"", "found `qq`, expected an entry"),
        ("\"q\", ", "", "found row 40 of 7 entries"),
        ("\"48\":", "\"40\":", "once"),
        ("\"idle_shifts\"", "\"idle\"", "unknown field `idle`"),
        ("\"version\": 1", "\"version\": 2", "found version 2"),
        ("\"caps\": \"keytab_vt_cl\"", "\"caps\": \"x\"", "no keymap is called `x`"),
        ("keytab_vt_lc", "x; system()", "expected a C identifier"),
        ("\\u001b[H", "0123456789", "at most 9"),
    ] {
        refused(&["check"], json.replacen(old, new, 1), message);
    }
}

#[test]
fn whatever_is_read_from_c_is_written_so_that_it_reads_back() {
    let reserved = "struct keymap keytables = {1}, keytables_ = {2}; \
                    struct keyboard keyboard = {&keytables};";
    for source in [r#"char keystringtab[16][10] = {"a"};"#, reserved] {
        let json = text(&["convert", "--to", "json"], source);
        let c = text(&["convert", "--to", "c"], &json);
        assert_eq!(text(&["convert", "--to", "hex"], c), text(&["convert", "--to", "hex"], json));
    }
    assert!(text(&["convert", "--to", "hex"], reserved).starts_with("keytables__ 01"));
    refused(&["show", "-"], "struct keymap a = {1}; struct keyboard a = {&a};", "defined twice");
}

#[test]
fn the_extension_chooses_the_form_and_a_failure_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    let output = path.to_str().unwrap();
    keytable(&["convert", "vt", "-o", output], "").success();
    refused(&["convert", FAULTY, "-o", output], "", "KTPADup has 129 entries, expected 128");
    assert_eq!(fs::read(&path).unwrap(), bytes(&["convert", "vt", "--to", "json"], ""));
    keytable(&["convert", "vt"], "").code(2);
}

#[test]
fn what_the_prom_struct_cannot_hold_is_reported() {
    let source = "struct keymap m = {1}; struct keyboard k = {&m, 0, 0, 0, 0, 0, 0x80, 2, 3};";
    keytable(&["convert", "--to", "c", "--dialect", "prom"], source)
        .success()
        .stderr(predicates::str::contains("cannot hold its idle bucky bits or abort keys"));
}

#[test]
fn select_takes_one_keyboard_of_several() {
    let source = "struct keymap keytab_a_lc = {1}, keytab_b_lc = {2}, keytab_b_up = {3};";
    let hex = text(&["convert", "--to", "hex", "--select", "b"], source);
    assert_eq!(
        hex.lines().map(|line| &line[..14]).collect::<Vec<_>>(),
        ["keytab_b_lc 02", "keytab_b_up 03"]
    );
    refused(&["show", "--select", "c"], source, "there are: keyindex_a, keyindex_b");
}

#[test]
fn json_errors_give_the_line() {
    let listed = format!("{{\"version\": 1,\n\"keytables\": [{} null]}}", "null,".repeat(1024));
    refused(&["show"], listed, "standard input: line 2: more than the limit of 1024 tables\n");
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    keytable(&["convert", "vt", "--to", "json", "--dialect", "prom"], "").code(2);
    keytable(&["convert", "vt", "--to", "c", "--address", "0x2000"], "").code(2);
}
