//! The Multibus and the boards on it (manual 2.1).
//!
//! A word keeps its value on the way, so a byte-wide device's register *n* is at address *n* XOR 1.
//!
//! Known inaccuracies: there are no wait states, and DMA takes no cycles from the processor.

mod cwc;
pub(crate) mod drive;
pub(crate) mod ethernet;
pub(crate) mod graphics;
pub(crate) mod smd2180;

use oldiron_m68k::{Cycle, Width};

use crate::config::{Config, Model};
use cwc::Cwc;
use drive::{Drives, Medium};
use ethernet::Ethernet;
use graphics::Graphics;
use smd2180::Smd2180;

pub(crate) const SIZE: u32 = 0x10_0000;

/// The level of both disk controllers.
const DISK_LEVEL: u8 = 2;

/// How a board answered a cycle.
pub(crate) struct Answer {
    pub data: u16,
    /// The cycle did more than look.
    pub changed_state: bool,
    /// It may have changed an interrupt or the time of an event.
    pub changed_plans: bool,
}

pub(crate) struct Multibus {
    pub ram_size: u32,
    pub graphics: Option<Graphics>,
    graphics_address: u32,
    pub drives: Drives,
    smd2180: Option<Smd2180>,
    cwc: Option<Cwc>,
    pub ethernet: Option<Ethernet>,
}

impl Multibus {
    pub(crate) fn new(config: &Config, media: Vec<Box<dyn Medium>>) -> Self {
        let cpu_hz = config.model.cpu_hz();
        let has_disks = |model| config.model == model && !media.is_empty();
        Self {
            ram_size: config.multibus_memory,
            graphics: config.graphics.map(|_| Graphics::new(cpu_hz)),
            graphics_address: config.graphics.unwrap_or(SIZE),
            smd2180: has_disks(Model::Sun1).then(|| Smd2180::new(config.drive, cpu_hz)),
            cwc: has_disks(Model::Callan).then(|| Cwc::new(cpu_hz)),
            ethernet: config.ethernet.map(|host| Ethernet::new(host, cpu_hz)),
            drives: Drives::new(media),
        }
    }

    /// The same RAM, and no other board.
    pub(crate) fn bare_copy(&self) -> Self {
        let drives = Drives::new(Vec::new());
        Self { graphics: None, drives, smd2180: None, cwc: None, ethernet: None, ..*self }
    }

    /// The INIT line.
    pub(crate) fn init(&mut self) {
        self.graphics.iter_mut().for_each(Graphics::init);
        self.smd2180.iter_mut().for_each(Smd2180::init);
        self.cwc.iter_mut().for_each(Cwc::init);
        self.ethernet.iter_mut().for_each(Ethernet::init);
    }

    /// For the boot command: reads a block through the SMD 2180 at 0x40, whose units are 0 to 3.
    pub(crate) fn read_block(
        &mut self,
        unit: u32,
        number: u64,
        block: &mut [u8; drive::SECTOR],
        memory: &mut [u8],
    ) -> Result<(), String> {
        let controller = self.smd2180.as_mut().filter(|_| unit < 4);
        let controller =
            controller.ok_or_else(|| format!("there is no disk controller for unit {unit}"))?;
        controller.read_block(
            unit,
            number,
            block,
            &mut memory[..self.ram_size as usize],
            &mut self.drives,
        )
    }

    pub(crate) fn graphics_address(&self) -> Option<u32> {
        self.graphics.as_ref().and(Some(self.graphics_address))
    }

    pub(crate) fn is_graphics(&self, address: u32) -> bool {
        (address % SIZE).wrapping_sub(self.graphics_address) < graphics::SPAN
    }

    /// Where in Multibus RAM `address` is. The graphics board hides any RAM under it.
    pub(crate) fn ram_offset(&self, address: u32) -> Option<usize> {
        (address % SIZE < self.ram_size && !self.is_graphics(address))
            .then_some((address % SIZE) as usize)
    }

    /// A cycle in memory space that RAM does not answer.
    pub(crate) fn memory_cycle(&mut self, cycle: Cycle, data: Option<u16>) -> Option<Answer> {
        let is_selected = self.is_graphics(cycle.address);
        let graphics = self.graphics.as_mut().filter(|_| is_selected)?;
        let changed_plans = graphics::is_auxiliary(cycle.address);
        Some(Answer {
            data: graphics.cycle(cycle.address, data, cycle.clock),
            changed_state: true,
            changed_plans,
        })
    }

    pub(crate) fn io_cycle(
        &mut self,
        cycle: Cycle,
        data: Option<u16>,
        memory: &mut [u8],
    ) -> Option<Answer> {
        let Cycle { address, width, clock, .. } = cycle;
        self.advance(clock, memory);
        let port = address as u16;
        if let Some(ethernet) = self.ethernet.as_mut().filter(|_| port & 0xFF00 == ethernet::BASE) {
            let changed_state = data.is_some() || !ethernet::is_status(port);
            return Some(Answer {
                data: ethernet.cycle(port, data, clock),
                changed_state,
                changed_plans: changed_state,
            });
        }
        let memory = &mut memory[..self.ram_size as usize];
        let mut bytes = data.unwrap_or(0xFFFF).to_be_bytes();
        for port in port..=port | u16::from(width == Width::Word) {
            let (byte, register) = (&mut bytes[usize::from(port & 1)], port ^ 1);
            match (register, data.is_some()) {
                (0x40..0x44, false) => {
                    *byte = self.smd2180.as_ref()?.read(register & 3, &self.drives);
                }
                (0x40..0x44, true) => {
                    self.smd2180.as_mut()?.write(register & 3, *byte, clock, memory);
                }
                (0xA0..0xA8, false) => *byte = self.cwc.as_ref()?.read(register & 7),
                (0xA0..0xA8, true) => self.cwc.as_mut()?.write(register & 7, *byte, clock),
                _ => return None,
            }
        }
        Some(Answer {
            data: u16::from_be_bytes(bytes),
            changed_state: data.is_some(),
            changed_plans: true,
        })
    }

    /// Catches up, and gives the time at which something next happens.
    pub(crate) fn advance(&mut self, now: u64, memory: &mut [u8]) -> u64 {
        let memory = &mut memory[..self.ram_size as usize];
        let events = [
            self.graphics.as_mut().and_then(|board| board.advance(now)),
            self.smd2180.as_mut().and_then(|board| board.advance(now, memory, &mut self.drives)),
            self.cwc.as_mut().and_then(|board| board.advance(now, memory, &mut self.drives)),
            self.ethernet.as_mut().and_then(|board| board.advance(now)),
        ];
        events.iter().fold(u64::MAX, |next, time| next.min(time.unwrap_or(next)))
    }

    /// The highest level asked for. The processor board ignores 5, 6 and 7, which are its own.
    pub(crate) fn interrupt_level(&self) -> u8 {
        let disk = self.smd2180.as_ref().is_some_and(Smd2180::interrupts)
            || self.cwc.as_ref().is_some_and(Cwc::interrupts);
        let levels = [
            self.graphics.as_ref().map_or(0, Graphics::interrupt_level),
            self.ethernet.as_ref().map_or(0, Ethernet::interrupt_level),
            if disk { DISK_LEVEL } else { 0 },
        ];
        levels.into_iter().filter(|&level| level < 5).max().unwrap_or(0)
    }
}
