//! The `keytable` command.

mod convert;
mod hex;
mod layout;
mod picture;
mod report;
mod show;
mod stream;
mod translate;
mod typing;

use std::process::ExitCode;

use clap::Parser;

/// Compile, check, draw and generate Sun keyboard tables
///
/// Tables are keytable C in the dialect of Sun's 1982 PROM or of its kernel, JSON, a memory image
/// or a dump. The names ms, vt, s2 and sun1 stand for the built-in keyboards.
#[derive(Parser)]
#[command(name = "keytable", version)]
#[command(after_help = "Examples:
  keytable check keytables.c
  keytable convert keytables.c -o keytables.json
  echo hello | keytable type --keyboard vt | keytable translate --keyboard vt")]
enum Command {
    Convert(convert::Convert),
    Check(report::Check),
    Diff(report::Diff),
    Show(show::Show),
    Translate(translate::Translate),
    Type(typing::Type),
}

fn main() -> ExitCode {
    oldiron_host::command::main(|command| match command {
        Command::Convert(convert) => convert.run(),
        Command::Check(check) => check.run(),
        Command::Diff(diff) => diff.run(),
        Command::Show(show) => show.run(),
        Command::Translate(translate) => translate.run(),
        Command::Type(typing) => typing.run(),
    })
}
