//! From cells to a stream that redraws them (4.1.2 to 4.1.6).

use super::{Command, is_prosign};
use crate::{Cell, Colour, Control, Position, Video};

/// The shortest run that a command of three bytes makes shorter.
const WORTHWHILE: usize = 4;

/// A cell as it was read from the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    /// Where it is. This matters only for a cell that follows a blank.
    pub position: Position,
    /// What it shows.
    pub cell: Cell,
    /// It has a tab mark.
    pub tabbed: bool,
}

/// The options of a read request that shape its data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Compression {
    /// Keep colour, inverse, blink and tabs, as control characters.
    pub video: bool,
    /// Replace runs of blanks by CURSOR commands.
    pub spaces: bool,
    /// Replace runs of one character by REPEAT commands.
    pub repeats: bool,
}

/// The stream that draws `readings` on a cleared screen, starting where they start.
pub fn compress(readings: &[Reading], options: Compression) -> Vec<u8> {
    let is_gap = |reading: &Reading| {
        options.spaces && reading.cell.is_blank() && !(options.video && reading.tabbed)
    };
    let mut writer = Writer::new(options.repeats);
    let mut has_skipped = false;
    for group in readings.chunk_by(|a, b| is_gap(a) == is_gap(b)) {
        if is_gap(&group[0]) && group.len() >= WORTHWHILE {
            has_skipped = true;
            continue;
        }
        if std::mem::take(&mut has_skipped) {
            writer.command(Command::Cursor(group[0].position));
        }
        for &reading in group {
            if options.video {
                writer.select(reading);
            }
            writer.character(reading.cell.character);
        }
    }
    writer.finish()
}

/// Appends one field of a multiple-field read's data to `stream` (4.3.8.1).
pub fn write_field(position: Position, cells: &[Cell], stream: &mut Vec<u8>) {
    let mut writer = Writer::new(false);
    writer.command(Command::Cursor(position));
    for group in cells.chunk_by(|a, b| a.video == b.video) {
        writer.command(Command::Video(group[0].video.flags()));
        for cell in group {
            writer.character(cell.character);
        }
    }
    stream.extend(writer.finish());
}

/// Holds characters back until it knows how long their run is.
struct Writer {
    stream: Vec<u8>,
    repeats: bool,
    character: u8,
    count: u8,
    video: Option<Video>,
}

impl Writer {
    fn new(repeats: bool) -> Self {
        Self { stream: Vec::new(), repeats, character: 0, count: 0, video: None }
    }

    /// `EDIT_CHR` and `INS_VIDE`: a blank causes no change that cannot be seen.
    fn select(&mut self, reading: Reading) {
        let video = match (self.video, reading.cell) {
            (Some(previous), cell) if cell.is_blank() => Video { inverse: false, ..previous },
            (_, Cell { video: video @ Video { colour: Colour::Black, .. }, .. }) => {
                Video { colour: Colour::White, ..video }
            }
            (_, cell) => cell.video,
        };
        let tab = reading.tabbed.then_some(Control::TabSet);
        for control in video.controls(self.video.replace(video)).chain(tab) {
            self.command(Command::Control(control));
        }
    }

    fn character(&mut self, character: u8) {
        if !self.repeats || character != self.character || self.count == u8::MAX {
            self.end_run();
        }
        self.character = character;
        self.count += 1;
    }

    fn command(&mut self, command: Command<'_>) {
        self.end_run();
        command.encode(&mut self.stream);
    }

    fn end_run(&mut self) {
        let (character, count) = (self.character, std::mem::take(&mut self.count));
        // A prosign on the screen can be written back only as the subject of a REPEAT.
        if usize::from(count) >= WORTHWHILE || count > 0 && is_prosign(character) {
            Command::Repeat { character, count }.encode(&mut self.stream);
        } else {
            self.stream.extend(std::iter::repeat_n(character, count.into()));
        }
    }

    fn finish(mut self) -> Vec<u8> {
        self.end_run();
        self.stream
    }
}
