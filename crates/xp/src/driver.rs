//! All the lines of a machine.

use std::collections::BTreeMap;

use crate::{Config, Handle, Line, Minor, Open, Tty};

/// Why a call on a device failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Errno {
    /// ENXIO from an open.
    #[error("ENXIO: there is no such unit")]
    NoUnit,
    /// EBUSY from the interlock between dialling in and dialling out.
    #[error("EBUSY: the line is open in the other direction")]
    OtherWayOpen,
    /// EBUSY from TIOCEXCL.
    #[error("EBUSY: the line is in exclusive use")]
    Exclusive,
    /// EINTR.
    #[error("EINTR: a signal interrupted the open")]
    Interrupted,
    /// ENXIO from a write after a hang-up.
    #[error("ENXIO: the line has hung up")]
    HungUp,
    /// EBADF: the handle is closed, or its open has not finished.
    #[error("EBADF: the device is not open")]
    NotOpen,
}

/// The lines of the boards that a kernel is configured with.
#[derive(Clone, Debug)]
pub struct Driver(BTreeMap<Line, Tty>);

impl Driver {
    /// With every line closed and no carrier.
    pub fn new(config: &Config) -> Self {
        Self(
            config.lines().map(|line| (line, Tty::new(line, config.is_hard_wired(line)))).collect(),
        )
    }

    /// The state of `line`, if its board is there.
    pub fn tty(&mut self, line: Line) -> Result<&mut Tty, Errno> {
        self.0.get_mut(&line).ok_or(Errno::NoUnit)
    }

    /// Starts an open(2), as [`Tty::open`] does.
    pub fn open(&mut self, minor: Minor, how: Open) -> Result<Handle, Errno> {
        self.tty(minor.line())?.open(minor.direction(), how)
    }
}
