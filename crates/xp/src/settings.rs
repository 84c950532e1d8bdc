//! The part of termio(4) that the driver carries out: all of `c_cflag`, and four bits of `c_iflag`.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use oldiron_text::escape;

const SPEEDS: [u16; 16] =
    [0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400];

/// A word that is no setting.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// It should be a speed.
    #[error("found `{}`, expected one of the speeds {SPEEDS:?}", escape(.0.as_bytes()))]
    Speed(String),
    /// It should be a flag.
    #[error(
        "found `{}`, expected a speed, ispeed N, ospeed N, cs5 to cs8, or [-] and one of cstopb, \
        cread, parenb, parodd, hupcl, clocal, crtscts, ignbrk, ignpar, parmrk and inpck",
        escape(.0.as_bytes())
    )]
    Flag(String),
}

/// One of termio's speeds, in baud. 0 means "hang up".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed(u16);

impl Speed {
    /// In baud.
    pub fn baud(self) -> u16 {
        self.0
    }
}

impl FromStr for Speed {
    type Err = SettingsError;

    fn from_str(text: &str) -> Result<Self, SettingsError> {
        let baud = text.parse().ok().filter(|baud| SPEEDS.contains(baud));
        baud.map(Self).ok_or_else(|| SettingsError::Speed(text.to_owned()))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A line's settings, under termio's names. The default is `9600 cs8 cread hupcl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// `None` follows the output speed.
    ispeed: Option<Speed>,
    ospeed: Speed,
    data_bits: u8,
    cstopb: bool,
    pub(crate) cread: bool,
    parenb: bool,
    parodd: bool,
    pub(crate) hupcl: bool,
    pub(crate) clocal: bool,
    /// Kept and ignored: the board always obeys CTS.
    crtscts: bool,
    pub(crate) ignbrk: bool,
    pub(crate) ignpar: bool,
    pub(crate) parmrk: bool,
    pub(crate) inpck: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            ispeed: None,
            ospeed: Speed(9600),
            data_bits: 8,
            cstopb: false,
            cread: true,
            parenb: false,
            parodd: false,
            hupcl: true,
            clocal: false,
            crtscts: false,
            ignbrk: false,
            ignpar: false,
            parmrk: false,
            inpck: false,
        }
    }
}

/// The parity bit that a line sends and expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// It makes the number of ones even.
    Even,
    /// It makes it odd.
    Odd,
}

impl Settings {
    /// These settings, changed by stty(1) words such as `ispeed 1200 ospeed 75 parmrk -hupcl`.
    pub fn with(mut self, words: &str) -> Result<Self, SettingsError> {
        let mut words = words.split([' ', ',']).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            let mut speed = || words.next().unwrap_or_default().parse::<Speed>();
            match word.as_bytes() {
                b"ispeed" => self.ispeed = Some(speed()?).filter(|speed| speed.0 != 0),
                b"ospeed" => (self.ispeed, self.ospeed) = (Some(self.input_speed()), speed()?),
                [b'0'..=b'9', ..] => (self.ispeed, self.ospeed) = (None, word.parse()?),
                [b'c', b's', bits @ b'5'..=b'8'] => self.data_bits = bits - b'0',
                _ => {
                    let flag = self.flag(word.strip_prefix('-').unwrap_or(word));
                    *flag.ok_or_else(|| SettingsError::Flag(word.into()))? = !word.starts_with('-');
                }
            }
        }
        Ok(self)
    }

    fn flag(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            "cstopb" => &mut self.cstopb,
            "cread" => &mut self.cread,
            "parenb" => &mut self.parenb,
            "parodd" => &mut self.parodd,
            "hupcl" => &mut self.hupcl,
            "clocal" => &mut self.clocal,
            "crtscts" => &mut self.crtscts,
            "ignbrk" => &mut self.ignbrk,
            "ignpar" => &mut self.ignpar,
            "parmrk" => &mut self.parmrk,
            "inpck" => &mut self.inpck,
            _ => return None,
        })
    }

    /// The speed at which it receives.
    pub fn input_speed(&self) -> Speed {
        self.ispeed.unwrap_or(self.ospeed)
    }

    /// The speed at which it sends.
    pub fn output_speed(&self) -> Speed {
        self.ospeed
    }

    /// The parity bit, if there is one.
    pub fn parity(&self) -> Option<Parity> {
        self.parenb.then_some(if self.parodd { Parity::Odd } else { Parity::Even })
    }

    /// How long a character takes at `speed`, with its start, parity and stop bits.
    pub fn character_time(&self, speed: Speed) -> Duration {
        let bits = 2 + self.data_bits + u8::from(self.parenb) + u8::from(self.cstopb);
        Duration::from_secs(bits.into()).checked_div(speed.0.into()).unwrap_or_default()
    }

    /// The bits of a byte that travel.
    pub(crate) fn mask(&self) -> u8 {
        0xFF >> (8 - self.data_bits)
    }
}
