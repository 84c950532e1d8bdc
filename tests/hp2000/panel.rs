//! `panel`.

use std::fs;

use crate::{Scratch, output, refused, tape};

#[test]
fn deposit_step_break_and_continue() {
    let script = "deposit 100 2004 2004 2004 102077\nd P 100\nstep 2\nexamine A,P 103
break 103\nc\ne a\ncontinue\nnobreak\ngo 102\nquit\nexamine A";
    let wanted = "STEP P=00102\nA: 000002\nP: 00102\n00103: 102077  HLT 77B
BREAK P=00103\nA: 000003\nHLT 102077 P=00104\nHLT 102077 P=00104\n";
    assert_eq!(output("panel", script), wanted);
}

#[test]
fn steps_are_not_lost_in_an_idle_loop() {
    let script = "d 100 24101 24102 24100\nd P 100\nstep 100000\ngo\nexamine 100";
    assert_eq!(output("panel", script), "STEP P=00101\n00100: 024101  JMP 101B\n");
}

#[test]
fn a_long_answer_takes_no_emulated_time() {
    let printed = output("panel", "d 100 2004 24100\ngo 100\nwait 0.001\ne A\ne 0-77777\ne A");
    let lines: Vec<_> = printed.lines().collect();
    assert_eq!((lines.len(), lines[0], lines[32769]), (32770, "A: 000471", "A: 000471"));
}

#[test]
fn the_tape_loader_loads_and_refuses() {
    let scratch = Scratch::new();
    let boot = |tape: Vec<u8>| {
        let script = format!("attach ptr {}\nboot ptr\nexamine 100", scratch.file("tape", tape));
        output("panel --memory 8K", &script)
    };
    assert_eq!(boot(tape(" CLA")), "HLT 102077 P=17712\n00100: 002400  CLA\n");
    assert!(boot(tape(" ORG 17677B\n NOP\n NOP")).starts_with("HLT 102055"));
    let mut damaged = tape(" CLA");
    damaged[107] ^= 1;
    assert!(boot(damaged).starts_with("HLT 102011"));
}

#[test]
fn the_2114_is_loaded_through_the_link() {
    let scratch = Scratch::new();
    let relay = "L STC 13B,C\n SFS 13B\n JMP *-1\n LIA 13B\n SFS 11B\n JMP *-1\n OTA 11B\n STC 11B,C\n JMP L";
    let script = format!(
        "cpu comm\nboot link\ncpu system\nload {}\nattach ptr hello.abs\ngo 100\ncpu comm\ne 100",
        scratch.file("relay", tape(relay))
    );
    let wanted = "HLT 102077 P=17712 (comm)\n00100: 060123  LDA 123B\n";
    assert_eq!(output("panel --machine 2000b --comm ports.abs", &script), wanted);
}

#[test]
fn saved_core_is_raw_words() {
    let scratch = Scratch::new();
    let core = scratch.path("core");
    output("panel --memory 4K", &format!("d A 1\nd 2-3 2400\nsave {core}"));
    let bytes = fs::read(&core).unwrap();
    assert_eq!((bytes.len(), &bytes[..10]), (8192, &[1, 0, 0, 0, 0, 5, 0, 5, 0, 0][..]));
    assert!(output(&format!("disasm --core {core} --range 3"), "").contains("ORG 3B\n      CLA "));
}

#[test]
fn a_script_stops_at_its_first_fault() {
    for (script, message) in [
        ("reset\nfrob", "standard input: line 2: found `frob`"),
        ("reset\ndeposit 100", "standard input: line 2: expected deposit PLACE WORD..."),
        ("step 1 2", "expected step [COUNT]"),
        ("d 100", "expected deposit PLACE WORD..."),
        ("deposit 100-101 1 2 3", "found 3 words, expected at most 2"),
        ("d 100 2004 24100\ngo 100\nexamine Q", "found `Q`"),
        ("examine 20000", "core ends at 17777"),
        ("deposit 17777 1 2", "core ends at 17777"),
        ("deposit E 2", "E holds one value up to 1"),
        ("boot tty", "no loader for a tty card"),
        ("cpu comm", "there is no 2114"),
        ("terminal 0", "has no port 0"),
        ("power off\nwait 1\ngo", "the power is off"),
        (
            "load hello.abs\ngo 100\nexpect \"BYE\"",
            ": line 3: the machine came to rest without printing",
        ),
    ] {
        refused("panel --memory 8K", script, 1, message);
    }
    refused("panel --timeout 1", "d 100 2004 24100\ngo 100", 124, "time limit");
}
