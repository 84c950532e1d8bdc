//! `--trace`: a line for each instruction.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use oldiron_host::files::{Content, Output};
use oldiron_sun1::Sun1;

use crate::disasm;
use crate::symbols::Symbols;

pub struct Trace(Output);

impl Trace {
    pub fn create(path: &Path) -> Result<Self> {
        Output::create(Some(path), Content::Text).map(Self)
    }

    /// Notes the step that `sun` is about to take.
    pub fn record(&mut self, sun: &Sun1, symbols: &Symbols) -> io::Result<()> {
        let (clock, pc) = (sun.cpu().clock(), sun.cpu().pc());
        let place = symbols.describe(pc).unwrap_or_default();
        let bytes: Vec<u8> =
            (0..10).map_while(|offset| sun.peek(pc.wrapping_add(offset))).collect();
        let text = if sun.cpu().exception_is_due() {
            format!("{pc:06x}  (interrupt or trace)")
        } else if bytes.is_empty() {
            format!("{pc:06x}  (no memory)")
        } else {
            disasm::line(pc, &bytes, symbols).0
        };
        writeln!(self.0, "{clock:>10}  {place:<20} {text}")
    }

    pub fn finish(self) -> Result<()> {
        self.0.finish()
    }
}
