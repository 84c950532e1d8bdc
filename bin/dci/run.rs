//! `run`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;
use oldiron_dcichain::Field;
use oldiron_dcichain::message::Kind;
use oldiron_host::command::Status;
use oldiron_loadfile::Image;

use crate::journal::{Journal, Options};
use crate::script::{self, DRIVER_VERBS, Deed, OPERATOR_VERBS, Order, Step};
use crate::system::failure;

/// Run a script of requests and operator's actions
///
/// Requests: status; function FLAG...; read COUNT; field-read [X,Y,LENGTH...]; write "STREAM";
/// write-file FILE; write-back. They take flags by name, `at X Y`, and for reads `into BUFFERS`.
///
/// The operator: type "TEXT"; press CONTROL...; key NUMBER; pen X Y. Faults: hang crt; hang card;
/// unplug; mend. `after SECONDS` before any of these lets it fall within a later request.
///
/// Others: crt NUMBER; down; up; wait SECONDS; expect "TEXT". dci-script(5) has the details.
#[derive(Args)]
#[command(after_help = "Examples:
  dci run session.script --screenshot screen.png
  echo status | dci run - --trace")]
pub struct Run {
    /// The script [default: standard input]
    script: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

impl Run {
    pub fn run(self) -> Result<Status> {
        let mut options = self.options;
        let path = options.hardware.input(self.script);
        let verbs = [OPERATOR_VERBS, DRIVER_VERBS].concat();
        let steps = script::read(&path, &verbs, &options.hardware.configuration()?)?;
        let journal = Journal::open(options, Image::new())?;
        let mut runner = Runner { journal, last_read: None };
        let result =
            steps.iter().try_for_each(|step| runner.take(step).with_context(|| step.place.clone()));
        while let (Ok(()), Some(time)) = (&result, runner.journal.system.machine.next_event()) {
            runner.wait_until(time);
        }
        // The screen is most wanted when an `expect` has failed.
        let status = runner.journal.close();
        result.and(status)
    }
}

struct Runner {
    journal: Journal,
    last_read: Option<Vec<u8>>,
}

impl Runner {
    fn take(&mut self, step: &Step) -> Result<()> {
        let system = &mut self.journal.system;
        match &step.deed {
            Deed::Events(events, delay) => {
                step.happen(&mut system.machine, events, *delay);
                self.journal.take_interrupts();
            }
            Deed::Wait(time) => {
                let end = system.machine.now() + *time;
                self.wait_until(end);
            }
            Deed::Expect(text) => script::expect(system.screen(step.crt)?, text)?,
            Deed::MarkDown(is_down) => system.driver.set_down(step.crt, *is_down),
            Deed::Request(order) => self.request(order, &step.place)?,
        }
        Ok(())
    }

    fn wait_until(&mut self, end: Duration) {
        loop {
            let machine = &mut self.journal.system.machine;
            let next = machine.next_event().filter(|&time| time <= end);
            machine.advance_to(next.unwrap_or(end));
            self.journal.take_interrupts();
            if next.is_none() {
                return;
            }
        }
    }

    /// Plays the requesting task: makes the chains, and releases them when it has its answer.
    fn request(&mut self, order: &Order, place: &str) -> Result<()> {
        let (system, mut request) = (&mut self.journal.system, order.request);
        if request.kind == Kind::Write {
            let data = order.data.as_ref().or(self.last_read.as_ref());
            request.chain =
                system.allocate(data.context("nothing has been read to write back")?)?;
        } else if let Some(count) = order.supplied {
            request.chain = system.buffers.allocate_empty(count).map_err(failure)?;
        }
        if request.kind == Kind::FieldRead {
            let shown = system.screen(request.crt)?.entry_fields();
            let fields = if order.fields.is_empty() { &shown } else { &order.fields };
            request.fields = system.allocate(&Field::pack(fields))?;
        }
        let (response, data) = self.journal.serve(&request, place);
        self.last_read = data.or(self.last_read.take());
        let buffers = &mut self.journal.system.buffers;
        let released =
            [response.chain, request.fields].into_iter().try_for_each(|head| buffers.release(head));
        released.map_err(failure)
    }
}
