//! The `dci` command.

fn main() -> std::process::ExitCode {
    eprintln!("dci: not written yet");
    std::process::ExitCode::FAILURE
}
