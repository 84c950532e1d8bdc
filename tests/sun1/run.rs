//! `sun1 run`: loading, ending, and the processor board under a program.

use predicates::prelude::*;
use predicates::str::{contains, starts_with};

use crate::Folder;

const HELLO: &str = "Hello, world, from a Sun-1 with 1024K of memory.\n";

#[test]
fn a_program_comes_in_any_format_from_a_file_or_a_pipe() {
    let folder = Folder::new();
    for format in ["srec", "ihex", "elf", "bin", "ti-txt"] {
        let image = folder
            .run(&format!("srec convert hello.srec --to {format}"))
            .success()
            .get_output()
            .stdout
            .clone();
        folder.feed("sun1 run -", image).success().stdout(HELLO).stderr("");
    }
}

#[test]
fn arguments_memory_and_the_status() {
    let output = "Hello, a -1, from a Sun-1 with 1792K of memory.\n";
    Folder::new().run("sun1 run hello.srec a -1 --memory 1792K --exit-d0").code(2).stdout(output);
}

#[test]
fn a_raw_image_takes_a_base_and_an_entry_and_trap_14_ends_it() {
    let folder = Folder::new();
    folder.code(&[0x4AFC, 0x7007, 0x4E4E]);
    folder.run("sun1 run code.bin --base 0x8000 --entry 0x8002").success();
    folder
        .run("sun1 run code.bin --base 0x100000 --entry 0x100002 --multibus-memory 2K --exit-d0")
        .code(7);
}

#[test]
fn each_exception_has_the_manuals_message() {
    let folder = Folder::new();
    let user_state = [0x46FC, 0x0000];
    for (code, message) in [
        (&[0x4AFC][..], "Exception: II at 004000"),
        (&[0x80FC, 0], "Exception: ZD at 004004"),
        (&[0x7002, 0x41BC, 1], "Exception: Ch at 004006"),
        (&[0x44FC, 2, 0x4E76], "Exception: TV at 004006"),
        (&[user_state[0], user_state[1], 0x4E70], "Exception: Pr at 004004"),
        (&[0xA000], "Exception: U0 at 004000"),
        (&[0xF000], "Exception: U1 at 004000"),
        (&[0x4E45], "Exception: Tr at 004002"),
        (
            &[0x33FC, 0xFF02, 0x80, 2, 0x33FC, 0x0B05, 0x80, 0, 0x4E72, 0x2000],
            "Exception: L6 at 004014",
        ),
        (&[0x4E41], "Break at 004002"),
        (&[0x46FC, 0xA700, 0x4E71], "Trace trap at 004006"),
        (&[0x4A78, 0x4001], "Address Error: address 004001 at 004004"),
        (&[0x4A79, 0x10, 0], "Timeout Error: address 100000 at 004006"),
        (&[0x4A79, 0x08, 0], "Page Invalid Error: address 080000 at 004006"),
        (&[0x4279, 0xC0, 0x8000, 0x4A79, 0, 0x8000], "Protection Error: address 008000 at 00400C"),
        (
            &[user_state[0], user_state[1], 0x4A79, 0x20, 0],
            "System Space Error: address 200000 at 00400A",
        ),
        (&[0x2E7C, 0, 1, 0x4E40], "Watchdog! The processor halted"),
        (&[0x31FC, 0x4E73, 0x0100, 0x60FE], "Watchdog! Memory was not refreshed\nWatchdog Error"),
        // Stopped, the processor makes no cycle for the watchdog to abort.
        (
            &[0x31FC, 0x4E73, 0x0100, 0x4E72, 0x2700, 0x4E72, 0x2700],
            "Watchdog! Memory was not refreshed\nD0",
        ),
        // With the refresh timer disarmed, the watchdog's first bite is the reset.
        (&[0x33FC, 0xFFC4, 0x80, 2, 0x60FE], "Watchdog! Memory was not refreshed\nD0"),
    ] {
        let run = folder.code(code).run("sun1 run code.bin --memory 256K --timeout 1");
        run.code(3).stdout("").stderr(starts_with(message).and(contains("A7: ")));
    }
}

#[test]
fn bad_parity_aborts_the_next_cycle_unless_checking_is_off() {
    let folder = Folder::new();
    folder.write("script", "parity 0x8001\nwait 1\n");
    let read = [0x4A79, 0, 0x8000, 0x4E75];
    folder
        .code(&read)
        .run("sun1 run code.bin --script script")
        .code(3)
        .stderr(starts_with("Parity Error"));
    for first in [&[0x33FC, 0, 0x20, 0][..], &[0x33C0, 0, 0x8000]] {
        folder.code(&[first, &read].concat()).run("sun1 run code.bin --script script").success();
    }
}

#[test]
fn the_mmu_and_the_timers() {
    // The first two lines are the table of manual 5.2.4.
    Folder::new().run("sun1 run board.srec").success().stdout(
        "------ --x--- r----- r-x--- rw---- rwx--- r--r-- rw-r--\n\
         r--rw- rw-rw- rw-r-x rw-rwx r-xr-x rwxr-x rwx--x rwxrwx\n\
         Page Invalid, System Space, Timeout, Protection\n\
         0100 8100 C100\n\
         0100 8100 C100\n\
         sum 5050\n\
         9F11 2222, 0F10 1111, 9F11\n\
         50 ticks: 500 ms, 250 refreshes\n",
    );
}

#[test]
fn two_user_tasks_share_the_processor() {
    let output = "A1 B1 A2 B2 A3 B3 A4 B4 \ntask B touched the kernel\n";
    Folder::new().run("sun1 run tasks.srec").success().stdout(output);
}

#[test]
fn bad_images_are_refused_with_their_cause() {
    let folder = Folder::new();
    folder.write("bad.srec", "S10540004E75F7\nS10540024E7500\n").code(&[0x4E75]);
    folder
        .run("sun1 run bad.srec")
        .code(1)
        .stderr(contains("bad.srec: line 2").and(contains("checksum")));
    folder.run("sun1 run absent.srec").code(1).stderr(contains("absent.srec"));
    folder
        .run("sun1 run code.bin --base 0x3FFE")
        .code(1)
        .stderr(contains("0x3FFE").and(contains("--force")));
    folder.run("sun1 run code.bin --base 0x2000 --force").success();
    folder
        .run("sun1 run code.bin --base 0x3FFFF --memory 256K")
        .code(1)
        .stderr(contains("0x40000, outside memory"));
    folder.run("sun1 run code.bin --memory 128K").code(2).stderr(contains("256K to 1792K"));
}

#[test]
fn a_time_limit_counts_emulated_time() {
    let folder = Folder::new();
    folder
        .code(&[0x60FE])
        .run("sun1 run code.bin --timeout 30 --stats")
        .code(124)
        .stderr(contains("30.0000"));
}

#[test]
fn a_trace_and_a_listing_show_the_instructions() {
    let folder = Folder::new();
    folder.code(&[0x702A, 0x6002, 0xFFFF, 0x4E75]).run("sun1 run code.bin --trace trace").success();
    let trace = folder.read("trace");
    let steps: Vec<Vec<&str>> =
        trace.lines().map(|line| line.split_whitespace().collect()).collect();
    let clock = |step: usize| steps[step][0].parse::<u64>().unwrap();
    assert_eq!((clock(1) - clock(0), clock(2) - clock(1)), (4, 10));
    assert_eq!(steps[2][1..], ["004006", "4e75", "rts"]);
    folder.run("sun1 disasm code.bin --end 0x4006").success().stdout(
        "004000  702a                      moveq   #$2a,d0\n\
         004002  6002                      bra.s   $4006\n\
         004004  ffff                      dc.w    $ffff\n",
    );
}

#[test]
fn skipping_a_waiting_loop_changes_no_timing() {
    // Both wait for RefrCnt to reach 200, but one counts its turns in D1, so none can be skipped.
    let cycles = |counter: u16| {
        let folder = Folder::new();
        folder.code(&[0x2079, 0x20, 0x9C, counter, 0x0C90, 0, 200, 0x66F6, 0x4E75]);
        let stderr = folder.run("sun1 run code.bin --stats").success().get_output().stderr.clone();
        String::from_utf8(stderr).unwrap().lines().next().unwrap().to_owned()
    };
    assert_eq!(cycles(0x4E71), cycles(0x5241));
}
