//! `panel`: a script, or a person at a prompt, working the machine.

mod controls;
mod prompt;

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use oldiron_host::command::Status;
use oldiron_host::report::past_closed_pipe;
use oldiron_host::session::{Action, Activity, Guest, Session, read_script};
use oldiron_hp21xx::{Stop, Time};
use oldiron_hp2000::Side;
use oldiron_hp2000::request::Port;
use oldiron_text::escape;

use crate::grammar::{Control, keys};
use crate::rig::{CONSOLE, Rig};
use crate::run::Setup;
use prompt::Prompt;

/// Output that an `expect` can look back over.
const REMEMBERED: usize = 1 << 16;

const DONE: Activity = Activity::Ended { status: Status::DONE, report: String::new() };

#[derive(clap::Args)]
pub struct Arguments {
    /// Lines of verbs [default: a prompt on a terminal, otherwise standard input]
    #[arg(value_name = "SCRIPT", conflicts_with = "script")]
    verbs: Option<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

/// What must happen before the next verb.
enum Block {
    Halt,
    Text(Vec<u8>),
    Until(Time),
}

struct Panel {
    rig: Rig,
    actions: VecDeque<(String, Action)>,
    /// The place of the action under way.
    place: String,
    block: Option<Block>,
    /// The port that stands in for the console.
    terminal: Option<Port>,
    heard: Vec<u8>,
    prompt: Option<Prompt>,
}

impl Arguments {
    pub fn run(mut self) -> Result<Status> {
        let script = self.verbs.or(self.setup.options.script.take());
        let script = script.or_else(|| (!io::stdin().is_terminal()).then(|| "-".into()));
        let actions = script.as_deref().map(|path| read_script(path, &Control::names()));
        let actions: VecDeque<_> = actions.transpose()?.unwrap_or_default().into();
        // A slip in the last line is not to wait for the end of a long run.
        for (place, action) in &actions {
            if let Action::Verb(verb) = action {
                Control::parse(verb).with_context(|| place.clone())?;
            }
        }
        // The rig is to know of the script, but the session is not to follow it.
        self.setup.options.script = script;
        let mut rig = self.setup.build()?;
        let is_scripted = self.setup.options.script.take().is_some();
        rig.wiring.stdin = !is_scripted;
        let session = Session::new(&self.setup.options, &rig.wiring)?;
        let mut panel = Panel {
            rig,
            actions,
            place: String::new(),
            block: None,
            terminal: None,
            heard: Vec::new(),
            prompt: (!is_scripted).then(Prompt::default),
        };
        let status = session.run(&mut panel)?;
        panel.rig.finish().map(|()| status)
    }
}

impl Panel {
    /// The session's line for the chosen terminal.
    fn line(&self) -> usize {
        self.terminal.map_or(CONSOLE, |port| port.number() + 1)
    }

    /// Verbs, and the machine too, wait while the session takes it.
    fn has_much_to_show(&self) -> bool {
        self.rig.paper.shown.len() > REMEMBERED
    }

    /// Carries out actions until one blocks. Gives false when there will be no more.
    fn act(&mut self) -> Result<bool> {
        while self.block.is_none() && !self.has_much_to_show() {
            let Some((place, action)) = self.actions.pop_front() else { return self.ask() };
            self.place = place;
            match action {
                Action::Expect(mut text) => {
                    text.retain(|&byte| byte != b'\r');
                    self.block =
                        Some(Block::Text(if text.is_empty() { vec![b'\n'] } else { text }));
                    self.listen(&[]);
                }
                Action::Send(text) => self.send(&text),
                Action::Wait(time) => {
                    self.block = Some(Block::Until(self.rig.machine.now() + time.into()));
                }
                Action::Verb(verb) => {
                    if !self.perform(Control::parse(&verb)?)? {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// A script's last words get their answer.
    fn send(&mut self, text: &[u8]) {
        let keys = if self.rig.paper.is_raw { text.to_vec() } else { keys(text) };
        self.rig.receive(self.line(), &keys);
        if self.actions.is_empty() && self.prompt.is_none() {
            self.block = Some(Block::Halt);
        }
    }

    /// Shows what the terminal printed, and ends an `expect` that it meets.
    fn listen(&mut self, printed: &[u8]) {
        self.rig.paper.show(printed);
        self.heard.extend(printed.iter().map(|c| c & 0o177).filter(|c| !matches!(c, 0 | b'\r')));
        if let Some(Block::Text(text)) = &self.block
            && let Some(start) = self.heard.windows(text.len()).position(|window| window == text)
        {
            self.heard.drain(..start + text.len());
            self.block = None;
        }
        self.heard.drain(..self.heard.len().saturating_sub(REMEMBERED));
    }

    fn advance(&mut self, until: Time) -> Result<()> {
        let until = if let Some(Block::Until(time)) = self.block { until.min(time) } else { until };
        let stop = self.rig.advance(until)?;
        // The other terminals keep their paper until they are chosen.
        let printed = match self.terminal {
            Some(port) => self.rig.machine.take_output(port),
            None => self.rig.machine.take_console_output(),
        };
        if !printed.is_empty() {
            self.listen(&printed);
        }
        if let Some((side, stop)) = stop {
            self.stopped(side, stop)?;
        }
        let is_unattended = self.prompt.is_none() && !self.rig.has_listener();
        let is_stuck = is_unattended && self.rig.activity() == Activity::Dormant;
        let is_stepping = self.rig.watches[self.rig.side as usize].steps.is_some()
            && self.rig.cpu()?.is_running();
        match &self.block {
            Some(Block::Until(time)) if self.rig.machine.now() >= *time => self.block = None,
            Some(Block::Halt) if is_stuck && !is_stepping => self.block = None,
            Some(Block::Text(text)) if is_stuck => {
                return Err(anyhow!(
                    "the machine came to rest without printing \"{}\"",
                    escape(text)
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn stopped(&mut self, side: Side, stop: Stop) -> Result<()> {
        let report = self.rig.describe(side, stop)?;
        self.rig.paper.say(report);
        self.rig.watches[side as usize].steps = None;
        self.block.take_if(|block| matches!(block, Block::Halt));
        Ok(())
    }

    /// A person is told, and tries again. A script ends.
    fn fail(&mut self, error: anyhow::Error) -> Activity {
        let Err(error) = past_closed_pipe(Err(error)) else { return DONE };
        if self.prompt.is_none() {
            let report = format!("hp2000: {}: {error:#}\n", self.place);
            return Activity::Ended { status: Status::FAILED, report };
        }
        self.rig.paper.say(format_args!("{error:#}"));
        self.block = None;
        Activity::Busy
    }
}

impl Guest for Panel {
    fn now(&self) -> Duration {
        self.rig.now()
    }

    fn run(&mut self, until: Duration) -> Result<Activity> {
        let outcome = self.act().and_then(|goes_on| {
            if goes_on && !self.has_much_to_show() {
                self.advance(until.into())?;
            }
            Ok(goes_on)
        });
        Ok(match outcome {
            Ok(false) => DONE,
            Err(error) => self.fail(error),
            // Only the panel knows when its work is over, and only an outsider is worth a wait.
            Ok(true) if self.prompt.is_none() && !self.rig.has_listener() => Activity::Busy,
            Ok(true) => self.rig.activity(),
        })
    }

    fn receive(&mut self, line: usize, bytes: &[u8]) {
        if line == CONSOLE && self.prompt.is_some() {
            for &key in bytes {
                self.key(key);
            }
        } else {
            self.rig.receive(line, bytes);
        }
    }

    fn backlog(&self, line: usize) -> usize {
        self.rig.backlog(line)
    }

    fn transmit(&mut self, line: usize, bytes: &mut Vec<u8>) {
        self.rig.transmit(line, bytes);
    }

    fn send_break(&mut self, line: usize) {
        self.rig.send_break(if line == CONSOLE { self.line() } else { line });
    }

    fn reset(&mut self) {
        self.rig.reset();
    }

    fn set_carrier(&mut self, line: usize, on: bool) {
        self.rig.set_carrier(line, on);
    }

    fn dtr(&self, line: usize) -> bool {
        self.rig.dtr(line)
    }
}
