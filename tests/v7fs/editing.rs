//! `put`, `rm`, `mkdir`, `mknod` and partitions.

use std::fs::File;

use predicates::str::contains;
use serde_json::{Value, json};

use crate::{NOW, Scratch, numbered};

#[test]
fn files_go_in_and_out() {
    let scratch = Scratch::with_disk();
    scratch.write("a", "first");
    scratch.write("fourteen-bytes", "second");
    scratch.output("mkdir disk.img -p /usr/tmp /usr");
    scratch.output("put disk.img a fourteen-bytes /usr/tmp");
    scratch.output("put disk.img fourteen-bytes usr/tmp/a");
    scratch.output("mknod disk.img /tty c 1 0 -m 666");
    scratch.put("/usr/su --mode 4755 --owner 7:8", b"x");
    assert_eq!(scratch.output("cat disk.img /usr/tmp/a /usr/../usr/su"), "secondx");
    assert_eq!(scratch.output("ls disk.img /usr/tmp"), "a\nfourteen-bytes\n");

    scratch.output("rm disk.img -r /usr/tmp");
    assert_eq!(
        scratch.output("ls disk.img -lR"),
        "crw-rw-rw-  1   0   0   1,   0 1982-03-01 00:00 /tty\n\
         drwxr-xr-x  2   0   0       64 1982-03-01 00:00 /usr\n\
         -rwsr-xr-x  1   7   8        1 1982-03-01 00:00 /usr/su\n"
    );
    assert_eq!(scratch.output("check disk.img"), "5 files, 3 blocks used, 187 free: clean\n");
}

#[test]
fn reports_come_as_json() {
    let scratch = Scratch::with_disk();
    let parsed = |arguments| serde_json::from_str::<Value>(&scratch.output(arguments)).unwrap();
    assert_eq!(parsed("ls disk.img --json"), json!([]));
    scratch.output("mknod disk.img /w0a b 2 11");
    let device = json!({
        "path": "/w0a", "type": "block", "inode": 3, "mode": "0644", "links": 1, "uid": 0,
        "gid": 0, "size": 0, "mtime": NOW, "major": 2, "minor": 11,
    });
    assert_eq!(parsed("ls disk.img / /w0a --json"), json!([device, device]));
    assert_eq!(parsed("check disk.img --json")["free_blocks"], 189);
}

#[test]
fn a_refusal_leaves_the_image_as_it_was() {
    let scratch = Scratch::with_disk();
    scratch.write("small", "x");
    scratch.write("fifteen-bytes-x", "x");
    scratch.write("big", numbered(190 * 512));
    scratch.output("mkdir disk.img /d");
    scratch.output("put disk.img small /");
    let many = (0..62).map(|n| format!("/{n}")).collect::<Vec<_>>().join(" ");
    for (arguments, message) in [
        ("put disk.img small fifteen-bytes-x /d", "/d/fifteen-bytes-x: a name of 15 bytes"),
        (
            "put disk.img big /small",
            "disk.img: /small: the file system is full: all its 200 blocks",
        ),
        (&format!("mkdir disk.img {many}"), "/60: the file system is full: all its 64 inodes"),
        ("put disk.img small absent /d", "absent: No such file"),
        ("put disk.img small /no/where", "/no: no such file or directory"),
        ("put disk.img small /small/x", "/small: is not a directory"),
        ("put disk.img small big /new", "/new: is not a directory"),
        ("mkdir disk.img /d", "/d: already exists"),
        ("mknod disk.img /small c 0 0", "/small: already exists"),
        ("rm disk.img /small /d", "/d: is a directory; -r"),
        ("rm disk.img -r /d/..", "the root cannot be removed"),
        ("get disk.img /small no/where", "no/where: there is no folder no"),
        ("cat disk.img /d", "/d: is a directory"),
        ("create disk.img --blocks 100 --from .", "the file system is full"),
    ] {
        scratch.refuses(arguments, message);
    }
    scratch.run("create disk.img --blocks 3").code(2).stderr(contains("expected 4 to 16777216"));
}

#[test]
fn the_last_block_can_be_used() {
    let scratch = Scratch::with_disk();
    // 186 blocks of data need three indirect ones.
    scratch.put("/all", &numbered(186 * 512));
    assert!(scratch.output("check disk.img").ends_with("190 blocks used, 0 free: clean\n"));
    scratch.output("rm disk.img /all");
    assert!(scratch.output("check disk.img").ends_with("189 free: clean\n"));
}

#[test]
fn the_rest_of_a_disk_is_left_alone() {
    let scratch = Scratch::new();
    let before = numbered(500 * 512 + 7);
    scratch.write("disk.img", &before);
    scratch.output("create disk.img --offset 136 --blocks 100");
    scratch.output("create disk.img --offset 300 --blocks 50");
    scratch.put("/file --offset 136", &numbered(40_000));

    let after = scratch.read("disk.img");
    for range in [0..137 * 512, 236 * 512..301 * 512, 350 * 512..before.len()] {
        assert!(after[range.clone()] == before[range]);
    }
    assert_eq!(after.len(), before.len());
    assert_eq!(scratch.output("ls disk.img --offset 300"), "");
    scratch.refuses("ls disk.img", "try --offset 136 or --offset 300");
    let piped = scratch.command("info").write_stdin(after).assert().success();
    piped.stdout(contains("136      100       13     32      3      0 1982-03-01T00:00:00Z"));
}

#[test]
fn an_image_that_an_emulator_has_open_is_not_changed() {
    let scratch = Scratch::with_disk();
    let emulator = File::open(scratch.path("disk.img")).unwrap();
    emulator.lock().unwrap();
    scratch.refuses("mkdir disk.img /d", "is in use");
    scratch.refuses("create disk.img --blocks 50", "is in use");
    scratch.output("ls disk.img");
}
