//! The operator at the system processor's teleprinter.

use oldiron_hp21xx::Time;

use super::Machine;
use crate::CardKind;
use crate::cards::tty::Teleprinter;

/// Even a person's keys wait this long for a busy program, so that pasted lines are not lost.
const IMPATIENCE: Time = Time::millis(1000);

impl Machine {
    pub(super) fn teleprinter(&self) -> Option<&Teleprinter> {
        self.system.cage.card(CardKind::Teleprinter, 0)
    }

    fn teleprinter_mut(&mut self) -> Option<&mut Teleprinter> {
        self.system.cage.card_mut(CardKind::Teleprinter, 0)
    }

    /// Queues keys for the console.
    pub fn type_on_console(&mut self, keys: &[u8]) {
        if let Some(teleprinter) = self.teleprinter_mut() {
            teleprinter.keys.extend(keys);
        }
        self.stir();
    }

    /// The console's BREAK key, which does not wait for the program. It is received as a NUL.
    pub fn break_on_console(&mut self) {
        let now = self.now;
        self.system.cage.operate(CardKind::Teleprinter, 0, |teleprinter: &mut Teleprinter| {
            teleprinter.keys.push_front(0);
            teleprinter.strike(now);
        });
        self.stir();
    }

    /// The keys that the program has not yet had.
    pub fn console_backlog(&self) -> usize {
        self.teleprinter().map_or(0, Teleprinter::backlog)
    }

    /// What the console has printed since the last call.
    pub fn take_console_output(&mut self) -> Vec<u8> {
        self.teleprinter_mut().map(|tty| std::mem::take(&mut tty.printed)).unwrap_or_default()
    }

    /// Strikes a key if it is time for one, and says whether it did.
    pub(super) fn serve_console(&mut self, program_waits: bool) -> bool {
        let Some(teleprinter) = self.teleprinter() else { return false };
        let is_asked = program_waits && teleprinter.is_listening();
        let is_unanswered = self.config.console_feeds_lines && teleprinter.is_unanswered();
        let is_deaf = program_waits || self.now > self.last_wait + IMPATIENCE;
        let is_forced = !self.config.console_waits && is_deaf;
        let has_key = !teleprinter.keys.is_empty();
        let strikes = is_asked && is_unanswered || has_key && (is_asked || is_forced);
        if strikes {
            let now = self.now;
            self.system.cage.operate(CardKind::Teleprinter, 0, |teleprinter: &mut Teleprinter| {
                if is_asked && is_unanswered {
                    teleprinter.feed_line();
                }
                teleprinter.strike(now);
            });
        }
        strikes
    }
}
