//! `status`, and the report that a server gives it.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use oldiron_host::command::Status;
use oldiron_host::files::Output;
use oldiron_host::xp::{self, Frame};
use serde::{Deserialize, Serialize};

/// One line, as a server sees it.
#[derive(Serialize, Deserialize)]
pub struct Report {
    pub minor: u8,
    pub names: Vec<String>,
    pub port: u16,
    /// `closed`, `waiting`, `dial-in`, `dial-out` or `hung-up`.
    pub state: String,
    pub opens: usize,
    pub waiting: usize,
    pub exclusive: bool,
    pub hard_wired: bool,
    pub carrier: bool,
    pub cts: bool,
    pub rts: bool,
    pub dtr: bool,
    pub input_speed: u16,
    pub output_speed: u16,
    /// The address at the other end of the wire.
    pub peer: Option<String>,
    pub received: u64,
    pub sent: u64,
}

impl Report {
    fn row(&self) -> String {
        let signals =
            [(self.dtr, "DTR"), (self.rts, "RTS"), (self.cts, "CTS"), (self.carrier, "CAR")];
        let signals = signals.map(|(on, name)| if on { name } else { " - " }).join(" ");
        let notes = [(self.hard_wired, "hard-wired"), (self.exclusive, "exclusive")];
        let notes = notes.into_iter().filter_map(|(on, note)| on.then_some(note));
        let notes: Vec<_> = self.peer.as_deref().into_iter().chain(notes).collect();
        let Self { port, state, opens, waiting, received, sent, .. } = self;
        let (names, notes) = (self.names.join(" "), notes.join(", "));
        let speeds = format!("{}/{}", self.input_speed, self.output_speed);
        format!(
            "{names:16} {port:5} {state:8} {opens:4} {waiting:4} {signals} {speeds:>11} \
            {received:9} {sent:9} {notes}"
        )
    }
}

const HEADING: &str =
    "line              port state    open wait signals          in/out baud  received      sent";

#[derive(clap::Args)]
pub struct Show {
    /// The server's folder
    #[arg(value_name = "DIR", required_unless_present = "dir")]
    folder: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "folder")]
    dir: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(self) -> Result<Status> {
        let folder = self.folder.or(self.dir).unwrap_or_default();
        let reports = fetch(&folder).with_context(|| folder.display().to_string())?;
        let mut output = Output::stdout()?;
        if self.json {
            writeln!(output, "{}", serde_json::to_string_pretty(&reports)?)?;
        } else {
            writeln!(output, "{HEADING}")?;
            reports
                .iter()
                .try_for_each(|report| writeln!(output, "{}", report.row().trim_end()))?;
        }
        output.finish()?;
        Ok(Status::DONE)
    }
}

fn fetch(folder: &Path) -> Result<Vec<Report>> {
    let (mut link, mut text) = (xp::connect(&folder.join(xp::STATUS_SOCKET))?, Vec::new());
    link.socket().set_read_timeout(Some(Duration::from_secs(10)))?;
    while let Frame::Data(bytes) = link.wait()?.context("the server does not answer")? {
        text.extend(bytes);
    }
    Ok(serde_json::from_slice(&text)?)
}
