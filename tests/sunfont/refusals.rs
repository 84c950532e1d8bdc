//! Malformed and enormous fonts.

use std::io::Write;

use predicates::str::contains;

use crate::{TINY, bytes, sunfont};

fn refused(file: impl AsRef<[u8]>, message: &str) {
    sunfont(&["info"], file).code(1).stdout("").stderr(contains(message));
}

fn psf_2(count: u32, glyph_size: u32, height: u32, width: u32) -> Vec<u8> {
    [0x864A_B572, 0, 32, 1, count, glyph_size, height, width].map(u32::to_le_bytes).concat()
}

#[test]
fn bdf_errors_give_the_line() {
    let bdf = std::fs::read_to_string(TINY).unwrap();
    for (old, new, message) in [
        ("BBX 4 5", "BBX 2000000000 2000000000", "line 35: found a glyph of 2000000000x2000000000"),
        ("BBX 4 5", "BBX -4 5", "line 35: found a glyph of -4x5"),
        ("BBX 4 5 0", "BBX 4 5 -2147483648", "within 1024 of its origin"),
        ("BBX 4 5 0 0", "BBX 4 5 0 0x", "line 35: found `4 5 0 0x`"),
        ("BBX 4 5", "BBX 4 6", "line 42: found `ENDCHAR`, expected 6 rows"),
        ("BBX 4 5", "BBX 4 4", "line 41: found `90`, expected ENDCHAR"),
        ("FFFC", "FF", "found `FF`"),
        ("DWIDTH 14", "DWIDTH 99999", "an advance of 99999"),
        ("ENDFONT", "", "expected ENDFONT"),
    ] {
        refused(bdf.replacen(old, new, 1), message);
    }
}

#[test]
fn psf_that_claims_gigabytes() {
    refused(psf_2(u32::MAX, 16, 16, 8), "offset 16: found 4294967295 glyphs");
    refused(psf_2(1, u32::MAX, u32::MAX, u32::MAX), "expected 0 to 1024");
    refused(psf_2(200_000, u32::MAX, 16, 8), "the file ends at 32");
    refused(psf_2(9, 0, 0, 0), "at least 1x1");
    let aliases: String = ('\u{100}'..'\u{1000}').collect();
    refused(
        [&psf_2(1, 1 << 17, 1024, 1024), &vec![0; 1 << 17], aliases.as_bytes(), &[0xFF]].concat(),
        "limit",
    );
}

#[test]
fn files_that_are_cut_short() {
    for (format, message) in
        [("vfont", "of bitmap"), ("psf", "of glyphs"), ("png", "PNG"), ("c", "line")]
    {
        let file = bytes(&["convert", "console", "--to", format], "");
        refused(&file[..file.len() * 3 / 4], message);
    }
    refused("", "empty");
    refused("just some words\n", "found no font");
    refused([0; 3839], "3840 bytes");
    refused(format!("short f[] = {}", "{".repeat(200_000)), "line 1: found `{`");
}

#[test]
fn a_gzip_bomb() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    member.write_all(&vec![0; 1 << 20]).unwrap();
    refused(member.finish().unwrap().repeat(2000), "more than the limit");
}

#[test]
fn a_picture_that_is_no_sheet_or_is_too_large() {
    let mut png = bytes(&["render", "Hello"], "");
    refused(&png, "found a picture of 60x22");
    png[16..24].copy_from_slice(&[0, 0, 0xFF, 0xF1, 0, 0, 0xFF, 0xF1]);
    let mut crc = flate2::Crc::new();
    crc.update(&png[12..29]);
    png[29..33].copy_from_slice(&crc.sum().to_be_bytes());
    refused(png, "limit");
    sunfont(&["render", "--scale", "64"], "wide ".repeat(10_000)).code(1).stderr(contains("limit"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_error() {
    let script = "ulimit -v 60000; exec \"$0\" render --scale 64 $(printf %0100d 0) > /dev/null";
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_sunfont")]);
    shell.assert().code(1).stderr(contains("out of memory"));
}
