//! Corrupt images.

use std::fs;

use predicates::str::contains;

use crate::{Scratch, inode, numbered};

/// The entries of `/d`, in block 11, are `.`, `..`, `a` and `b`.
const ENTRY_A: usize = 11 * 512 + 32;
const A: usize = 4;

/// A disk with `/d` (inode 3), `/d/a` (inode 4, blocks 12 and 13) and `/d/b` (block 14), and with
/// `bytes` written at `offset`.
fn damaged(offset: usize, bytes: &[u8]) -> Scratch {
    let scratch = Scratch::with_disk();
    scratch.output("mkdir disk.img /d");
    scratch.put("/d/a", &numbered(1024));
    scratch.put("/d/b", b"sound");
    let mut image = scratch.read("disk.img");
    image[offset..][..bytes.len()].copy_from_slice(bytes);
    scratch.write("disk.img", image);
    scratch
}

#[test]
fn damage_is_reported_and_the_rest_is_extracted_inside_the_folder() {
    for (offset, bytes, message) in [
        (ENTRY_A, &[0, 2][..], "/d/a: a loop or a second link: directory inode 2"),
        (ENTRY_A, &[0, 3], "/d/a: a loop or a second link: directory inode 3"),
        (ENTRY_A, &[1, 0], "/d/a: names inode 256, expected 2 to 64"),
        (ENTRY_A, &[0, 9], "/d/a: names inode 9, which is free"),
        (ENTRY_A + 2, b"../../escaped", "/d: the name `../../escaped` is not allowed"),
        (ENTRY_A + 2, b"/\x1b[2J", "/d: the name `/\\033[2J` is not allowed"),
        (ENTRY_A + 2, b"..", "/d: the name `..` is not allowed"),
        (ENTRY_A + 2, b"\0", "/d: the name `` is not allowed"),
        (ENTRY_A - 16, &[0, 3], "/d: `..` names inode 3, expected 2"),
        (ENTRY_A - 32, &[0, 0], "/d: has no `.` entry"),
        (inode(3) + 11, &[65], "/d: a directory of 65 bytes"),
        (inode(A), &[0xF1], "/d/a: mode 170644 is of no known kind"),
        (inode(A) + 8, &[0x7F], "/d/a: a size of 2130707456 bytes, but its blocks end at 1024"),
        (inode(A) + 12, &[9], "/d/a: block 589836 is outside the data blocks, 10 to 199"),
        (inode(A) + 14, &[1], "/d/a: block 1 is outside the data blocks"),
        (inode(A) + 17, &[12], "/d/a: block 12 is used twice"),
    ] {
        let scratch = damaged(offset, bytes);
        scratch.run("check disk.img").code(1).stdout(contains(message));
        scratch.refuses("get disk.img / out", message);
        scratch.refuses("tar disk.img -o out/all.tar", message);
        scratch.refuses("mkdir disk.img /new", "is damaged, so it is not changed");
        assert_eq!(scratch.read("out/d/b"), b"sound", "{message}");
        assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2, "{message}");
    }
}

#[test]
fn check_finds_what_reading_does_not_meet() {
    let first_free = 512 + 8;
    for (offset, bytes, message) in [
        (inode(A) + 17, &[14][..], "/d/b: block 14 is used twice"),
        (inode(A) + 3, &[0], "/d/a: a link count of 0, expected 1"),
        (ENTRY_A + 2, b"b", "/d: the name `b` appears twice"),
        (first_free + 7, &[12], "the free list: block 12 is listed twice, or is also in a file"),
        (first_free, &[1], "the free list: block 16777266 is outside"),
        (512 + 6, &[1, 0], "the free list: a count of 256, expected at most 50"),
        (50 * 512 + 5, &[50], "the free list: block 50 is listed twice"),
    ] {
        let scratch = damaged(offset, bytes);
        scratch.run("check disk.img").code(1).stdout(contains(message));
        scratch.refuses("rm disk.img /d/b", "is damaged");
    }
}

#[test]
fn wasted_space_is_reported_but_does_not_stop_an_edit() {
    for (offset, bytes, message) in [
        (ENTRY_A, &[0, 0][..], "inode 4: is in use, but no path leads to it"),
        (inode(A) + 3, &[2], "/d/a: a link count of 2, expected 1"),
        (512 + 7, &[35], "neither free nor in a file: 1, from block 15"),
    ] {
        let scratch = damaged(offset, bytes);
        scratch.put("/new", b"new");
        scratch
            .run("check disk.img")
            .code(1)
            .stdout(contains(message))
            .stdout(contains(": 1 fault\n"));
    }
}

#[test]
fn a_lost_block_reads_as_zeros_and_the_rest_keeps_its_place() {
    let expected = [&[0; 512], &numbered(1024)[512..]].concat();
    damaged(inode(A) + 12, &[9]).run("cat disk.img /d/a").code(1).stdout(expected);
}

#[test]
fn an_image_that_is_cut_short_gives_what_it_has() {
    let scratch = damaged(0, &[]);
    scratch.write("disk.img", &scratch.read("disk.img")[..14 * 512]);
    assert_eq!(scratch.bytes("cat disk.img /d/a"), numbered(1024));
    scratch.refuses("cat disk.img /d/b", "/d/b: block 14 is beyond the end of the image");
    scratch
        .run("check disk.img")
        .code(1)
        .stdout(contains("states 200 blocks, but the image ends after 14"));
    scratch.write("disk.img", "");
    scratch.refuses("ls disk.img", "disk.img: no V7 file system at block 0");
}

#[test]
fn damage_does_not_pass_for_being_piped_into_head() {
    let scratch = damaged(inode(A) + 12, &[9]);
    for (arguments, status) in [
        ("check disk.img", 1),
        ("tar disk.img", 1),
        ("cat disk.img /d/a", 1),
        ("cat disk.img /d/b", 0),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_v7fs"));
        command.current_dir(scratch.path("")).args(arguments.split(' ')).stdout(closed);
        assert_eq!(command.output().unwrap().status.code(), Some(status), "{arguments}");
    }
}
