//! The `keytable` command.

fn main() -> std::process::ExitCode {
    eprintln!("keytable: not written yet");
    std::process::ExitCode::FAILURE
}
