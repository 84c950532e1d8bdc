//! The `srec` command: converting, checking and sending load files.

mod answer;
mod checksum;
mod cmp;
mod convert;
mod download;
mod dump;
mod edit;
mod info;
mod input;
mod lanes;
mod output;
mod report;
mod send;
mod values;
mod verify;

use std::process::ExitCode;

use clap::Parser;
use oldiron_host::command;

/// Convert, check, compare and send load files: S-records, Intel HEX, ELF, raw ROM images and more
///
/// The input format is detected from the content, and then from the extension. `-` is standard
/// input. Numbers are decimal, or marked 0x or 0o, and may end in K or M.
#[derive(Parser)]
#[command(
    name = "srec",
    version,
    after_help = "Examples:
  srec convert program.elf -o program.s19
  srec convert rom.hex --fill 0xFF --pad-to 32K -o rom.bin
  srec info rom.hex"
)]
enum Command {
    Convert(convert::Convert),
    Info(info::Info),
    Verify(verify::Verify),
    Cmp(cmp::Cmp),
    Dump(dump::Dump),
    Split(lanes::Split),
    Join(lanes::Join),
    Checksum(checksum::Compute),
    Send(send::Send),
}

fn main() -> ExitCode {
    command::main(|command| match command {
        Command::Convert(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Cmp(command) => command.run(),
        Command::Dump(command) => command.run(),
        Command::Split(command) => command.run(),
        Command::Join(command) => command.run(),
        Command::Checksum(command) => command.run(),
        Command::Send(command) => command.run(),
    })
}
