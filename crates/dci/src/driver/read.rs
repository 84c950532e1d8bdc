//! Read and multiple-field read requests (4.3.6 and 4.3.8).

use oldiron_dcichain::message::{Completion, ReadFlags, Request};
use oldiron_dcichain::stream::{Compression, Reading, compress, write_field};
use oldiron_dcichain::{Control, Field, Position};

use super::link::Link;
use super::{Buffers, Result, TRANSFER_LIMIT};

impl Link<'_> {
    /// `CDREAD`. `chain` is set if it is allocated.
    pub(super) fn read(
        &mut self,
        request: &Request,
        buffers: &mut Buffers,
        chain: &mut u32,
    ) -> Result<()> {
        let flags = ReadFlags::from_bits_truncate(request.flags);
        let options = Compression {
            video: flags.contains(ReadFlags::VIDEO),
            spaces: flags.contains(ReadFlags::SUPPRESS_SPACES),
            repeats: flags.contains(ReadFlags::COMPRESS),
        };
        let readings =
            self.transfer(request, |link| link.read_run(request.count, options.spaces))?;
        buffers.deliver(chain, &compress(&readings, options))
    }

    /// `CDFIELD`.
    pub(super) fn read_fields(
        &mut self,
        request: &Request,
        buffers: &mut Buffers,
        chain: &mut u32,
    ) -> Result<()> {
        let fields =
            Field::unpack(&buffers.contents(request.fields)?).ok_or(Completion::CUT_SHORT)?;
        if fields.iter().map(|field| u64::from(field.length)).sum::<u64>() > TRANSFER_LIMIT {
            return Err(Completion::TOO_LONG);
        }
        let mut data = Vec::new();
        self.transfer(request, |link| {
            fields.iter().try_for_each(|field| {
                link.move_cursor(field.position())?;
                let readings = link.read_run(field.length.into(), false)?;
                let cells: Vec<_> = readings.iter().map(|reading| reading.cell).collect();
                write_field(field.position(), &cells, &mut data);
                Ok(())
            })
        })?;
        buffers.deliver(chain, &data)
    }

    /// `READ_CRT`. With `locates`, it finds the position of whatever ends a run of blanks.
    fn read_run(&mut self, count: u16, locates: bool) -> Result<Vec<Reading>> {
        let mut readings: Vec<Reading> = Vec::with_capacity(count.into());
        let mut follows_flagged = false;
        self.start_reading()?;
        for _ in 0..count {
            let character = self.next_character()?;
            let (cell, is_flagged) = (character.cell, character.is_protected_or_tabbed);
            // One bit stands for both protection and tabs; 4.1.3 tells them apart.
            let tabbed = is_flagged && !follows_flagged && !cell.is_field_symbol();
            follows_flagged = is_flagged;
            let follows_blank = readings.last().is_some_and(|last| last.cell.is_blank());
            let ends_blanks = follows_blank && (tabbed || !cell.is_blank());
            let position = if locates && ends_blanks { self.locate()? } else { Position::HOME };
            readings.push(Reading { position, cell, tabbed });
        }
        self.stop_reading()?;
        Ok(readings)
    }

    /// Where the last character came from. Counting would not do: protect mode skips cells.
    fn locate(&mut self) -> Result<Position> {
        self.stop_reading()?;
        self.put_control(Control::Left)?;
        let position = self.cursor()?;
        self.put_control(Control::Right)?;
        self.start_reading()?;
        Ok(position)
    }
}
