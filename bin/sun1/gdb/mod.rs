//! `--gdb`: the remote protocol's event loop.

mod link;
mod stops;
mod target;

use anyhow::{Result, anyhow};
use gdbstub::common::Signal;
use gdbstub::conn::ConnectionExt;
use gdbstub::stub::run_blocking::{BlockingEventLoop, Event, WaitForStopReasonError};
use gdbstub::stub::{DisconnectReason, GdbStub, SingleThreadStopReason};
use oldiron_host::command::Status;
use oldiron_host::session::Session;
use oldiron_sun1::Ending;

use crate::workstation::Workstation;
pub use link::{Address, Link};
pub use stops::Stops;

type StopReason = SingleThreadStopReason<u32>;

struct Debuggee<'a> {
    session: Session,
    workstation: &'a mut Workstation,
    /// Once the run has ended. After a fault, gdb may still look around.
    status: Option<Status>,
}

/// Lets gdb drive the run, which goes on by itself if gdb detaches.
pub fn serve(link: Link, session: Session, workstation: &mut Workstation) -> Result<Status> {
    let mut debuggee = Debuggee { session, workstation, status: None };
    let outcome = GdbStub::new(link).run_blocking::<Debuggee>(&mut debuggee);
    let Debuggee { session, workstation, status } = debuggee;
    workstation.stops = Stops::default();
    if matches!(outcome, Ok(DisconnectReason::Disconnect)) && status.is_none() {
        return session.run(workstation);
    }
    session.finish(workstation)?;
    match outcome {
        Err(error) if !error.is_connection_error() => {
            let text = error.to_string();
            Err(error.into_target_error().unwrap_or_else(|| anyhow!("gdb: {text}")))
        }
        _ => Ok(status.unwrap_or(Status::DONE)),
    }
}

impl Debuggee<'_> {
    fn signal(&self) -> Option<Signal> {
        let Some(Ending::Fault { vector, .. }) = self.workstation.ending else { return None };
        Some(match vector {
            Some(2) => Signal::SIGSEGV,
            Some(3) => Signal::SIGBUS,
            Some(4 | 8 | 10 | 11) => Signal::SIGILL,
            Some(5..=7) => Signal::SIGFPE,
            Some(9 | 32..=47) => Signal::SIGTRAP,
            _ => Signal::SIGABRT,
        })
    }

    /// Runs a slice of time.
    fn advance(&mut self) -> Result<Option<StopReason>> {
        if self.status.is_some() {
            return Ok(Some(StopReason::Terminated(self.signal().unwrap_or(Signal::SIGKILL))));
        }
        self.status = self.session.step(self.workstation)?;
        let reason = match self.status {
            Some(Status(status)) => {
                Some(self.signal().map_or(StopReason::Exited(status), StopReason::Signal))
            }
            None => self.workstation.stops.take_reason(),
        };
        if reason.is_some() {
            self.session.exchange(self.workstation)?;
        }
        Ok(reason)
    }
}

impl BlockingEventLoop for Debuggee<'_> {
    type Target = Self;
    type Connection = Link;
    type StopReason = StopReason;

    fn wait_for_stop_reason(
        debuggee: &mut Self,
        link: &mut Link,
    ) -> Result<Event<StopReason>, WaitForStopReasonError<anyhow::Error, std::io::Error>> {
        loop {
            if link.peek().map_err(WaitForStopReasonError::Connection)?.is_some() {
                return link
                    .read()
                    .map(Event::IncomingData)
                    .map_err(WaitForStopReasonError::Connection);
            }
            if let Some(reason) = debuggee.advance().map_err(WaitForStopReasonError::Target)? {
                return Ok(Event::TargetStopped(reason));
            }
        }
    }

    fn on_interrupt(debuggee: &mut Self) -> Result<Option<StopReason>> {
        debuggee.workstation.sun.finish_refresh();
        debuggee.session.exchange(debuggee.workstation)?;
        Ok(Some(StopReason::Signal(Signal::SIGINT)))
    }
}
