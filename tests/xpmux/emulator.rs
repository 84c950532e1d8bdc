//! The `xp:DIR/NAME` endpoint, on the Sun-1.

use std::io::Write;
use std::process::Command;

use predicates::str::contains;
use rustix::process::Signal;

use crate::rig::{Process, Rig, rest, until};

fn sun(rig: &Rig, device: &str) -> Process {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sun1"));
    Process::spawn(command.current_dir(&rig.folder).args(["boot", "--serial-a", device]))
}

#[test]
fn callers_reach_the_monitor_one_after_another_and_after_a_restart() {
    let mut rig = Rig::serving("--hang-up-delay 0");
    let _sun = sun(&rig, "xp:dev/ttyd0");
    rig.awaits(0, "state", "waiting");
    let mut caller = rig.call(0);
    assert!(until(&caller, ">").contains("Monitor"));
    caller.write_all(b"e 2000\r1982\rq\r").unwrap();
    until(&caller, ">");
    drop(caller);

    let examine = |rig: &Rig| {
        rig.awaits(0, "state", "waiting");
        let mut caller = rig.call(0);
        caller.write_all(b"e 2000\rq\r").unwrap();
        assert!(until(&caller, ">").contains("1982"));
    };
    examine(&rig);
    rig.server.take().unwrap().signal(Signal::KILL);
    rig.start("");
    examine(&rig);
}

#[test]
fn a_device_that_cannot_be_opened_ends_the_emulator() {
    let rig = Rig::serving("");
    sun(&rig, "xp:dev/tty3f").end().code(1).stderr(contains("dev/tty3f: ENXIO"));
}

#[test]
fn the_guest_gets_breaks_and_hangs_up_by_dropping_dtr() {
    let rig = Rig::serving("--telnet");
    let _sun = sun(&rig, "xp:dev/ttyd0");
    let mut caller = rig.call(0);
    until(&caller, ">");
    // 2000: bra.s 2000.  2002: move.b #5,0x600002; move.b #0x68,0x600002; bra.s .
    let program = "60FE 13FC 5 60 2 13FC 68 60 2 60FE".replace(' ', "\r");
    write!(caller, "e 2000\r{program}\rq\rg 2000\r").unwrap();
    until(&caller, "g 2000\r\n");
    caller.write_all(b"\xFF\xF3").unwrap();
    until(&caller, "Abort");
    until(&caller, ">");
    caller.write_all(b"g 2002\r").unwrap();
    assert!(rest(caller).starts_with(b"g 2002"));
    rig.awaits(0, "state", "waiting");
}
