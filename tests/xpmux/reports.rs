//! `devices`, `line` and `explain`.

use predicates::str::{contains, starts_with};
use serde_json::{Value, json};

use crate::rig::Rig;

#[test]
fn devices_lists_names_or_mknod_lines() {
    let rig = Rig::idle();
    let listing = rig.run("devices kernel.conf", "").success();
    listing.stdout(contains(
        "/dev/tty02     2   xp0    2 hard-wired\n/dev/tty03     3   xp0    3 modem\n",
    ));
    let script = rig.run("devices kernel.conf --mknod --major 44 --map cua1=tty1f", "").success();
    let script = script
        .stdout(starts_with("mknod /dev/tty00 c 44 0\n"))
        .stderr(contains("tty1f is hard-wired"));
    script
        .stdout(contains("mknod /dev/ttyd1 c 44 31\n"))
        .stdout(contains("mknod /dev/cua1 c 44 159\n"));
}

#[test]
fn a_clash_names_the_file_and_both_lines() {
    Rig::idle().run("devices", "devicexp0 csr 0x620\r\ndevicexp1 csr 0x620\r\n").code(1).stderr(
        "xpmux: standard input: line 2: xp1 has csr 0x620, which clashes with 0x620 of xp0 on line 1\n",
    );
}

#[test]
fn line_gives_json() {
    let rig = Rig::idle();
    for name in ["/dev/tty2f", "47", "175", "cua9 --map 9=47"] {
        let run = rig.run(&format!("line {name} --json"), "").success();
        let line: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
        let keys = ["minor", "dial_out_minor", "board", "line", "cable", "jack"];
        assert_eq!(keys.map(|key| line[key].clone()), [47, 175, 2, 15, 3, 4]);
        assert_eq!(line["pins"][7], json!({ "pin": 8, "signal": "CTS", "wires": 8 }));
    }
    rig.run("line 64", "").code(1).stderr(contains("found `64`, expected tty00 to tty3f"));
}

#[test]
fn explain_copies_a_log_safely_with_notes() {
    let rig = Rig::idle();
    let log = "boot \x1b[2J\r\nxp1,7: silo overflow\r\n";
    rig.run("explain", log).success().stdout(
        "boot \\033[2J\nxp1,7: silo overflow\n    ^ tty17 (board 1, cable 2, jack 2): \
         input was lost: the driver fell behind the board's firmware\n",
    );
    rig.run("explain --json", log).success().stdout(starts_with(r#"{"log_line":2,"#));
}

#[test]
fn a_line_of_a_log_has_a_limit() {
    let (rig, line) = (Rig::idle(), "x".repeat(16 << 20));
    rig.run("explain --json", &format!("\n{line}")).success();
    let over = rig.run("explain --json", &format!("\n{line}x")).code(1);
    over.stderr(contains("line 2: over the limit of 16 MiB"));
}
