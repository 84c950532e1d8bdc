//! The names of the devices in `/dev`.

use std::str::FromStr;

use oldiron_text::{escape, number};

use crate::line::LINES_PER_BOARD;
use crate::{Direction, Line, Minor};

/// A word that names no device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("found `{}`, expected {expected}", escape(.found.as_bytes()))]
pub struct NameError {
    found: String,
    expected: &'static str,
}

/// Which line `ttydN` and `cuaN` are. It is written `N=LINE`, as in `0=tty2f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mapping {
    modem: u8,
    line: Line,
}

impl Mapping {
    /// The line that it names.
    pub fn line(self) -> Line {
        self.line
    }
}

impl FromStr for Mapping {
    type Err = NameError;

    fn from_str(text: &str) -> Result<Self, NameError> {
        let parse = || {
            let (name, line) = text.split_once('=')?;
            let modem = modem_name(name).map(|(modem, _)| modem).or_else(|| digit(name))?;
            Some(Self { modem, line: fixed_name(line)?.line() })
        };
        let expected = "N=LINE, such as 0=tty2f or ttyd0=47";
        parse().ok_or_else(|| NameError { found: text.to_owned(), expected })
    }
}

/// The names of the devices. By default `ttydN` and `cuaN` are line N of the first board.
#[derive(Clone, Debug, Default)]
pub struct Names(Vec<Mapping>);

impl Names {
    /// With some of the modems on other lines. Of two mappings of one modem, the later holds.
    pub fn new(mappings: &[Mapping]) -> Self {
        Self(mappings.to_vec())
    }

    /// The device that a name or a minor number stands for. A leading folder is ignored.
    pub fn minor(&self, text: &str) -> Result<Minor, NameError> {
        let name = text.rsplit('/').next().unwrap_or(text);
        let modem = || modem_name(name).and_then(|(n, way)| Some(self.modem(n)?.minor(way)));
        let expected = "tty00 to tty3f, ttyd0 to ttydf, cua0 to cuaf, or a minor number from 0 to \
            63 or 128 to 191";
        fixed_name(name)
            .or_else(modem)
            .ok_or_else(|| NameError { found: text.to_owned(), expected })
    }

    /// Every name that `line` has, with its device.
    pub fn of(&self, line: Line) -> Vec<(String, Minor)> {
        let mut names = vec![(line.to_string(), line.minor(Direction::DialIn))];
        for modem in (0..LINES_PER_BOARD).filter(|&modem| self.modem(modem) == Some(line)) {
            names.push((format!("ttyd{modem:x}"), line.minor(Direction::DialIn)));
            names.push((format!("cua{modem:x}"), line.minor(Direction::DialOut)));
        }
        names
    }

    fn modem(&self, modem: u8) -> Option<Line> {
        let mapped = self.0.iter().rev().find(|mapping| mapping.modem == modem);
        mapped.map(|mapping| mapping.line).or(Line::new(0, modem))
    }
}

/// `ttyXY` or a minor number, which no mapping changes.
fn fixed_name(name: &str) -> Option<Minor> {
    let Some(digits) = name.strip_prefix("tty") else { return Minor::new(number(name).ok()?) };
    let (board, port) = digits.split_at_checked(1)?;
    Some(Line::new(digit(board)?, digit(port)?)?.minor(Direction::DialIn))
}

fn modem_name(name: &str) -> Option<(u8, Direction)> {
    match name.strip_prefix("ttyd") {
        Some(modem) => Some((digit(modem)?, Direction::DialIn)),
        None => Some((digit(name.strip_prefix("cua")?)?, Direction::DialOut)),
    }
}

fn digit(text: &str) -> Option<u8> {
    u8::from_str_radix(text, 16).ok().filter(|_| text.len() == 1)
}
