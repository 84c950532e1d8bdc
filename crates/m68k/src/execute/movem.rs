//! MOVEM.

use crate::cpu::A;
use crate::engine::{Engine, Order, Space, Step};
use crate::instruction::{Mode, Opcode, Size};
use crate::operand;

/// The numbers of the bits that are set in a register mask, lowest first.
struct Bits(u16);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let number = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(number)
    }
}

/// The mask, the address, and the bytes that the registers fill.
#[inline(always)]
fn start(e: &mut impl Engine, size: Size, mode: Mode, op: Opcode) -> Step<(Bits, u32, u32)> {
    let mask = e.extension()?;
    let address = operand::address(e, mode, op.y())?;
    e.latch_pc(e.pc().wrapping_add(2));
    Ok((Bits(mask), address, mask.count_ones() * size.bytes()))
}

#[inline(always)]
pub(super) fn to_memory(e: &mut impl Engine, size: Size, mode: Mode, op: Opcode) -> Step {
    let (bits, mut address, length) = start(e, size, mode, op)?;
    if mode == Mode::Predecrement {
        e.reserve(address.wrapping_sub(length), length, Space::Data, true)?;
        for bit in bits {
            address = address.wrapping_sub(size.bytes());
            e.write(size, address, e.get(15 - bit), Order::LowFirst)?;
        }
        e.set(A + op.y(), address);
    } else {
        e.reserve(address, length, Space::Data, true)?;
        for bit in bits {
            e.write(size, address, e.get(bit), Order::HighFirst)?;
            address = address.wrapping_add(size.bytes());
        }
    }
    e.prefetch()
}

#[inline(always)]
pub(super) fn to_registers(e: &mut impl Engine, size: Size, mode: Mode, op: Opcode) -> Step {
    let (bits, mut address, length) = start(e, size, mode, op)?;
    let space = operand::space(mode);
    e.reserve(address, length + 2, space, false)?;
    for bit in bits {
        let value = e.read(size, address, space)?;
        e.set(bit, size.sign_extend(value));
        address = address.wrapping_add(size.bytes());
    }
    // The chip reads one word too many.
    e.read(Size::Word, address, space)?;
    if mode == Mode::Postincrement {
        e.set(A + op.y(), address);
    }
    e.prefetch()
}
