//! The HP 2114 and 2116 processors, with an assembler and a disassembler.
//!
//! A [`Cpu`] owns its core and the options at select codes 0 to 7. It borrows the interface cards
//! through [`Backplane`]; `()` is an empty cage.
//!
//! ```
//! use oldiron_hp21xx::{Config, Cpu, Register, Stop, Time, assemble};
//!
//! let source = "      ORG 100B\n      LDA =D6\n      MPY =D7\n      HLT 77B\n      END";
//! let mut cpu = Cpu::new(Config::hp2116());
//! for (address, word) in assemble(source).expect("it is sound").words() {
//!     cpu.deposit(address, word);
//! }
//! cpu.set(Register::P, 0o100);
//! cpu.start();
//! assert_eq!(cpu.run(&mut (), Time::millis(1), None), Some(Stop::Halt(0o102077)));
//! assert_eq!(cpu.get(Register::A), 42);
//! assert_eq!(cpu.now(), Time::nanos(24_000));
//! ```

mod asm;
mod backplane;
mod cpu;
mod disasm;
mod mnemonics;
mod time;

pub use asm::{AsmError, Assembly, assemble};
pub use backplane::{Backplane, FlipFlops, Lines, Reply, SelectCode, Signal};
pub use cpu::{Config, Cpu, Model, Monitor, Register, Stop};
pub use disasm::{Instruction, disassemble};
pub use time::Time;

/// The words that 15 address bits reach.
pub const ADDRESS_SPACE: usize = 1 << 15;

const ADDRESS: u16 = 0o077777;
const SIGN: u16 = 0o100000;
const PAGE: u16 = 0o076000;
const OFFSET: u16 = 0o001777;
/// In a memory reference: the operand is on the instruction's own page, not the base page.
const CURRENT_PAGE: u16 = 0o002000;
/// In most instructions: B, not A.
const B_REGISTER: u16 = 0o004000;
/// In an input/output instruction: clear the flag as well.
const CLEAR_FLAG: u16 = 0o001000;
