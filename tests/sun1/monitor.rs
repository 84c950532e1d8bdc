//! The built-in monitor's commands, after chapter 4 of the manual.

use std::io::Write;
use std::net::TcpStream;

use predicates::str::contains;

use crate::{Folder, read_until};

const BANNER: &str = "Sun Workstation Monitor (Rev. C) - 0x100000 bytes of memory\n";

/// Types what follows each `>` or `? ` in `transcript`, and expects the transcript back.
fn converse(transcript: &str) {
    let typed = transcript
        .lines()
        .filter_map(|line| line.strip_prefix('>').or_else(|| Some(line.split_once("? ")?.1)));
    let input: String = typed.flat_map(|line| [line, "\n"]).collect();
    assert_eq!(Folder::new().output("sun1 boot", input), format!("{BANNER}{transcript}>"));
}

/// Commands that store `words` from 0x4000.
fn deposit(words: &[&str]) -> String {
    let cells = (0x4000..).step_by(2).zip(words.iter().chain(&["q"]));
    ">e 4000\n".to_owned()
        + &cells
            .map(|(address, word)| format!("{address:06X}: FFFF? {word}\n"))
            .collect::<Vec<_>>()
            .concat()
}

#[test]
fn memory_registers_and_maps_open() {
    converse(
        ">e 5235\n005234: FFFF? 5678\n005236: FFFF? q\n\
         >O5235\n005235: 78? \n005236: FF? Q\n\
         >d\nD0: 00000000? \nD1: 00000000? 0f00\nD2: 00000000? q\n>D 1\nD1: 00000F00? q\n\
         >a 6\nA6: 00000000? \nSS: 00004000? 1\nUS: 00000000? 2\nSR: 00002700? \nPC: 00000000? \n\
         >r\nSS: 00004000? \nUS: 00000002? q\n\
         >m 3f\nSegMap 003F: 0F3F? \n\
         >p 10\nPageMap 0010: 0010? a\nPageMap 0011: 0011? q\n>e 8234\n008234: 5678? q\n\
         >m 40\nWhat?\n>e 1g\nWhat?\n>\n>j\nWhat?\n",
    );
}

#[test]
fn the_manuals_s_records_load_and_bad_ones_are_told() {
    converse(
        ">S2080d3144190031f03b\n01Y\n>S2080d31483310ca055f\n02Y\n>S8040d314A73\n03Y\n\
         >S2080d3144ff0031f03b\n04K\n>S2080d3144\n05L\n\
         >e d3144\n0D3144: 1900? \n0D3146: 31F0? \n0D3148: 3310? q\n\
         >a 7\nSS: 00004000? \nUS: 00000000? \nSR: 00002700? \nPC: 000D314A? \n",
    );
}

#[test]
fn a_breakpoint_stays_through_continuing_and_return_steps_a_trace() {
    // ADDQ.L #1,D0 and a branch back to it.
    converse(
        &(deposit(&["5280", "60FC"])
            + ">z 4002\n>z\nBreakpoint: 004002\n>c 4000\nBreak at 004002\n>c\nBreak at 004002\n\
           >d\nD0: 00000002? q\n>e 4002\n004002: 60FC? q\n>z 0\n\
           >r\nSS: 00003FF8? \nUS: 00000000? \nSR: 00002700? a700\nPC: 00004002? \n\
           >c\nTrace trap at 004000\n>\nTrace trap at 004002\n>d\nD0: 00000003? q\n>\n"),
    );
}

#[test]
fn a_bus_error_fills_the_record_at_200() {
    // MOVEQ #5,D0 and TST.W $100000.
    converse(
        &(deposit(&["7005", "4A79", "10", "0"])
            + ">g 4000\nTimeout Error: address 100000 at 004008\n>e 2\n000002: 0200? q\n\
           >e 200\n000200: 4A75? \n000202: 0010? \n000204: 0000? \n000206: 4A79? \n000208: 0000? \n00020A: 0005? q\n\
           >e 24e\n00024E: 2700? \n000250: 0000? \n000252: 4008? q\n"),
    );
}

#[test]
fn only_a_hard_reset_clears_memory() {
    // An odd stack pointer and a trap halt the processor.
    converse(
        &(deposit(&["2E7C", "0", "1", "4E40"])
            + &format!(">g 4000\nWatchdog!\n{BANNER}>k\n>k1\n{BANNER}>e 4000\n004000: 2E7C? q\n")
            + &format!(">k 2\n{BANNER}>e 4000\n004000: FFFF? q\n")),
    );
}

#[test]
fn a_broken_refresh_routine_gets_a_bus_error_and_then_the_reset() {
    // MOVE.W #RTE,$100 and a branch to itself.
    converse(
        &(deposit(&["31FC", "4E73", "100", "60FE"])
            + ">g 4000\nWatchdog Error: address 004006 at 004008\n"
            + &format!("Watchdog!\n{BANNER}>e 100\n000100: 4E71? q\n")),
    );
}

#[test]
fn a_watchdog_that_runs_out_in_a_sound_refresh_routine_resets_nothing() {
    // The load register of counter 1 is set 20 microseconds short of a refresh's period.
    let code = deposit(&["33FC", "FF09", "80", "2", "33FC", "26AC", "80", "0", "60FE"]);
    let typed = code.lines().skip(1).filter_map(|line| Some(line.split_once("? ")?.1));
    let input = format!("e 4000\n{}\ng 4000\nz\n", typed.collect::<Vec<_>>().join("\n"));
    let output = Folder::new().output("sun1 boot", input);
    let (_, report) = output.split_once(">g 4000\nWatchdog Error: address 0001").expect(&output);
    assert!(report.ends_with("\n>z\nBreakpoint: 000000\n>") && !report.contains("Watchdog"));
}

#[test]
fn bedecode_mends_the_refresh_routine_in_time() {
    // A handler calls bedecode on its frame and then waits for 50 refreshes, before TRAP #14.
    let code = [
        &[0x21FC, 0, 0x4010, 8, 0x31FC, 0x4E73, 0x0100, 0x60FE][..],
        &[0x4857, 0x2079, 0x20, 0xA0, 0x4E90, 0x0CB8, 0, 100, 0x268, 0x65F6, 0x4E4E],
    ];
    Folder::new().code(&code.concat()).run("sun1 run code.bin --timeout 1").success().stderr("");
}

#[test]
fn uart_settings() {
    converse(
        ">u\nuai, uao, ua9600, ub9600, ue, unf, ux^^\n>u b1200\n>u300\n>uf\n>ux~\n>u\nuai, uao, ua300, ub1200, ue, uf, ux~\n>uq\nWhat?\n",
    );
    assert!(Folder::new().output("sun1 boot", "une\nj\n").ends_with(">une\n>What?\n>"));
}

#[test]
fn line_editing() {
    let output = Folder::new().output("sun1 boot", "junk\x15e 499\x08\x7f000\nq\n");
    assert!(output.contains("004000: FFFF? q"), "{output}");
}

#[test]
fn g_passes_the_rest_of_its_line() {
    let folder = Folder::new();
    folder
        .feed("sun1 boot", folder.read("hello.srec") + "g 4000 you two\n")
        .success()
        .stdout(contains("Hello, you two,"));
}

#[test]
fn a_break_or_the_key_sequence_aborts_and_c_goes_on() {
    let folder = Folder::new();
    folder.write("script", "send \"e 4000\\r60fe\\rq\\rg 4000\\r\"\nwait 1\nbreak\nexpect \"Abort at 004000\"\nsend \"c\\r\"\nwait 1\nbreak\nexpect \"Abort at 004000\"\n");
    for console in ["serial", "screen"] {
        folder.run(&format!("sun1 boot --script script --console {console} --timeout 9")).success();
    }
}

#[test]
fn srec_send_downloads_through_l() {
    let folder = Folder::new();
    folder.write("script", "send \"l dlx hello\\r\"\nexpect \">l\"\nexpect \">\"\nsend \"g\\r\"\nexpect \"Hello, world\"\n");
    let (sun, address) = folder.serve("sun1 boot --serial-b tcp:0 --script script");
    folder.run(&format!("srec send hello.srec tcp:{address}")).success();
    assert!(sun.finish().contains(">g\nHello, world"));
}

#[test]
fn transparent_mode_joins_the_console_to_uart_b() {
    let folder = Folder::new();
    folder.write(
        "script",
        "send \"ut\\rlogin\"\nexpect \"welcome\"\nsend \"\\036j\\r\"\nexpect \"What?\"\n",
    );
    let (sun, address) = folder.serve("sun1 boot --serial-b tcp:0 --script script");
    let mut host = TcpStream::connect(address).unwrap();
    assert_eq!(read_until(&mut host, "login"), "login");
    host.write_all(b"welcome").unwrap();
    assert!(sun.finish().contains(">ut\nwelcome\n>j\nWhat?"));
}
