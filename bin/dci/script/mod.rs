//! The scripts of `run` and `exec`: reading them, and the steps that both take alike.

mod verbs;

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use oldiron_dci::{Configuration, Event, Machine, Screen};
use oldiron_host::command::warn;
use oldiron_host::session::read_script;

pub use verbs::{DRIVER_VERBS, Deed, OPERATOR_VERBS, Order, Step};

/// Reads a whole script, so that a mistake is found before anything runs.
pub fn read(path: &Path, verbs: &[&str], configuration: &Configuration) -> Result<Vec<Step>> {
    let folder = path.parent().unwrap_or(path);
    let load = |name: &str| crate::stream::read(&folder.join(name));
    verbs::steps(read_script(path, verbs)?, configuration, &load)
}

impl Step {
    /// Makes `events` happen, with a warning if they are lost on a disabled keyboard or pen.
    pub fn happen(&self, machine: &mut Machine, events: &[Event], delay: Option<Duration>) {
        if let Some(delay) = delay {
            for &event in events {
                machine.schedule(delay, self.crt, event);
            }
        } else if !events.iter().all(|&event| machine.apply(self.crt, event)) {
            let device = if matches!(events, [Event::Pen(_)]) { "light pen" } else { "keyboard" };
            warn(format_args!("{}: the {device} of CRT {} is disabled", self.place, self.crt));
        }
    }
}

/// Fails unless some line of `screen` has `text`.
pub fn expect(screen: &Screen, text: &str) -> Result<()> {
    let mut lines = screen.rows().iter().map(|row| String::from_iter(row.map(Screen::symbol)));
    ensure!(lines.any(|line| line.contains(text)), "the screen does not show {text:?}");
    Ok(())
}
