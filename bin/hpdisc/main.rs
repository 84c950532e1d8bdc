//! The `hpdisc` command.

fn main() -> std::process::ExitCode {
    eprintln!("hpdisc: not written yet");
    std::process::ExitCode::FAILURE
}
