//! `info`, `show`, `render` and `find`.

use oldiron_sunfont::Table;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::{TINY, bytes, sunfont, text};

#[test]
fn info_gives_metrics_and_fit() {
    let info: Value = serde_json::from_str(&text(&["info", TINY, "--json"], "")).unwrap();
    let fields =
        ["glyphs", "width", "height", "ascent", "descent"].map(|field| info[field].clone());
    assert_eq!(fields, [6, 15, 9, 6, 3]);
    assert_eq!(
        info["clipped"][0],
        json!({"code": 45, "above": 0, "below": 0, "left": 0, "right": 2})
    );
}

#[test]
fn show_draws_glyphs_in_their_cell() {
    let picture = text(&["show", TINY, "j"], "");
    let rows: Vec<_> = picture.lines().map(|row| &row[..4]).collect();
    assert_eq!(
        rows,
        ["106 ", "....", "..#.", "....", "..#.", "..#.", "__#_", "..#.", "##..", "...."]
    );
    sunfont(&["show", TINY, "x"], "").code(1).stderr(contains("no glyph for 120 x"));
}

#[test]
fn render_advances_by_each_glyph() {
    let run = sunfont(&["render", "H'\nx", "--font", TINY, "--scale", "2", "--inverse"], "")
        .success()
        .stderr(contains("no glyph for 'x'"));
    let image = image::load_from_memory(&run.get_output().stdout).unwrap().into_luma8();
    assert_eq!(image.dimensions(), (18, 36));
    let row = |y: u32| {
        (0..9u32)
            .map(|x| if image[(x * 2, y * 2)][0] == 255 { '#' } else { '.' })
            .collect::<String>()
    };
    assert_eq!([0, 1, 3].map(row), [".......#.", "#..#...#.", "####....."]);
}

#[test]
fn find_says_when_it_stops_at_its_limit() {
    sunfont(&["find"], Table::CONSOLE.to_bytes().repeat(1001))
        .success()
        .stderr(contains("stops at the limit of 1000 tables"));
}

#[test]
fn find_locates_tables_among_zeros_and_noise() {
    let table = Table::CONSOLE.to_bytes();
    let noise: Vec<_> =
        (0..0x1000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let spread: Vec<_> = table.chunks(40).flat_map(|glyph| [glyph, &[0, 0]].concat()).collect();
    let dump = [&[0; 0x1000][..], &table, &[0; 0x100], &noise, &[7], &table, &noise[1..], &spread]
        .concat();
    assert_eq!(
        text(&["find", "--base", "0x200000"], &dump),
        "0x201000  96 glyphs of 20 words\n0x203001  96 glyphs of 20 words\n0x204f00  96 glyphs of 21 words\n"
    );
    assert_eq!(bytes(&["convert", "--at", "0x4f00", "--to", "table"], &dump), table);
    assert_eq!(bytes(&["convert", "--to", "table"], &dump[..0x3000]), table);
    sunfont(&["info"], &dump).code(1).stderr(contains("choose one with --at"));

    // Zeros and then a plausible record make this look like an HP tape, which it fails to be.
    let like_a_tape =
        [&[0; 100][..], &[1, 0, 0, 8, 0, 1, 0, 9, 0, 0, 1, 0, 0, 9, 0, 1, 0, 0], &table];
    assert_eq!(text(&["find"], like_a_tape.concat()), "0x000076  96 glyphs of 20 words\n");

    let samples: Vec<_> = noise.chunks(2).flat_map(|pair| [pair[0], pair[1] & 0xF0]).collect();
    sunfont(&["find"], [&[0; 100][..], &samples].concat()).code(1).stdout("");
}
