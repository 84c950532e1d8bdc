//! The `v7fs` command.

fn main() -> std::process::ExitCode {
    eprintln!("v7fs: not written yet");
    std::process::ExitCode::FAILURE
}
