//! The communications processor's TTY tables and buffers (table 1, sections 2-3 to 2-5).

use super::{Core, Field, PORTS, PORTS_NEEDED, Section, flags, quoted};
use crate::Fault;
use crate::words::negated;

pub(super) const START: u16 = 0o504;
pub(super) const ENTRY: usize = 17;
const MASK: u16 = 3;
const CCNT: u16 = 4;
const BPNT: u16 = 5;
const BSTR: u16 = 6;
const BSAV: u16 = 8;
const BGIN: u16 = 9;
const BEND: u16 = 10;
const STAT: u16 = 14;
const BUFFER_CHARACTERS: u16 = 300;
/// This word's bit for a port is clear during output.
const IOTOG: u16 = 0o141;

const STATUS: [&str; 9] = [
    "TPBT tape mode",
    "STBT output stopped",
    "ESBT escape or overflow",
    "NIBT no input allowed",
    "LDBT line dropped",
    "LTBT log-on timing",
    "ENBT ENTER timing",
    "HUBT hanging up",
    "RNBT running",
];

/// Each port's `MASK` is its own bit, and its buffer is 300 characters long.
#[inline]
pub(super) fn is_at(words: &[u16]) -> bool {
    let word = |port: usize, field: u16| {
        words.get(port * ENTRY + usize::from(field)).copied().unwrap_or(0)
    };
    let is_right = |port: usize| {
        word(port, MASK) == 1 << (port % 16)
            && word(port, BEND).wrapping_sub(word(port, BGIN)) == BUFFER_CHARACTERS
    };
    (is_right(1) || is_right(17))
        && (0..PORTS).filter(|&port| is_right(port)).count() >= PORTS_NEEDED
}

pub(super) fn decode(core: Core, faults: &mut Vec<Fault>) -> Vec<Section> {
    (0..PORTS as u16).map(|number| Port { core, number }.section(faults)).collect()
}

#[derive(Clone, Copy)]
struct Port<'a> {
    core: Core<'a>,
    number: u16,
}

impl Port<'_> {
    fn address(self, field: u16) -> u16 {
        START + self.number * ENTRY as u16 + field
    }

    fn word(self, field: u16) -> u16 {
        self.core.word(self.address(field))
    }

    /// The port's bit in the pair of base page words at `address`.
    fn bit(self, name: &'static str, address: u16, clear: &str, set: &str) -> Field {
        self.core.fixed(
            name,
            address + self.number / 16,
            if self.is_set(address) { set } else { clear },
        )
    }

    fn is_set(self, address: u16) -> bool {
        self.core.word(address + self.number / 16) >> (self.number % 16) & 1 == 1
    }

    /// The characters from one pointer up to another. A pointer is twice an address, plus 1 for
    /// the right half, and wraps round at the buffer's end.
    fn text(self, from: u16, to: u16) -> Option<Vec<u8>> {
        let index = |field| {
            self.word(field).checked_sub(self.word(BGIN)).filter(|&i| i <= BUFFER_CHARACTERS)
        };
        let (from, to) = (index(from)?, index(to)?);
        let count = if from <= to { to - from } else { to + BUFFER_CHARACTERS - from };
        let character = |index: u16| {
            let pointer = self.word(BGIN).wrapping_add(index % BUFFER_CHARACTERS);
            self.core.word(pointer / 2).to_be_bytes()[usize::from(pointer % 2)] & 0x7F
        };
        Some((from..from + count).map(character).collect())
    }

    fn section(self, faults: &mut Vec<Fault>) -> Section {
        let Self { core, number } = self;
        let fixed = |name, field, meaning| core.fixed(name, self.address(field), meaning);
        let single = |name, field, meaning: &dyn Fn(u16) -> String| {
            core.single(name, self.address(field), meaning)
        };
        let pointer =
            |word: u16| format!("character {}", word.wrapping_sub(self.word(BGIN)) as i16);
        let is_output = !self.is_set(IOTOG) && self.word(CCNT) != 0;
        let text = if is_output { self.text(BPNT, BSTR) } else { self.text(BSAV, BPNT) };
        if text.is_none() {
            faults.push(core.fault(
                self.address(BPNT),
                format!("port {number}: a pointer is outside its buffer"),
            ));
        }
        let text = text.unwrap_or_default();
        let direction = if is_output { "output" } else { "input" };
        let fields = vec![
            fixed("BTIM", 0, "interrupts to the next bit, negated"),
            fixed("CHAR", 1, "the character being shifted"),
            fixed("BCNT", 2, "its bit count"),
            fixed("MASK", MASK, "the port's bit"),
            single("CCNT", CCNT, &|word| format!("{} characters to send", negated(word))),
            single("BPNT", BPNT, &pointer),
            single("BSTR", BSTR, &pointer),
            single("BHED", 7, &pointer),
            single("BSAV", BSAV, &pointer),
            single("BGIN", BGIN, &|word| {
                format!("buffer at {:o}; {direction} {}", word / 2, quoted(&text))
            }),
            single("BEND", BEND, &pointer),
            fixed("LADR", 11, "its rung of the ladder"),
            single("PHON", 12, &|word| format!("phone timer: {}", tenths(word.wrapping_neg()))),
            fixed("ABCN", 13, "break timer"),
            single("STAT", STAT, &|word| flags(word, &STATUS)),
            single("ATIM", 15, &|word| format!("ENTER allows {}", tenths(word))),
            single("TIMO", 16, &|word| format!("ENTER has {} left", tenths(word.wrapping_neg()))),
            self.bit("ABTST", 0o110, "a break is being timed", "no break"),
            self.bit("FAF", 0o131, "220 baud", "110 baud"),
            self.bit("IG", 0o133, "open", "ignored"),
            self.bit("INPTF", 0o137, "no character arriving", "a character is arriving"),
            self.bit("IOTOG", IOTOG, "output", "input"),
        ];
        Section {
            title: format!("port {number}"),
            fields,
            idle: self.word(STAT) == 0 && text.is_empty(),
        }
    }
}

fn tenths(count: u16) -> String {
    format!("{}.{} s", count / 10, count % 10)
}
