//! `find`, and reading the table that it finds.

use oldiron_sunfont::{Evidence, Table, find};
use predicates::str::contains;
use serde_json::{Value, json};

use crate::{bytes, sunfont, text};

fn noise() -> Vec<u8> {
    (0..0x1000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect()
}

/// The built-in font at half its height, under `above` blank rows, with no DEL.
fn small(above: usize) -> Vec<u8> {
    let mut words = [0u16; 96 * 20];
    for (glyph, character) in words.chunks_mut(20).zip(b' '..=b'~') {
        let pairs = Table::CONSOLE.glyph(character).unwrap().chunks(2);
        glyph[above..].iter_mut().zip(pairs).for_each(|(row, pair)| *row = pair[0] | pair[1]);
    }
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// `table` at 0x1234 in zeroed memory, with each of `patches` at its address.
fn in_zeros(table: &[u8], patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut dump = vec![0; 0x3000];
    for (address, bytes) in [(0x1234, table)].iter().chain(patches) {
        dump[*address..][..bytes.len()].copy_from_slice(bytes);
    }
    dump
}

fn located(dump: &[u8]) -> (u32, Evidence) {
    let [found] = &find(dump, Some(0)).unwrap().0[..] else { panic!("expected one table") };
    (found.address, found.evidence)
}

#[test]
fn tables_are_located_among_zeros_and_noise() {
    let (table, noise) = (Table::CONSOLE.to_bytes(), noise());
    let spread: Vec<_> = table.chunks(40).flat_map(|glyph| [&[0, 0], glyph].concat()).collect();
    let dump = [&[0; 0x1000][..], &table, &[0; 0x100], &noise, &[7], &table, &noise[1..], &spread]
        .concat();
    assert_eq!(
        text(&["find", "--base", "0x200000"], &dump),
        "0x201000  96 glyphs of 20 words, by a guess; any start from 0x200ffe to 0x201000 fits\n\
         0x203001  96 glyphs of 20 words\n\
         0x204f00  96 glyphs of 21 words\n"
    );
    assert_eq!(bytes(&["convert", "--at", "0x4f00", "--to", "table"], &dump), table);
    assert_eq!(bytes(&["convert", "--to", "table"], &dump[..0x3000]), table);
    sunfont(&["info"], &dump).code(1).stderr(contains("choose one with --at"));

    // Zeros and then a plausible record make this look like an HP tape, which it fails to be.
    let like_a_tape =
        [&[0; 100][..], &[1, 0, 0, 8, 0, 1, 0, 9, 0, 0, 1, 0, 0, 9, 0, 1, 0, 0], &table];
    assert!(text(&["find"], like_a_tape.concat()).starts_with("0x000076  96 glyphs"));
}

#[test]
fn neighbours_settle_the_start_wherever_the_baseline_is() {
    for above in 0..=10 {
        let dump = [&[0xFF; 0x102][..], &small(above), &[0x4E, 0x75]].concat();
        assert_eq!(located(&dump), (0x102, Evidence::Bounds), "{above}");
    }
}

#[test]
fn a_start_that_nothing_settles_is_called_a_guess() {
    let dump = in_zeros(&small(4), &[]);
    assert_eq!(
        text(&["find"], &dump),
        "0x00122e  96 glyphs of 20 words, by a guess; any start from 0x001228 to 0x00123c fits\n"
    );
    let report: Value = serde_json::from_str(&text(&["find", "--json"], &dump)).unwrap();
    let expected = json!({"address": 0x122E, "words": 20, "evidence": "guess", "pointer": null,
        "first_start": 0x1228, "last_start": 0x123C});
    assert_eq!(report, json!([expected]));
    for (above, start) in (0..=10).rev().zip((0x1228..).step_by(2)) {
        let at = format!("{start}");
        assert_eq!(bytes(&["convert", "--at", &at, "--to", "table"], &dump), small(above));
    }
    sunfont(&["info"], dump).success().stderr(contains("0x122e is a guess"));
}

#[test]
fn a_pointer_chooses_among_the_starts() {
    let long = [0, 0, 0x12, 0x34];
    let (short_lea, relative_lea) = ([0x45, 0xF8, 0x12, 0x34], [0x41, 0xFA, 0x0F, 0xAE]);
    for pointer in [long, short_lea, relative_lea] {
        let dump = in_zeros(&small(4), &[(0x284, &pointer)]);
        assert_eq!(located(&dump), (0x1234, Evidence::Pointer(0x284)));
    }
    let rivals = in_zeros(&small(4), &[(0x284, &long), (0x300, &[0, 0, 0x12, 0x36])]);
    assert_eq!(located(&rivals).1, Evidence::Guess);
}

#[test]
fn rows_of_a_glyph_are_not_a_pointer() {
    let mut table = small(4);
    table[40 * 10..][..40].fill(0);
    table[40 * 10 + 16..][..2].copy_from_slice(&[0x12, 0x30]);
    assert_eq!(located(&in_zeros(&table, &[])).1, Evidence::Guess);
}

#[test]
fn no_start_cuts_a_del_that_hangs_below_the_other_glyphs() {
    let mut table = small(4);
    table[95 * 40 + 8..].chunks_mut(2).for_each(|row| row[0] = 0xFF);
    assert_eq!(find(&in_zeros(&table, &[]), Some(0)).unwrap().0[0].starts, 0x1234..=0x123C);
}

#[test]
fn other_data_is_no_table() {
    let samples: Vec<_> = noise().chunks(2).flat_map(|pair| [pair[0], pair[1] & 0xF0]).collect();
    sunfont(&["find"], [&[0; 100][..], &samples].concat()).code(1).stdout("");
    for rows in [18, 19, 22, 23, 24, 32] {
        let table = Table::CONSOLE.to_bytes();
        let resized = |glyph: &[u8]| [glyph, &[0; 24]].concat()[..rows * 2].to_vec();
        let glyphs: Vec<_> = table.chunks(40).map(resized).collect();
        assert_eq!(find(&in_zeros(&glyphs.concat(), &[]), Some(0)).unwrap().0, [], "{rows}");
    }
}

#[test]
fn the_search_says_when_it_stops_at_its_limit() {
    sunfont(&["find"], Table::CONSOLE.to_bytes().repeat(1001))
        .success()
        .stderr(contains("stops at the limit of 1000 tables"));
}
