//! The disk controller, booting from it, and the Ethernet.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use predicates::str::contains;

use crate::{Folder, Running, read_until};

/// Cylinder 300, head 2, sector 33 of a Fujitsu.
const WRITTEN: usize = ((300 * 7 + 2) * 34 + 33) * 512;

#[test]
fn every_command_of_the_2180() {
    let folder = Folder::new();
    folder.write("disk", "").run("sun1 run disk.srec --disk disk").success().stdout(
        "ready: 10\nwrite, then read: 1 80 00\nchained: 80, same: 1\n\
         format: 1 80 00\nverify: 1 80 00\nmap: 1 80 00\nseek: 1 80 00\nrestore: 1 80 00\n\
         zero: 1 80 00\nreset: 1 80 00\nswitches: 1 80 90\n\
         no drive: 1 82 10\nno command: 1 82 14\nno track: 1 82 15\nno sector: 1 82 16\n\
         no memory: 1 82 18\noff the end: 1 82 20\n",
    );
    // The second sector was on the track that was then formatted.
    let disk = fs::read(folder.path("disk")).unwrap();
    assert_eq!(disk[WRITTEN + 510..][..4], [8, 9, 0, 0]);
}

#[test]
fn a_snapshot_and_a_read_only_image_are_left_alone() {
    let folder = Folder::new();
    folder
        .write("disk", "")
        .run("sun1 run disk.srec --disk disk --snapshot")
        .stdout(contains("same: 1"));
    fs::set_permissions(folder.path("disk"), fs::Permissions::from_mode(0o444)).unwrap();
    folder
        .run("sun1 run disk.srec --disk disk")
        .stdout(contains("write, then read: 1 82 1A\nchained: 00"));
    assert_eq!(folder.read("disk"), "");
}

#[test]
fn a_killed_emulator_has_written_and_a_live_one_holds_the_lock() {
    let folder = Folder::new();
    let mut sun = Running::start(
        &mut folder.write("disk", "").process("sun1 run disk.srec --disk disk --speed 0.01"),
    );
    read_until(sun.0.stdout.as_mut().unwrap(), "write, then read: 1 80");
    folder.run("sun1 run disk.srec --disk disk").code(1).stderr(contains("in use"));
    drop(sun);
    assert_eq!(fs::read(folder.path("disk")).unwrap()[WRITTEN..][..3], [0, 1, 2]);
}

#[test]
fn b_boots_elf_and_b_out_from_a_v7_file_system() {
    let folder = Folder::new();
    fs::create_dir(folder.path("root")).unwrap();
    folder.run("srec convert hello.srec --to elf -o root/unix").success();
    folder.run("srec convert hello.srec -o hello.bin").success();
    let text = fs::read(folder.path("hello.bin")).unwrap();
    let header = [0o407, text.len() as u32, 0, 0, 0, 0, 0, 0x4000].map(u32::to_be_bytes);
    folder.write("root/diag", [header.as_flattened(), &text].concat());
    folder.run("v7fs create disk --blocks 300 --from root").success();
    folder.run("v7fs create second --blocks 300 --offset 13000 --from root").success();
    for drive in ["fujitsu", "lark"] {
        let output = folder.output(
            &format!("sun1 boot --disk disk --disk second --drive {drive}"),
            "b\nb dk(1,13000)diag\nb lost\nb dk(2,0)\nb (0,5)\n",
        );
        for part in [
            "Boot: dk(0,2)unix\nHello, dk(0,2)unix,",
            "Hello, dk(1,13000)diag,",
            "Boot: dk(0,2)lost\nBoot failed: ",
            "drive 2 is not ready",
            "no label",
        ] {
            assert!(output.contains(part), "{part} is not in {output}");
        }
    }
}

#[test]
fn two_suns_exchange_packets() {
    let folder = Folder::new();
    let answerer = Running::start(
        &mut folder.process("sun1 run ping.srec --ethernet cable --ethernet-host 7 --timeout 60"),
    );
    let asked = folder.output(
        "sun1 run ping.srec 7 --ethernet cable --ethernet-host 3 --pcap capture --timeout 60",
        "",
    );
    assert_eq!(asked, "host 3 heard 1983 from host 7\n");
    assert_eq!(answerer.finish(), "host 7 heard 1982 from host 3\n");
    let capture = fs::read(folder.path("capture")).unwrap();
    assert_eq!(
        (&capture[..4], &capture[40..46]),
        (&[0xA1, 0xB2, 0xC3, 0xD4][..], &[7, 3, 0x70, 1, 0x07, 0xBE][..])
    );
    assert_eq!(folder.path("cable").read_dir().unwrap().count(), 0);
}
