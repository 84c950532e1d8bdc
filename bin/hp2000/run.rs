//! `run` and `boot`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use oldiron_host::command::{Status, usage};
use oldiron_host::files;
use oldiron_host::session::{Options, Session};
use oldiron_hp21xx::Register;

use crate::hardware::{Connections, Hardware};
use crate::media;
use crate::rig::Rig;
use crate::values::address;

#[derive(clap::Args)]
pub struct Run {
    /// Absolute tapes, loaded in this order
    #[arg(value_name = "TAPE", default_value = "-")]
    tapes: Vec<PathBuf>,
    /// Where to start. A tape does not say
    #[arg(long, value_name = "ADDR", value_parser = address, default_value = "100")]
    start: u16,
    #[command(flatten)]
    setup: Setup,
}

#[derive(clap::Args)]
pub struct Boot {
    /// The image for the disc, drum or dp card. It is written to, unless --snapshot is given
    image: PathBuf,
    #[command(flatten)]
    setup: Setup,
}

/// The flags of every command that builds a machine.
#[derive(clap::Args)]
pub struct Setup {
    #[command(flatten)]
    hardware: Hardware,
    #[command(flatten)]
    connections: Connections,
    #[command(flatten)]
    pub options: Options,
}

impl Setup {
    pub fn build(&self) -> Result<Rig> {
        Rig::new(&self.hardware, &self.connections, &self.options)
    }

    fn run(&self, mut rig: Rig) -> Result<Status> {
        let status = Session::new(&self.options, &rig.wiring)?.run(&mut rig)?;
        rig.finish().map(|()| status)
    }
}

impl Run {
    pub fn run(self) -> Result<Status> {
        let mut rig = self.setup.build()?;
        rig.wiring.stdin &= !self.tapes.iter().any(|tape| files::is_standard(tape));
        let cpu = &mut rig.machine.system_mut().cpu;
        self.tapes.iter().try_for_each(|tape| media::load_tape(tape, cpu))?;
        if usize::from(self.start) >= cpu.memory().len() {
            return Err(usage(format!("--start {:o} is beyond the end of core", self.start)));
        }
        cpu.set(Register::P, self.start);
        cpu.start();
        self.setup.run(rig)
    }
}

impl Boot {
    pub fn run(self) -> Result<Status> {
        let mut rig = self.setup.build()?;
        let is_free = |kind: &_| !self.setup.connections.attach.iter().any(|(k, _)| k == kind);
        let kind = rig.machine.system().cards().find(|kind| kind.takes_medium() && is_free(kind));
        let kind = kind.ok_or_else(|| {
            usage("the image needs a card, such as --card tty=11 --card disc=21; or drum, or dp")
        })?;
        rig.attach(kind, &self.image)?;
        let name = self.image.display();
        ensure!(self.image.metadata()?.len() >= 128, "{name}: is too short to hold a boot sector");
        let system = rig.machine.system_mut();
        system.boot(kind)?;
        system.cpu.set(Register::S, 0);
        rig.boot_switches = Some(self.setup.hardware.switches);
        self.setup.run(rig)
    }
}
