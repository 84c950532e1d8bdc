//! Moving bytes between a guest's lines and an endpoint, without ever blocking.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::net::TcpListener;
use std::ops::Range;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use rustix::event::{PollFd, PollFlags};

use super::Endpoint;
use super::telnet::{self, Received};
use crate::command::note;
use crate::session::{BACKLOG, Guest};
use crate::terminal::{self, Pty};
use crate::xp::Attachment;

/// Output held for a far end that is slow to take it. Beyond this the guest is made to wait.
const HELD: usize = 1 << 20;

/// How long a caller that has finished sending still gets the answers.
const LINGER: Duration = Duration::from_secs(2);

/// An endpoint and the lines that it serves: one, or several behind a listener.
pub(crate) struct Port {
    listener: Option<(TcpListener, bool)>,
    lines: Vec<Line>,
    /// The device of a line server that the first line is on.
    xp: Option<Attachment>,
    /// A pseudo-terminal's other side, held so that the line outlives each program that opens it.
    _slave: Option<File>,
}

#[derive(Default)]
struct Line {
    number: usize,
    far_end: Option<FarEnd>,
    /// Output not yet written. What precedes the first call is kept for it: a banner, usually.
    unsent: Vec<u8>,
    has_been_called: bool,
    dtr: bool,
}

struct FarEnd {
    file: File,
    telnet: Option<telnet::Decoder>,
    /// A call has none.
    path: Option<PathBuf>,
    /// When its input ended.
    silent_since: Option<Instant>,
}

impl Port {
    pub(crate) fn open(endpoint: &Endpoint, lines: Range<usize>, name: &str) -> Result<Self> {
        let (first, mut xp) = (lines.start, None);
        let lines = lines.map(|number| Line { number, ..Line::default() }).collect();
        let (mut listener, mut slave, mut silent_since) = (None, None, None);
        let file = match endpoint {
            Endpoint::Stdio => {
                bail!("{name}: only the console can be on standard input and output")
            }
            Endpoint::Listener { host, port, telnet } => {
                let socket = TcpListener::bind((host.as_str(), *port))
                    .with_context(|| format!("{name}: cannot listen on {host}:{port}"))?;
                socket.set_nonblocking(true)?;
                note(format_args!("{name} is listening on {}", socket.local_addr()?));
                listener = Some((socket, *telnet));
                None
            }
            Endpoint::File(path) => {
                silent_since = Some(Instant::now());
                Some((
                    File::create(path).with_context(|| path.display().to_string())?,
                    path.clone(),
                ))
            }
            Endpoint::Device(path) => {
                let hint = if path.is_file() { "; to write a file, use file:PATH" } else { "" };
                let device = terminal::open_device(path)
                    .map_err(|error| anyhow!("{}: {error}{hint}", path.display()))?;
                terminal::leave_raw(&device).with_context(|| path.display().to_string())?;
                Some((device, path.clone()))
            }
            Endpoint::Xp(path) => {
                xp = Some(Attachment::open(path, first, name)?);
                None
            }
            Endpoint::Pty => {
                let pty = Pty::open().with_context(|| format!("{name}: cannot make a pty"))?;
                terminal::leave_raw(&pty.slave)?;
                note(format_args!("{name} is on {}", pty.path.display()));
                slave = Some(pty.slave);
                Some((pty.master, pty.path))
            }
        };
        let mut port = Self { listener, lines, xp, _slave: slave };
        if let Some((line, (file, path))) = port.lines.first_mut().zip(file) {
            line.far_end = Some(FarEnd { file, telnet: None, path: Some(path), silent_since });
        }
        Ok(port)
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> {
        self.lines.iter().map(|line| line.number)
    }

    /// Whether input may yet come.
    pub(crate) fn is_open(&self) -> bool {
        let mut far_ends = self.lines.iter().filter_map(|line| line.far_end.as_ref());
        self.listener.is_some()
            || self.xp.is_some()
            || far_ends.any(|end| end.silent_since.is_none())
    }

    pub(crate) fn is_congested(&self) -> bool {
        self.lines.iter().any(|line| line.far_end.is_some() && line.unsent.len() > HELD)
            || self.xp.iter().any(|xp| xp.unsent() > HELD)
    }

    pub(crate) fn has_unsent(&self) -> bool {
        self.lines.iter().any(|line| line.far_end.is_some() && !line.unsent.is_empty())
            || self.xp.iter().any(|xp| xp.unsent() > 0)
    }

    /// Queues what the guest sent on line `number`.
    pub(crate) fn queue(&mut self, number: usize, bytes: &[u8]) {
        if let Some(xp) = &mut self.xp {
            return xp.queue(number, bytes);
        }
        let is_telnet = matches!(self.listener, Some((_, true)));
        let Some(line) = self.lines.iter_mut().find(|line| line.number == number) else { return };
        if line.far_end.is_none() && (line.has_been_called || line.unsent.len() > HELD / 2) {
            return;
        }
        if is_telnet { telnet::encode(bytes, &mut line.unsent) } else { line.unsent.extend(bytes) }
    }

    /// Adds the descriptors whose readiness would give [`Port::exchange`] something to do.
    pub(crate) fn watch<'a>(&'a self, guest: &dyn Guest, descriptors: &mut Vec<PollFd<'a>>) {
        descriptors
            .extend(self.listener.iter().map(|(socket, _)| PollFd::new(socket, PollFlags::IN)));
        descriptors.extend(self.xp.iter().filter_map(|xp| xp.watch(guest)));
        for line in &self.lines {
            let Some(end) = &line.far_end else { continue };
            let mut flags = PollFlags::empty();
            flags.set(
                PollFlags::IN,
                end.silent_since.is_none() && guest.backlog(line.number) < BACKLOG,
            );
            flags.set(PollFlags::OUT, !line.unsent.is_empty());
            descriptors.extend((!flags.is_empty()).then(|| PollFd::new(&end.file, flags)));
        }
    }

    pub(crate) fn exchange(&mut self, guest: &mut dyn Guest) -> Result<()> {
        for line in &mut self.lines {
            line.exchange(guest)?;
        }
        self.xp.iter_mut().for_each(|xp| xp.exchange(guest));
        self.answer(guest)
    }

    fn answer(&mut self, guest: &mut dyn Guest) -> Result<()> {
        let Some((listener, is_telnet)) = &self.listener else { return Ok(()) };
        while let Ok((mut stream, _)) = listener.accept() {
            let free = self.lines.iter().position(|line| line.far_end.is_none());
            let Some(index) =
                free.or_else(|| self.lines.iter().position(|line| line.has_finished(guest)))
            else {
                _ = stream.write_all(b"All lines are busy.\r\n");
                continue;
            };
            stream.set_nonblocking(true)?;
            _ = stream.set_nodelay(true);
            let line = &mut self.lines[index];
            if line.far_end.is_some() {
                line.hang_up(guest);
            }
            if *is_telnet {
                line.unsent.splice(..0, telnet::GREETING);
            }
            let (file, telnet) = (OwnedFd::from(stream).into(), is_telnet.then(Default::default));
            line.far_end = Some(FarEnd { file, telnet, path: None, silent_since: None });
            line.has_been_called = true;
            guest.set_carrier(line.number, true);
        }
        Ok(())
    }
}

impl Line {
    fn exchange(&mut self, guest: &mut dyn Guest) -> Result<()> {
        let dtr_dropped = std::mem::replace(&mut self.dtr, guest.dtr(self.number)) && !self.dtr;
        self.receive(guest);
        let Some(end) = &mut self.far_end else { return Ok(()) };
        let mut is_over = dtr_dropped;
        if !self.unsent.is_empty() {
            match end.file.write(&self.unsent) {
                Ok(count) => drop(self.unsent.drain(..count)),
                Err(error) if is_passing(&error) => {}
                Err(error) => match &end.path {
                    Some(path) => return Err(error).context(path.display().to_string()),
                    None => is_over = true,
                },
            }
        }
        if end.path.is_some() {
            return Ok(());
        }
        if let Some(since) = &mut end.silent_since {
            if guest.backlog(self.number) > 0 {
                *since = Instant::now();
            } else {
                guest.set_carrier(self.number, false);
            }
            is_over |= since.elapsed() > LINGER && self.unsent.is_empty();
        }
        if is_over {
            self.hang_up(guest);
        }
        Ok(())
    }

    fn receive(&mut self, guest: &mut dyn Guest) {
        let Some(end) = &mut self.far_end else { return };
        if end.silent_since.is_some() || guest.backlog(self.number) >= BACKLOG {
            return;
        }
        let mut buffer = [0; BACKLOG];
        let bytes = match end.file.read(&mut buffer) {
            Ok(count @ 1..) => &buffer[..count],
            Err(error) if is_passing(&error) => return,
            Ok(_) | Err(_) => return end.silent_since = Some(Instant::now()),
        };
        let Some(decoder) = &mut end.telnet else { return guest.receive(self.number, bytes) };
        for received in bytes.iter().filter_map(|&byte| decoder.push(byte)) {
            match received {
                Received::Data(byte) => guest.receive(self.number, &[byte]),
                Received::Break => guest.send_break(self.number),
                Received::Reply(reply) if self.unsent.len() < HELD => self.unsent.extend(reply),
                Received::Reply(_) => {}
            }
        }
    }

    fn has_finished(&self, guest: &dyn Guest) -> bool {
        let is_silent = self.far_end.as_ref().is_some_and(|end| end.silent_since.is_some());
        is_silent && guest.backlog(self.number) == 0
    }

    fn hang_up(&mut self, guest: &mut dyn Guest) {
        self.far_end = None;
        self.unsent.clear();
        guest.set_carrier(self.number, false);
    }
}

fn is_passing(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
