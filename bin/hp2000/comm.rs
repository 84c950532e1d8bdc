//! `comm`: a script in the places of the system processor and the users.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use oldiron_host::command::Status;
use oldiron_host::files::Output;
use oldiron_host::session::read_script;
use oldiron_hp2000::Side;
use oldiron_hp2000::comm::{Communications, Event, Key, TICK};
use oldiron_hp2000::request::{FromSystem, Port, Request};
use oldiron_text::escape;
use serde_json::{Value, json};

use crate::decode::request_json;
use crate::grammar::Stimulus;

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
        let stimuli =
            read_script(&self.script, Stimulus::NAMES)?.into_iter().map(|(place, action)| {
                Ok((Stimulus::parse(&action).with_context(|| place.clone())?, place))
            });
        let stimuli = stimuli.collect::<Result<Vec<_>>>()?;
        let mut bench = Bench {
            options: self,
            model: Communications::default(),
            ticks: 0,
            system_has_power: true,
            printed: BTreeMap::new(),
            output: Output::stdout()?,
        };
        let outcome = stimuli
            .into_iter()
            .try_for_each(|(stimulus, place)| bench.act(stimulus).context(place));
        bench.output.finish().and(outcome).map(|()| Status::DONE)
    }
}

impl Bench {
    fn act(&mut self, stimulus: Stimulus) -> Result<()> {
        match stimulus {
            Stimulus::Wait(time) => self.pass((time + TICK / 2) / TICK)?,
            Stimulus::Requests(requests) => {
                requests.into_iter().try_for_each(|request| self.request(request))?;
            }
            Stimulus::Type(port, keys) => {
                keys.into_iter().try_for_each(|key| self.strike(port, Key::Character(key)))?;
            }
            Stimulus::Strike(port, key) => self.strike(port, key)?,
            Stimulus::Caller(port, is_there) => self.model.set_carrier(port, is_there),
            Stimulus::Power(is_on, sides) => {
                for side in sides {
                    self.power(side, is_on);
                }
            }
        }
        self.drain()?;
        self.flush_printed()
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

    fn request(&mut self, request: Request<FromSystem>) -> Result<()> {
        ensure!(self.system_has_power, "the system processor has no power, so it sends nothing");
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
