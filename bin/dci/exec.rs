//! `exec`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use oldiron_dci::{Board, Machine, Screen, Stop};
use oldiron_host::command::{Status, note};
use oldiron_host::report::past_closed_pipe;

use crate::capture::{Capture, save};
use crate::hardware::Hardware;
use crate::keep::Keep;
use crate::report::Report;
use crate::script::{self, Deed, OPERATOR_VERBS, Step};

/// How long a program that never executes STOP is given before each step of a script.
const SETTLING_TIME: Duration = Duration::from_millis(250);
/// The time between looks at a waiting program, which a controller may interrupt when it is done.
const TICK: Duration = Duration::from_micros(100);
/// No controller is busy for longer.
const LONGEST_OPERATION: Duration = Duration::from_millis(3);

/// Run 68000 code, such as a recovered driver, with 16 MiB of RAM and the cards
///
/// The run ends when the program returns, when it executes STOP and nothing can interrupt it, or
/// when the script ends. An exception with no handler gives status 3.
#[derive(Args)]
#[command(after_help = "Examples:\n  dci exec driver.srec --script keys.script --screen-text -")]
pub struct Exec {
    #[command(flatten)]
    image: Capture,
    /// The operator's actions, as for `run`, with wait and expect
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// End with status 124 after this much emulated time
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = oldiron_text::seconds)]
    timeout: Duration,
    /// Write the memory that was loaded or written, as S-records unless the extension says otherwise
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    keep: Keep,
}

impl Exec {
    pub fn run(mut self) -> Result<Status> {
        self.image.reclaim(&mut self.hardware);
        let configuration = self.hardware.configuration()?;
        let script = self.script.map(|path| script::read(&path, &OPERATOR_VERBS, &configuration));
        let steps = script.transpose()?;
        let board = Board::load(&self.image.load()?).with_context(|| {
            format!("{}: expected a program, all below 16 MiB", self.image.name())
        })?;
        let mut machine = Machine::new(&configuration);
        let trace = self.hardware.start_trace(&mut machine, &Report::create(None)?)?;
        let mut guest = Guest { board, machine, timeout: self.timeout };
        let ended = match &steps {
            Some(steps) => guest.follow(steps),
            None => guest.run_until(Duration::MAX, true),
        };
        let status = ended.map_or_else(|end| end.tell(&self.image.name()), |()| Status::DONE);
        trace.iter().try_for_each(Report::finish)?;
        let used = steps.iter().flatten().map(|step| step.crt).min();
        let crt = self.hardware.crt.or(used).unwrap_or(configuration.first_crt());
        self.keep.write(guest.screen(crt)?)?;
        if let Some(path) = &self.save {
            past_closed_pipe(save(&guest.board.memory()?, Some(path), None))?;
        }
        Ok(status)
    }
}

/// Why a run went wrong.
enum End {
    Fault(Stop),
    /// The limit, and any words on what was awaited.
    Timeout(Duration, String),
    Unmet(anyhow::Error),
}

impl End {
    fn tell(self, name: &str) -> Status {
        let (status, message) = match self {
            Self::Fault(stop) => (Status::GUEST_FAULT, format!("{name}: {stop}")),
            Self::Timeout(limit, awaited) => (
                Status::TIMEOUT,
                format!("{name}: the time limit of {} s passed{awaited}", limit.as_secs_f64()),
            ),
            Self::Unmet(error) => (Status::FAILED, format!("{error:#}")),
        };
        note(message);
        status
    }
}

struct Guest {
    board: Board,
    machine: Machine,
    timeout: Duration,
}

impl Guest {
    fn screen(&self, crt: u16) -> Result<&Screen> {
        self.machine.screen(crt).with_context(|| format!("there is no CRT {crt}"))
    }

    fn follow(&mut self, steps: &[Step]) -> Result<(), End> {
        for step in steps {
            match &step.deed {
                Deed::Events(events, delay) => {
                    self.settle()?;
                    step.happen(&mut self.machine, events, *delay);
                }
                Deed::Wait(time) => self.run_until(self.machine.now() + *time, false)?,
                Deed::Expect(text) => self.await_text(step, text).map_err(|end| match end {
                    End::Timeout(limit, _) => End::Timeout(
                        limit,
                        format!(" before the screen showed {text:?} ({})", step.place),
                    ),
                    other => other,
                })?,
                Deed::Request(_) | Deed::MarkDown(_) => {}
            }
        }
        while let Some(time) = self.machine.next_event() {
            self.run_until(time, false)?;
        }
        self.settle()
    }

    fn settle(&mut self) -> Result<(), End> {
        self.run_for(SETTLING_TIME).map(drop)
    }

    fn await_text(&mut self, step: &Step, text: &str) -> Result<(), End> {
        let mut is_idle = false;
        while let Err(error) = self.screen(step.crt).and_then(|screen| script::expect(screen, text))
        {
            match self.machine.next_event() {
                Some(time) if is_idle => self.run_until(time, false)?,
                None if is_idle => return Err(End::Unmet(error.context(step.place.clone()))),
                _ => {}
            }
            is_idle = self.run_for(10 * LONGEST_OPERATION)?;
        }
        Ok(())
    }

    /// Runs for `time` at most, and tells whether the program came to rest sooner.
    fn run_for(&mut self, time: Duration) -> Result<bool, End> {
        let end = self.machine.now() + time;
        self.run_until(end, true)?;
        Ok(self.machine.now() < end)
    }

    /// Runs to `end` or, with `ends_at_rest`, until only an operator could wake the program.
    fn run_until(&mut self, end: Duration, ends_at_rest: bool) -> Result<(), End> {
        let limit = end.min(self.timeout);
        let mut waited = Duration::ZERO;
        while self.machine.now() < limit {
            let before = self.machine.now();
            match self.board.run(&mut self.machine, limit) {
                None => continue,
                Some(Stop::Waiting | Stop::Returned) => {}
                Some(fault) => return Err(End::Fault(fault)),
            }
            let now = self.machine.now();
            waited = if now == before { waited + TICK } else { Duration::ZERO };
            let wake = match waited > LONGEST_OPERATION {
                true if ends_at_rest => return Ok(()),
                true => self.machine.next_event().unwrap_or(limit),
                false => now + TICK,
            };
            self.machine.advance_to(wake.min(limit));
        }
        if limit < end { Err(End::Timeout(limit, String::new())) } else { Ok(()) }
    }
}
