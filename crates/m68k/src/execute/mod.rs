//! The instructions, each as its sequence of bus cycles and idle clocks.

mod arithmetic;
mod branch;
mod movem;
mod movement;
pub(crate) mod system;

use crate::engine::{Engine, Step};
use crate::instruction::{Instruction, Opcode, Operation};

#[inline(always)]
pub(crate) fn execute(e: &mut impl Engine, instruction: Instruction, opcode: Opcode) -> Step {
    let Instruction { operation, size, mode } = instruction;
    match operation {
        Operation::Move(destination) => movement::move_(e, size, mode, destination, opcode),
        Operation::Moveq => movement::moveq(e, opcode),
        Operation::MovemToMemory => movem::to_memory(e, size, mode, opcode),
        Operation::MovemToRegisters => movem::to_registers(e, size, mode, opcode),
        Operation::MovepToMemory => movement::movep_to_memory(e, size, opcode),
        Operation::MovepToRegister => movement::movep_to_register(e, size, opcode),
        Operation::MoveFromSr => movement::move_from_sr(e, mode, opcode),
        Operation::Lea => movement::lea(e, mode, opcode),
        Operation::Pea => movement::pea(e, mode, opcode),
        Operation::Link => movement::link(e, opcode),
        Operation::Unlk => movement::unlk(e, opcode),
        Operation::Exg => movement::exg(e, opcode),
        Operation::Swap => movement::swap(e, opcode),
        Operation::Ext => movement::ext(e, size, opcode),

        Operation::ToData(kind) => arithmetic::to_data(e, kind, size, mode, opcode),
        Operation::ToAddress(kind) => arithmetic::to_address(e, kind, size, mode, opcode),
        Operation::FromData(kind) => arithmetic::from_data(e, kind, size, mode, opcode),
        Operation::FromImmediate(kind) => arithmetic::from_immediate(e, kind, size, mode, opcode),
        Operation::Quick(kind) => arithmetic::quick(e, kind, size, mode, opcode),
        Operation::Multiprecision(kind) => arithmetic::multiprecision(e, kind, size, mode, opcode),
        Operation::Cmpm => arithmetic::cmpm(e, size, opcode),
        Operation::Unary(kind) => arithmetic::unary(e, kind, size, mode, opcode),
        Operation::Tst => arithmetic::tst(e, size, mode, opcode),
        Operation::Tas => arithmetic::tas(e, mode, opcode),
        Operation::Mulu => arithmetic::multiply(e, false, mode, opcode),
        Operation::Muls => arithmetic::multiply(e, true, mode, opcode),
        Operation::Divu => arithmetic::divide(e, false, mode, opcode),
        Operation::Divs => arithmetic::divide(e, true, mode, opcode),
        Operation::ShiftRegister(kind) => arithmetic::shift_register(e, kind, size, mode, opcode),
        Operation::ShiftMemory(kind) => arithmetic::shift_memory(e, kind, mode, opcode),
        Operation::DynamicBit(kind) => arithmetic::dynamic_bit(e, kind, size, mode, opcode),
        Operation::StaticBit(kind) => arithmetic::static_bit(e, kind, size, mode, opcode),

        Operation::Bcc(condition) => branch::bcc(e, condition, size, opcode),
        Operation::Bsr => branch::bsr(e, size, opcode),
        Operation::Dbcc(condition) => branch::dbcc(e, condition, opcode),
        Operation::Scc => branch::scc(e, mode, opcode),
        Operation::Jmp => branch::jmp(e, mode, opcode),
        Operation::Jsr => branch::jsr(e, mode, opcode),
        Operation::Rts => branch::rts(e),
        Operation::Nop => e.prefetch(),

        Operation::System(operation) => e.system(operation, instruction, opcode),
    }
}
