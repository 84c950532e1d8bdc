//! `replay`, on captures written out by hand.

use serde_json::json;

use super::*;

/// A write of "HELLO" at 3,2 whose CURSOR straddles two buffers, with `more` beside it.
fn with_write(flags: &str, more: &[(u32, &str)]) -> Vec<u8> {
    let request = format!("0004 00000000 0000 {flags} 0000 00000200");
    let (first, second) = (descriptor(0x220, 0x300, 0, 2, 8), descriptor(0, 0x340, 1, 6, 0));
    let write = [
        (0x100, &request[..]),
        (0x200, &first),
        (0x220, &second),
        (0x300, "0001 1103"),
        (0x340, "0001 FF 02 48454C4C4F"),
    ];
    capture(&[&write, more].concat())
}

#[test]
fn requests_run_in_order() {
    let memory = with_write(
        "0010",
        &[
            (0x110, "0001 00000000 0000"),
            (0x120, "0003 00000000 0000 0002 0402 00000000 0003"),
            (0x140, "0005 00000000 0000 0000 0000 00000000 0000 00000400"),
            (0x400, &descriptor(0, 0x420, 0, 3, 3)),
            (0x420, "0001 030202"),
        ],
    );
    let lines = json_lines(
        &dci("replay --request 0x100 0x110 --request 0x120,0x140 --json", &memory).success(),
    );
    assert_eq!((&lines[1]["x"], &lines[1]["y"]), (&json!(8), &json!(2)));
    assert_eq!(
        (&lines[2]["data"], &lines[3]["data"]),
        (&json!("454c4c"), &json!("11030213384845"))
    );
    assert!(text("replay --request 0x100 --screen-text -", &memory).starts_with("\n\n   HELLO\n"));
}

#[test]
fn the_saved_memory_has_what_was_read_and_released() {
    let allocated = (0x120, "0003 00000000 0000 0002 0302 00000000 0005");
    let saved = bytes("replay --request 0x100 0x120 --save -", with_write("0020", &[allocated]));
    assert_eq!(bytes("chain unpack --at 0x1000", &saved), b"HELLO");
    let released = &json_lines(&dci("chain show --at 0x200 --json", &saved))[0]["buffers"][1];
    assert_eq!((&released["usage"], &released["block_usage"]), (&json!(0), &json!(0)));
}

#[test]
fn a_supplied_chain_is_never_filled_past_its_own_next_part() {
    let memory = with_write(
        "0000",
        &[
            (0x120, "0003 00000000 0000 0002 0302 00000400 0005"),
            (0x400, &descriptor(0x41E, 0x418, 1, 0, 0)),
            (0x418, "0001 00000000"),
            (0x41E, &descriptor(0, 0x436, 0, 0, 0)),
            (0x436, "0001 00000000"),
        ],
    );
    let saved = bytes("replay --request 0x100 0x120 --save -", memory);
    assert_eq!(text("chain find", &saved).lines().nth(1), Some("0x400: buffers 2, bytes 5"));
    assert_eq!(bytes("chain unpack --at 0x400", &saved), b"HELLO");
}

#[test]
fn failures_are_named_and_the_rest_still_run() {
    let memory = with_write(
        "0000",
        &[
            (0x110, "0001 00000000 0063"),
            (0x120, "0004 00000000 0000 0000 0000 00000400"),
            (0x400, &descriptor(0x400, 0x300, 0, 1, 1)),
        ],
    );
    dci("replay --request 0x110 0x120 0x100 --screen-text -", &memory)
        .code(1)
        .stdout(contains("HELLO"))
        .stderr(contains("request 0x110: CRT 99: no-such-crt"))
        .stderr(contains("request 0x120: descriptor 0x400: the chain loops back to 0x400"));
    dci("replay --request 0x110 --card 2,1,99", &memory).success();
    refused("replay --request 0x102", &memory, "request 0x102: found the type code 0");
    refused("replay --request 0x9000", &memory, "request 0x9000: it is outside the capture");
}

#[test]
fn a_failure_keeps_its_status_when_the_pipe_is_closed() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, input) in [
        ("run --trace -", &b"down\nstatus"[..]),
        ("run --screenshot -", b"down\nstatus"),
        ("decode", b"AB\x11"),
    ] {
        let path = folder.path().join("input");
        std::fs::write(&path, input).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_dci"));
        command.args(arguments.split(' ')).arg(path).stdout(std::io::pipe().unwrap().1);
        assert_eq!(command.output().unwrap().status.code(), Some(1), "{arguments}");
    }
}
