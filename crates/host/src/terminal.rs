//! Terminals: raw mode, serial devices and pseudo-terminals.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustix::fs::{Mode, OFlags};
use rustix::termios::{ControlModes, OptionalActions, Termios, tcgetattr, tcsetattr, ttyname};

use crate::signals::OnSignal;

/// While this lives, keys arrive as they are typed. The terminal is restored when it is dropped,
/// or when a signal ends the process.
pub struct RawMode {
    terminal: Arc<OwnedFd>,
    saved: Termios,
    when: OptionalActions,
    _restorer: OnSignal,
}

impl RawMode {
    /// Enters raw mode, if standard input is a terminal.
    pub fn enter() -> io::Result<Option<Self>> {
        if !io::stdin().is_terminal() {
            return Ok(None);
        }
        let saved = tcgetattr(io::stdin())?;
        let mut raw = made_raw(&saved);
        if !io::stdout().is_terminal() {
            // What reaches the screen then comes from the rest of a pipeline, with bare LFs.
            raw.output_modes = saved.output_modes;
        }
        Self::set(io::stdin(), saved, &raw, OptionalActions::Now).map(Some)
    }

    /// Makes `device` a three-wire line, at `baud` if that is given.
    pub(crate) fn three_wire(device: &File, baud: Option<u32>) -> Result<Self> {
        let saved = tcgetattr(device)?;
        let mut raw = made_raw(&saved);
        raw.control_modes |= ControlModes::CLOCAL | ControlModes::CREAD;
        raw.control_modes -= ControlModes::CRTSCTS;
        if let Some(baud) = baud {
            raw.set_speed(baud).with_context(|| format!("cannot set {baud} baud"))?;
        }
        // The last characters must leave at the speed that they were written for.
        Ok(Self::set(device, saved, &raw, OptionalActions::Drain)?)
    }

    fn set(
        terminal: impl AsFd,
        saved: Termios,
        raw: &Termios,
        when: OptionalActions,
    ) -> io::Result<Self> {
        let terminal = Arc::new(terminal.as_fd().try_clone_to_owned()?);
        let (copy, modes) = (Arc::clone(&terminal), saved.clone());
        let restore = move || _ = tcsetattr(copy, OptionalActions::Now, &modes);
        let mode = Self { terminal, saved, when, _restorer: OnSignal::new(restore) };
        tcsetattr(&mode.terminal, OptionalActions::Now, raw)?;
        Ok(mode)
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        _ = tcsetattr(&self.terminal, self.when, &self.saved);
    }
}

fn made_raw(modes: &Termios) -> Termios {
    let mut raw = modes.clone();
    raw.make_raw();
    raw
}

/// Makes a guest's line raw for good. Catching signals to restore it would undo `nohup`.
pub(crate) fn leave_raw(device: &File) -> io::Result<()> {
    Ok(tcsetattr(device, OptionalActions::Now, &made_raw(&tcgetattr(device)?))?)
}

/// Opens a serial device, in non-blocking mode.
pub(crate) fn open_device(path: &Path) -> Result<File> {
    // A blocking open would wait for carrier, which a three-wire cable never gives.
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let device = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    ensure!(device.is_terminal(), "is not a serial device");
    Ok(device)
}

/// A pseudo-terminal. No program that is started inherits either side unasked.
#[non_exhaustive]
pub struct Pty {
    /// The side that stands for the line. It does not block.
    pub master: File,
    /// The side that is a terminal.
    pub slave: File,
    /// The name of that side.
    pub path: PathBuf,
}

impl Pty {
    /// Makes a new one.
    pub fn open() -> io::Result<Self> {
        let rustix_openpty::Pty { controller: master, user: slave } =
            rustix_openpty::openpty(None, None)?;
        let path = PathBuf::from(OsStr::from_bytes(ttyname(&slave, Vec::new())?.as_bytes()));
        rustix::io::ioctl_fionbio(&master, true)?;
        Ok(Self { master: master.into(), slave: slave.into(), path })
    }
}
