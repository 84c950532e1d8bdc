//! Raw mode on the terminal at standard input.

use std::io::{self, IsTerminal};

use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};

use crate::signals::OnSignal;

/// While this lives, keys arrive as they are typed. The terminal is restored when it is dropped,
/// or when a signal ends the process.
pub struct RawMode {
    saved: Termios,
    _restorer: OnSignal,
}

impl RawMode {
    /// Enters raw mode, if standard input is a terminal.
    pub fn enter() -> io::Result<Option<Self>> {
        if !io::stdin().is_terminal() {
            return Ok(None);
        }
        let saved = tcgetattr(io::stdin())?;
        let mut raw = saved.clone();
        raw.make_raw();
        if !io::stdout().is_terminal() {
            // What reaches the screen then comes from the rest of a pipeline, with bare LFs.
            raw.output_modes = saved.output_modes;
        }
        let copy = saved.clone();
        let mode = Self { saved, _restorer: OnSignal::new(move || restore(&copy)) };
        tcsetattr(io::stdin(), OptionalActions::Now, &raw)?;
        Ok(Some(mode))
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        restore(&self.saved);
    }
}

fn restore(settings: &Termios) {
    _ = tcsetattr(io::stdin(), OptionalActions::Now, settings);
}
