//! `run` and `boot`.

use std::fs;

use predicates::str::contains;

use crate::{Scratch, hp2000, output, refused, tape};

/// Prints each key plus one, without echo, and takes its time over each.
const SUCCESSOR: &str = "L LDA =B140000\n OTA 11B\n STC 11B,C\n SFS 11B\n JMP *-1\n LIB 11B
 CLA\n INA,SZA\n JMP *-1\n INB\n LDA =B120000\n OTA 11B\n OTB 11B\n STC 11B,C\n SFS 11B\n JMP *-1\n JMP L";

#[test]
fn a_halt_ends_the_run() {
    let assert = hp2000("run hello.abs --cpu 2114").assert().success();
    assert.stdout("HELLO, WORLD\n").stderr("HLT 102077 P=00113\n");
}

#[test]
fn piped_keys_wait_for_the_program_and_their_end_ends_the_run() {
    let scratch = Scratch::new();
    let program = scratch.file("tape", tape(SUCCESSOR));
    assert_eq!(output(&format!("run {program}"), &"HAL".repeat(100)), "IBM".repeat(100));
    assert_eq!(output(&format!("run {program} --raw"), "\n\x0c\x0c"), "\x0b\r\r");
}

#[test]
fn a_program_that_counts_while_it_waits_gets_its_keys_too() {
    let scratch = Scratch::new();
    let counting = SUCCESSOR.replacen(" SFS 11B\n JMP *-1", " INB\n SFS 11B\n JMP *-2", 1);
    assert_eq!(output(&format!("run {}", scratch.file("tape", tape(&counting))), "HAL"), "IBM");
}

#[test]
fn one_that_counts_until_an_interrupt_needs_eager_keys() {
    let scratch = Scratch::new();
    let body = " LDA =B160000\n OTA 11B\n STC 11B,C\n STF 0\n INB\n JMP *-1\n ORG 11B\n HLT 1";
    let run = format!("run {} --timeout 2", scratch.file("tape", tape(body)));
    refused(&run, "A", 124, "time limit");
    assert_eq!(output(&format!("{run} --eager"), "A"), "A");
}

#[test]
fn a_program_that_never_reads_ends_all_the_same() {
    let scratch = Scratch::new();
    let program = scratch.file("tape", tape(" JMP *"));
    assert_eq!(output(&format!("run {program}"), &"unread\n".repeat(5000)), "");
}

#[test]
fn reader_to_punch_is_a_filter() {
    let scratch = Scratch::new();
    let copy = "L STC 10B,C\n SFS 10B\n JMP *-1\n LIA 10B\n OTA 12B\n STC 12B,C\n SFS 12B\n JMP *-1\n JMP L";
    let arguments =
        format!("run {} --attach ptr=- --attach ptp=-", scratch.file("tape", tape(copy)));
    let frames: Vec<u8> = (0..=255).collect();
    hp2000(&arguments).write_stdin(frames.clone()).assert().success().stdout(frames);
}

#[test]
fn statuses() {
    refused("run --timeout 1", tape(" INA\n JMP *-1"), 124, "time limit");
    refused("run", tape(" JMP *+1,I\n DEF *,I"), 3, "ENDLESS INDIRECT P=00100");
    refused("run --memory 4K", tape(" ORG 10000B\n NOP"), 1, "fit in 4K of core");
    refused("run hello.asm", "", 1, "hello.asm");
    refused("run hello.abs --memory 5K", "", 2, "multiple of 4K");
    refused("run hello.abs --card tty=7", "", 2, "from 10 to 77");
    refused("run hello.abs --ports telnet:0", "", 2, "--ports needs");
    refused("run hello.abs --card tty=11 --attach ptr=hello.abs", "", 1, "no ptr card is fitted");
    refused("boot hello.abs --snapshot", "", 2, "the image needs a card");
    let mut damaged = tape(" HLT");
    damaged[104] ^= 1;
    refused("run", damaged, 1, "checksum");
}

#[test]
fn traces_and_statistics() {
    let scratch = Scratch::new();
    let trace = scratch.path("trace");
    let mut command = hp2000(&format!("run --stats --trace {trace}"));
    command
        .write_stdin(tape(" CCA\n ADA 0\n HLT"))
        .assert()
        .stderr(contains("3 instructions, 4 cycles"));
    let last = "0.0000048 system 00102: 102000  HLT 0B                A=177776 B=000000 E=1 O=0\n";
    assert!(fs::read_to_string(trace).unwrap().ends_with(last));
}

/// Word 0 of the sector is its image's first, and its last is run.
#[test]
fn a_boot_sector_runs_in_either_byte_order_and_gets_the_switches() {
    let mut sector = [0_u16; 64];
    sector[2..7].copy_from_slice(&[0o102077, 0o102501, 0o030006, 0o024000, 0o102000]);
    sector[63] = 0o024002;
    let scratch = Scratch::new();
    for (card, order, bytes) in [
        ("disc", "low", sector.map(u16::to_le_bytes)),
        ("drum", "high", sector.map(u16::to_be_bytes)),
    ] {
        let image = scratch.file("image", bytes.concat());
        let arguments = format!("boot {image} --card {card}=20 --byte-order {order} --switches 42");
        hp2000(&arguments).assert().success().stderr("HLT 102042 P=00001\n");
    }
}
