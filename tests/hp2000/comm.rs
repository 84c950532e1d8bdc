//! `comm`: the rules of the course manual's chapters 2, 3 and 5, on port 3.

use crate::{output, refused};

const GTC: &str = "request 41400\n";

/// `script` may name a request for port 3 by its mnemonic, on a line of its own.
fn events(flags: &str, script: &str) -> Vec<String> {
    const MICRO: &str = "INI UIR UNR IWT HUU ULO ECO ECF TPO ILI NUC KAO ALI OWT FAS SLO IBF IPF";
    let line = |line: &str| match MICRO.split(' ').position(|name| name == line) {
        Some(subcode) => format!("request {:o}\n", 0o161400 + subcode),
        None => format!("{line}\n"),
    };
    let script: String = script.lines().map(line).collect();
    output(&format!("comm {flags}"), &script).lines().map(|line| line.trim().to_owned()).collect()
}

fn quiet(script: &str) -> Vec<String> {
    events("", script).into_iter().filter(|line| !line.contains("prints")).collect()
}

fn timed(script: &str) -> Vec<String> {
    events("--times", script).into_iter().filter(|line| !line.contains("prints")).collect()
}

/// The characters among the answers.
fn fetched(script: &str) -> String {
    let codes = events("", script).into_iter().filter_map(|line| u8::from_str_radix(&line, 8).ok());
    codes.map(char::from).collect()
}

fn print(count: usize) -> String {
    "request 1530\n".repeat(count)
}

#[test]
fn a_line_is_echoed_announced_and_fetched() {
    let wanted = [r#"port 3 prints "HI\r""#, "001400 HVL port 3", "000110", "000111", "000015"];
    assert_eq!(events("", &format!("type 3 \"HI\\r\"\n{}", GTC.repeat(3))), wanted);
    assert_eq!(events("", "ECF\ntype 3 A\nECO\ntype 3 B"), ["port 3 prints \"B\""]);
}

#[test]
fn pointers() {
    let script = format!(
        "type 3 \"ABCD\\r\"\n{GTC}request 121400\n{GTC}{GTC}request 101400\n{GTC}request 141400\n{GTC}"
    );
    assert_eq!(fetched(&script), "ABCCB");
}

#[test]
fn editing() {
    assert_eq!(fetched(&format!("type 3 \"__AB_\\0\\177C\\n\"\n{}", GTC.repeat(3))), "AC\r");
    let script = format!("type 3 \"AB\\e\"\nwait 1\ntype 3 \"C\\r\"\n{}", GTC.repeat(2));
    assert_eq!(fetched(&script), "C\r");
    assert_eq!(events("", &script)[1], r#"port 3 prints "\\\r\n""#);
}

#[test]
fn a_long_line_loses_its_excess() {
    let script = format!("type 3 \"{}BCD\\r\"\n{}", "A".repeat(298), GTC.repeat(300));
    assert_eq!(fetched(&script), "A".repeat(298) + "B\r");
}

#[test]
fn input_stops_at_a_line_and_resumes_after_output_unless_running() {
    let line = "type 3 \"A\\r\"\n";
    let count = |between: &str| quiet(&format!("{line}{between}\nwait 1\n{line}")).len();
    assert_eq!(count(""), 1);
    assert_eq!(count("request 1412"), 2);
    assert_eq!(count("UIR\nrequest 1412"), 1);
    assert_eq!(count("UIR\nrequest 1477\nIWT"), 2);
    assert_eq!(count("UIR\nUNR"), 2);
}

#[test]
fn the_buffer_is_full_at_299_and_holds_300() {
    let script = format!("{}IBF\n{}IBF\n{}wait 40", print(298), print(1), print(5));
    let printed = format!("port 3 prints \"{}\"", "X".repeat(300));
    assert_eq!(events("", &script), ["000000", "041400 BFL port 3", "000001", &printed]);
}

#[test]
fn a_suspended_user_is_woken_at_10() {
    let wanted = ["port 3 prints \"XX\"", "061400 BFE port 3", "port 3 prints \"XXXXXXXXXX\""];
    assert_eq!(events("", &format!("{}OWT\nwait 2", print(12))), wanted);
    assert!(quiet(&format!("{}wait 2", print(12))).is_empty());
    assert_eq!(timed(&format!("{}OWT", print(10))), ["0.000 061400 BFE port 3"]);
    assert!(events("", &format!("{}OWT\nKAO\nwait 9", print(50))).is_empty());
}

#[test]
fn break_takes_114_ms_and_counts_only_while_input_is_not_allowed() {
    assert_eq!(timed("UIR\nbreak 3"), ["0.114 021400 ABR port 3"]);
    assert_eq!(quiet("UIR\nbreak 3 0.113\nbreak 3 0.114").len(), 1);
    assert_eq!(quiet(&format!("{}break 3", print(9))).len(), 1);
    assert!(quiet("break 3").is_empty());
}

#[test]
fn enter_is_timed_from_the_end_of_its_prompt() {
    assert_eq!(timed("request 21405\nwait 9\ntype 3 \"\\r\""), ["5.000 101400 ETO port 3"]);
    assert_eq!(timed(&format!("{}request 21405\nwait 9", print(10))), ["6.000 101400 ETO port 3"]);
    assert_eq!(
        quiet("request 21405\nwait 3\ntype 3 \"7\\r\"\nwait 9"),
        ["001403 HVL port 3 data 3"]
    );
}

#[test]
fn tape_mode_queues_lines() {
    let take = format!("{GTC}{GTC}");
    let script = format!("TPO\ntype 3 \"A\\r\\nB\\r\\n\"\n{take}ILI\nALI\n{take}ALI\nILI");
    let hvl = "001400 HVL port 3";
    assert_eq!(
        quiet(&script),
        [hvl, "000101", "000015", "000001", hvl, "000102", "000015", "000000"]
    );
}

#[test]
fn a_tape_wraps_round_and_drops_whole_lines_that_do_not_fit() {
    let line = |letter: &str| letter.repeat(119) + "\r";
    let typed = |letter| format!("type 3 {:?}\n", line(letter));
    let take = GTC.repeat(120) + "ALI\n";
    let script = ["TPO\n", &typed("A"), &typed("B"), &typed("C"), &take, &typed("D"), &take, &take];
    assert_eq!(fetched(&script.concat()), line("A") + &line("B") + &line("D"));
}

#[test]
fn the_log_on_timer() {
    let answered = "0.100 port 3 answered";
    assert_eq!(timed("call 3\nwait 200"), [answered, "120.100 121400 UHU port 3"]);
    assert_eq!(timed("request 60005\ncall 3\nwait 9"), [answered, "5.100 121400 UHU port 3"]);
    assert_eq!(timed("call 3\nwait 1\nULO\nwait 200"), [answered]);
    assert_eq!(timed("call 3\nwait 9\nULO\nNUC\nwait 200")[1], "129.000 121400 UHU port 3");
    assert!(timed("NUC\nwait 200").is_empty());
}

#[test]
fn a_drop_out_becomes_a_hang_up_after_two_seconds() {
    assert_eq!(timed("call 3\nwait 1\nhangup 3\nwait 5")[1..], ["3.100 121400 UHU port 3"]);
    assert_eq!(quiet("call 3\nwait 1\nhangup 3\nwait 1.9\ncall 3\nwait 5"), ["port 3 answered"]);
    let script = format!("call 3\nwait 1\n{}HUU\nwait 9\ncall 3\nwait 1", print(5));
    assert_eq!(timed(&script)[1..], ["1.600 port 3 disconnected", "10.100 port 3 answered"]);
}

#[test]
fn fast_ports_outlast_ini_and_later_ports_are_ignored() {
    let script = "IPF\nFAS\nINI\nIPF\ntype 3 \"A\\r\"\ncall 4\ntype 4 \"A\\r\"\nSLO\nIPF";
    let wanted = ["0.000 000001", "0.000 000000", "0.100 001400 HVL port 3", "0.300 000001"];
    assert_eq!(timed(script), wanted);
}

#[test]
fn its_own_power_failure() {
    let script = format!("{}wait 0.15\npower off\n{GTC}wait 0.5\npower on\nwait 1", print(3));
    let one = "port 3 prints \"X\"";
    assert_eq!(events("", &script), [one, "lost: 041400 GTC port 3", one]);
    let outage = |time| quiet(&format!("call 3\nwait 1\npower off\nwait {time}\npower on\nwait 3"));
    assert_eq!(outage(0.9), ["port 3 answered"]);
    assert_eq!(outage(1.1)[1..], ["port 3 disconnected", "121400 UHU port 3"]);
}

#[test]
fn a_dead_system_processor_loses_one_request_and_hangs_it_on_the_second() {
    let script = "power off system\ntype 3 \"\\r\"\ntype 4 \"\\r\"\ntype 5 \"\\r\"\npower on system
type 3 \"\\r\"\nbreak 3";
    assert_eq!(
        quiet(script),
        ["lost: 001400 HVL port 3", "002000 HVL port 4", "021400 ABR port 3"]
    );
    let repeated = quiet("power off system\ntype 3 \"\\r\"\npower off comm\npower on comm");
    assert_eq!(repeated, ["lost: 001400 HVL port 3"; 2]);
}

#[test]
fn json_and_faults() {
    let wanted = r#"{"event":"printed","port":3,"text":"A","time":0.1}"#;
    assert_eq!(events("--json", "type 3 A"), [wanted]);
    refused("comm", "wait 1\ncall 32", 1, "standard input: line 2: found `32`, expected a port");
    refused("comm", "request 160022", 1, "expected a subcode");
    refused("comm", "type 3", 1, "expected type PORT \"TEXT\"");
    refused("comm", "wait 86401", 1, "at most 86400");
}
