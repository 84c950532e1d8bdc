//! The Sun-1's terminal, with its ANSI and Tektronix sequences.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_sun1::Terminal;
use oldiron_sunfont::Table;

fuzz_target!(|input: &[u8]| {
    let mut terminal = Terminal::new(Table::CONSOLE);
    terminal.write(input);
    _ = terminal.text();
});
