//! `open`, with callers on the wires.

use std::io::{ErrorKind, Write};
use std::net::{Shutdown, TcpListener};
use std::thread::scope;
use std::time::{Duration, Instant};

use predicates::str::contains;
use rustix::process::Signal;

use crate::rig::{Rig, eventually, expect, rest, traffic};

#[test]
fn an_open_waits_for_a_caller_and_ends_after_its_last_byte() {
    let rig = Rig::serving("");
    let mut open = rig.spawn("open dev/ttyd0");
    open.send(b"login: ");
    rig.awaits(0, "state", "waiting");
    let mut caller = rig.call(0);
    expect(&caller, b"login: ");
    assert_eq!(rest(rig.call(0)), b"The line is busy.\r\n");

    caller.write_all(b"\xFF\0\r\nbye").unwrap();
    drop(caller);
    open.end().success().stdout(&b"\xFF\0\r\nbye"[..]);
    rig.awaits(0, "dtr", false);
}

#[test]
fn refusals_name_their_errno() {
    let rig = Rig::serving("");
    let _open = ["cua0", "ttyd1 --no-delay", "tty02 --exclusive"]
        .map(|it| rig.spawn(&format!("open dev/{it}")));
    (0..3).for_each(|line| rig.awaits(line, "opens", 1));
    for (device, message) in [
        ("dev/ttyd0 --no-delay", "dev/ttyd0: EBUSY: the line is open in the other direction"),
        ("dev/cua1", "dev/cua1: EBUSY: the line is open in the other direction"),
        ("dev/ttyd2", "dev/ttyd2: EBUSY: the line is in exclusive use"),
        ("dev/tty20", "dev/tty20: ENXIO: there is no such unit"),
        ("elsewhere/tty00", "ENXIO: no `xpmux serve` is running"),
    ] {
        rig.run(&format!("open {device}"), "").code(1).stderr(contains(message));
    }
    rig.run("open dev/ttyd1 --no-delay", "").success();
    rig.run("open dev/ttyd1 --stty 57600", "").code(2);

    let mut waiter = rig.spawn("open dev/ttyd3");
    rig.awaits(3, "waiting", 1);
    waiter.signal(Signal::INT);
    waiter.end().code(1).stderr(contains("dev/ttyd3: EINTR"));
    rig.awaits(3, "state", "closed");
}

#[test]
fn a_killed_client_frees_its_line_and_hangs_up() {
    let rig = Rig::serving("");
    let mut open = rig.spawn("open dev/ttyd0 --exclusive");
    let caller = rig.call(0);
    open.send(b"hello");
    expect(&caller, b"hello");
    open.signal(Signal::KILL);
    assert_eq!(rest(&caller), b"");
    rig.run("open dev/cua0", "").success();
}

#[test]
fn a_modem_dials_out_past_a_waiting_getty() {
    let far_end = TcpListener::bind("127.0.0.1:0").unwrap();
    let rig = Rig::serving(&format!("--map 0=tty05 --dial cua0={}", far_end.local_addr().unwrap()));
    let mut getty = rig.spawn("open dev/ttyd0");
    rig.awaits(5, "waiting", 1);

    let mut tip = rig.spawn("open dev/cua0 --exclusive --linger 0");
    tip.send(b"ping");
    let (mut answerer, _) = far_end.accept().unwrap();
    expect(&answerer, b"ping");
    answerer.write_all(b"pong").unwrap();
    tip.expect(b"pong");
    tip.0.stdin = None;
    assert_eq!(rest(answerer), b"");
    tip.end().success();

    rig.awaits(5, "state", "waiting");
    rig.call(5).write_all(b"incoming").unwrap();
    getty.end().success().stdout("incoming");
}

#[test]
fn a_call_that_is_not_answered_is_a_failure() {
    // Bound and not listening: the port is ours, and refuses.
    let socket = rustix::net::socket(
        rustix::net::AddressFamily::INET,
        rustix::net::SocketType::STREAM,
        None,
    )
    .unwrap();
    rustix::net::bind(&socket, &std::net::SocketAddr::from(([127, 0, 0, 1], 0))).unwrap();
    let address = TcpListener::from(socket.try_clone().unwrap()).local_addr().unwrap();
    let rig = Rig::serving(&format!("--dial cua1={address}"));
    rig.run("open dev/cua1", "ATZ").code(1).stderr(contains(format!("no answer from {address}")));
    rig.awaits(1, "state", "closed");
}

#[test]
fn a_hard_wired_line_holds_output_for_cts_and_outlasts_its_callers() {
    let rig = Rig::serving("--hang-up-delay 0");
    let mut open = rig.spawn("open dev/tty1f");
    open.send(b"banner");
    rig.awaits(31, "state", "dial-in");
    expect(rig.call(31), b"banner");
    rig.call(31).write_all(b"second").unwrap();
    open.expect(b"second");
    rig.awaits(31, "cts", false);
    assert_eq!(rig.status()[31]["state"], "dial-in");
}

#[test]
fn a_caller_that_has_finished_sending_still_hears_the_answer() {
    let rig = Rig::serving("--hang-up-delay 600");
    let mut open = rig.spawn("open dev/ttyd0 --linger 0");
    let mut caller = rig.call(0);
    caller.write_all(b"question").unwrap();
    caller.shutdown(Shutdown::Write).unwrap();
    open.expect(b"question");
    open.send(b"answer");
    open.0.stdin = None;
    assert_eq!(rest(caller), b"answer");
}

#[test]
fn telnet_carries_breaks_and_all_eight_bits() {
    let rig = Rig::serving("--telnet");
    let mut open = rig.spawn("open dev/ttyd0 --stty parmrk");
    let mut caller = rig.call(0);
    open.send(b"\xFF");
    expect(&caller, b"\xFF\xFB\x01\xFF\xFB\x03\xFF\xFF");
    caller.write_all(b"a\r\0\xFF\xF3\xFF\xFF\xFF\xFD\x18").unwrap();
    open.expect(b"a\r\xFF\0\0\xFF\xFF");
    expect(&caller, b"\xFF\xFC\x18");
}

#[test]
fn a_paced_line_is_no_faster_than_its_speed() {
    let rig = Rig::serving("--paced");
    let mut open = rig.spawn("open dev/ttyd0 --stty ispeed,75,ospeed,2400");
    let caller = rig.call(0);
    rig.awaits(0, "input_speed", 75);
    let start = Instant::now();
    open.send(&traffic(0, 120));
    expect(&caller, &traffic(0, 120));
    assert!(start.elapsed() > Duration::from_millis(400));
}

#[test]
fn lines_carry_both_ways_at_once_while_another_is_stalled() {
    const LENGTH: usize = 1 << 20;
    let rig = Rig::serving("");
    let mut stalled = rig.spawn("open dev/tty0f");
    let (mut flooder, flood, mut sent) = (rig.call(15), traffic(15, 64 << 20), 0);
    flooder.set_nonblocking(true).unwrap();
    eventually("the stalled line pushed back", || {
        loop {
            match flooder.write(&flood[sent..]) {
                Ok(count @ 1..) => sent += count,
                other => return other.is_err_and(|error| error.kind() == ErrorKind::WouldBlock),
            }
        }
    });
    scope(|scope| {
        for line in 3..11 {
            let mut open = rig.spawn(&format!("open dev/tty0{line:x}"));
            let (mut input, caller) = (open.0.stdin.take().unwrap(), rig.call(line));
            let mut sender = caller.try_clone().unwrap();
            scope.spawn(move || input.write_all(&traffic(line, LENGTH)).unwrap());
            scope.spawn(move || sender.write_all(&traffic(line + 64, LENGTH)).unwrap());
            scope.spawn(move || {
                std::thread::scope(|both| {
                    both.spawn(|| expect(&caller, &traffic(line, LENGTH)));
                    open.expect(&traffic(line + 64, LENGTH));
                });
            });
        }
    });
    drop(flooder);
    assert!(rest(stalled.0.stdout.take().unwrap()) == flood[..sent]);
    stalled.end().success();
}
