//! Instructions that move data and addresses.

use crate::cpu::{A, SP};
use crate::engine::{Engine, Order, Space, Step};
use crate::instruction::{Mode, Opcode, Size};
use crate::operand::{self, Operand, push, stride};

#[inline(always)]
pub(super) fn move_(e: &mut impl Engine, size: Size, from: Mode, to: Mode, op: Opcode) -> Step {
    let value = operand::read(e, size, from, op.y())?;
    let an = A + op.x();
    e.latch_pc(e.pc().wrapping_add(2));
    match to {
        Mode::Data => {
            e.flags().test(size, value);
            e.set_low(op.x(), size, value);
        }
        Mode::Address => e.set(an, size.sign_extend(value)),
        Mode::Predecrement => {
            let address = e.get(an).wrapping_sub(stride(size, an));
            e.flags().test(size, value);
            e.prefetch()?;
            if size != Size::Long {
                e.set_early(an, address);
            }
            e.write(size, address, value, Order::LowFirst)?;
            e.set(an, address);
            return Ok(());
        }
        // With the bus free, the write goes ahead of the fetch that replaces the address.
        Mode::AbsoluteLong if from.is_memory() => {
            let address = operand::address_without_refill(e, to, op.x())?;
            store(e, size, from, to, address, value)?;
            e.refill()?;
        }
        _ => {
            let address = operand::address(e, to, op.x())?;
            if to == Mode::AbsoluteLong {
                e.latch_pc(e.pc());
            }
            store(e, size, from, to, address, value)?;
            if to == Mode::Postincrement {
                e.set(an, address.wrapping_add(stride(size, an)));
            }
        }
    }
    e.prefetch()
}

/// MOVE's write. A long value passes the ALU a word at a time, so a fault finds the flags half set.
#[inline(always)]
fn store(e: &mut impl Engine, size: Size, from: Mode, to: Mode, address: u32, value: u32) -> Step {
    match (size, from.is_memory(), to) {
        (Size::Long, false, Mode::Indirect | Mode::Postincrement) => {}
        (Size::Long, false, Mode::Displacement | Mode::Indexed) => e.flags().set_nz(size, value),
        (Size::Long, true, Mode::Indirect | Mode::Postincrement | Mode::AbsoluteLong) => {
            e.flags().test(Size::Word, value);
        }
        _ => e.flags().test(size, value),
    }
    e.write(size, address, value, Order::HighFirst)?;
    e.flags().test(size, value);
    Ok(())
}

#[inline(always)]
pub(super) fn moveq(e: &mut impl Engine, op: Opcode) -> Step {
    result(e, op.x(), Size::Long, Size::Byte.sign_extend(op.0.into()))
}

#[inline(always)]
pub(super) fn swap(e: &mut impl Engine, op: Opcode) -> Step {
    result(e, op.y(), Size::Long, e.get(op.y()).rotate_left(16))
}

#[inline(always)]
pub(super) fn ext(e: &mut impl Engine, size: Size, op: Opcode) -> Step {
    let half = if size == Size::Long { Size::Word } else { Size::Byte };
    result(e, op.y(), size, half.sign_extend(e.get(op.y())))
}

#[inline(always)]
fn result(e: &mut impl Engine, register: usize, size: Size, value: u32) -> Step {
    e.flags().test(size, value);
    e.set_low(register, size, value);
    e.prefetch()
}

#[inline(always)]
pub(super) fn exg(e: &mut impl Engine, op: Opcode) -> Step {
    let (x, y) = match op.0 & 0xF8 {
        0x40 => (op.x(), op.y()),
        0x48 => (A + op.x(), A + op.y()),
        _ => (op.x(), A + op.y()),
    };
    let (first, second) = (e.get(x), e.get(y));
    e.set(x, second);
    e.set(y, first);
    e.prefetch()?;
    e.idle(2);
    Ok(())
}

#[inline(always)]
pub(super) fn movep_to_memory(e: &mut impl Engine, size: Size, op: Opcode) -> Step {
    let address = operand::address(e, Mode::Displacement, op.y())?;
    e.reserve(address, 2 * size.bytes(), Space::Data, true)?;
    for index in 0..size.bytes() {
        let byte = e.get(op.x()) >> (size.bits() - 8 * (index + 1));
        e.write(Size::Byte, address.wrapping_add(2 * index), byte, Order::HighFirst)?;
    }
    e.prefetch()
}

#[inline(always)]
pub(super) fn movep_to_register(e: &mut impl Engine, size: Size, op: Opcode) -> Step {
    let address = operand::address(e, Mode::Displacement, op.y())?;
    let mut value = 0;
    for index in 0..size.bytes() {
        value = value << 8 | e.read(Size::Byte, address.wrapping_add(2 * index), Space::Data)?;
    }
    e.set_low(op.x(), size, value);
    e.prefetch()
}

#[inline(always)]
pub(super) fn move_from_sr(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let sr = e.cpu().sr();
    Operand::read(e, Size::Word, mode, op.y())?.replace(e, sr.into(), 2)
}

#[inline(always)]
fn control_address(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step<u32> {
    let address = operand::address(e, mode, op.y())?;
    if operand::is_indexed(mode) {
        e.idle(2);
    }
    Ok(address)
}

#[inline(always)]
pub(super) fn lea(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let address = control_address(e, mode, op)?;
    e.set(A + op.x(), address);
    e.prefetch()
}

#[inline(always)]
pub(super) fn pea(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let address = control_address(e, mode, op)?;
    if matches!(mode, Mode::AbsoluteShort | Mode::AbsoluteLong) {
        e.latch_pc(e.pc());
        push(e, address)?;
        e.prefetch()
    } else {
        e.prefetch()?;
        push(e, address)
    }
}

#[inline(always)]
pub(super) fn link(e: &mut impl Engine, op: Opcode) -> Step {
    let displacement = Size::Word.sign_extend(e.extension()?.into());
    e.latch_pc(e.pc().wrapping_add(2));
    push(e, e.get(A + op.y()))?;
    e.set(A + op.y(), e.get(SP));
    e.set(SP, e.get(SP).wrapping_add(displacement));
    e.prefetch()
}

#[inline(always)]
pub(super) fn unlk(e: &mut impl Engine, op: Opcode) -> Step {
    let frame = e.get(A + op.y());
    e.latch_pc(e.pc().wrapping_add(2));
    let saved = e.read(Size::Long, frame, Space::Data)?;
    e.set(SP, frame.wrapping_add(4));
    e.set(A + op.y(), saved);
    e.prefetch()
}
