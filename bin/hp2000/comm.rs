//! `comm`: a script in the places of the system processor and the users.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use oldiron_host::command::Status;
use oldiron_host::files::Output;
use oldiron_host::session::{Action, Verb, read_script};
use oldiron_hp21xx::Time;
use oldiron_hp2000::Side;
use oldiron_hp2000::comm::{Communications, Event, Key, TICK};
use oldiron_hp2000::request::{FromSystem, Port, Request};
use oldiron_text::{escape, octal};
use serde_json::{Value, json};

use crate::decode::request_json;
use crate::hardware::port;
use crate::verbs::{self, misuse, side};

pub const HELP: &str = "Verbs:
  request WORD...               from the system processor, in no time
  type PORT \"TEXT\"              at the port's speed; what is not allowed is lost
  break PORT [SECONDS]          hold BREAK down, for 0.25 s unless told
  call PORT, hangup PORT        ring and give carrier; take it away
  power off|on [system] [comm]  without power, the system processor acknowledges nothing
  wait SECONDS                  up to a day";

const VERBS: &[&str] = &["request", "type", "break", "call", "hangup", "power"];
const USUAL_BREAK: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_hours(24);

#[derive(clap::Args)]
pub struct Comm {
    /// Lines of verbs
    #[arg(default_value = "-")]
    script: PathBuf,
    /// Start each line with the emulated time, in seconds
    #[arg(long)]
    times: bool,
    /// Report as JSON, an object on each line
    #[arg(long)]
    json: bool,
}

struct Bench {
    options: Comm,
    model: Communications,
    ticks: u64,
    system_has_power: bool,
    /// What each terminal has printed since the last report, and when it finished.
    printed: BTreeMap<Port, (Vec<u8>, u64)>,
    output: Output,
}

impl Comm {
    pub fn run(self) -> Result<Status> {
        let actions = read_script(&self.script, VERBS)?;
        let mut bench = Bench {
            options: self,
            model: Communications::default(),
            ticks: 0,
            system_has_power: true,
            printed: BTreeMap::new(),
            output: Output::stdout()?,
        };
        let outcome = actions.into_iter().try_for_each(|(place, action)| {
            bench.act(&action).and_then(|()| bench.flush_printed()).context(place)
        });
        bench.output.finish().and(outcome).map(|()| Status::DONE)
    }
}

fn span(time: Duration) -> Result<Time> {
    ensure!(time <= LONGEST_WAIT, "found {} seconds, expected at most 86400", time.as_secs());
    Ok(time.into())
}

impl Bench {
    fn act(&mut self, action: &Action) -> Result<()> {
        match action {
            Action::Wait(time) => self.pass((span(*time)? + TICK / 2) / TICK),
            Action::Verb(verb) => self.perform(verb).and_then(|()| self.drain()),
            _ => bail!("there is no console here; expected wait or one of {}", VERBS.join(", ")),
        }
    }

    fn perform(&mut self, verb: &Verb) -> Result<()> {
        let words = verbs::words(verb);
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let port = |text: &str| port(text).map_err(Error::msg);
        match (verb.name.as_str(), &words[..]) {
            ("request", [_, ..]) => words.iter().try_for_each(|word| self.request(octal(word)?)),
            ("type", [number, _]) => {
                let port = port(number)?;
                let keys = verbs::keys(&verb.arguments[1]);
                keys.into_iter().try_for_each(|key| self.strike(port, Key::Character(key)))
            }
            ("break", [number]) => self.strike(port(number)?, Key::Break(USUAL_BREAK.into())),
            ("break", [number, seconds]) => {
                let time = seconds.parse().ok().and_then(|s| Duration::try_from_secs_f64(s).ok());
                let time = span(time.ok_or_else(|| misuse(verb, HELP))?)?;
                self.strike(port(number)?, Key::Break(time))
            }
            ("call" | "hangup", [number]) => {
                self.model.set_carrier(port(number)?, verb.name == "call");
                Ok(())
            }
            ("power", [state @ ("on" | "off"), names @ ..]) => {
                let names = if names.is_empty() { &["comm"] } else { names };
                names.iter().try_for_each(|name| side(name).map(|s| self.power(s, *state == "on")))
            }
            _ => Err(misuse(verb, HELP)),
        }
    }

    fn power(&mut self, side: Side, is_on: bool) {
        match (side, is_on) {
            (Side::Communications, true) => self.model.power_on(),
            (Side::Communications, false) => self.model.power_off(),
            // It acknowledges as it restarts, whether or not a request was missed.
            (Side::System, _) => {
                if !std::mem::replace(&mut self.system_has_power, is_on) && is_on {
                    self.model.acknowledge();
                }
            }
        }
    }

    fn request(&mut self, word: u16) -> Result<()> {
        ensure!(self.system_has_power, "the system processor has no power, so it sends nothing");
        let request = Request::<FromSystem>::decode(word)
            .ok_or_else(|| anyhow!("found {word:06o}, expected a subcode from 0 to 21"))?;
        match self.model.request(request) {
            Some(answer) if request.code.is_answered() => {
                let answer = format!("{answer:06o}");
                self.report(&answer, json!({"event": "answer", "word": answer}))?;
            }
            Some(_) => {}
            None => self.lost(request, request_json(request, Side::System))?,
        }
        self.drain()
    }

    fn strike(&mut self, port: Port, key: Key) -> Result<()> {
        let ticks = self.model.strike(port, key);
        self.pass(ticks)
    }

    fn pass(&mut self, ticks: u64) -> Result<()> {
        for _ in 0..ticks {
            self.ticks += 1;
            self.model.tick();
            self.drain()?;
        }
        Ok(())
    }

    fn drain(&mut self) -> Result<()> {
        while let Some(event) = self.model.next_event() {
            match event {
                Event::Request(request) => {
                    let mut json = request_json(request, Side::Communications);
                    if self.system_has_power {
                        json["event"] = "request".into();
                        self.report(request, json)?;
                        self.model.acknowledge();
                    } else {
                        self.lost(request, json)?;
                    }
                }
                Event::Printed(port, character) => {
                    let (text, ends) = self.printed.entry(port).or_default();
                    text.push(character);
                    *ends = self.ticks;
                }
                Event::Answered(port) => self.phone(port, "answered")?,
                Event::Disconnected(port) => self.phone(port, "disconnected")?,
                _ => {}
            }
        }
        Ok(())
    }

    fn lost(&mut self, request: impl Display, mut json: Value) -> Result<()> {
        json["event"] = "lost".into();
        self.report(format_args!("lost: {request}"), json)
    }

    fn phone(&mut self, port: Port, what: &str) -> Result<()> {
        let json = json!({"event": what, "port": port.number()});
        self.report(format_args!("port {port} {what}"), json)
    }

    fn flush_printed(&mut self) -> Result<()> {
        for (port, (text, ends)) in std::mem::take(&mut self.printed) {
            let latin: String = text.iter().copied().map(char::from).collect();
            let json = json!({"event": "printed", "port": port.number(), "text": latin});
            self.write(ends, format_args!("port {port} prints \"{}\"", escape(&text)), json)?;
        }
        Ok(())
    }

    fn report(&mut self, text: impl Display, json: Value) -> Result<()> {
        self.flush_printed()?;
        self.write(self.ticks, text, json)
    }

    fn write(&mut self, ticks: u64, text: impl Display, mut json: Value) -> Result<()> {
        let seconds = Duration::from(TICK * ticks).as_secs_f64();
        if self.options.json {
            json["time"] = ((seconds * 1e3).round() / 1e3).into();
            writeln!(self.output, "{json}")?;
        } else if self.options.times {
            writeln!(self.output, "{seconds:8.3} {text}")?;
        } else {
            writeln!(self.output, "{text}")?;
        }
        Ok(())
    }
}
