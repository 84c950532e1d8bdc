//! The verbs that start and stop a processor.

use anyhow::{Result, ensure};
use oldiron_host::session::{Action, Guest};
use oldiron_hp21xx::Register;
use oldiron_hp2000::Side;

use super::{Block, Panel};
use crate::grammar::{Control, PANEL_HELP};

impl Panel {
    /// Gives false if it is the last verb.
    pub(super) fn perform(&mut self, control: Control) -> Result<bool> {
        let (side, line) = (self.rig.side, self.line());
        let breakpoints = &mut self.rig.watches[side as usize].breakpoints;
        match control {
            Control::Operate(operation) => self.rig.operate(operation)?,
            Control::Boot(card) => {
                self.rig.machine.processor(side)?.boot(card)?;
                self.go(None, None)?;
            }
            Control::Reset => self.preset()?,
            Control::Halt => self.rig.cpu()?.halt(),
            Control::Go(start) => self.go(start, None)?,
            Control::Run(start) => {
                self.preset()?;
                self.go(Some(start), None)?;
            }
            Control::Step(count) => self.go(None, Some(count))?,
            Control::BreakKey => self.rig.send_break(line),
            Control::Breakpoint(address) => _ = breakpoints.insert(address),
            Control::NoBreakpoint(None) => breakpoints.clear(),
            Control::NoBreakpoint(Some(address)) => _ = breakpoints.remove(&address),
            Control::Terminal(port) => {
                self.terminal = port.map(|port| self.rig.fitted(port)).transpose()?;
                self.heard.clear();
            }
            Control::Help => PANEL_HELP.lines().for_each(|line| self.rig.paper.say(line)),
            Control::Quit => return Ok(false),
        }
        Ok(true)
    }

    fn preset(&mut self) -> Result<()> {
        let processor = self.rig.machine.processor(self.rig.side)?;
        processor.cpu.halt();
        processor.preset();
        Ok(())
    }

    /// The next verb waits, unless it is one that watches a running machine. The 2114 is left to
    /// run by itself.
    fn go(&mut self, start: Option<u16>, steps: Option<u64>) -> Result<()> {
        let cpu = self.rig.cpu()?;
        ensure!(cpu.has_power(), "the power is off");
        start.inspect(|&start| cpu.set(Register::P, start));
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
}
