//! The `sunfont` command.

mod convert;
mod draw;
mod input;
mod report;

use std::process::ExitCode;

use clap::Parser;

/// Convert, inspect and draw Sun font tables and other bitmap fonts
///
/// A font is the Sun-1's table (alone, as C, or in a load file or dump), vfont, BDF, PSF or a PNG
/// glyph sheet, and may be gzipped. The name console stands for the built-in font.
#[derive(Parser)]
#[command(name = "sunfont", version)]
#[command(after_help = "Examples:
  sunfont convert gallant.bdf -o gallant.srec
  sunfont render 'Hello, Sun' -o hello.png
  sunfont find memory.dump")]
enum Command {
    Convert(convert::Convert),
    Info(report::Info),
    Show(draw::Show),
    Render(draw::Render),
    Find(report::Find),
}

fn main() -> ExitCode {
    oldiron_host::command::main(|command| match command {
        Command::Convert(convert) => convert.run(),
        Command::Info(info) => info.run(),
        Command::Show(show) => show.run(),
        Command::Render(render) => render.run(),
        Command::Find(find) => find.run(),
    })
}
