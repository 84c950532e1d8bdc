//! `message`, on the layouts of 4.2.6 and 4.7.

use super::*;

#[test]
fn each_message_goes_both_ways() {
    for (sort, hex, json) in [
        ("request", "0001 00010002 0003", r#"{"request":"status","task":65538,"crt":3}"#),
        (
            "request",
            "0002 00000000 0000 A142 0506",
            r#"{"request":"function","task":0,"crt":0,"flags":["keyboard-on","alarm-on","protect","clear-modes","0x8000"],"x":5,"y":6}"#,
        ),
        (
            "request",
            "0003 00000000 0000 2673 0102 00000010 0048",
            r#"{"request":"read","task":0,"crt":0,"flags":["from-line","restore-cursor","keyboard-off","restore-pen","suppress-spaces","compress","video"],"x":1,"y":2,"chain":16,"count":72}"#,
        ),
        (
            "request",
            "0004 00000000 0000 19B6 0102 00000010",
            r#"{"request":"write","task":0,"crt":0,"flags":["from-xy","unprotect","restore-video","then-home","restore-keyboard","pen-off","clear","release"],"x":1,"y":2,"chain":16}"#,
        ),
        (
            "request",
            "0005 00000000 0000 0081 0000 00000010 0002 00000020",
            r#"{"request":"field-read","task":0,"crt":0,"flags":["from-home","0x0080"],"x":0,"y":0,"chain":16,"count":2,"fields":32}"#,
        ),
        (
            "response",
            "0001 0287 0003 4138 0506",
            r#"{"response":"status","crt":3,"completion":0,"flags":["not-busy","ready","protect","keyboard","alarm"],"character":65,"video":56,"x":5,"y":6}"#,
        ),
        (
            "response",
            "0002 0001 0003",
            r#"{"response":"function","crt":3,"completion":1,"errors":["crt-down"]}"#,
        ),
        (
            "response",
            "0003 0000 0003 00000010",
            r#"{"response":"read","crt":3,"completion":0,"chain":16}"#,
        ),
        (
            "response",
            "0004 0000 0003 00000000",
            r#"{"response":"write","crt":3,"completion":0,"chain":0}"#,
        ),
        (
            "response",
            "0005 0000 0003 00000010",
            r#"{"response":"field-read","crt":3,"completion":0,"chain":16}"#,
        ),
        ("function-key", "0006 0003 000C", r#"{"function_key":12,"crt":3}"#),
        ("fields", "010203", r#"{"fields":[{"x":1,"y":2,"length":3}]}"#),
    ] {
        assert_eq!(text(&format!("message decode --as {sort}"), unhex(hex)).trim(), json);
        assert_eq!(bytes("message encode", json), unhex(hex));
    }
}

#[test]
fn codes_can_be_changed() {
    let status = bytes("message encode --codes 0x51,2,3,4,5", r#"{"request":"status"}"#);
    assert_eq!(status, unhex("0051 00000000 0000"));
    refused("message decode", status, "found the type code 81, expected one of [1, 2, 3, 4, 5]");
    dci("message encode --codes 1,1,3,4,5", "").code(2);
}

#[test]
fn refusals() {
    let two = unhex("0001 00000000 0000  0004 0000");
    refused("message decode", two, "offset 8: a write request is cut short: found 4 of its 16");
    refused("message decode --as fields", [1, 2, 3, 4], "field definition 2 is cut short");
    refused("message decode --at 8", capture(&[(0x10, "0001")]), "0x8: it is outside the capture");
    refused("message encode", "\n{\"request\":\"status\",\"count\":1}", ": line 2: found `count`");
    refused("message encode", r#"{"request":"read","flags":["clear"]}"#, "found `clear`");
    refused("message encode", r#"{"request":"read","x":256}"#, "\"x\"");
}

#[test]
fn messages_may_come_in_an_array() {
    let array = r#"[{"request": "status", "crt": 7}, {"function_key": 2}]"#;
    assert_eq!(bytes("message encode", array), unhex("0001 00000000 0007  0006 0000 0002"));
    refused("message encode", "{\"fields\": []}\n\n{\n\"x\": 1\n}", "input: line 3: found");
    refused("message encode", "\n{,}", "input: line 2: column 2: key must be a string");
}
