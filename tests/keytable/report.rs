//! `check`, `diff` and `show`.

use predicates::str::contains;
use serde_json::Value;

use crate::{BUILT_IN, DVORAK, FAULTY, bytes, keytable, text};

fn faults(arguments: &[&str], input: &str) -> Vec<String> {
    let run = keytable(&[&["check", "--json"], arguments].concat(), input);
    let findings: Vec<Value> = serde_json::from_slice(&run.get_output().stdout).unwrap();
    run.code(i32::from(!findings.is_empty()));
    findings.iter().map(|finding| finding["fault"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn sound_tables_pass() {
    for tables in BUILT_IN.into_iter().chain([DVORAK]) {
        keytable(&["check", tables], "").success().stdout("").stderr("");
    }
}

#[test]
fn each_kind_of_mistake_is_found() {
    assert_eq!(
        faults(&[FAULTY], ""),
        ["overflow", "too-long", "unreleased", "holes", "untypeable"]
    );
    keytable(&["check", FAULTY], "").stdout(contains("8:81: KTPADlc key 7: `STRING+100` is 276"));
    assert_eq!(
        faults(&[], "keymap up[1] = {0xAF, STRING+9};"),
        ["too-short", "undefined", "undefined"]
    );
    assert_eq!(faults(&[], "extern keymap far; keyboard k = {far};"), ["missing"]);
}

#[test]
fn a_lock_need_not_be_in_the_up_map_but_must_unlock() {
    let json = text(&["convert", "vt", "--to", "json"], "");
    let without = |nth: usize, json: &str| {
        let (at, name) = json.match_indices("SHIFTKEYS+CAPSLOCK").nth(nth).unwrap();
        format!("{}NOP{}", &json[..at], &json[at + name.len()..])
    };
    let press_on_press_off = without(4, &json);
    assert!(faults(&[], &press_on_press_off).is_empty());
    assert_eq!(faults(&[], &without(2, &press_on_press_off)), ["unreleased"]);
    assert_eq!(faults(&[], &without(3, &json)), ["unreleased"]);
}

#[test]
fn diff_names_keys_settings_and_missing_maps() {
    keytable(&["diff", "s2", DVORAK], "")
        .code(1)
        .stdout(contains("keyindex_s2 normal key 78: s -> o\n"))
        .stdout(contains("keyindex_s2 idle_shifts: 0x0000 -> 0x0100\n"))
        .stdout(contains("keyindex_s2 string 5: \"\" -> \"make\\r\"\n"));
    keytable(&["diff", "ms", "s2"], "").stdout(contains("keyindex_ms caps: present -> absent\n"));
}

#[test]
fn show_lists_real_keys_only() {
    let table = text(&["show", "s2"], "");
    assert!(table.contains("\n 77  a           A           ^A          NOP\n"), "{table}");
    assert!(!table.contains("\n  4 "));
    let json: Value = serde_json::from_str(&text(&["show", "vt", "--json"], "")).unwrap();
    assert_eq!(json[0]["keys"][1]["normal"], "STRING+UPARROW");
}

#[test]
fn a_changed_key_changes_one_cap_in_the_picture() {
    let draw = |define| {
        let png = bytes(&["show", DVORAK, "--png", "-", "-D", define], "");
        image::load_from_memory(&png).unwrap().into_rgb8()
    };
    let (before, after) = (draw("ERASE=8"), draw("ERASE=0x7F"));
    let changed = before.enumerate_pixels().filter(|&(x, y, pixel)| after[(x, y)] != *pixel);
    let columns: Vec<_> = changed.map(|(x, ..)| x).collect();
    let spread = columns.iter().max().unwrap() - columns.iter().min().unwrap();
    assert!((12..80).contains(&spread), "{spread}");
}
