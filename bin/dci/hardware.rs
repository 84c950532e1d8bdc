//! The options that set the machine up, and those that say what to keep of its screen.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use oldiron_dci::{CardSetting, Configuration, Machine, Screen};
use oldiron_host::command::usage;
use oldiron_host::files::{self, Content};
use oldiron_text::number;

use crate::report::Report;

#[derive(Args)]
#[command(next_help_heading = "Hardware")]
pub struct Hardware {
    /// A card's slot, its number of CRTs and the first one's equipment number; give it once or
    /// twice [default: 4,16,0 and 5,16,16]
    #[arg(long, value_name = "SLOT,CRTS,FIRST", value_parser = card)]
    card: Vec<CardSetting>,
    /// The address of the Internal Control Bus registers [default: 0xFF0000]
    #[arg(long, value_name = "ADDRESS", value_parser = number::<u32>)]
    icb_base: Option<u32>,
    /// The CRT whose screen is kept [default: the lowest that was used]
    #[arg(long, value_name = "NUMBER", value_parser = number::<u16>)]
    pub crt: Option<u16>,
    /// List each register access, with its time in microseconds [default: on standard output]
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    trace: Option<PathBuf>,
}

fn card(text: &str) -> Result<CardSetting> {
    let [slot, crts, first] = text.split(',').collect::<Vec<_>>()[..] else {
        anyhow::bail!("expected three numbers, such as 4,16,0");
    };
    Ok(CardSetting { slot: number(slot)?, crts: number(crts)?, first: number(first)? })
}

impl Hardware {
    pub fn configuration(&self) -> Result<Configuration> {
        let mut configuration = Configuration::default();
        if !self.card.is_empty() {
            configuration =
                configuration.with_cards(&self.card).map_err(|e| usage(format!("--card: {e}")))?;
        }
        if let Some(base) = self.icb_base {
            configuration =
                configuration.with_icb_base(base).map_err(|e| usage(format!("--icb-base: {e}")))?;
        }
        match self.crt {
            Some(crt) if !configuration.has_crt(crt) => {
                Err(usage(format!("--crt: there is no CRT {crt}")))
            }
            _ => Ok(configuration),
        }
    }

    /// The input file. In `--trace FILE` with no other, FILE is the input and must not be replaced.
    pub fn input(&mut self, named: Option<PathBuf>) -> PathBuf {
        let taken = || Some(std::mem::replace(self.trace.as_mut()?, "-".into()));
        named.or_else(taken).unwrap_or("-".into())
    }

    /// Starts any trace. On standard output it shares `stdout`, to keep the lines in order.
    pub fn start_trace(&self, machine: &mut Machine, stdout: &Report) -> Result<Option<Report>> {
        let Some(path) = &self.trace else { return Ok(None) };
        let trace =
            if files::is_standard(path) { stdout.clone() } else { Report::create(Some(path))? };
        let observer = trace.clone();
        machine.observe(move |access| observer.line(access));
        Ok(Some(trace))
    }
}

#[derive(Args)]
#[command(next_help_heading = "The screen at the end")]
pub struct Keep {
    /// Write it as a colour PNG
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,
    /// Write it as 48 lines of text; - is standard output
    #[arg(long, value_name = "FILE")]
    screen_text: Option<PathBuf>,
}

impl Keep {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [&self.screenshot, &self.screen_text].into_iter().flatten().map(PathBuf::as_path)
    }

    pub fn write(&self, screen: &Screen) -> Result<()> {
        if let Some(path) = &self.screenshot {
            let mut png = Vec::new();
            screen.write_png(&mut png).context("making the picture")?;
            files::write(Some(path), Content::Binary, &png)?;
        }
        if let Some(path) = &self.screen_text {
            let report = Report::create(Some(path))?;
            screen.text().lines().for_each(|line| report.line(line));
            report.finish()?;
        }
        Ok(())
    }
}
