//! `info`, `show` and `render`.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::{TINY, sunfont, text};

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
