//! The driver's requests and interrupts, mostly through `run`.

use serde_json::json;

use super::*;

fn run(script: &str) -> Vec<Value> {
    json_lines(&dci("run --json", script.replace(';', "\n")).success())
}

/// What each line of output is: a response's kind with any error, or a function key.
fn course(script: &str) -> String {
    let word = |line: &Value| match (line["response"].as_str(), line["errors"][0].as_str()) {
        (Some(_), Some(word)) | (Some(word), None) => word.to_owned(),
        _ => format!("{}/F{}", line["crt"], line["function_key"]),
    };
    json_lines(&dci("run --json", script.replace(';', "\n")))
        .iter()
        .map(word)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn read_options_shape_the_data() {
    for (stream, count, flags, expected) in [
        (&b"\xA4AB\xA1C"[..], 4, "", "41 42 43 20"),
        (b"\xA4A\xA1\xAC \xA4\xA9B\xA8 \xACC", 5, "video", "A4A0A9 41 20 42 A8 20 AC 43"),
        (b"AAABBBB", 7, "compress", "414141 124204"),
        (b"\x12A\xFF\x12A\x02", 257, "compress", "1241FF 4141"),
        (b"A   B    C", 20, "suppress-spaces", "41 202020 42 110900 43"),
        (b"A    B", 6, "compress", "41 122004 42"),
        (b"\xA8    \xA0    B", 9, "compress suppress-spaces", "122004 110800 42"),
        (b"\x11\x02\x01\xA2A", 80, "video suppress-spaces", "110201 A2A0A9 41"),
        (b"\x12\x11\x01\x12\x13\x02", 3, "", "121101 121301 121301"),
        (b"A\x93B\x11\x08\x00\x93", 9, "video suppress-spaces", "A7A0A9 41 93 42 110800 93 20"),
        (b"\x97A\x98B", 4, "video", "A7A0A9 97 41 98 42"),
        (b"\x97A\x98BC\x97DD\x98E\x99", 3, "", "42 43 45"),
        (b"\x97\x98A  \x97DD\x98  E\x99", 6, "suppress-spaces", "41 110B00 45"),
    ] {
        let data = Rig::showing(stream).read(count, &format!("from-home {flags}"));
        assert_eq!(data, unhex(expected), "{stream:?} {flags}");
    }
}

#[test]
fn cursor_options() {
    for (flags, data, cursor) in [
        ("", b"EF", (4, 1)),
        ("from-home", b"AB", (2, 0)),
        ("from-line", b"CD", (2, 1)),
        ("from-xy then-home", b"AB", (0, 0)),
        ("from-home restore-cursor", b"AB", (2, 1)),
        ("then-home restore-cursor", b"EF", (4, 1)),
    ] {
        let mut rig = Rig::showing(b"AB\x8FCDEF\x11\x02\x01");
        assert_eq!((&rig.read(2, flags)[..], rig.cursor()), (&data[..], cursor), "{flags}");
    }
}

#[test]
fn keyboard_and_pen_options() {
    for (before, flags, after) in [
        ("", "", json!(["keyboard", "pen"])),
        ("keyboard-on pen-on", "keyboard-off", json!(["pen"])),
        ("keyboard-on pen-on", "pen-off restore-keyboard", json!(["keyboard"])),
        ("pen-on alarm-on", "restore-pen restore-keyboard", json!(["pen", "alarm"])),
        ("", "0x3C00", json!(["keyboard", "pen"])),
    ] {
        let lines = run(&format!("function {before}; read 1 {flags}; status"));
        assert_eq!(json!(lines[2]["flags"].as_array().unwrap()[2..]), after, "{flags}");
    }
}

#[test]
fn status_leaves_everything_as_it_was() {
    let lines = run(r#"write "\x97A\x98B\xA4\xAC"; function protect at 1 0; status; status"#);
    assert_eq!(lines[2], lines[3]);
    assert_eq!((&lines[2]["x"], &lines[2]["video"]), (&json!(1), &json!(0x09)));
    let lines = run(
        r#"write "\xA2\xA8"; write "\xA4\x93Q" at 71 47 restore-video; function at 71 47; status"#,
    );
    assert_eq!((&lines[3]["character"], &lines[3]["video"]), (&json!(b'Q'), &json!(0x26)));
}

#[test]
fn unprotect_lasts_for_one_transfer() {
    run(r#"write "\x97AB\x98C"; function protect insert-line; write "x" at 1 0 unprotect;
        write "y" from-home; expect "]xB[yC"; function insert-line; write "z"; expect "[yzC";
        function clear-modes; write "w" at 2 0; expect "]xw[yzC"; write "v" clear; expect "v     ""#);
}

#[test]
fn the_alarm_survives_transfers_until_a_master_clear() {
    let mut rig = Rig::showing(b"A");
    rig.serve(Request::new(Kind::Function, 0), "alarm-on copy");
    rig.write(b"B", "");
    assert!(rig.machine.alarm(0));
    rig.serve(Request::new(Kind::Function, 0), "master-clear alarm-on");
    assert_eq!((rig.machine.alarm(0), rig.cursor()), (false, (0, 0)));
}

#[test]
fn fields_are_read_in_the_order_given() {
    let lines = run(
        r#"write "\xA4AB\xA8C\x12\x11\x01"; field-read 1,0,3 9,9,0 0,0,1; write-back clear; expect "ABC""#,
    );
    assert_eq!(lines[1]["data"], "110100130842130c43121101110909110000130841");
}

#[test]
fn supplied_buffers_fill_and_overflow() {
    let output = dci(
        "run --json --buffer-size 2",
        "write \"ABCDE\"\nread 5 from-home into 3\nread 5 from-home into 2",
    );
    let lines = json_lines(&output.code(1).stderr(contains(": line 3: CRT 0: overflow")));
    assert_eq!((&lines[1]["data"], &lines[2]["data"]), (&json!("4142434445"), &json!("41424344")));
}

#[test]
fn a_function_key_disables_its_keyboard_and_pen() {
    assert_eq!(course("crt 31; key 1; function keyboard-on; key 2; key 3"), "function 31/F2");
    let lines =
        run(r#"function keyboard-on pen-on; type "A"; pen 7 8; key 1; type "B"; pen 9 9; status"#);
    assert_eq!((&lines[2]["x"], &lines[2]["y"]), (&json!(7), &json!(8)));
    assert_eq!(lines[2]["flags"], json!(["not-busy", "ready"]));
}

#[test]
fn interrupts_wait_for_the_request() {
    let ready = |crt| format!("crt {crt}; function keyboard-on; after 0.002 key {crt}");
    let script = format!("{}; {}; crt 0; read 3456; status", ready(3), ready(17));
    assert_eq!(course(&script), "function function read 3/F3 17/F17 status");
    // On the CRT that is being served, only what comes before it is locked counts.
    assert_eq!(
        course("function keyboard-on; after 0 key 1; read 9 keyboard-off"),
        "function read 0/F1"
    );
    assert_eq!(course("function keyboard-on; after 0.002 key 1; read 3456"), "function read");
    let lines = run(r#"write "A"; after 0 pen 7 8; read 1 restore-cursor from-home; status"#);
    assert_eq!((&lines[1]["data"], &lines[2]["x"]), (&json!("41"), &json!(7)));
}

#[test]
fn failures_mark_the_crt_down() {
    assert_eq!(course("down; read 1; up; read 1"), "crt-down read");
    assert_eq!(course("hang crt; read 1; mend; read 1; up; read 1"), "crt-hung crt-down read");
    assert_eq!(
        course("hang card; status; crt 1; status; crt 16; status"),
        "dci-hung dci-hung status"
    );
    assert_eq!(
        course("unplug; function; crt 1; function keyboard-on; key 4"),
        "time-out function 1/F4"
    );
    assert_eq!(course("after 0.001 hang crt; read 3456"), "reject");
    assert_eq!(course(r#"write "AB\x11"; expect "AB"; status"#), "cut-short status");
}

#[test]
fn the_trace_shows_the_registers() {
    let trace = text("run --trace", "crt 18\nfunction at 5 6");
    for line in [
        "FF0028 <- F6   DCI COMMAND ZERO",
        "056028 <- 05   CRT 2 CONTROL FOUR",
        "CRT 18 function: done",
    ] {
        assert!(trace.contains(line), "{line}");
    }
    assert!(text("run --trace testdata/dci/substation.script", "").contains("function key 1"));
}

#[test]
fn mistakes_stop_a_script_before_it_runs() {
    for (line, message) in [
        ("read", "expected read COUNT"),
        ("read 1 clear", "found `clear`"),
        ("function at 1", "expected a number after `at`"),
        ("read 1 into 0", "found `into 0`"),
        ("crt 32", "there is no CRT 32"),
        ("pen 72 0", "found 72,0"),
        ("press tabb", "found `tabb`"),
        ("after 1 status", "found `status`, expected an operator's action"),
    ] {
        dci("run", format!("status\n{line}"))
            .code(1)
            .stdout("")
            .stderr(contains(format!(": line 2: {message}")));
    }
    refused("run", "expect \"A\"", ": line 1: the screen does not show \"A\"");
    dci("run --card 4,17,0", "").code(2);
    dci("run --card 4,8,0 --card 5,8,7", "").code(2);
}
