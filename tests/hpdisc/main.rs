//! `hpdisc`, run as a user runs it.

mod conformance;
mod directories;
mod images;
mod limits;
mod programs;
mod tables;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use oldiron_hpdisc::{ByteOrder, basic};

/// Runs `hpdisc` with `arguments`, which are split at blanks, on `input`.
fn run(arguments: &str, input: &[u8]) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hpdisc"));
    command.args(arguments.split(' ')).write_stdin(input).assert()
}

fn text(run: &Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

fn output(arguments: &str, input: &[u8]) -> String {
    text(&run(arguments, input).success())
}

/// A SIMH image of `length` words with each of `parts` at its word.
fn image(length: usize, parts: &[(usize, &[u16])]) -> Vec<u8> {
    let mut words = vec![0; length];
    for (at, part) in parts {
        words[*at..][..part.len()].copy_from_slice(part);
    }
    ByteOrder::LowFirst.bytes(&words)
}

const HELLO: &str = "10  PRINT \"HELLO\"\n20  END \n";

fn hello() -> Vec<u16> {
    basic::tokenise(HELLO).unwrap()
}

/// "007", 1.5 and the end of the file.
const RECORD: [u16; 6] = [0o1003, 0o30060, 0o33400, 0o60000, 2, 0o177777];
