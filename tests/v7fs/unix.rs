//! Against the Callan's own fsck, mkfs and kernel. `OLDIRON_UNIX` names the archive's folder.

use std::path::Path;

use assert_cmd::Command;
use oldiron_testkit::corpus;

use crate::{Scratch, numbered};

const USR: &str = "unix.img --offset 17408";

fn disk() -> Scratch {
    let scratch = Scratch::new();
    let archive = std::env::var_os("OLDIRON_UNIX").expect("OLDIRON_UNIX must name the archive");
    let mut build = scratch.command("callan -o unix.img");
    build.arg("--root").arg(Path::new(&archive).join("root.tar.gz"));
    build.arg("--usr").arg(Path::new(&archive).join("usr.tar.gz")).assert().success();
    scratch
}

/// What UNIX prints when it has booted and run `commands`.
fn unix(scratch: &Scratch, commands: &str) -> String {
    let steps = r##"expect "boot: "|send "\r"|expect "# "|send "LINE; sync; echo fin''ished\r""##;
    let script = steps.replace('|', "\n").replace("LINE", commands);
    scratch.write("script", script + "\nexpect \"finished\"\nwait 3\n");
    let pair = |even, odd| {
        let [even, odd] = [even, odd].map(|n| corpus(&format!("corpus/pm68k/callan{n}.bin")));
        format!("{},{}", even.display(), odd.display())
    };
    let mut sun1 = Command::new(env!("CARGO_BIN_EXE_sun1"));
    sun1.current_dir(scratch.path("")).args([
        "boot",
        "--prom",
        &pair(3, 1),
        "--prom2",
        &pair(4, 2),
    ]);
    sun1.args("--board callan --disk unix.img --script script --timeout 3000".split(' '));
    String::from_utf8_lossy(&sun1.assert().success().get_output().stdout).into_owned()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS and OLDIRON_UNIX"]
fn fsck_passes_what_we_made_and_counts_as_we_do() {
    let scratch = disk();
    scratch.write("big", numbered(8_600_000));
    scratch.output(&format!("rm {USR} -r /man /games"));
    scratch.output(&format!("put {USR} big /tmp"));
    let printed = unix(&scratch, "fsck -n /dev/w0a /dev/w0b");
    let report = printed.lines().skip_while(|line| !line.starts_with("/dev/w0a"));
    let report = report.filter(|line| !(line.is_empty() || line.starts_with(['*', '/'])));
    let ours = ["unix.img --offset 136", USR].map(|partition| {
        let summary = scratch.output(&format!("check {partition}"));
        summary.replace(" used", "").replace(',', "").replace(": clean\n", "")
    });
    let theirs: Vec<_> = report.take_while(|&line| line != "finished").collect();
    assert_eq!(theirs, ours);
}

#[test]
#[ignore = "needs OLDIRON_CORPUS and OLDIRON_UNIX"]
fn we_read_and_edit_what_mkfs_and_the_kernel_made() {
    let scratch = disk();
    unix(
        &scratch,
        "mkfs /dev/w0b 26112; mount /dev/w0b /usr; mknod /usr/n c 6 13; \
         dd if=/unix of=/usr/far seek=17000; umount /dev/w0b",
    );
    let kernel = scratch.bytes("cat unix.img --offset 136 /unix");
    assert!(scratch.bytes(&format!("cat {USR} /far")) == [vec![0; 17000 * 512], kernel].concat());
    assert!(scratch.output(&format!("ls {USR} -l /n")).contains(" 6,  13 "));
    scratch.output(&format!("check {USR}"));

    scratch.write("note", "from the host\n");
    scratch.output(&format!("put {USR} note /"));
    scratch.output(&format!("rm {USR} /far"));
    let printed = unix(&scratch, "fsck -n /dev/w0b; mount /dev/w0b /usr; cat /usr/note");
    assert!(
        printed.contains("Free List \n4 files 2 blocks 25064 free\nfrom the host\n"),
        "{printed}"
    );
}
