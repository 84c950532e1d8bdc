//! The `dci` command, run as a user runs it, and the machine under it.
//!
//! Nothing else implements D980. Expected bytes and screens are worked out from its text.

mod card;
mod chains;
mod console;
mod controls;
mod driver;
mod exec;
mod limits;
mod messages;
mod properties;
mod replay;
mod streams;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use oldiron_dci::{Buffers, Configuration, Driver, Machine, Screen};
use oldiron_dcichain::message::{Kind, Request, Response, Vocabulary};
use oldiron_loadfile::{Format, Image, WriteOptions};
use predicates::str::contains;
use serde_json::Value;

/// Runs `dci` with arguments that are separated by spaces.
fn dci(arguments: &str, input: impl AsRef<[u8]>) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dci"));
    command.args(arguments.split(' ')).write_stdin(input.as_ref()).assert()
}

fn bytes(arguments: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
    dci(arguments, input).success().get_output().stdout.clone()
}

fn text(arguments: &str, input: impl AsRef<[u8]>) -> String {
    String::from_utf8(bytes(arguments, input)).unwrap()
}

fn json_lines(assert: &Assert) -> Vec<Value> {
    let values = serde_json::Deserializer::from_slice(&assert.get_output().stdout);
    values.into_iter().map(Result::unwrap).collect()
}

fn refused(arguments: &str, input: impl AsRef<[u8]>, message: &str) {
    dci(arguments, input).code(1).stderr(contains(message));
}

fn unhex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

/// S-records of hexadecimal bytes at addresses.
fn capture(parts: &[(u32, &str)]) -> Vec<u8> {
    let (mut image, mut file) = (Image::new(), Vec::new());
    for (address, hex) in parts {
        image.insert(*address, &unhex(hex)).unwrap();
    }
    oldiron_loadfile::write(&image, &WriteOptions::new(Format::Srec), &mut file).unwrap();
    file
}

/// A descriptor as 4.4.8 draws it, with a usage count of 1.
fn descriptor(next: u32, storage: u32, offset: u16, count: u16, message: u16) -> String {
    format!(
        "{next:08X} DEADBEEF {storage:08X} DEADBEEF {offset:04X} {count:04X} {message:04X} 0001"
    )
}

/// CRT 0 under the driver, without a process for each case.
struct Rig {
    machine: Machine,
    driver: Driver,
    buffers: Buffers,
}

impl Rig {
    fn new(buffers: Buffers) -> Self {
        let mut machine = Machine::new(&Configuration::default());
        let driver = Driver::start(&Configuration::default(), &mut machine);
        Self { machine, driver, buffers }
    }

    fn showing(stream: &[u8]) -> Self {
        let mut rig = Self::new(Buffers::default());
        rig.write(stream, "");
        rig
    }

    fn serve(&mut self, mut request: Request, flags: &str) -> Response {
        let vocabulary = Vocabulary::request(request.kind);
        request.flags = flags.split_whitespace().map(|name| vocabulary.bits(name).unwrap()).sum();
        let response = self.driver.serve(&request, &mut self.machine, &mut self.buffers);
        assert!(response.completion.is_empty(), "{response:?}");
        response
    }

    fn write(&mut self, stream: &[u8], flags: &str) {
        let mut request = Request::new(Kind::Write, 0);
        request.chain = self.buffers.allocate(stream).unwrap();
        self.serve(request, flags);
    }

    fn read(&mut self, count: u16, flags: &str) -> Vec<u8> {
        let mut request = Request::new(Kind::Read, 0);
        request.count = count;
        let chain = self.serve(request, flags).chain;
        self.buffers.contents(chain).unwrap()
    }

    fn screen(&self) -> &Screen {
        self.machine.screen(0).unwrap()
    }

    fn cursor(&self) -> (u8, u8) {
        (self.screen().cursor().x, self.screen().cursor().y)
    }
}
