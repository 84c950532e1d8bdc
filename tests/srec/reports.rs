//! `srec info`, `verify`, `cmp` and `dump`.

use serde_json::json;

use crate::Folder;

#[test]
fn info_as_json() {
    let report = Folder::new().json(0, "info --json rom.elf");
    assert_eq!((&report["entry"], &report["bytes"]), (&json!(0x1008), &json!(40)));
    assert_eq!(report["ranges"][1], json!({ "start": 0x1040, "end": 0x104C, "length": 12 }));
    assert_eq!(report["bss"][0]["length"], 256);
}

#[test]
fn a_header_is_escaped() {
    let folder = Folder::new();
    folder.ok("convert plain.s19 --header \x1B[2J -o out.s19");
    assert!(folder.ok("info out.s19").contains("header   \"\\033[2J\"\n"));
}

#[test]
fn verify_lists_every_fault_of_every_file() {
    let folder = Folder::new();
    folder.write("bad", "Title\nS1050100112200\nS1050102334480\nS10501\nS1040102EE0A\nS9\n");
    assert_eq!(
        folder.output(1, "verify bad absent plain.s19"),
        "bad: line 1: warning: skipped text that is not a record: `Title`
bad: line 2: error: wrong checksum: found 00, expected C6
bad: line 4: error: wrong record length: found 6 characters, expected 14
bad: line 5: error: conflict at 0x102: found EE, but line 3 gave 33
bad: 3 errors, 1 warning
absent: error: No such file or directory (os error 2)
absent: 1 error
plain.s19: OK, Motorola S-records, 4 bytes
"
    );
    let fault = &folder.json(1, "verify --json bad")["faults"][1];
    assert_eq!((&fault["kind"], &fault["line"]), (&json!("checksum"), &json!(2)));
    folder.output(0, "verify title-above.s19");
    folder.output(1, "verify --strict title-above.s19");
}

#[test]
fn cmp_goes_by_content() {
    let folder = Folder::new();
    assert_eq!(folder.ok("cmp rom.elf rom.s19"), "");
    folder.write("a.bin", [0x11, 0xEE, 0x33, 0x44, 0xFF]);
    assert_eq!(
        folder.output(1, "cmp plain.s19 a.bin --base 0x100"),
        "0x101-0x101: 22 in plain.s19, EE in a.bin
0x104-0x104: only in a.bin
different: 2 bytes in 2 ranges
"
    );
    assert_eq!(folder.json(1, "cmp --json plain.s19 a.bin@0x100 --fill 0xFF")["bytes"], 1);
    folder.ok("convert plain.s19 --entry 0x102 -o b.hex");
    assert!(folder.output(1, "cmp plain.s19 b.hex").starts_with("entry: 0x100 in plain.s19"));
    folder.ok("cmp plain.s19 b.hex --ignore-entry");
}

#[test]
fn a_failed_check_stays_failed_when_its_pipe_closes() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_srec"));
    command.arg("cmp").args(["plain.s19", "rom.s19"].map(|name| folder.path(name))).stdout(writer);
    let run = command.output().unwrap();
    assert_eq!((run.status.code(), &run.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn dump_shows_holes_as_blanks() {
    let folder = Folder::new();
    assert_eq!(
        folder.ok("dump plain.s19 --range 0x101+1 --range 0x103.."),
        "00000100     22    44                                       | \" D            |\n"
    );
    folder.ok("convert plain.s19 -o tape.abs");
    assert!(folder.ok("dump tape.abs").starts_with("00200  010442 031504  "));
}
