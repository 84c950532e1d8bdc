//! The real gdb.

use std::io::Write;

use crate::{Folder, Running, read_until};

const SOURCE: &str = "#include <stdio.h>
volatile int total;
__attribute__((noinline)) void add(int n) { total += n; }
int main(int argc, char **argv) {
    for (int n = 1; n <= 3; n++) add(n);
    printf(\"total %d\\n\", total);
    if (argc > 1) for (;;) total++;
    return *(volatile int *)0x100000;
}
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("prog.c", SOURCE).compile("-g -O0 prog.c -o prog.elf");
    folder
}

#[test]
#[ignore = "needs gdb-multiarch"]
fn breakpoints_steps_watchpoints_memory_and_a_fault() {
    let folder = folder();
    let script = "break add\ncontinue\ncontinue\nbacktrace\ndelete\nwatch total\ncontinue\ndelete\nset var total = 100\n\
                  set $d7 = 0x1982\nstepi\nprint/x $d7\ncontinue\ncontinue\n";
    let pipe = format!("target remote | {} run prog.elf --gdb -\n", env!("CARGO_BIN_EXE_sun1"));
    folder.write("script", pipe + script);
    let run = folder.run("gdb-multiarch -batch -nx -x script prog.elf").success();
    let output =
        String::from_utf8_lossy(&[&run.get_output().stdout[..], &run.get_output().stderr].concat())
            .into_owned();
    for part in [
        "add (n=2)",
        "in main (argc=1",
        "Old value = 1\nNew value = 3",
        "= 0x1982",
        "total 103",
        "signal SIGSEGV",
        "terminated",
    ] {
        assert!(output.contains(part), "{part} is not in {output}");
    }
}

#[test]
#[ignore = "needs gdb-multiarch"]
fn ctrl_c_stops_a_running_guest_and_steps_pass_over_the_refresh() {
    let folder = folder();
    let (mut sun, address) = folder.serve("sun1 run prog.elf spin --gdb 0");
    let mut gdb = Running::start(&mut folder.process("gdb-multiarch -q -nx prog.elf"));
    let (mut typed, mut printed) = (gdb.0.stdin.take().unwrap(), gdb.0.stdout.take().unwrap());
    writeln!(typed, "target remote {address}\ncontinue").unwrap();
    read_until(sun.0.stdout.as_mut().unwrap(), "total 6\n");
    rustix::process::kill_process(
        rustix::process::Pid::from_child(&gdb.0),
        rustix::process::Signal::INT,
    )
    .unwrap();
    read_until(&mut printed, "SIGINT");
    writeln!(typed, "echo stopped\\n").unwrap();
    let place = read_until(&mut printed, "stopped\n");
    assert!(!place.contains("0x000001"), "in the refresh routine: {place}");
    // Three milliseconds of steps, once it is surely in its loop.
    writeln!(typed, "tbreak prog.c:7\njump prog.c:7\nstepi 2500\necho finished\\n\nkill").unwrap();
    let steps = read_until(&mut printed, "finished\n");
    assert!(!steps.split_once("Temporary breakpoint 1, ").unwrap().1.contains("?? ()"), "{steps}");
    drop(typed);
    assert!(sun.0.wait().unwrap().success());
}
