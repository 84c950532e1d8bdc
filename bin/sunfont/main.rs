//! The `sunfont` command.

fn main() -> std::process::ExitCode {
    eprintln!("sunfont: not written yet");
    std::process::ExitCode::FAILURE
}
