//! The steps that instructions are made of.

use crate::cpu::Cpu;
use crate::flags::Flags;
use crate::instruction::{Instruction, Opcode, Size, System};

/// The instruction cannot go on. The engine knows why, and what to do about it.
pub(crate) struct Abort;

pub(crate) type Step<T = ()> = Result<T, Abort>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    Data,
    Program,
}

/// Which word of a long operand is written first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    HighFirst,
    LowFirst,
}

/// Runs one instruction's steps. Registers are numbered from 0 for D0 to 15 for A7.
pub(crate) trait Engine {
    fn cpu(&self) -> &Cpu;

    /// Sets a register when no operand access is left to fail.
    fn set(&mut self, register: usize, value: u32);

    /// Sets an address register ahead of an access that may fail, at most twice an instruction.
    fn set_early(&mut self, register: usize, value: u32);

    fn flags(&mut self) -> &mut Flags;

    fn idle(&mut self, clocks: u32);

    /// The address of the word in IRC.
    fn pc(&self) -> u32;

    /// Takes the word in IRC and fetches nothing in its place, as instructions that jump do.
    fn take(&mut self) -> u16;

    /// Fetches the word at [`Engine::pc`] into IRC.
    fn refill(&mut self) -> Step;

    /// Takes the next opcode from IRC and fetches the word after it.
    fn prefetch(&mut self) -> Step;

    /// Sets the PC that a fault would stack. The microcode copies it from the prefetch address only
    /// at some of its steps, so it lies some way into or beyond the instruction.
    fn latch_pc(&mut self, pc: u32);

    /// Fetches the word at `target` into IRC.
    fn redirect(&mut self, target: u32) -> Step;

    fn read(&mut self, size: Size, address: u32, space: Space) -> Step<u32>;

    fn write(&mut self, size: Size, address: u32, value: u32, order: Order) -> Step;

    /// Announces accesses to `length` bytes by an instruction that could not be undone midway.
    fn reserve(&mut self, address: u32, length: u32, space: Space, write: bool) -> Step;

    fn zero_divide(&mut self) -> Step;

    fn system(&mut self, operation: System, instruction: Instruction, opcode: Opcode) -> Step;

    #[inline(always)]
    fn get(&self, register: usize) -> u32 {
        self.cpu().registers[register & 15]
    }

    /// Replaces the low `size` of a data register.
    #[inline(always)]
    fn set_low(&mut self, register: usize, size: Size, value: u32) {
        self.set(register, self.get(register) & !size.mask() | value & size.mask());
    }

    /// Takes an extension word.
    #[inline(always)]
    fn extension(&mut self) -> Step<u16> {
        let word = self.take();
        self.refill()?;
        Ok(word)
    }

    /// Fills the queue from `target`.
    #[inline(always)]
    fn jump(&mut self, target: u32) -> Step {
        self.redirect(target)?;
        self.prefetch()
    }
}
