//! `asm`, `disasm` and `decode`.

use std::fs;

use oldiron_testkit::workspace;

use crate::{Scratch, hp2000, output, refused};

#[test]
fn the_tapes_are_their_sources_and_their_disassemblies() {
    for name in ["hello", "ports", "share", "traps", "wire"] {
        let tape = fs::read(workspace(&format!("testdata/hp2000/{name}.abs"))).unwrap();
        hp2000(&format!("asm {name}.asm")).assert().success().stdout(tape.clone());
        let source = output(&format!("disasm {name}.abs"), "");
        hp2000("asm").write_stdin(source).assert().success().stdout(tape);
    }
}

#[test]
fn a_listing_has_every_word() {
    let scratch = Scratch::new();
    let arguments = format!("asm -o {} --listing -", scratch.path("tape"));
    assert_eq!(
        output(&arguments, "* HI\r\n ORG 7\r\n DLD =D5\r\n END\r\n"),
        "0001                * HI\n0002                 ORG 7\n0003  00007 104200   DLD =D5\n      \
         00010 000011\n0004  00011 000005   END\n"
    );
}

#[test]
fn a_fault_names_its_line_and_leaves_the_old_tape() {
    let scratch = Scratch::new();
    let (source, tape) =
        (scratch.file("a.asm", " ORG 0\n LDX 1\n END"), scratch.file("a.abs", "old"));
    refused(
        &format!("asm {source} -o {tape}"),
        "",
        1,
        "a.asm: line 2: found `LDX`, expected an instruction",
    );
    assert_eq!(fs::read(tape).unwrap(), b"old");
}

#[test]
fn tables_2_and_3() {
    let mnemonics = |side: &str, words: Vec<u16>| {
        let words: Vec<_> = words.iter().map(|word| format!("{:o}", word | 0o14400)).collect();
        let lines = output(&format!("decode --from {side}"), &words.join("\n"));
        assert!(lines.lines().all(|line| line.contains(" port 25")), "{lines}");
        lines.lines().map(|line| &line[7..10]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        mnemonics("system", (0..7).map(|code| code << 13).chain(0o160000..=0o160021).collect()),
        "OCR STE GTC PHO BKS SBP RBP INI UIR UNR IWT HUU ULO ECO ECF TPO ILI NUC KAO ALI OWT FAS \
         SLO IBF IPF"
    );
    assert_eq!(
        mnemonics("comm", (0..6).map(|code| code << 13).collect()),
        "HVL ABR BFL BFE ETO UHU"
    );
}

#[test]
fn data_and_unknown_words() {
    let wanted = "001501 OCR port 3 data 65 \"A\"\n020036 STE port 0 data 30\n";
    assert_eq!(output("decode --from system 1501 20036", ""), wanted);
    let json: serde_json::Value = serde_json::from_str(&output("decode --json 1405", "")).unwrap();
    assert_eq!([&json[0]["mnemonic"], &json[1]["mnemonic"]], ["OCR", "HVL"]);
    assert_eq!([&json[1]["port"], &json[1]["data"]], [3, 5]);
    refused("decode 160022", "", 1, "found 160022");
    refused("decode --from comm 140000", "", 1, "found 140000");
    refused("decode", "1\n200000", 1, "standard input: line 2");
    refused("decode 9", "", 2, "invalid value");
}

#[test]
fn a_closed_pipe_hides_no_fault_and_loses_no_tape() {
    let scratch = Scratch::new();
    let status = |arguments: &[&str]| {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_hp2000"));
        command.current_dir(workspace("testdata/hp2000")).args(arguments).stdout(closed);
        command.output().unwrap().status.code()
    };
    assert_eq!(status(&["decode", "1501", "160022"]), Some(1));
    let endless = scratch.file("script", "d 100 2004 24100\ngo 100");
    assert_eq!(status(&["panel", &endless, "--trace", "-"]), Some(0));
    let tape = scratch.path("tape");
    assert_eq!(status(&["asm", "hello.asm", "--listing", "-", "-o", &tape]), Some(0));
    assert_eq!(fs::read(tape).unwrap(), fs::read(workspace("testdata/hp2000/hello.abs")).unwrap());
}
