//! Kernel configuration lines.

use oldiron_xp::Config;

const BOARD: &str =
    "device xp1 at vme16d16 ? csr 0x640 dma vme24d16 flags 0x00ff priority 5 vector xpintr 0x89";

#[test]
fn a_board_is_read_however_it_is_laid_out() {
    let config: Config = BOARD.parse().unwrap();
    let board = &config.boards()[0];
    assert_eq!((board.unit, board.csr, board.flags), (1, 0x640, 0xFF));
    assert_eq!((board.priority, board.vector), (Some(5), Some(0x89)));
    for text in [
        BOARD.replace("device ", "device").replace(" dma", "\ndma"),
        BOARD.replace(" dma", " \\\n\tdma").replace(" vector", " # note\n\n vector"),
        BOARD.replace(' ', "\n"),
        BOARD.replace(' ', "\u{a0}"),
        BOARD.replace(' ', ""),
        BOARD.replace("0x640", "03100").replace("0x00ff", "255"),
        format!("ident GENERIC\ndevice zs0 at obio ? csr 0x640 odd words\n{BOARD}\noptions NFS\n"),
    ] {
        assert_eq!(text.parse().as_ref(), Ok(&config), "{text}");
    }
}

#[test]
fn faults_and_clashes_are_named_with_their_lines() {
    for (second, message) in [
        ("device xp1 csr 0x700", "line 2: xp1 is already configured on line 1"),
        (
            "device xp0 at vme16d32 ? csr 0x630",
            "line 2: xp0 has csr 0x630, which clashes with 0x640 of xp1",
        ),
        (
            "device xp0 csr 1 vector xpintr 137",
            "line 2: xp0 has vector 0x89, which clashes with xp1",
        ),
        (
            "controller xyc0 at vme16d16 ? csr 0x648",
            "line 1: xp1 has csr 0x640, which clashes with 0x648 of xyc0",
        ),
        (
            "device le0 vector one 0x70 two 0x89",
            "line 1: xp1 has vector 0x89, which clashes with le0 on line 2",
        ),
        ("device xp4 csr 0x700", "line 2: xp4 is not one of the driver's boards"),
        ("device xp0 at vme16d16 ?", "line 2: xp0 has no csr"),
        ("device xp0 at vme16d16 ? csr 0x10000", "has csr 0x10000, expected 0x0 to 0xffe0"),
        ("device xp0 csr 1 flags 0x10000", "has flags 0x10000"),
        ("device xp0 csr 1 priority 8", "has priority 0x8"),
        ("device xp0 csr 1\n\nflags 1\nflgs 2", "line 5: found `flgs 2`"),
        ("device xp0 csr 1 csr 2", "found `csr 2`"),
        ("device xp0 csr 0x6z0", "found `csr 0x6z0`"),
        ("device xp0 csr 099", "found `csr 099`"),
        (
            "\ndevce xp0 at vme16d16 ? csr 1",
            "line 3: found `xp0 at vme16d16 ? csr 1`, expected `device`",
        ),
    ] {
        let error = format!("{BOARD}\n{second}").parse::<Config>().unwrap_err().to_string();
        assert!(error.contains(message), "{second}: {error}");
    }
    assert!("# nothing".parse::<Config>().unwrap_err().to_string().starts_with("no board"));
}
