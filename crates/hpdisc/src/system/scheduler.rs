//! The system processor's TTY tables, important locations and queue (tables 10 to 12).

use super::{Core, Field, PORTS, PORTS_NEEDED, Section, disc_address, flags, or_none, quoted};
use crate::words::user_id;
use crate::{Fault, characters};

pub(super) const START: u16 = 0o33103;
pub(super) const ENTRY: usize = 16;
const LINK: u16 = 13;
/// `MLINK+1` points to the top of the queue, and the last user's `LINK` points back to it.
const QUEUE: u16 = 0o337;
const LOWEST_PRIORITY: u16 = 0o77777;

const FLAGS: [&str; 10] = [
    "error in tape mode",
    "compiled",
    "$HELLO running",
    "tape mode",
    "cannot abort",
    "output buffer full",
    "request pending",
    "abort attempted",
    "cannot take input",
    "CHAIN running",
];

const FIRST_LIBRARY_POINTER: u16 = 0o36050;
#[rustfmt::skip]
const LIBRARY: [&str; 51] = [
    "LIBRARY SIZES", "FUSS", "FUSS (continued)", "FILES", "CHAIN", "SAVE", "CSAVE", "SUPERSAVE",
    "GET", "APPEND", "HELLO", "BYE", "KILL", "RENUMBER", "NAME", "CATALOG",
    "LIBRARY", "DELETE", "TIME", "PROTECT", "UNPROTECT", "OPEN", "LENGTH", "ECHO",
    "REPORT", "DIRECTORY", "STATUS", "ROSTER", "RESET", "CHANGE ID", "SLEEP", "SLEEP overlay",
    "NEWID", "KILLID", "KILLID overlay", "UNLOCK", "LOCK", "LOCK overlay", "PURGE", "PURGE overlay",
    "DISC", "MAGTAPE", "PHONES", "FAST", "SLOW", ERRORS, ERRORS, ERRORS,
    ERRORS, ERRORS, ERRORS,
];
const ERRORS: &str = "error messages";

/// Each port's `TNUM` is its number in the high byte.
#[inline]
pub(super) fn is_at(words: &[u16]) -> bool {
    let is_right = |port: usize| words.get(port * ENTRY + 1) == Some(&((port as u16) << 8));
    (is_right(1) || is_right(17))
        && (0..PORTS).filter(|&port| is_right(port)).count() >= PORTS_NEEDED
}

pub(super) fn decode(core: Core, faults: &mut Vec<Fault>) -> Vec<Section> {
    // In a disc dump, the base page need not lie where core would have it.
    let has_base_page = core.origin == 0 || core.word(QUEUE + 1) == LOWEST_PRIORITY;
    let locations = has_base_page.then(|| locations(core, faults));
    locations.into_iter().chain((0..PORTS as u16).map(|number| port(core, number))).collect()
}

fn port_at(address: u16) -> Option<u16> {
    Some(address.checked_sub(START)? / ENTRY as u16).filter(|&port| usize::from(port) < PORTS)
}

fn entry_of(port: u16) -> u16 {
    START + port * ENTRY as u16
}

fn locations(core: Core, faults: &mut Vec<Fault>) -> Section {
    let either = |name, address, when: u16, then: &str, otherwise: &str| {
        core.fixed(name, address, if core.word(address) == when { then } else { otherwise })
    };
    let fields = vec![
        core.single("MAIN", 0o262, |word| match port_at(word) {
            Some(port) => format!("port {port} is in core"),
            None => "no user is in core".to_owned(),
        }),
        core.single("LIB", 0o263, |word| {
            let name = LIBRARY.get(usize::from(word.wrapping_sub(FIRST_LIBRARY_POINTER)));
            format!("library program: {}", name.unwrap_or(&"none known"))
        }),
        either("ENDSK", 0o264, 0, "no disc transfer", "disc busy"),
        either("HQDIS", 0o265, 0, "the top of the queue is disconnecting", "normal"),
        either("TIMEF", 0o266, 0, "the program is not timed", "the program is timed"),
        either("X", 0o267, 0o177777, "the scheduler skips this tick", "normal"),
        core.field("MLINK", QUEUE - 1, 3, |_| format!("queue: {}", queue(core, faults))),
        core.fixed("LDISC", 0o32266, "return from the disc driver"),
        core.fixed("DINT", 0o32321, "return from the disc interrupt"),
        core.fixed("POW", 0o32414, "return from power failure"),
        core.fixed("?TT35", 0o32673, "return from console output"),
        core.fixed("?TT2", 0o32712, "return from the console interrupt"),
        core.fixed("TTY00", START, "first TTY table"),
        core.fixed("S14SH", 0o34103, "return from the send driver"),
        core.fixed("R14CM", 0o34130, "return from the receive interrupt"),
        core.fixed("CLKIN", 0o34320, "return from the time base interrupt"),
        either("CLC1", 0o34335, 0, "scheduler blocked", "scheduler free to run"),
    ];
    Section { title: "important locations".to_owned(), fields, idle: false }
}

fn queue(core: Core, faults: &mut Vec<Fault>) -> String {
    let (mut ports, mut link) = (Vec::new(), QUEUE);
    while core.word(link) != QUEUE {
        let next = core.word(link);
        let Some(port) = port_at(next).filter(|port| !ports.contains(port)) else {
            let message = format!("the queue leads to {next:o}, expected a new port or {QUEUE:o}");
            faults.push(core.fault(link, message));
            break;
        };
        ports.push(port);
        link = entry_of(port) + LINK;
    }
    or_none(ports.iter().map(|port| format!("port {port}")), ", then ")
}

fn port(core: Core, number: u16) -> Section {
    let at = entry_of(number);
    let fields: Vec<Field> = vec![
        core.single("FLAG", at, |word| flags(word, &FLAGS)),
        core.single("TNUM", at + 1, |word| format!("port {}", word >> 8)),
        core.single("DISC", at + 2, |word| format!("swap area at {}", disc_address(word))),
        core.fixed("PROG", at + 3, "core needed by the program"),
        core.single("ID", at + 4, |word| user_id(word).unwrap_or_else(|| "nobody".to_owned())),
        core.field("NAME", at + 5, 3, |words| {
            let name: Vec<u8> =
                characters(words).iter().map(|c| c & 0x7F).filter(|&c| c != 0).collect();
            quoted(name.trim_ascii_end())
        }),
        core.field("TIME", at + 8, 2, |_| "time of logging on".to_owned()),
        core.fixed("CLOC", at + 10, "time at which the slice ends"),
        core.fixed("RSTR", at + 11, "restart address"),
        core.single("STAT", at + 12, state),
        core.single("LINK", at + LINK, |word| match port_at(word) {
            Some(port) => format!("next is port {port}"),
            None if word == QUEUE => "last in the queue".to_owned(),
            None => "not queued".to_owned(),
        }),
        core.fixed("PLEV", at + 14, priority(core.word(at + 14))),
        core.single("RTIM", at + 15, |word| format!("ENTER answered in {word} s")),
    ];
    let idle = [0, 4, 12].iter().all(|field| core.word(at + field) == 0);
    Section { title: format!("port {number}"), fields, idle }
}

fn state(word: u16) -> String {
    match word as i16 {
        -3 => "%ENTO: ENTER timed out",
        -2 => "%DISC: disconnecting",
        -1 => "abort wanted",
        0 => "idle",
        1 => "%ABOR: aborting",
        2 => "%INPT: waiting for input",
        3 => "%OUTW: waiting for output",
        4 => "%SYNT: checking syntax",
        5 => "RUN",
        6 => "LIST",
        7..=0o61 => return format!("command {word:o}"),
        _ => "no known state",
    }
    .to_owned()
}

fn priority(word: u16) -> &'static str {
    match word {
        0 => "syntax, a started library program, or back from waiting",
        1 => "RUN, LIST or PUNCH",
        2 => "a library program that has not started",
        4 => "compute bound",
        _ => "no known priority",
    }
}
