//! The `xpmux` command.

fn main() -> std::process::ExitCode {
    eprintln!("xpmux: not written yet");
    std::process::ExitCode::FAILURE
}
