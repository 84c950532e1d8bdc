//! Disk drives, as both controllers see them.

use std::io;

pub(crate) const SECTOR: usize = 512;

/// What a drive holds: 512-byte sectors in the 68000's byte order.
pub trait Medium {
    /// Fills `buffer` from `offset`, with zeros where nothing has been written.
    fn read(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// Stores `data` at `offset`. The guest is told that it is done as soon as this returns.
    fn write(&mut self, offset: u64, data: &[u8]) -> io::Result<()>;

    /// Whether the drive refuses writes.
    fn is_write_protected(&self) -> bool;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}

/// Why a transfer failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    NotReady,
    WriteProtected,
    /// The host could not read or write the medium.
    Fault,
}

pub(crate) struct Drives {
    media: Vec<Box<dyn Medium>>,
    /// The host's first error, kept for the user.
    pub error: Option<io::Error>,
    /// Transfers since this was last cleared.
    pub transfers: u32,
}

impl Drives {
    pub(super) fn new(media: Vec<Box<dyn Medium>>) -> Self {
        Self { media, error: None, transfers: 0 }
    }

    pub(super) fn count(&self) -> usize {
        self.media.len()
    }

    pub(super) fn transfer(
        &mut self,
        unit: usize,
        direction: Direction,
        block: u32,
        buffer: &mut [u8],
    ) -> Result<(), Failure> {
        let medium = self.media.get_mut(unit).ok_or(Failure::NotReady)?;
        let offset = u64::from(block) * SECTOR as u64;
        self.transfers = self.transfers.saturating_add(1);
        let outcome = match direction {
            Direction::Read => medium.read(offset, buffer),
            Direction::Write if medium.is_write_protected() => return Err(Failure::WriteProtected),
            Direction::Write => medium.write(offset, buffer),
        };
        outcome.map_err(|error| {
            self.error.get_or_insert(error);
            Failure::Fault
        })
    }
}
