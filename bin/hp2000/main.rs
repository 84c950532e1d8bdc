//! The `hp2000` command.

fn main() -> std::process::ExitCode {
    eprintln!("hp2000: not written yet");
    std::process::ExitCode::FAILURE
}
