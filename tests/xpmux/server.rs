//! `serve`: its folder, its ports and its life.

use std::fs::{self, Permissions};
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};

use predicates::str::contains;
use rustix::process::Signal;

use crate::rig::{Rig, SERVE, rest, until};

#[test]
fn the_folder_is_private_and_a_signal_empties_it() {
    let mut rig = Rig::idle();
    let folder = rig.folder.path().join("dev");
    fs::create_dir(&folder).unwrap();
    fs::set_permissions(&folder, Permissions::from_mode(0o755)).unwrap();
    fs::write(folder.join("notes"), "").unwrap();
    rig.run(SERVE, "")
        .code(1)
        .stderr(contains("dev: is open to other users and holds other files"));

    fs::remove_file(folder.join("notes")).unwrap();
    rig.start("");
    assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 32 + 2 * 16 + 1);
    rig.run(SERVE, "").code(1).stderr(contains("dev: another `xpmux serve` is using it"));

    let mut waiter = rig.spawn("open dev/ttyd0");
    rig.awaits(0, "waiting", 1);
    let mut server = rig.server.take().unwrap();
    server.signal(Signal::TERM);
    server.end().success();
    waiter.end().code(1).stderr(contains("dev/ttyd0: the server has gone"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_restart_clears_its_own_stale_sockets_and_nothing_else() {
    let mut rig = Rig::serving("");
    let path = |name| rig.folder.path().join("dev").join(name);
    let [stale, foreign, file] = ["tty1f", "agent", "tty00"].map(path);
    drop(UnixListener::bind(&foreign).unwrap());
    rig.server = None;
    rig.run("status dev", "").code(1).stderr(contains("no `xpmux serve` is running"));

    fs::write(rig.folder.path().join("kernel.conf"), "device xp0 csr 0x620").unwrap();
    rig.start("");
    rig.run("open dev/cua0", "").success();
    assert!(!stale.exists() && foreign.exists());

    rig.server = None;
    fs::remove_file(&file).unwrap();
    fs::write(&file, "precious").unwrap();
    rig.run(SERVE, "").code(1).stderr(contains("dev/tty00: exists, and is not a socket of ours"));
    assert_eq!(fs::read(&file).unwrap(), b"precious");
}

#[test]
fn line_n_is_on_the_base_port_plus_n() {
    let rig = Rig::idle();
    fs::write(rig.folder.path().join("kernel.conf"), "device xp2 csr 0x660").unwrap();
    // Ports are given out at random, so some of those after a free one may be taken.
    let served = (0..50).find_map(|_| {
        let first = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut server = rig.spawn(&format!("serve kernel.conf --dir dev --port {}", first - 32));
        until(server.0.stderr.as_mut().unwrap(), "\n")
            .contains("16 lines")
            .then_some((server, first))
    });
    let (_server, first) = served.unwrap();
    let _caller = TcpStream::connect(("127.0.0.1", first + 15)).unwrap();
    rig.awaits(15, "carrier", true);
    rig.run("status dev", "").success().stdout(contains(format!(
        "tty2f            {:5} closed      0    0  -   -  CTS CAR   9600/9600",
        first + 15
    )));
}

#[test]
fn options_that_cannot_work_are_refused() {
    let rig = Rig::idle();
    rig.run("serve kernel.conf --dir dev --port 127.0.0.1:x", "").code(2);
    rig.run(&format!("{SERVE} --dial tty10=1"), "").code(2).stderr(contains("no dial-out device"));
    rig.run(&format!("{SERVE} --map 0=tty30"), "")
        .code(1)
        .stderr(contains("xp3 is not configured"));
    fs::write(rig.folder.path().join("kernel.conf"), "device xp3 csr 0x680").unwrap();
    rig.run("serve kernel.conf --dir dev --port 65500", "")
        .code(2)
        .stderr(contains("no port for tty30"));
}

#[test]
fn a_program_that_speaks_something_else_is_dropped() {
    let rig = Rig::serving("");
    let mut stranger = UnixStream::connect(rig.folder.path().join("dev/cua0")).unwrap();
    stranger.write_all(b"O\0\x02\x01\0").unwrap();
    rig.awaits(0, "state", "dial-out");
    stranger.write_all(b"hello\n").unwrap();
    assert_eq!(rest(stranger), b"K\0\0");
    rig.awaits(0, "state", "closed");
}

#[test]
fn a_folder_s_name_has_to_leave_room_for_the_sockets() {
    let serve = format!("serve kernel.conf --port 0 --dir {}", "d".repeat(110));
    Rig::idle().run(&serve, "").code(1).stderr(contains("too long for a socket"));
}
