//! `sun1 run` and `sun1 boot`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, anyhow};
use clap::Args;
use oldiron_host::command::{Status, note, usage};
use oldiron_host::files;
use oldiron_host::serial::Endpoint;
use oldiron_host::session::{self, Discipline, Session, Wiring};
use oldiron_sun1::{Channel, ConfigError, Console, LoadError, Program, Sun1};
use oldiron_text::number;

use crate::hardware::Hardware;
use crate::source::Source;
use crate::symbols::Symbols;
use crate::trace::Trace;
use crate::window::{self, Window};
use crate::workstation::{SCREEN, Workstation};
use crate::{gdb, network, picture, prom, verbs};

/// Load a program and call it, as the monitor's G command does
///
/// The machine powers on silently with the built-in monitor. The run ends with status 0 when the
/// program returns or makes `trap #14`, and with status 3 and the monitor's message when it takes
/// any other exception. All eight bits pass both ways, with echo off.
#[derive(Args)]
#[command(after_help = "Examples:
  sun1 run hello.srec world
  sun1 run filter.elf < input > output
  sun1 run demo.elf --screenshot demo.png
  gdb-multiarch prog.elf -ex 'target remote | sun1 run prog.elf --gdb -'")]
pub struct Run {
    #[command(flatten)]
    source: Source,

    /// Words for the program, which gets the address of them as one string
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<OsString>,

    /// The address to call [default: the image's entry, or else its lowest address]
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    entry: Option<u32>,

    /// Let the image overwrite the monitor's first 16 KiB
    #[arg(long)]
    force: bool,

    /// Take the exit status from the low byte of D0
    #[arg(long)]
    exit_d0: bool,

    #[command(flatten)]
    common: Common,
}

impl Run {
    pub fn run(mut self) -> Result<Status> {
        let reads_stdin = files::is_standard(&self.source.image);
        if reads_stdin && self.common.gdb == Some(gdb::Address::Stdio) {
            return Err(usage("the image and --gdb cannot both be on standard input"));
        }
        let loaded = self.source.load()?;
        let mut program = Program::new(loaded.image);
        program.entry = self.entry;
        program.bss = loaded.bss;
        program.force = self.force;
        program.arguments = self.arguments.join(" ".as_ref()).into_encoded_bytes();

        let mut workstation = self.common.build(None, Symbols::new(loaded.symbols))?;
        workstation.exit_with_d0 = self.exit_d0;
        workstation.sun.load(program).map_err(|error| {
            let hint = match error {
                LoadError::Reserved(_) => "; link it at 0x4000 or above, or use --force",
                LoadError::OutsideMemory { .. } => "; see --memory and --multibus-memory",
                _ => "",
            };
            anyhow!("{}: {error}{hint}", files::name(&self.source.image))
        })?;
        self.common.operate(workstation, Discipline::Program, !reads_stdin)
    }
}

/// Power on, into the built-in ROM monitor or a real PROM
///
/// The monitor's commands are A and D (registers), R (SS, US, SR, PC), E and O (words and bytes),
/// M and P (segment and page maps), G (call), C (continue), Z (breakpoint), B (boot), L and S
/// (download), U (UARTs and console) and K (reset). LF is typed as Return.
#[derive(Args)]
#[command(after_help = "Examples:
  sun1 boot --window
  printf 'e 200000\\nq\\n' | sun1 boot
  sun1 boot --serial-b tcp:4001
  sun1 boot --board callan --prom callan3.bin,callan1.bin")]
pub struct Boot {
    /// The first PROM pair, as EVEN,ODD or one joined file. It replaces the built-in monitor
    #[arg(long, value_name = "EVEN,ODD")]
    prom: Option<String>,

    /// The second PROM pair, at 0x400000
    #[arg(long, value_name = "EVEN,ODD", requires = "prom")]
    prom2: Option<String>,

    #[command(flatten)]
    common: Common,
}

impl Boot {
    pub fn run(mut self) -> Result<Status> {
        let second = self.prom2.as_deref().map(prom::read).transpose()?.unwrap_or_default();
        let proms =
            self.prom.as_deref().map(prom::read_first).transpose()?.map(|first| [first, second]);
        let workstation = self.common.build(proms, Symbols::default())?;
        self.common.operate(workstation, Discipline::System, true)
    }
}

#[derive(Args)]
struct Common {
    /// Where UART A goes: stdio, <file:PATH>, tcp:[HOST:]PORT, telnet:[HOST:]PORT, pty,
    /// xp:DIR/NAME (a line of xpmux), or a device
    #[arg(long, value_name = "ENDPOINT", help_heading = "Lines")]
    serial_a: Option<Endpoint>,

    /// Where UART B goes [default: nowhere]
    #[arg(long, value_name = "ENDPOINT", help_heading = "Lines")]
    serial_b: Option<Endpoint>,

    /// Wait for gdb on this loopback port, or with - talk to it on standard input and output
    #[arg(long, value_name = "PORT", help_heading = "Debugging")]
    gdb: Option<gdb::Address>,

    /// Write each instruction that is run to a file
    #[arg(long, value_name = "FILE", help_heading = "Debugging")]
    trace: Option<PathBuf>,

    /// Report cycles and speed on standard error at the end
    #[arg(long, help_heading = "Debugging")]
    stats: bool,

    #[command(flatten)]
    network: network::Options,

    #[command(flatten)]
    hardware: Hardware,

    #[command(flatten)]
    picture: picture::Options,

    #[command(flatten)]
    window: window::Options,

    #[command(flatten)]
    session: session::Options,
}

impl Common {
    fn console(&self) -> Console {
        self.hardware.console(self.window.window)
    }

    fn build(&mut self, proms: Option<[Vec<u8>; 2]>, symbols: Symbols) -> Result<Workstation> {
        let mut config = self.hardware.config()?;
        if config.graphics.is_none() && (self.picture.is_wanted() || self.window.window) {
            return Err(usage(
                "this machine has no graphics board; fit one with --graphics 0xC0000",
            ));
        }
        if proms.is_some() && self.picture.wants_text() {
            return Err(usage(
                "--screen-text needs the built-in monitor's terminal; use --screenshot",
            ));
        }
        self.picture.check()?;
        let network = self.network.open()?;
        (config.proms, config.console) = (proms, self.console());
        config.ethernet = network.as_ref().map(network::Network::host);
        if self.network.is_shared() {
            // Machines that talk to each other must agree about time.
            self.session.speed.get_or_insert(1.0);
        }
        let sun = Sun1::new(config).map_err(|error| match error {
            ConfigError::Setting(_) => usage(error),
            _ => error.into(),
        })?;
        let mut workstation = Workstation::new(sun, symbols);
        workstation.network = network;
        workstation.trace = self.trace.as_deref().map(Trace::create).transpose()?;
        workstation.window = self.window.window.then(|| Window::open(&self.window)).transpose()?;
        Ok(workstation)
    }

    fn wiring(&self, discipline: Discipline, stdin_is_free: bool) -> Result<Wiring> {
        let mut wiring = Wiring::new(discipline);
        let uarts = [(Channel::A, &self.serial_a), (Channel::B, &self.serial_b)];
        for (channel, endpoint) in uarts {
            match endpoint {
                Some(Endpoint::Stdio) if wiring.printed.is_some() => {
                    return Err(usage("only one UART can be on stdio"));
                }
                Some(Endpoint::Stdio) => wiring.printed = Some(channel as usize),
                Some(endpoint) => wiring.endpoints.push((
                    channel as usize..channel as usize + 1,
                    format!("UART {channel:?}"),
                    endpoint.clone(),
                )),
                None => {}
            }
        }
        let printed = *wiring.printed.get_or_insert(Channel::A as usize);
        wiring.console = if self.console() == Console::Screen { SCREEN } else { printed };
        wiring.verbs = verbs::NAMES.to_vec();
        let gdb_has_stdio = self.gdb == Some(gdb::Address::Stdio);
        // With a window, keys come from there, and the terminal keeps its Ctrl-C.
        let window_types = self.window.window
            && wiring.console == SCREEN
            && std::io::IsTerminal::is_terminal(&std::io::stdin());
        wiring.stdin = stdin_is_free && !gdb_has_stdio && !window_types;
        wiring.stdout = !gdb_has_stdio;
        wiring.attended = self.window.window;
        Ok(wiring)
    }

    fn operate(
        &self,
        mut workstation: Workstation,
        discipline: Discipline,
        stdin_is_free: bool,
    ) -> Result<Status> {
        let wiring = self.wiring(discipline, stdin_is_free)?;
        for (channel, endpoint) in [(Channel::A, &self.serial_a), (Channel::B, &self.serial_b)] {
            workstation
                .sun
                .set_carrier(channel, !matches!(endpoint, Some(Endpoint::Listener { .. })));
        }
        let debugger = self.gdb.map(gdb::Link::open).transpose()?;
        let (session, start) = (Session::new(&self.session, &wiring)?, Instant::now());
        let status = match debugger {
            Some(link) => gdb::serve(link, session, &mut workstation)?,
            None => session.run(&mut workstation)?,
        };
        if self.stats {
            let (emulated, real) =
                (workstation.sun.now().as_secs_f64(), start.elapsed().as_secs_f64());
            note(format_args!(
                "{} cycles, {emulated:.6} s emulated",
                workstation.sun.cpu().clock()
            ));
            note(format_args!("{real:.3} s elapsed, {:.1} times real speed", emulated / real));
        }
        self.picture.save(workstation.sun.screen(), workstation.sun.screen_text())?;
        workstation.finish()?;
        Ok(status)
    }
}
