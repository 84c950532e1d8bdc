//! The `srec` command.

fn main() -> std::process::ExitCode {
    eprintln!("srec: not written yet");
    std::process::ExitCode::FAILURE
}
