//! HP's own diagnostics and systems, and SIMH.

use std::fs;

use assert_cmd::Command;
use oldiron_testkit::{corpus, workspace};

use crate::{Scratch, output, stdout};

const CAGE: &str = "--card ptr=10 --card tty=11 --card ptp=12 --card tbg=13 --card loopback=14";
const DOS_CAGE: &str = "--card tty=11 --card ptr=13 --card tbg=17 --card ptp=20";

fn path(relative: &str) -> String {
    corpus(&format!("corpus/hp/{relative}")).display().to_string()
}

fn case(name: &str) -> String {
    fs::read_to_string(corpus(&format!("cases/hp/{name}"))).unwrap()
}

/// What is printed when the configurator has loaded a diagnostic and `script` is followed.
fn diagnose(cpu: &str, name: &str, serial: &str, script: &str) -> String {
    let script = format!(
        "attach ptr {}\nboot ptr\nattach ptr {}\nd A {serial}\nd B 0\nd S 101011\nrun 100\n{script}",
        path("diag/configurator.abin"),
        path(&format!("diag/{name}.abin")),
    );
    let shown = output(&format!("panel {cpu} {CAGE} --timeout 9000"), &script);
    let is_error = |line: &str| line.starts_with('E') && line[1..].starts_with(char::is_numeric);
    assert!(!shown.lines().any(is_error), "{shown}");
    shown
}

fn passes(name: &str, serial: &str, script: &str, p: &str) -> String {
    let shown = diagnose("--memory 16K", name, serial, script);
    assert!(shown.contains("HLT 102077 P=37237\n"), "{shown}");
    assert!(shown.ends_with(&format!("HLT 102077 P={p}\n")), "{shown}");
    shown
}

/// Tells a card's diagnostic the select codes, and then which tests to run.
fn choose(codes: &str, tests: &str) -> String {
    format!("d S {codes}\nrun 100\nd S 1000\nreset\ngo\nd A {tests}\nd S 0\nreset\ngo\n")
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn instruction_and_core_diagnostics() {
    let script = "d S 0\nrun 100";
    passes("memory-reference", "101100", script, "03353");
    passes("alter-skip", "101001", script, "00633");
    passes("shift-rotate", "101002", script, "01726");
    passes("eau", "101004", script, "02614");
    passes("core-memory", "102200", script, "00360");
    let shown = diagnose("--cpu 2114", "memory-reference", "101100", script);
    assert!(shown.ends_with("HLT 102077 P=17237\nHLT 102077 P=03353\n"), "{shown}");
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn register_dma_and_time_base_diagnostics() {
    let script = |code| format!("d S {code}\nrun 100\nd S 0\nreset\ngo\nreset\ngo");
    assert!(passes("register-12566", "143300", &script(14), "02117").contains("HLT 102024"));
    let script_14 = format!("d 3612 4036\n{}", script(14));
    assert!(passes("dma", "101105", &script_14, "04335").contains("HLT 102027"));
    assert!(passes("time-base", "103301", &script(13), "02127").contains("TEST 12 IN PROGRESS"));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn teleprinter_diagnostic() {
    let scratch = Scratch::new();
    let punch = format!("reset\ngo\nattach tty {}\ngo\ndetach tty\ngo", scratch.path("tape"));
    let shown = passes("teleprinter", "104003", &(choose("11", "213") + &punch), "02120");
    assert_eq!(shown.matches("@ABCDEFGHIJKLMNOPQRSTUVWXYZ").count(), 10);

    // Tests 4 to 6 name keys to strike, print what is struck, and echo it.
    let rows = [
        ("-", "1234567890:-"),
        ("P", "QWERTYUIOP"),
        (";", "ASDFGHJKL;"),
        ("/", "ZXCVBNM,./"),
        ("=", r##"!\"#$%&'()*="##),
        ("?", "_@+^<>?"),
        ("FORM", r"\005\022\024\023\004\006\007\011\013\014"),
        ("LF", r"\177\r\n"),
    ];
    let keys =
        rows.map(|(prompt, keys)| format!("expect \"{prompt}\"\nsend \"{keys}\"\n")).concat();
    let test = |prompt| {
        format!("expect \"{prompt}\"\nsend \"OK\"\nwait 5\nd S 2\nwait 1\nd S 0\nexpect \"H044\"\n")
    };
    let script = [choose("11", "160"), keys, test("ANY KEY"), test("ECHOED"), "go".to_owned()];
    let shown = diagnose("--memory 16K --raw", "teleprinter", "104003", &script.concat());
    assert!(shown.contains("O    K") && shown.ends_with("HLT 102077 P=02120\r\n"), "{shown}");
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn paper_tape_diagnostic() {
    let scratch = Scratch::new();
    let (ring, tape) = (scratch.path("ring"), scratch.path("tape"));
    let script = choose("1012", "200") + &format!("attach ptp {ring}\ngo\ndetach ptp");
    passes("paper-tape", "146200", &script, "02117");

    let read_a_while = "d S 1\ngo\nwait 20\nd S 0\ngo\n";
    let script = [
        &choose("1012", "3177"),
        "reset\ngo\nreset\ngo\n",
        &format!("attach ptp {tape}\ngo\ndetach ptp\nattach ptr {tape}\ngo\n"),
        &format!("attach ptr {ring} loop\n{read_a_while}{read_a_while}"),
        "attach ptr from ptp\ngo\nwait 10\nd S 1\nwait 10\nd S 0\ngo\ngo\n",
        &format!("attach ptr {ring} loop\ngo\ngo"),
    ];
    let shown = passes("paper-tape", "146200", &script.concat(), "02117");
    for stage in ["H052", "H054", "H057", "H066 TEST 11 COMPLETE", "H103 TEST 12 COMPLETE"] {
        assert!(shown.contains(stage), "{shown}");
    }
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn power_fail_diagnostic() {
    let failure = "wait 5\npower off\nwait 1\npower on\nwait 10\ngo\n";
    let script = format!("d S 0\nrun 100\n{}", failure.repeat(3));
    let shown = passes("power-fail", "101206", script.trim_end_matches("go\n"), "00532");
    assert!(shown.contains("THERE HAVE BEEN  0003 TESTS"), "{shown}");
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_stand_alone_basic() {
    let arguments = format!("run {} --memory 8K --start 100", path("basic/basic1.abs"));
    let shown = output(&arguments, &case("basic1.typed"));
    assert!(shown.ends_with(&format!("RUN\n{}READY\n", case("basic1.run-output"))), "{shown}");
}

/// The reference runs had a teleprinter and a disc that took no time, so their clocks differ.
fn without_clocks(transcript: &str) -> Vec<&str> {
    let line = |line| str::split(line, " MIN. ").next().unwrap();
    transcript.lines().map(line).collect()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_dos() {
    let typed = "FR\n:DATE,10JULY1969\n:JOB\n:LIST,X,1\n:STORE,S,HELLO,1
WRITTEN TO THE FIXED HEAD DISC\n::\n:LIST,U,1\n:LIST,S,1,HELLO\n";
    let boot =
        format!("boot {} --snapshot {DOS_CAGE} --card disc=21 --switches 1", path("disc/DOS.disc"));
    assert_eq!(output(&format!("{boot} --baud 2400"), typed), case("dos.transcript"));
    assert_eq!(without_clocks(&output(&boot, typed)), without_clocks(&case("dos.transcript")));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_dos_iii_saves_programs_that_hpdisc_reads() {
    let (scratch, wanted) = (Scratch::new(), case("dos3-2000f.transcript"));
    let program = &wanted[wanted.find("OPEN-").unwrap()..wanted.find("LIST\n").unwrap()];
    let typed = format!(
        ":DATE,032/73,9,30\n:JOB\n:PROG,BASIC\n{program}LIST\nRUN\nNAME-TOKC\nCSAVE\nCAT\nBYE\n"
    );
    let disc = scratch.file("disc", fs::read(path("disc/DOS-III_0.disc")).unwrap());
    let shown = output(&format!("boot {disc} {DOS_CAGE} --card dp=22 --baud 2400"), &typed);
    assert_eq!(without_clocks(&shown), without_clocks(&wanted));

    let hpdisc = |arguments: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_hpdisc")).args(arguments).assert().success()
    };
    let listed = stdout(&hpdisc(&["ls", &disc])).split_whitespace().collect::<Vec<_>>().join(" ");
    for entry in ["F1 file 2", "TOKS program 275", "TOKC csaved 302"] {
        assert!(listed.contains(entry), "{listed}");
    }
    for (name, words) in [("TOKS", "tokens-saved.be16"), ("TOKC", "tokens-csaved.be16")] {
        hpdisc(&["extract", &disc, name, "-o", "-"]).stdout(case("tokens.listing"));
        let words = fs::read(corpus(&format!("cases/hp/{words}"))).unwrap();
        hpdisc(&["extract", &disc, name, "--raw", "-o", "-"]).stdout(words);
    }
    assert_eq!(
        stdout(&hpdisc(&["extract", &disc, "F1", "-o", "-"])).trim(),
        "\"ABC\",1.5,-1,0.1,0"
    );
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn hp_s_tapes_survive_disassembly() {
    for name in ["basic/basic1.abs", "diag/configurator.abin", "diag/eau.abin"] {
        let (scratch, source) = (Scratch::new(), output(&format!("disasm {}", path(name)), ""));
        output(&format!("asm -o {}", scratch.path("tape")), &source);
        let mut srec = Command::new(env!("CARGO_BIN_EXE_srec"));
        srec.args(["cmp", &path(name), &scratch.path("tape")]).assert().success();
    }
}

#[test]
#[ignore = "needs hp2100"]
fn simh_takes_interrupts_and_violations_at_the_same_places() {
    let (scratch, tape) = (Scratch::new(), workspace("testdata/hp2000/traps.abs"));
    let script = format!("load {}\ngo 100\nexamine 300-317\nquit\n", tape.display());
    let words = |shown: String| -> Vec<String> {
        let lines = shown.lines().filter(|line| line.trim_start_matches('0').starts_with('3'));
        lines.map(|line| line.split_whitespace().nth(1).unwrap().to_owned()).collect()
    };
    let mut simh = Command::new("hp2100");
    simh.arg(
        scratch.file("script", format!("set cpu 2116\nset cpu eau\nset mp enabled\n{script}")),
    );
    let theirs =
        words(stdout(&simh.timeout(std::time::Duration::from_secs(10)).assert().success()));
    assert_eq!(theirs.iter().filter(|word| *word != "000000").count(), 11, "{theirs:?}");
    assert_eq!(words(output("panel --memory-protect", &script)), theirs);
}
