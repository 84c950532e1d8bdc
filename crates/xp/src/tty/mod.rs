//! One line: who has it open, who waits for it, and its modem signals.
//!
//! Where xp(4S) is silent, termio(4) is followed. The page gives no buffer sizes; they are ours.

mod input;
mod output;
mod queue;

pub use input::Received;
use queue::Queue;
pub use queue::Taken;

use crate::{Diagnostic, Direction, Errno, Line, Settings};

/// How a device is opened. The default is a blocking open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Open {
    /// `O_NDELAY`: do not wait for carrier.
    pub no_delay: bool,
    /// TIOCEXCL, in the instant that the open succeeds.
    pub exclusive: bool,
}

/// One open of a line, from its start until it is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handle(Line, u64);

/// How far an open has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It is waiting for carrier, or for the line to be free.
    Waiting,
    /// It has succeeded.
    Open,
    /// Carrier was lost, and all that came before that has been read.
    HungUp,
}

/// The modem signals, as TIOCMGET gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modem {
    /// `TIOCM_CAR`, which is always set on a hard-wired line.
    pub carrier: bool,
    /// `TIOCM_CTS`.
    pub cts: bool,
    /// `TIOCM_RTS`.
    pub rts: bool,
    /// `TIOCM_DTR`.
    pub dtr: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opener {
    Waiting { exclusive: bool },
    Open,
    Failed(Errno),
}

/// What lasts from the first open that succeeds until the last close.
#[derive(Clone, Debug, Default)]
struct Stream {
    direction: Option<Direction>,
    settings: Settings,
    exclusive: bool,
    hung_up: bool,
    /// What the firmware has received and the driver has not yet fetched.
    silo: Vec<Received>,
    ring: Queue,
    output: Queue,
    breaking: bool,
}

/// The state of one line.
#[derive(Clone, Debug)]
pub struct Tty {
    line: Line,
    hard_wired: bool,
    modem: Modem,
    dtr_fell: bool,
    openers: Vec<(Handle, Opener)>,
    opens: u64,
    stream: Stream,
    diagnostics: Vec<Diagnostic>,
}

/// The side that programs call.
impl Tty {
    pub(crate) fn new(line: Line, hard_wired: bool) -> Self {
        Self {
            line,
            hard_wired,
            modem: Modem { carrier: hard_wired, ..Modem::default() },
            dtr_fell: false,
            openers: Vec::new(),
            opens: 0,
            stream: Stream::default(),
            diagnostics: Vec::new(),
        }
    }

    /// Starts an open(2), which raises DTR and RTS. [`Tty::progress`] says when it has finished.
    pub fn open(&mut self, direction: Direction, how: Open) -> Result<Handle, Errno> {
        let blocks = direction == Direction::DialIn && !how.no_delay;
        if self.stream.exclusive {
            return Err(Errno::Exclusive);
        }
        if !blocks && self.stream.direction.is_some_and(|open| open != direction) {
            return Err(Errno::OtherWayOpen);
        }
        self.opens += 1;
        let handle = Handle(self.line, self.opens);
        // An open that is kept out by the dial-out device must not disturb its signals.
        if self.stream.direction.is_none_or(|open| open == direction) {
            self.drive(true);
        }
        if blocks {
            self.openers.push((handle, Opener::Waiting { exclusive: how.exclusive }));
            self.wake();
        } else {
            self.openers.push((handle, Opener::Open));
            (self.stream.direction, self.stream.exclusive) = (Some(direction), how.exclusive);
        }
        Ok(handle)
    }

    /// How the open is going. One that has failed keeps its error until it is closed.
    pub fn progress(&self, handle: Handle) -> Result<Progress, Errno> {
        match self.opener(handle).ok_or(Errno::NotOpen)? {
            Opener::Waiting { .. } => Ok(Progress::Waiting),
            Opener::Open if self.stream.hung_up && self.unread() == 0 => Ok(Progress::HungUp),
            Opener::Open => Ok(Progress::Open),
            Opener::Failed(errno) => Err(errno),
        }
    }

    /// Delivers a signal to the opener, which fails if it is still waiting.
    pub fn interrupt(&mut self, handle: Handle) {
        let waiter = self.openers.iter_mut().find(|(other, _)| *other == handle);
        if let Some((_, opener @ Opener::Waiting { .. })) = waiter {
            *opener = Opener::Failed(Errno::Interrupted);
            if self.direction().is_none() && self.waiting() == 0 {
                self.drive(false);
            }
        }
    }

    /// Closes, or gives up an open. The last close drops DTR and discards what is still queued, so
    /// a program that cares waits for [`Tty::unsent`] to reach 0.
    pub fn close(&mut self, handle: Handle) {
        self.interrupt(handle);
        self.openers.retain(|(other, _)| *other != handle);
        if self.direction().is_none() || self.open_count() > 0 {
            return;
        }
        let stream = std::mem::take(&mut self.stream);
        // Even without HUPCL, an outgoing call must not pass to whoever waits for an incoming one.
        if stream.settings.hupcl || stream.direction == Some(Direction::DialOut) {
            self.drive(false);
        }
        if self.waiting() > 0 {
            self.drive(true);
            self.wake();
        }
    }

    /// TIOCEXCL and TIOCNXCL.
    pub fn set_exclusive(&mut self, handle: Handle, exclusive: bool) -> Result<(), Errno> {
        self.stream_of(handle)?.exclusive = exclusive;
        Ok(())
    }

    /// TCSETS. An output speed of 0 drops DTR, and a change from it raises DTR.
    pub fn configure(&mut self, handle: Handle, settings: Settings) -> Result<(), Errno> {
        let old = std::mem::replace(&mut self.stream_of(handle)?.settings, settings);
        let [was_on, is_on] = [old, settings].map(|it| it.output_speed().baud() != 0);
        if was_on != is_on {
            self.drive(is_on);
        }
        self.wake();
        Ok(())
    }

    /// TIOCMBIS and TIOCMBIC on `TIOCM_DTR`.
    pub fn set_dtr(&mut self, handle: Handle, on: bool) -> Result<(), Errno> {
        self.stream_of(handle)?;
        self.drive_dtr(on);
        Ok(())
    }

    /// TIOCMBIS and TIOCMBIC on `TIOCM_RTS`.
    pub fn set_rts(&mut self, handle: Handle, on: bool) -> Result<(), Errno> {
        self.stream_of(handle)?;
        self.modem.rts = on;
        Ok(())
    }

    fn opener(&self, handle: Handle) -> Option<Opener> {
        self.openers.iter().find(|(other, _)| *other == handle).map(|&(_, opener)| opener)
    }

    fn stream_of(&mut self, handle: Handle) -> Result<&mut Stream, Errno> {
        let is_open = self.opener(handle) == Some(Opener::Open);
        is_open.then_some(&mut self.stream).ok_or(Errno::NotOpen)
    }

    fn drive(&mut self, on: bool) {
        self.modem.rts = on;
        self.drive_dtr(on);
    }

    fn drive_dtr(&mut self, on: bool) {
        self.dtr_fell |= self.modem.dtr && !on;
        self.modem.dtr = on;
    }

    /// Finishes the blocked opens, if there is a call for them.
    fn wake(&mut self) {
        let stream = &mut self.stream;
        // Carrier from before DTR fell belongs to the call that is being ended.
        let is_fresh = self.hard_wired || self.modem.carrier && !self.dtr_fell;
        let is_taken = stream.hung_up || stream.direction == Some(Direction::DialOut);
        if is_taken || !(is_fresh || stream.settings.clocal) {
            return;
        }
        for (_, opener) in &mut self.openers {
            match *opener {
                Opener::Waiting { .. } if stream.exclusive => {
                    *opener = Opener::Failed(Errno::Exclusive);
                }
                Opener::Waiting { exclusive } => {
                    *opener = Opener::Open;
                    (stream.direction, stream.exclusive) = (Some(Direction::DialIn), exclusive);
                }
                _ => {}
            }
        }
    }
}

/// The side that the wire calls.
impl Tty {
    /// Carrier Detect. Its loss hangs up an open line, unless that is hard-wired or has CLOCAL.
    pub fn set_carrier(&mut self, on: bool) {
        let on = on || self.hard_wired;
        let lost = std::mem::replace(&mut self.modem.carrier, on) && !on;
        if lost && self.direction().is_some() && !self.stream.settings.clocal {
            self.stream.hung_up = true;
            self.stream.output = Queue::default();
            self.drive_dtr(false);
        }
        self.wake();
    }

    /// Clear To Send.
    pub fn set_cts(&mut self, on: bool) {
        self.modem.cts = on;
    }

    /// Whether DTR has fallen, however briefly, and the modem has yet to [`Tty::settle`].
    pub fn dtr_fell(&self) -> bool {
        self.dtr_fell
    }

    /// Says that the modem has had time to act on the fall of DTR, and whether it still has carrier.
    /// Blocked opens do not finish until then.
    pub fn settle(&mut self, carrier: bool) {
        self.set_carrier(carrier);
        self.dtr_fell = false;
        self.wake();
    }
}

/// What either side may look at.
impl Tty {
    /// The modem signals.
    pub fn modem(&self) -> Modem {
        self.modem
    }

    /// TCGETS. The last close restores the default.
    pub fn settings(&self) -> Settings {
        self.stream.settings
    }

    /// The device through which the line is open, if it is.
    pub fn direction(&self) -> Option<Direction> {
        self.stream.direction
    }

    /// How many opens have succeeded and not been closed.
    pub fn open_count(&self) -> usize {
        self.openers.iter().filter(|(_, opener)| *opener == Opener::Open).count()
    }

    /// How many opens are blocked.
    pub fn waiting(&self) -> usize {
        self.openers.iter().filter(|(_, opener)| matches!(opener, Opener::Waiting { .. })).count()
    }

    /// Whether its bit in the board's `flags` is set.
    pub fn is_hard_wired(&self) -> bool {
        self.hard_wired
    }

    /// Whether further opens are refused.
    pub fn is_exclusive(&self) -> bool {
        self.stream.exclusive
    }

    /// Whether it has lost carrier and not yet been closed.
    pub fn is_hung_up(&self) -> bool {
        self.stream.hung_up
    }
}
