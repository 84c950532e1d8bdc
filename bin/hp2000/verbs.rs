//! The verbs that take no emulated time, which every script may use.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Error, Result, anyhow, bail, ensure};
use oldiron_host::files::{self, Content};
use oldiron_host::session::Verb;
use oldiron_hp21xx::{Cpu, Register};
use oldiron_hp2000::{CardKind, Side};
use oldiron_hpdisc::ByteOrder;
use oldiron_text::{escape, octal};

use crate::hardware::{port, range};
use crate::rig::Rig;
use crate::{media, watch};

pub const NAMES: &[&str] = &[
    "attach", "detach", "load", "save", "deposit", "d", "examine", "e", "cpu", "power", "call",
    "hangup",
];

const REGISTERS: [(&str, Register); 6] = [
    ("A", Register::A),
    ("B", Register::B),
    ("P", Register::P),
    ("S", Register::S),
    ("E", Register::E),
    ("O", Register::O),
];

/// A verb's arguments as text.
pub fn words(verb: &Verb) -> Vec<Cow<'_, str>> {
    verb.arguments.iter().map(|word| String::from_utf8_lossy(word)).collect()
}

/// The keys for `text`: each end of a line is one Return.
pub fn keys(text: &[u8]) -> Vec<u8> {
    let mut keys = text.to_vec();
    keys.dedup_by(|next, last| (*last, *next) == (b'\r', b'\n'));
    keys.iter().map(|&key| if key == b'\n' { b'\r' } else { key }).collect()
}

/// The error for a verb whose arguments do not fit its line in `help`.
pub fn misuse(verb: &Verb, help: &str) -> Error {
    let forms = help.lines().filter_map(|line| line.trim().split("  ").next());
    let mut forms = forms.flat_map(|line| line.split(", "));
    let form = forms.find(|form| form.split(' ').next() == Some(&verb.name));
    anyhow!("expected {}", form.unwrap_or("other arguments; `help` lists them"))
}

pub fn side(text: &str) -> Result<Side> {
    match text.to_lowercase().as_str() {
        "system" => Ok(Side::System),
        "comm" | "communications" => Ok(Side::Communications),
        _ => bail!("found `{}`, expected system or comm", escape(text.as_bytes())),
    }
}

pub fn perform(rig: &mut Rig, verb: &Verb) -> Result<()> {
    let words = words(verb);
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    rig.machine.stir();
    match (verb.name.as_str(), &words[..]) {
        ("attach", [card, path]) => rig.attach(card.parse()?, Path::new(path))?,
        ("attach", ["ptr", path, "loop"]) => {
            let tape = files::read(Path::new(path), media::TAPE_LIMIT)?;
            rig.detach(CardKind::Reader)?;
            rig.machine.system_mut().mount_tape(tape, true)?;
        }
        ("attach", ["ptr", "from", "ptp"]) => {
            rig.detach(CardKind::Reader)?;
            rig.reads_punch = true;
        }
        ("detach", [card]) => rig.detach(card.parse()?)?,
        ("load", [path]) => media::load_tape(Path::new(path), cpu(rig)?)?,
        ("save", [path]) => {
            let core = ByteOrder::LowFirst.bytes(cpu(rig)?.memory());
            files::write(Some(Path::new(path)), Content::Binary, &core)?;
        }
        ("deposit" | "d", [place, values @ ..]) if !values.is_empty() => {
            deposit(cpu(rig)?, place, values)?;
        }
        ("examine" | "e", [_, ..]) => {
            for place in words.iter().flat_map(|word| word.split_terminator(',')) {
                examine(cpu(rig)?, place)?.iter().for_each(|line| rig.say(line));
            }
        }
        ("cpu", [name]) => {
            rig.machine.processor(side(name)?)?;
            rig.side = side(name)?;
        }
        ("power", [state @ ("on" | "off"), names @ ..]) => {
            let sides = names.iter().map(|name| side(name)).collect::<Result<Vec<_>>>()?;
            for side in if sides.is_empty() { vec![rig.side] } else { sides } {
                rig.machine.power(side, *state == "on")?;
            }
        }
        ("call" | "hangup", [number]) => {
            let port = port(number).map_err(Error::msg)?;
            ensure!(port.number() < rig.machine.ports(), "this machine has no port {port}");
            rig.machine.set_caller(port, verb.name == "call");
        }
        _ => return Err(misuse(verb, crate::panel::HELP)),
    }
    Ok(())
}

pub fn cpu(rig: &mut Rig) -> Result<&mut Cpu> {
    Ok(&mut rig.machine.processor(rig.side)?.cpu)
}

fn register(text: &str) -> Option<(&'static str, Register)> {
    REGISTERS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text))
}

fn addresses(cpu: &Cpu, text: &str) -> Result<std::ops::RangeInclusive<u16>> {
    let range = range(text).map_err(|error| anyhow!("{error}, or A, B, P, S, E or O"))?;
    fits(cpu, usize::from(*range.end()))?;
    Ok(range)
}

fn fits(cpu: &Cpu, address: usize) -> Result<()> {
    let last = cpu.memory().len() - 1;
    ensure!(address <= last, "found the address {address:05o}, but core ends at {last:05o}");
    Ok(())
}

/// Several words go to consecutive addresses; a range is filled with them.
fn deposit(cpu: &mut Cpu, place: &str, values: &[&str]) -> Result<()> {
    let values = values.iter().map(|text| octal::<u16>(text)).collect::<Result<Vec<_>, _>>()?;
    if let Some((name, register)) = register(place) {
        let largest = match register {
            Register::E | Register::O => 1,
            Register::P => 0o77777,
            _ => u16::MAX,
        };
        ensure!(
            values.len() == 1 && values[0] <= largest,
            "{name} holds one value up to {largest:o}"
        );
        cpu.set(register, values[0]);
        return Ok(());
    }
    let range = addresses(cpu, place)?;
    let count = range.len().max(values.len());
    fits(cpu, usize::from(*range.start()) + count - 1)?;
    for (address, &word) in (*range.start()..).zip(values.iter().cycle().take(count)) {
        cpu.deposit(address, word);
    }
    Ok(())
}

fn examine(cpu: &Cpu, place: &str) -> Result<Vec<String>> {
    let Some((name, register)) = register(place) else {
        return Ok(addresses(cpu, place)?.map(|address| watch::describe(cpu, address)).collect());
    };
    let digits = match register {
        Register::E | Register::O => 1,
        Register::P => 5,
        _ => 6,
    };
    Ok(vec![format!("{name}: {:0digits$o}", cpu.get(register))])
}
