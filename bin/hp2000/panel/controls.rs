//! The verbs that start and stop a processor.

use anyhow::{Error, Result, ensure};
use oldiron_host::session::{Action, Guest, Verb};
use oldiron_hp21xx::Register;
use oldiron_hp2000::Side;
use oldiron_text::number;

use super::{Block, HELP, Panel};
use crate::hardware::{address, port};
use crate::verbs::{self, cpu, misuse};

const NAMES: &[&str] = &[
    "boot", "reset", "halt", "go", "run", "continue", "c", "step", "break", "nobreak", "terminal",
    "help", "quit", "exit",
];

pub fn names() -> Vec<&'static str> {
    [verbs::NAMES, NAMES].concat()
}

impl Panel {
    pub(super) fn perform(&mut self, verb: &Verb) -> Result<()> {
        let words = verbs::words(verb);
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let address = |text: &str| address(text).map_err(Error::msg);
        let (side, line) = (self.rig.side, self.line());
        let breakpoints = &mut self.rig.watches[side as usize].breakpoints;
        match (verb.name.as_str(), &words[..]) {
            ("boot", [card]) => {
                self.rig.machine.processor(side)?.boot(card.parse()?)?;
                self.go(None)?;
            }
            ("reset", []) => self.preset()?,
            ("halt", []) => cpu(&mut self.rig)?.halt(),
            ("go" | "continue" | "c", []) => self.go(None)?,
            ("go" | "run", [start]) => {
                cpu(&mut self.rig)?.set(Register::P, address(start)?);
                if verb.name == "run" {
                    self.preset()?;
                }
                self.go(None)?;
            }
            ("step", []) => self.go(Some(1))?,
            ("step", [count]) => self.go(Some(number(count)?))?,
            ("break", []) => self.rig.send_break(line),
            ("break", [place]) => _ = breakpoints.insert(address(place)?),
            ("nobreak", []) => breakpoints.clear(),
            ("nobreak", [place]) => _ = breakpoints.remove(&address(place)?),
            ("terminal", [name]) => self.choose_terminal(name)?,
            ("help", _) => HELP.lines().for_each(|line| self.rig.say(line)),
            (name, _) if NAMES.contains(&name) => return Err(misuse(verb, HELP)),
            _ => verbs::perform(&mut self.rig, verb)?,
        }
        Ok(())
    }

    fn preset(&mut self) -> Result<()> {
        let processor = self.rig.machine.processor(self.rig.side)?;
        processor.cpu.halt();
        processor.preset();
        Ok(())
    }

    /// The next verb waits, unless it is one that watches a running machine. The 2114 is left to
    /// run by itself.
    fn go(&mut self, steps: Option<u64>) -> Result<()> {
        let cpu = cpu(&mut self.rig)?;
        ensure!(cpu.has_power(), "the power is off");
        cpu.skip_idle_loops(steps.is_none());
        cpu.start();
        let watch = &mut self.rig.watches[self.rig.side as usize];
        (watch.steps, watch.is_resuming) = (steps, true);
        self.rig.machine.stir();
        let is_watched = !matches!(self.actions.front(), None | Some((_, Action::Verb(_))));
        if steps.is_some() || !is_watched && self.rig.side == Side::System {
            self.block = Some(Block::Halt);
        }
        Ok(())
    }

    fn choose_terminal(&mut self, name: &str) -> Result<()> {
        let port = (name != "console").then(|| port(name)).transpose().map_err(Error::msg)?;
        let is_there = port.is_none_or(|port| port.number() < self.rig.machine.ports());
        ensure!(is_there, "this machine has no port {name}");
        self.terminal = port;
        self.heard.clear();
        Ok(())
    }
}
