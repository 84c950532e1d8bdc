//! The panel's prompt. The session keeps the terminal raw, so that the ports are served all along,
//! and the line is edited here.

use anyhow::Result;
use oldiron_host::session::{Action, Guest};
use oldiron_hp21xx::Register;

use super::{Block, Panel};
use crate::grammar::Control;

const CTRL_C: u8 = 0x03;
const CTRL_D: u8 = 0x04;
const CTRL_E: u8 = 0x05;
const BACKSPACE: u8 = 0x08;
const CTRL_U: u8 = 0x15;
const DELETE: u8 = 0x7F;

const GREETING: &str = "`help` lists the verbs. While the machine runs, Ctrl-E halts it.";

#[derive(Default)]
pub struct Prompt {
    /// Keys that have not yet been edited into the line.
    keys: std::collections::VecDeque<u8>,
    /// The line so far, once the prompt has been shown.
    line: Option<Vec<u8>>,
    has_greeted: bool,
}

impl Panel {
    /// A key from the terminal is the program's while it runs, and otherwise the prompt's.
    pub(super) fn key(&mut self, key: u8) {
        match (&self.block, &mut self.prompt) {
            (Some(_), _) if key == CTRL_E => {
                let cpu = &mut self.rig.machine.system_mut().cpu;
                cpu.halt();
                let p = cpu.get(Register::P);
                self.rig.paper.say(format_args!("HALTED P={p:05o}"));
                self.block = None;
            }
            (Some(Block::Halt), _) => self.rig.receive(self.line(), &[key]),
            (_, Some(prompt)) => prompt.keys.push_back(key),
            (_, None) => {}
        }
    }

    /// Edits the line, and queues it when it is whole. Gives false when there will be no more.
    pub(super) fn ask(&mut self) -> Result<bool> {
        let Some(prompt) = &mut self.prompt else { return Ok(false) };
        if !std::mem::replace(&mut prompt.has_greeted, true) {
            self.rig.paper.say(GREETING);
        }
        let line = prompt.line.get_or_insert_with(|| {
            self.rig.paper.start_line();
            self.rig.paper.show(b"panel> ");
            Vec::new()
        });
        while let Some(key) = prompt.keys.pop_front() {
            let erased = match key {
                b'\r' | b'\n' => {
                    self.rig.paper.start_line();
                    let text = String::from_utf8_lossy(line).into_owned();
                    prompt.line = None;
                    let action = Action::parse(&text, &Control::names())?;
                    self.actions.extend(action.map(|action| (String::new(), action)));
                    break;
                }
                CTRL_D if line.is_empty() => {
                    self.rig.paper.start_line();
                    return Ok(false);
                }
                BACKSPACE | DELETE => line.len().min(1),
                CTRL_C | CTRL_U => line.len(),
                b' '..DELETE => {
                    line.push(key);
                    self.rig.paper.show(&[key]);
                    0
                }
                _ => 0,
            };
            line.truncate(line.len() - erased);
            self.rig.paper.show(&b"\x08 \x08".repeat(erased));
        }
        Ok(true)
    }
}
