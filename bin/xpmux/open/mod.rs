//! `open`: the options, and waiting for the open to finish.

mod getty;
mod tip;

use std::path::PathBuf;
use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use oldiron_host::command::{Status, note};
use oldiron_host::xp::{self, Frame, Link, Request};
use oldiron_xp::{Errno, Settings};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub use getty::{ON_TERMINAL, OnTerminal};

#[derive(clap::Args)]
pub struct Open {
    /// The device, such as lines/ttyd0, lines/cua0 or lines/tty2f
    #[arg(value_name = "DIR/NAME")]
    device: PathBuf,
    /// Do not wait for carrier
    #[arg(long)]
    no_delay: bool,
    /// Refuse all other opens while this one lasts
    #[arg(long)]
    exclusive: bool,
    /// Settings in stty's words, such as '1200 cs7 parmrk' or 'ispeed 75 ospeed 1200 clocal'
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true, value_parser = settings)]
    stty: Option<String>,
    /// When input has ended, hang up after this much silence [default: wait for the other end]
    #[arg(long, value_name = "SECONDS", value_parser = oldiron_text::seconds)]
    linger: Option<Duration>,
    /// Run this shell command on a pseudo-terminal for each call
    #[arg(long, value_name = "COMMAND", conflicts_with = "linger")]
    exec: Option<String>,
}

fn settings(words: &str) -> Result<String> {
    Settings::default().with(words)?;
    Ok(words.to_owned())
}

impl Open {
    pub fn run(self) -> Result<Status> {
        let is_opening = self.report_interruption()?;
        let link = self.open()?;
        is_opening.store(false, Ordering::SeqCst);
        match &self.exec {
            Some(command) => getty::run(&self, link, command),
            None => tip::run(link, self.linger).with_context(|| self.name()),
        }
    }

    fn name(&self) -> String {
        self.device.display().to_string()
    }

    fn open(&self) -> Result<Link> {
        let settings = self.stty.clone().unwrap_or_default();
        let request = Request { no_delay: self.no_delay, exclusive: self.exclusive, settings };
        let (mut link, is_waiting) = xp::open(&self.device, &request)?;
        if is_waiting && let Some(Frame::Refused(reason)) = link.wait().context(self.name())? {
            bail!("{}: {reason}", self.name());
        }
        Ok(link)
    }

    /// While the flag is set, a signal is the open's failure with EINTR. Later it ends the process
    /// as usual: here, unless a terminal in raw mode has to be restored first.
    fn report_interruption(&self) -> Result<Arc<AtomicBool>> {
        let (mut signals, name) = (Signals::new([SIGINT, SIGTERM])?, self.name());
        let flag = Arc::new(AtomicBool::new(true));
        let (is_opening, goes_raw) = (Arc::clone(&flag), self.exec.is_none() && tip::is_attended());
        std::thread::spawn(move || {
            for signal in &mut signals {
                if is_opening.load(Ordering::SeqCst) {
                    note(format_args!("{name}: {}", Errno::Interrupted));
                    process::exit(Status::FAILED.0.into());
                } else if !goes_raw {
                    _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        });
        Ok(flag)
    }
}
