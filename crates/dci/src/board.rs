//! A processor board for running a driver of one's own: a 68000, 16 MiB of RAM, and the cards.
//!
//! Known inaccuracies: D980 gives nothing of the real Master Processor Board but its processor.
//! The clock rate and the interrupt level are ours, and there is no Executive.

use std::fmt;
use std::time::Duration;

use oldiron_loadfile::{Image, ImageError, Overlap};
use oldiron_m68k::{Bus, BusError, Cpu, Cycle, State, Width};

use crate::{Machine, Register, Registers};

const RAM_SIZE: u32 = 1 << 24;
const NANOSECONDS_PER_CLOCK: u64 = 125;
const INTERRUPT_LEVEL: u8 = 4;
/// The clocks between looks at the interrupt line, unless a register is touched sooner.
const SAMPLE_PERIOD: u64 = 400;

const STACK: u32 = 0xF0_0000;
const VECTORS: u32 = 256;
/// A vector that the image leaves unset leads here, plus twice its number. The stack's first
/// return address is the place for vector 0, which no exception uses.
const TRAPS: u32 = RAM_SIZE - 4 * VECTORS;

/// Why a program is not running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It has executed STOP, and no interrupt is due.
    Waiting,
    /// It has returned from its entry point.
    Returned,
    /// It has taken an exception for which it has no handler.
    Unhandled {
        /// The vector's number.
        vector: u8,
        /// The instruction that it had reached.
        pc: u32,
    },
    /// A double fault has halted the processor.
    Halted,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Waiting => write!(f, "the program is waiting for an interrupt"),
            Self::Returned => write!(f, "the program has returned"),
            Self::Unhandled { vector, pc } => {
                write!(f, "exception {vector} at {pc:#X} has no handler")
            }
            Self::Halted => write!(f, "a double fault has halted the processor"),
        }
    }
}

/// The processor and its memory.
pub struct Board {
    cpu: Cpu,
    ram: Vec<u8>,
    /// The bytes that were loaded or written.
    used: Vec<bool>,
    end: Option<Stop>,
}

impl Board {
    /// Loads `image` and readies it to run in supervisor state, from its entry point if that is
    /// not 0, else from its reset vectors, else from its lowest address. It must not be
    /// empty, and must lie below 16 MiB.
    pub fn load(image: &Image) -> Option<Self> {
        let lowest = image.span().filter(|span| span.end <= RAM_SIZE.into())?.start as u32;
        let (ram, used) = (vec![0; RAM_SIZE as usize], vec![false; RAM_SIZE as usize]);
        let mut board = Self { cpu: Cpu::new(), ram, used, end: None };
        let long = |at| Some(u32::from_be_bytes(*image.get(at, 4)?.first_chunk()?));
        (2..VECTORS).for_each(|vector| board.set_trap(4 * vector, vector));
        board.set_trap(STACK - 4, 0);
        for segment in image.segments() {
            let place = segment.address as usize..segment.address as usize + segment.bytes.len();
            board.ram[place.clone()].copy_from_slice(segment.bytes);
            board.used[place].fill(true);
        }
        // A table that reserves a vector with zeros has not set it.
        let unset = (2..VECTORS).filter(|&vector| long(4 * vector) == Some(0) && long(4).is_some());
        unset.for_each(|vector| board.set_trap(4 * vector, vector));
        board.cpu.set_ssp(long(0).filter(|_| long(4).is_some()).unwrap_or(STACK - 4));
        board.cpu.set_pc(image.entry().filter(|&entry| entry != 0).or(long(4)).unwrap_or(lowest));
        Some(board)
    }

    fn set_trap(&mut self, address: u32, vector: u32) {
        self.ram[address as usize..][..4].copy_from_slice(&(TRAPS + 2 * vector).to_be_bytes());
    }

    /// What was loaded or has been written since.
    pub fn memory(&self) -> Result<Image, ImageError> {
        let (mut image, mut address) = (Image::new(), 0);
        for run in self.used.chunk_by(|a, b| a == b) {
            if run[0] {
                image.insert_with(
                    address as u32,
                    &self.ram[address..][..run.len()],
                    Overlap::Last,
                )?;
            }
            address += run.len();
        }
        Ok(image)
    }

    /// Runs until the machine's time is `until`, or until the program stops.
    pub fn run(&mut self, machine: &mut Machine, until: Duration) -> Option<Stop> {
        // The machine's time may have been moved on while the processor waited.
        self.cpu.wait(clocks(machine.now()).saturating_sub(self.cpu.clock()));
        let until = clocks(until);
        while self.end.is_none() && self.cpu.clock() < until {
            let level = machine.interrupt().map_or(0, |_| INTERRUPT_LEVEL);
            self.cpu.set_interrupt_level(level);
            if self.cpu.is_waiting() {
                return Some(Stop::Waiting);
            }
            self.run_slice(machine, until.min(self.cpu.clock() + SAMPLE_PERIOD));
            machine.advance_to(time(self.cpu.clock()));
        }
        self.end
    }

    fn run_slice(&mut self, machine: &mut Machine, until: u64) {
        let mut bus = Wiring { ram: &mut self.ram, used: &mut self.used, machine, touched: false };
        while self.end.is_none() && !bus.touched && self.cpu.clock() < until {
            let pc = self.cpu.pc();
            self.cpu.step(&mut bus);
            self.end = match (self.cpu.pc() % RAM_SIZE).checked_sub(TRAPS) {
                _ if self.cpu.state() == State::Halted => Some(Stop::Halted),
                Some(0) => Some(Stop::Returned),
                Some(offset) => Some(Stop::Unhandled { vector: (offset / 2) as u8, pc }),
                None => None,
            };
        }
    }
}

fn clocks(time: Duration) -> u64 {
    time.as_nanos().div_ceil(NANOSECONDS_PER_CLOCK.into()) as u64
}

fn time(clocks: u64) -> Duration {
    Duration::from_nanos(clocks * NANOSECONDS_PER_CLOCK)
}

/// The cards' registers hide the RAM at their addresses.
struct Wiring<'a> {
    ram: &'a mut [u8],
    used: &'a mut [bool],
    machine: &'a mut Machine,
    /// A register has been accessed, so the interrupt line may have changed.
    touched: bool,
}

impl Wiring<'_> {
    fn register(&mut self, cycle: Cycle) -> Option<Register> {
        let (_, register) = self.machine.decode(cycle.address)?;
        self.machine.advance_to(time(cycle.clock));
        self.touched = true;
        Some(register)
    }
}

impl Bus for Wiring<'_> {
    fn read(&mut self, cycle: Cycle) -> Result<u16, BusError> {
        let at = cycle.address as usize;
        let word = match self.register(cycle) {
            Some(Register::Data(_)) => self.machine.access(cycle.address, None),
            // A byte register has an even address, and so the high half of its word.
            Some(_) => self.machine.access(cycle.address, None) << 8,
            None => u16::from_be_bytes([self.ram[at & !1], self.ram[at | 1]]),
        };
        Ok(match cycle.width {
            Width::Word => word,
            Width::Byte => word.to_be_bytes()[at & 1].into(),
        })
    }

    fn write(&mut self, cycle: Cycle, data: u16) -> Result<(), BusError> {
        let (at, word) = (cycle.address as usize, data.to_be_bytes());
        let bytes = if cycle.width == Width::Word { &word[..] } else { &word[1..] };
        if self.register(cycle).is_none() {
            self.ram[at..][..bytes.len()].copy_from_slice(bytes);
            self.used[at..][..bytes.len()].fill(true);
        } else if at.is_multiple_of(2) {
            self.machine.access(cycle.address, Some(bytes[0]));
        }
        Ok(())
    }

    fn acknowledge(&mut self, _level: u8) -> Option<u8> {
        self.machine.interrupt()
    }
}
