//! The Pacific Micro PM68K's own PROM.

use std::fs;
use std::io::Write;
use std::net::TcpStream;

use oldiron_testkit::corpus;
use predicates::str::contains;

use super::CALLAN;
use crate::{Folder, read_until};

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_transcripts_match_byte_for_byte() {
    let folder = Folder::with_proms();
    folder.run("srec join callan3.bin callan1.bin -o joined.bin").success();
    for case in ["memory", "registers", "bus-error"] {
        let [typed, printed] = ["in", "out"]
            .map(|end| fs::read(corpus(&format!("cases/pm68k/{case}.{end}"))).unwrap());
        for command in [CALLAN, "sun1 boot --board callan --prom joined.bin"] {
            folder
                .feed(&format!("{command} --raw --multibus-memory 0"), typed.clone())
                .success()
                .stdout(printed.clone());
        }
    }
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn a_break_aborts_and_swapped_chips_are_noticed() {
    let folder = Folder::with_proms();
    folder
        .write("script", "expect \">\"\nbreak\nexpect \"Abort at\"\n")
        .run(&format!("{CALLAN} --script script"))
        .success();
    folder
        .run("sun1 boot --prom callan1.bin,callan3.bin --timeout 1")
        .failure()
        .stderr(contains("swapped"));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn srec_send_downloads_over_tcp() {
    let folder = Folder::with_proms();
    let (_sun, address) = folder.serve(&format!("{CALLAN} --serial-a tcp:0"));
    folder
        .code(&[&[0x4E71; 500][..], &[0x1982]].concat())
        .run("srec convert code.bin --base 0x4000 -o code.srec")
        .success();
    folder.run(&format!("srec send code.srec tcp:{address}")).success();
    let mut call = TcpStream::connect(address).unwrap();
    call.write_all(b"E 43E8\r").unwrap();
    assert!(read_until(&mut call, "? ").ends_with("0043E8: 1982? "));
}
