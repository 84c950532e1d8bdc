//! The `xp` boards in a kernel configuration file.

mod statement;

use std::mem::discriminant;
use std::ops::RangeInclusive;
use std::str::FromStr;

use oldiron_text::escape;
use statement::{Clause, Statement};

use crate::Line;
use crate::line::{BOARDS, LINES_PER_BOARD};

/// The addresses that a board takes. The page does not say; its boards are this far apart.
const REGISTER_BYTES: u32 = 0x20;

/// What is wrong with a configuration.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// It has no board.
    #[error("no board is configured; expected a line such as `device xp0 at vme16d16 ? csr 0x620`")]
    Empty,
    /// A line of it, and what is wrong there.
    #[error("line {0}: {1}")]
    At(usize, String),
}

/// One Xylogics 781.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Board {
    /// The N of `xpN`.
    pub unit: u8,
    /// The address of its registers.
    pub csr: u32,
    /// A bit for each line that is hard-wired, with carrier always present.
    pub flags: u16,
    /// Its interrupt level.
    pub priority: Option<u8>,
    /// Its interrupt vector.
    pub vector: Option<u8>,
}

/// From one to four boards that do not clash with each other or with any other device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Config(Vec<Board>);

impl Config {
    /// The boards, in order.
    pub fn boards(&self) -> &[Board] {
        &self.0
    }

    /// Their lines, in order.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let of = |unit| (0..LINES_PER_BOARD).filter_map(move |port| Line::new(unit, port));
        self.0.iter().map(|board| board.unit).flat_map(of)
    }

    /// Whether `line` has its bit set in its board's flags.
    pub fn is_hard_wired(&self, line: Line) -> bool {
        self.0.iter().any(|board| board.unit == line.board() && board.flags >> line.port() & 1 == 1)
    }
}

impl FromStr for Config {
    type Err = ConfigError;

    fn from_str(text: &str) -> Result<Self, ConfigError> {
        let statements = statement::split(text);
        let devices = statements.iter().filter_map(|it| Device::read(it).transpose());
        let devices = devices.collect::<Result<Vec<_>, _>>()?;
        let mut boards = Vec::new();
        for (index, device) in devices.iter().enumerate().filter(|(_, it)| it.driver == "xp") {
            let wrong = |what| ConfigError::At(device.line, format!("xp{} {what}", device.unit));
            boards.push(device.board().map_err(wrong)?);
            let rivals =
                devices.iter().enumerate().filter(|&(n, it)| n < index || it.driver != "xp");
            if let Some(clash) = rivals.into_iter().find_map(|(_, other)| device.clash(other)) {
                return Err(wrong(clash));
            }
        }
        boards.sort_by_key(|board| board.unit);
        if boards.is_empty() { Err(ConfigError::Empty) } else { Ok(Self(boards)) }
    }
}

/// A device of any kind, as the file has it.
#[derive(Default)]
struct Device<'a> {
    line: usize,
    driver: &'a str,
    unit: &'a str,
    bus: &'a str,
    csr: Option<u32>,
    flags: u32,
    priority: Option<u32>,
    vectors: Vec<u32>,
}

impl<'a> Device<'a> {
    /// `None` for a statement of another kind. Only an `xp` device has to be understood in full.
    fn read(statement: &'a Statement) -> Result<Option<Self>, ConfigError> {
        let found = |rest: &str, expected| {
            let before = &statement.text[..statement.text.len() - rest.len()];
            let shown: String = rest.chars().take_while(|&c| c != '\n').take(30).collect();
            let message = format!("found `{}`, expected {expected}", escape(shown.as_bytes()));
            ConfigError::At(statement.line + before.matches('\n').count(), message)
        };
        let device = statement::device(&statement.text).ok();
        let is_ours = device.is_some_and(|(_, (driver, _))| driver == "xp");
        if let Some(rest) = misplaced_board(&statement.text).filter(|_| !is_ours) {
            return Err(found(rest, "`device` before it"));
        }
        let Some((mut rest, (driver, unit))) = device else { return Ok(None) };
        let mut device = Self { line: statement.line, driver, unit, ..Self::default() };
        let mut seen = Vec::new();
        while let Ok((after, clause)) = statement::clause(rest.trim_start()) {
            if seen.contains(&discriminant(&clause)) {
                break;
            }
            seen.push(discriminant(&clause));
            device.take(clause);
            rest = after;
        }
        if is_ours && !rest.is_empty() {
            let expected =
                "at BUS ?, csr N, dma BUS, flags N, priority N or vector NAME N, once each";
            return Err(found(rest.trim_start(), expected));
        }
        Ok(Some(device))
    }

    fn take(&mut self, clause: Clause<'a>) {
        match clause {
            Clause::At(bus) => self.bus = bus,
            Clause::Csr(csr) => self.csr = Some(csr),
            Clause::Dma => {}
            Clause::Flags(flags) => self.flags = flags,
            Clause::Priority(priority) => self.priority = Some(priority),
            Clause::Vectors(vectors) => self.vectors = vectors,
        }
    }

    fn board(&self) -> Result<Board, String> {
        let within = |what, value: u32, range: RangeInclusive<u32>| {
            let (first, last) = (range.start(), range.end());
            let complaint = || format!("has {what} {value:#x}, expected {first:#x} to {last:#x}");
            range.contains(&value).then_some(value).ok_or_else(complaint)
        };
        let unit = self.unit.parse().ok().filter(|&unit| unit < BOARDS);
        let unit = unit.ok_or("is not one of the driver's boards, xp0 to xp3")?;
        let top = match self.space() {
            "vme16" => 0xFFFF,
            "vme24" => 0xFF_FFFF,
            _ => u32::MAX,
        };
        let csr = within("csr", self.csr.ok_or("has no csr")?, 0..=top - (REGISTER_BYTES - 1))?;
        let priority = self.priority.map(|it| within("priority", it, 1..=7)).transpose()?;
        let vector = match self.vectors[..] {
            [] => None,
            [vector] => Some(within("vector", vector, 0..=0xFF)? as u8),
            _ => return Err("has several vectors, expected one".to_owned()),
        };
        let flags = within("flags", self.flags, 0..=0xFFFF)? as u16;
        Ok(Board { unit, csr, flags, priority: priority.map(|it| it as u8), vector })
    }

    /// `vme16d16` and `vme16d32` are one address space at two widths.
    fn space(&self) -> &str {
        self.bus.strip_suffix("d16").or(self.bus.strip_suffix("d32")).unwrap_or(self.bus)
    }

    /// How this board clashes with `other`.
    fn clash(&self, other: &Self) -> Option<String> {
        let rival = || format!("{}{} on line {}", other.driver, other.unit, other.line);
        if other.driver == self.driver && other.unit.parse::<u8>() == self.unit.parse() {
            return Some(format!("is already configured on line {}", other.line));
        }
        if let Some(vector) = self.vectors.iter().find(|vector| other.vectors.contains(vector)) {
            return Some(format!("has vector {vector:#x}, which clashes with {}", rival()));
        }
        let (ours, theirs) = self.csr.zip(other.csr).filter(|_| self.space() == other.space())?;
        // How far another kind of device reaches is not known.
        let reaches = theirs >= ours || other.driver == self.driver;
        (reaches && ours.abs_diff(theirs) < REGISTER_BYTES)
            .then(|| format!("has csr {ours:#x}, which clashes with {theirs:#x} of {}", rival()))
    }
}

/// Where `xpN at` is in a statement that is not a board's: a slip that would silently lose one.
fn misplaced_board(text: &str) -> Option<&str> {
    let mut rests = text.match_indices("xp").map(|(start, _)| (&text[..start], &text[start..]));
    let found = rests.find(|(before, rest)| {
        let after = rest[2..].strip_prefix(|c: char| c.is_ascii_digit());
        let is_word = !before.ends_with(char::is_alphabetic);
        is_word && after.is_some_and(|after| after.trim_start().starts_with("at "))
    });
    found.map(|(_, rest)| rest)
}
