//! Places on the 40-815's screen, and what they hold.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Control;

/// The characters in a line.
pub const COLUMNS: usize = 72;
/// The lines on the screen.
pub const ROWS: usize = 48;
/// The characters on the screen.
pub const CELLS: usize = COLUMNS * ROWS;

/// A column and a line, counted from 0. It may lie off the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The column.
    pub x: u8,
    /// The line.
    pub y: u8,
}

impl Position {
    /// The top left corner.
    pub const HOME: Self = Self { x: 0, y: 0 };

    /// The place of cell `index`, in reading order and wrapping from the last to the first.
    pub fn of(index: usize) -> Self {
        Self { x: (index % COLUMNS) as u8, y: (index / COLUMNS % ROWS) as u8 }
    }

    /// Its number in reading order, if it is on the screen.
    pub fn index(self) -> Option<usize> {
        let (x, y) = (usize::from(self.x), usize::from(self.y));
        (x < COLUMNS && y < ROWS).then_some(y * COLUMNS + x)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}

/// A colour code of the video flags (4.1.6.3): a bit each for the red, green and blue guns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Colour {
    /// What a cleared cell has. It cannot be selected.
    #[default]
    Black,
    Red,
    Green,
    Yellow,
    Blue,
    Magenta,
    Cyan,
    White,
}

impl Colour {
    /// In the order of their codes, which is not that of their control characters.
    const ALL: [(Self, &str, Option<Control>); 8] = [
        (Self::Black, "black", None),
        (Self::Red, "red", Some(Control::Red)),
        (Self::Green, "green", Some(Control::Green)),
        (Self::Yellow, "yellow", Some(Control::Yellow)),
        (Self::Blue, "blue", Some(Control::Blue)),
        (Self::Magenta, "magenta", Some(Control::Magenta)),
        (Self::Cyan, "cyan", Some(Control::Cyan)),
        (Self::White, "white", Some(Control::White)),
    ];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }

    /// The colour that `control` selects, if it selects one.
    pub fn selected_by(control: Control) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.2 == Some(control)).map(|entry| entry.0)
    }
}

/// The video display characteristics of a character.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Video {
    /// Its colour.
    pub colour: Colour,
    /// It is dark on a coloured ground.
    pub inverse: bool,
    /// It blinks.
    pub blink: bool,
}

impl Video {
    /// Steady white on black.
    pub const WHITE: Self = Self { colour: Colour::White, inverse: false, blink: false };

    /// Reads bits 5-3, 2 and 0 of a VIDEO command or of STATUS TWO.
    pub fn from_flags(flags: u8) -> Self {
        let colour = Colour::ALL[usize::from(flags >> 3 & 7)].0;
        Self { colour, inverse: flags & 4 != 0, blink: flags & 1 != 0 }
    }

    /// The reverse of [`Video::from_flags`].
    pub fn flags(self) -> u8 {
        (self.colour as u8) << 3 | u8::from(self.inverse) << 2 | u8::from(self.blink)
    }

    /// The control characters that select this after `previous`, or after anything.
    pub fn controls(self, previous: Option<Self>) -> impl Iterator<Item = Control> {
        let before = previous.map_or([None; 3], Self::selectors);
        self.selectors().into_iter().zip(before).filter(|(new, old)| new != old).filter_map(|p| p.0)
    }

    fn selectors(self) -> [Option<Control>; 3] {
        [
            Colour::ALL[self.colour as usize].2,
            Some(if self.inverse { Control::InverseOn } else { Control::InverseOff }),
            Some(if self.blink { Control::BlinkOn } else { Control::BlinkOff }),
        ]
    }
}

impl fmt::Display for Video {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.colour.name())?;
        f.write_str(if self.inverse { " inverse" } else { "" })?;
        f.write_str(if self.blink { " blink" } else { "" })
    }
}

/// What one place on the screen shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// A displayable code, or the symbol that starts or ends a protected field.
    pub character: u8,
    /// How it is shown.
    pub video: Video,
}

impl Cell {
    /// A cleared cell.
    pub const CLEAR: Self = Self {
        character: b' ',
        video: Video { colour: Colour::Black, inverse: false, blink: false },
    };

    /// Whether it shows nothing: a space that is not inverse.
    pub fn is_blank(self) -> bool {
        self.character == b' ' && !self.video.inverse
    }

    /// Whether it holds the symbol that starts or ends a protected field.
    pub fn is_field_symbol(self) -> bool {
        matches!(
            Control::from_byte(self.character),
            Some(Control::StartProtect | Control::EndProtect)
        )
    }
}

/// A data field definition packet (4.1.6.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Field {
    /// The column of its first character.
    pub x: u8,
    /// The line of its first character.
    pub y: u8,
    /// How many characters it has.
    pub length: u8,
}

impl Field {
    /// Where it starts.
    pub fn position(self) -> Position {
        Position { x: self.x, y: self.y }
    }

    /// The packets of `fields`, one after another.
    pub fn pack(fields: &[Self]) -> Vec<u8> {
        fields.iter().flat_map(|field| [field.x, field.y, field.length]).collect()
    }

    /// The fields that `packets` define, unless the last is cut short.
    pub fn unpack(packets: &[u8]) -> Option<Vec<Self>> {
        let (whole, rest) = packets.as_chunks();
        rest.is_empty().then(|| whole.iter().map(|&[x, y, length]| Self { x, y, length }).collect())
    }
}
