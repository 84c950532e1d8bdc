//! A Sun-1 with everything that is plugged into it, as a session's guest.

use std::fmt::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::Result;
use oldiron_host::command::{Status, warn};
use oldiron_host::session::{Activity, Guest, Verb};
use oldiron_sun1::{Channel, Ending, Sun1};

use crate::gdb::Stops;
use crate::network::Network;
use crate::symbols::Symbols;
use crate::trace::Trace;
use crate::verbs;
use crate::window::Window;

/// The line that is the keyboard and the screen. Lines 0 and 1 are the UARTs.
pub const SCREEN: usize = 2;

pub struct Workstation {
    pub sun: Sun1,
    symbols: Symbols,
    pub exit_with_d0: bool,
    pub network: Option<Network>,
    pub trace: Option<Trace>,
    pub window: Option<Window>,
    /// Where a debugger wants the machine to stop.
    pub stops: Stops,
    pub ending: Option<Ending>,
    /// Characters for which the keyboard had no key.
    untyped: usize,
}

fn channel(line: usize) -> Option<Channel> {
    [Channel::A, Channel::B].get(line).copied()
}

impl Workstation {
    pub fn new(sun: Sun1, symbols: Symbols) -> Self {
        let stops = Stops::default();
        Self {
            sun,
            symbols,
            exit_with_d0: false,
            network: None,
            trace: None,
            window: None,
            stops,
            ending: None,
            untyped: 0,
        }
    }

    pub fn finish(mut self) -> Result<()> {
        if self.untyped > 0 {
            warn(format_args!(
                "the keyboard has no key for {} of the characters given",
                self.untyped
            ));
        }
        self.trace.take().map_or(Ok(()), Trace::finish)?;
        self.window.take().map_or(Ok(()), |window| window.hold(&mut self.sun))
    }

    fn execute(&mut self, until: Duration) -> Result<oldiron_sun1::Activity> {
        let Self { sun, trace, stops, symbols, .. } = self;
        if trace.is_none() && stops.is_empty() {
            return Ok(sun.run(until));
        }
        let mut written = Ok(());
        let activity = sun.run_observed(until, &mut |sun| {
            stops.check(sun)?;
            written = trace.as_mut().map_or(Ok(()), |trace| trace.record(sun, symbols));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        Ok(activity)
    }

    fn conclude(&self, ending: &Ending) -> Activity {
        let (status, report) = match ending {
            Ending::Returned(d0) if self.exit_with_d0 => (Status(*d0 as u8), String::new()),
            Ending::Fault { message, .. } => (Status::GUEST_FAULT, self.post_mortem(message)),
            _ => (Status::DONE, String::new()),
        };
        Activity::Ended { status, report }
    }

    fn post_mortem(&self, message: &str) -> String {
        let cpu = self.sun.cpu();
        let data = (0..8).map(|number| (format!("D{number}"), cpu.d(number)));
        let addresses = (0..8).map(|number| (format!("A{number}"), cpu.a(number)));
        let others =
            [("SS", cpu.ssp()), ("US", cpu.usp()), ("SR", cpu.sr().into()), ("PC", cpu.pc())];
        let registers =
            data.chain(addresses).chain(others.map(|(name, value)| (name.to_owned(), value)));
        let mut report = message.to_owned();
        for (index, (name, value)) in registers.enumerate() {
            _ = write!(report, "{}{name}: {value:08X}", if index % 4 == 0 { "\n" } else { "  " });
        }
        self.symbols.describe(cpu.pc()).inspect(|place| _ = write!(report, " <{place}>"));
        report + "\n"
    }
}

impl Guest for Workstation {
    fn now(&self) -> Duration {
        self.sun.now()
    }

    fn run(&mut self, until: Duration) -> Result<Activity> {
        // What the session left from the last slice was sent on a line that leads nowhere.
        for channel in [Channel::A, Channel::B] {
            self.sun.collect(channel, &mut Vec::new());
        }
        let activity = self.execute(until)?;
        if let Some(error) = self.sun.take_disk_error() {
            return Err(error.into());
        }
        self.network.as_mut().map_or(Ok(()), |network| network.exchange(&mut self.sun))?;
        if let Some(window) = &mut self.window
            && window.attend(&mut self.sun)?.is_break()
        {
            self.window = None;
            return Ok(Activity::Ended { status: Status::DONE, report: String::new() });
        }
        Ok(match activity {
            oldiron_sun1::Activity::Waiting => Activity::Waiting,
            oldiron_sun1::Activity::Dormant => Activity::Dormant,
            oldiron_sun1::Activity::Ended(ending) => {
                let activity = self.conclude(&ending);
                self.ending = Some(ending);
                activity
            }
            _ => Activity::Busy,
        })
    }

    fn receive(&mut self, line: usize, bytes: &[u8]) {
        match channel(line) {
            Some(channel) => self.sun.send(channel, bytes),
            None => {
                self.untyped +=
                    bytes.iter().filter(|&&byte| !self.sun.type_character(byte)).count();
            }
        }
    }

    fn backlog(&self, line: usize) -> usize {
        channel(line).map_or_else(|| self.sun.key_backlog(), |channel| self.sun.backlog(channel))
    }

    fn transmit(&mut self, line: usize, bytes: &mut Vec<u8>) {
        match channel(line) {
            Some(channel) => self.sun.collect(channel, bytes),
            None => self.sun.collect_screen_output(bytes),
        }
    }

    fn send_break(&mut self, line: usize) {
        match channel(line) {
            Some(channel) => self.sun.send_break(channel),
            None => self.sun.type_abort(),
        }
    }

    fn reset(&mut self) {
        self.sun.reset();
    }

    fn set_carrier(&mut self, line: usize, on: bool) {
        channel(line).inspect(|&channel| self.sun.set_carrier(channel, on));
    }

    fn dtr(&self, line: usize) -> bool {
        channel(line).is_none_or(|channel| self.sun.dtr(channel))
    }

    fn verb(&mut self, verb: &Verb) -> Result<()> {
        verbs::perform(verb, &mut self.sun)
    }
}
