//! Write requests, and the steps before and after every transfer (4.3.7, 4.3.9 and 4.3.10).

use oldiron_dcichain::message::{Completion, Kind, Request, TransferFlags, UnitFlags, WriteFlags};
use oldiron_dcichain::stream::{Command, Commands};
use oldiron_dcichain::{Control, Position, Video};

use super::function::ENABLES;
use super::link::Link;
use super::{Buffers, Result, TRANSFER_LIMIT};

/// The driver polls through each edit of the page, so a few kilobytes of them could take minutes.
const PAGE_EDIT_COST: u64 = 64;

/// The flags that leave each device disabled, and as it was.
const AFTERWARDS: [(TransferFlags, TransferFlags, UnitFlags); 2] = [
    (TransferFlags::KEYBOARD_OFF, TransferFlags::RESTORE_KEYBOARD, UnitFlags::KEYBOARD),
    (TransferFlags::PEN_OFF, TransferFlags::RESTORE_PEN, UnitFlags::PEN),
];

impl Link<'_> {
    /// `CDWRITE`. `chain` becomes 0 if it is released.
    pub(super) fn write(
        &mut self,
        request: &Request,
        buffers: &mut Buffers,
        chain: &mut u32,
    ) -> Result<()> {
        let stream = buffers.contents(request.chain)?;
        if Commands::new(&stream).map(cost).sum::<u64>() > TRANSFER_LIMIT {
            return Err(Completion::TOO_LONG);
        }
        let mut commands = Commands::new(&stream);
        self.transfer(request, |link| commands.try_for_each(|command| link.output(command)))?;
        if WriteFlags::from_bits_truncate(request.flags).contains(WriteFlags::RELEASE) {
            buffers.release(request.chain)?;
            *chain = 0;
        }
        commands.finish().map_err(|_| Completion::CUT_SHORT)
    }

    /// `WRIT_CRT`.
    fn output(&mut self, command: Command<'_>) -> Result<()> {
        match command {
            Command::Text(text) => text.iter().try_for_each(|&byte| self.put(byte)),
            Command::Control(control) => self.put_control(control),
            Command::Cursor(position) => self.move_cursor(position),
            Command::Repeat { character, count } => {
                (0..count).try_for_each(|_| self.put(character))
            }
            Command::Video(flags) => self.select_video(Video::from_flags(flags)),
        }
    }

    /// Runs `body` between `PRE_PROC` and `POST_OPT`.
    pub(super) fn transfer<T>(
        &mut self,
        request: &Request,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut flags = TransferFlags::from_bits_truncate(request.flags);
        if request.kind == Kind::FieldRead {
            flags -= TransferFlags::RESTORE_VIDEO;
        }
        self.wait_for_crt()?;
        self.lock_out(ENABLES)?;
        let cursor = self.cursor()?;
        let video = self.selected_video(cursor)?;
        self.prepare(request, flags)?;
        let result = body(self)?;
        self.restore(flags, cursor, video)?;
        Ok(result)
    }

    fn prepare(&mut self, request: &Request, flags: TransferFlags) -> Result<()> {
        if flags.contains(TransferFlags::UNPROTECT) {
            self.put_control(Control::ClearModes)?;
        }
        if request.kind == Kind::Write && request.flags & WriteFlags::CLEAR.bits() != 0 {
            self.put_control(Control::ClearScreen)?;
        }
        match flags & TransferFlags::FROM_LINE {
            TransferFlags::FROM_HOME => self.put_control(Control::Home),
            TransferFlags::FROM_XY => self.move_cursor(request.position),
            TransferFlags::FROM_LINE => {
                let cursor = self.cursor()?;
                self.move_cursor(Position { x: 0, ..cursor })
            }
            _ => Ok(()),
        }
    }

    fn restore(&mut self, flags: TransferFlags, cursor: Position, video: Video) -> Result<()> {
        if flags.contains(TransferFlags::UNPROTECT) {
            self.output_modes()?;
        }
        match flags & (TransferFlags::THEN_HOME | TransferFlags::RESTORE_CURSOR) {
            TransferFlags::THEN_HOME => self.put_control(Control::Home)?,
            TransferFlags::RESTORE_CURSOR => self.move_cursor(cursor)?,
            _ => {}
        }
        if flags.contains(TransferFlags::RESTORE_VIDEO) {
            self.select_video(video)?;
        }
        for (off, as_before, device) in AFTERWARDS {
            let option = flags & (off | as_before);
            if option != as_before {
                self.record.flags.set(device, option != off);
            }
        }
        self.output_functions(self.record.flags)
    }
}

/// What a command counts for against [`TRANSFER_LIMIT`].
fn cost(command: Command<'_>) -> u64 {
    let each = |control: Control| if control.edits_page() { PAGE_EDIT_COST } else { 1 };
    match command {
        Command::Text(text) => text.len() as u64,
        Command::Control(control) => each(control),
        Command::Repeat { character, count } => {
            u64::from(count) * Control::from_byte(character).map_or(1, each)
        }
        Command::Cursor(_) | Command::Video(_) => 1,
    }
}
