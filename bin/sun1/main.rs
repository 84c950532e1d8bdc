//! The `sun1` command.

fn main() -> std::process::ExitCode {
    eprintln!("sun1: not written yet");
    std::process::ExitCode::FAILURE
}
