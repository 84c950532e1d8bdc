//! `convert`, against the layouts that the formats document.

use std::fs;
use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba};
use oldiron_sunfont::{Format, Table};
use predicates::str::contains;

use crate::{TINY, bytes, font, looks, sunfont, text};

fn word(table: &[u8], character: u8, row: usize) -> u16 {
    u16::from_be_bytes(table.as_chunks().0[usize::from(character - 32) * 20 + row])
}

#[test]
fn the_console_font_survives_every_format() {
    for format in Format::ALL {
        let file = bytes(&["convert", "console", "--to", format.name(), "--strict"], "");
        assert_eq!(bytes(&["convert", "--to", "table"], &file), Table::CONSOLE.to_bytes());
        assert_eq!(Table::read(&file).unwrap(), (Table::CONSOLE, vec![]));
    }
}

#[test]
fn vfont_has_signed_extents_in_either_byte_order() {
    let sun = bytes(&["convert", TINY, "--to", "vfont"], "");
    let vax = bytes(&["convert", TINY, "--to", "vfont", "--little-endian"], "");
    assert_eq!((&sun[..2], &vax[..2]), (&[1, 0x1E][..], &[0x1E, 1][..]));
    // The quote: two bytes after the space's one; up 6, down -4, left -2, right 3; advance 4.
    assert_eq!(sun[10 + 39 * 10..][..10], [0, 1, 0, 2, 6, 0xFC, 0xFE, 3, 0, 4]);
    assert_eq!(vax[10 + 39 * 10..][..10], [1, 0, 2, 0, 6, 0xFC, 0xFE, 3, 4, 0]);
    assert_eq!(looks(&font(&vax))[&39], (4, vec![(2, -6), (2, -5)]));
    assert!(text(&["convert", "--to", "bdf"], sun).contains("BBX 3 7 -1 -2\nBITMAP\n20\n00\n"));
}

#[test]
fn fitting_aligns_baselines_and_reports_what_is_clipped() {
    let run = sunfont(&["convert", TINY, "--to", "table"], "")
        .success()
        .stderr(contains("'-' has clipped pixels: 2 on the right"))
        .stderr(contains("'j' has clipped pixels: 1 on the left"));
    let table = &run.get_output().stdout;
    assert_eq!(
        [9, 10, 12, 14, 15].map(|row| word(table, b'H', row)),
        [0, 0x9000, 0xF000, 0x9000, 0]
    );
    assert_eq!((word(table, b'_', 17), word(table, b'-', 12)), (0xF800, 0xFFF0));
    sunfont(&["convert", TINY, "--to", "table", "--strict"], "").code(1).stdout("");
}

#[test]
fn a_table_is_read_from_an_address_in_a_load_file() {
    let table = Table::CONSOLE.to_bytes();
    let records = text(&["convert", "console", "--to", "srec", "--address", "0x20000"], "");
    assert!(records.starts_with("S2") && records[4..].starts_with("020000"));
    assert_eq!(bytes(&["convert", "--at", "0x20000", "--to", "table"], &records), table);
    sunfont(&["info", "--at", "0x20002"], &records).code(1).stderr(contains("does not hold"));
    let header = [0o407, table.len() as u32, 0, 0, 0, 0x4000, 0, 0].map(u32::to_be_bytes).concat();
    let a_out = [header, table.clone()].concat();
    assert_eq!(bytes(&["convert", "--at", "0x4000", "--to", "table"], a_out), table);
    let dump = [&[0xFF; 100][..], &table].concat();
    assert_eq!(
        bytes(&["convert", "--base", "0x1000", "--at", "0x1064", "--to", "table"], dump),
        table
    );
}

#[test]
fn psf_1_is_read_with_its_unicode_table_and_baseline() {
    let mut file = vec![0x36, 0x04, 2, 4];
    file.extend([0xA0, 0xE0, 0xA0, 0].iter().chain(&[0; 255 * 4]));
    let table = [0x48, 0x397, 0xFFFE, 0x41, 0x301].into_iter().chain([0xFFFF; 256]);
    file.extend(table.flat_map(u16::to_le_bytes));
    let font_1 = font(&file);
    assert_eq!((font_1.ascent(), font_1.descent()), (3, 1));
    assert_eq!(looks(&font_1).into_keys().collect::<Vec<_>>(), [0x48, 0x397]);
    let again = bytes(&["convert", "--to", "psf", "--psf1"], &file);
    assert_eq!((&again[..4], looks(&font(&again))), (&file[..4], looks(&font_1)));
    sunfont(&["convert", "console", "--to", "psf", "--psf1"], "").code(1).stderr(contains("8x255"));
}

#[test]
fn the_extension_chooses_the_format_and_gzip() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("console.psf.gz");
    sunfont(&["convert", "console", "-o", path.to_str().unwrap()], "").success();
    let file = fs::read(path).unwrap();
    assert_eq!(file[..2], [0x1F, 0x8B]);
    assert!(text(&["info"], file).starts_with("format   psf version 2\n"));
    sunfont(&["convert", "console"], "").code(2);
    sunfont(&["convert", "console", "--to", "bdf", "--psf1"], "").code(2);
}

#[test]
fn a_sheet_is_edited_and_saved_as_paint_programs_do() {
    let sheet = bytes(&["convert", "console", "--to", "png"], "");
    let mut sheet = image::load_from_memory(&sheet).unwrap().into_rgba8();
    // A dot in the space's first row, and a pixel of `!` erased to transparency.
    sheet.put_pixel(1, 2, Rgba([30, 30, 90, 255]));
    sheet.put_pixel(14 + 5, 3, Rgba([0, 0, 0, 0]));
    let mut expected = Table::CONSOLE.to_bytes();
    (expected[0], expected[42]) = (0x80, 0x02);

    let edited = DynamicImage::from(sheet);
    let grey = edited.to_luma_alpha16();
    let mut one_bit = edited.to_luma_alpha8();
    one_bit.iter_mut().for_each(|level| *level = if *level < 128 { 0 } else { 255 });
    for saved in [edited, grey.into(), one_bit.into()] {
        let mut file = Cursor::new(Vec::new());
        saved.write_to(&mut file, ImageFormat::Png).unwrap();
        assert_eq!(bytes(&["convert", "--to", "table"], file.into_inner()), expected);
    }
}

#[test]
fn c_may_be_flat_or_have_short_glyphs() {
    let flat = format!("#define N 96\nshort f[] = {{ 0x8000, 020, {} }};", "0, ".repeat(1918));
    let nested = format!("short f[][20] = {{ {{32768, 16}}, // space\n {} }};", "{0}, ".repeat(94));
    for source in [flat, nested] {
        assert_eq!(bytes(&["convert", "--to", "table"], source)[..6], [0x80, 0, 0, 0x10, 0, 0]);
    }
}

#[test]
fn bdf_is_read_however_it_was_saved() {
    let clean = fs::read_to_string(TINY).unwrap();
    let wide: Vec<_> =
        clean.replace('\n', " \r\n\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(font(&wide), font(clean.as_bytes()));
}
