//! Instructions that compute.

use crate::alu;
use crate::cpu::A;
use crate::engine::{Engine, Order, Space, Step};
use crate::instruction::{Binary, Bit, Mode, Opcode, Shift, Size, Unary};
use crate::operand::{self, Operand, stride};

/// `clocks` for a long operand, since the ALU is sixteen bits wide.
#[inline(always)]
fn if_long(size: Size, clocks: u32) -> u32 {
    if size == Size::Long { clocks } else { 0 }
}

#[inline(always)]
fn finish(e: &mut impl Engine, clocks: u32) -> Step {
    e.prefetch()?;
    e.idle(clocks);
    Ok(())
}

/// Applies `source` to `operand`. A long result takes `long_clocks` to reach a data register.
#[inline(always)]
fn apply(
    e: &mut impl Engine,
    kind: Binary,
    (size, mode, register): (Size, Mode, usize),
    source: u32,
    long_clocks: u32,
) -> Step {
    let operand = Operand::read(e, size, mode, register)?;
    let result = alu::binary(kind, size, source, operand.value, e.flags());
    if kind == Binary::Cmp {
        finish(e, if mode == Mode::Data { if_long(size, 2) } else { 0 })
    } else {
        operand.replace(e, result, if_long(size, long_clocks))
    }
}

#[inline(always)]
pub(super) fn to_data(
    e: &mut impl Engine,
    kind: Binary,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    let source = operand::read(e, size, mode, op.y())?;
    apply(e, kind, (size, Mode::Data, op.x()), source, if mode.is_memory() { 2 } else { 4 })
}

#[inline(always)]
pub(super) fn from_data(
    e: &mut impl Engine,
    kind: Binary,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    apply(e, kind, (size, mode, op.y()), e.get(op.x()), 4)
}

#[inline(always)]
pub(super) fn from_immediate(
    e: &mut impl Engine,
    kind: Binary,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    let source = operand::immediate(e, size)?;
    apply(e, kind, (size, mode, op.y()), source, 4)
}

#[inline(always)]
pub(super) fn quick(e: &mut impl Engine, kind: Binary, size: Size, mode: Mode, op: Opcode) -> Step {
    if mode == Mode::Address {
        adjust_address(e, kind, A + op.y(), op.quick(), 4)
    } else {
        apply(e, kind, (size, mode, op.y()), op.quick(), 4)
    }
}

#[inline(always)]
pub(super) fn to_address(
    e: &mut impl Engine,
    kind: Binary,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    let source = size.sign_extend(operand::read(e, size, mode, op.y())?);
    if kind == Binary::Cmp {
        alu::binary(kind, Size::Long, source, e.get(A + op.x()), e.flags());
        return finish(e, 2);
    }
    let clocks = if size == Size::Long && mode.is_memory() { 2 } else { 4 };
    adjust_address(e, kind, A + op.x(), source, clocks)
}

#[inline(always)]
fn adjust_address(e: &mut impl Engine, kind: Binary, an: usize, by: u32, clocks: u32) -> Step {
    let by = if kind == Binary::Add { by } else { by.wrapping_neg() };
    e.set(an, e.get(an).wrapping_add(by));
    finish(e, clocks)
}

#[inline(always)]
pub(super) fn multiprecision(
    e: &mut impl Engine,
    kind: Binary,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    if mode == Mode::Data {
        let result = alu::binary(kind, size, e.get(op.y()), e.get(op.x()), e.flags());
        e.set_low(op.x(), size, result);
        let is_decimal = matches!(kind, Binary::Abcd | Binary::Sbcd);
        return finish(e, if is_decimal { 2 } else { if_long(size, 4) });
    }
    e.idle(2);
    e.latch_pc(e.pc().wrapping_add(2));
    let source = read_downwards(e, size, A + op.y())?;
    let destination = read_downwards(e, size, A + op.x())?;
    let result = alu::binary(kind, size, source, destination, e.flags());
    let address = e.get(A + op.x());
    if size == Size::Long {
        e.reserve(address, 4, Space::Data, true)?;
        e.write(Size::Word, address.wrapping_add(2), result, Order::LowFirst)?;
        e.prefetch()?;
        e.write(Size::Word, address, result >> 16, Order::LowFirst)
    } else {
        e.prefetch()?;
        e.write(size, address, result, Order::LowFirst)
    }
}

/// `-(An)`, taking the low word of a long first.
#[inline(always)]
fn read_downwards(e: &mut impl Engine, size: Size, an: usize) -> Step<u32> {
    let address = e.get(an).wrapping_sub(stride(size, an));
    if size == Size::Long {
        let low = e.read(Size::Word, address.wrapping_add(2), Space::Data)?;
        e.set_early(an, address);
        Ok(e.read(Size::Word, address, Space::Data)? << 16 | low)
    } else {
        e.set_early(an, address);
        e.read(size, address, Space::Data)
    }
}

#[inline(always)]
pub(super) fn cmpm(e: &mut impl Engine, size: Size, op: Opcode) -> Step {
    let (ay, ax) = (A + op.y(), A + op.x());
    e.latch_pc(e.pc().wrapping_add(2));
    let address = e.get(ay);
    // Ay steps before each word is read, and Ax after both.
    e.set_early(ay, address.wrapping_add(stride(size, ay).min(2)));
    let source = e.read(size, address, Space::Data)?;
    e.set(ay, address.wrapping_add(stride(size, ay)));
    let destination = e.read(size, e.get(ax), Space::Data)?;
    e.set(ax, e.get(ax).wrapping_add(stride(size, ax)));
    alu::binary(Binary::Cmp, size, source, destination, e.flags());
    e.prefetch()
}

#[inline(always)]
pub(super) fn unary(e: &mut impl Engine, kind: Unary, size: Size, mode: Mode, op: Opcode) -> Step {
    let operand = Operand::read(e, size, mode, op.y())?;
    let result = alu::unary(kind, size, operand.value, e.flags());
    operand.replace(e, result, if kind == Unary::Nbcd { 2 } else { if_long(size, 2) })
}

#[inline(always)]
pub(super) fn tst(e: &mut impl Engine, size: Size, mode: Mode, op: Opcode) -> Step {
    let value = operand::read(e, size, mode, op.y())?;
    e.flags().test(size, value);
    e.prefetch()
}

#[inline(always)]
pub(super) fn tas(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let operand = Operand::read(e, Size::Byte, mode, op.y())?;
    e.flags().test(Size::Byte, operand.value);
    if mode == Mode::Data {
        return operand.replace(e, operand.value | 0x80, 0);
    }
    e.idle(2);
    operand.write(e, operand.value | 0x80)?;
    e.prefetch()
}

#[inline(always)]
pub(super) fn multiply(e: &mut impl Engine, signed: bool, mode: Mode, op: Opcode) -> Step {
    let source = operand::read(e, Size::Word, mode, op.y())? as u16;
    let destination = e.get(op.x()) as u16;
    // Each addition costs two clocks; the signed form adds where the multiplier's bits change.
    let (product, additions) = if signed {
        ((i32::from(source as i16) * i32::from(destination as i16)) as u32, source ^ source << 1)
    } else {
        (u32::from(source) * u32::from(destination), source)
    };
    e.flags().test(Size::Long, product);
    e.set(op.x(), product);
    finish(e, 34 + 2 * additions.count_ones())
}

#[inline(always)]
pub(super) fn divide(e: &mut impl Engine, signed: bool, mode: Mode, op: Opcode) -> Step {
    let divisor = operand::read(e, Size::Word, mode, op.y())? as u16;
    let dividend = e.get(op.x());
    if divisor == 0 {
        e.flags().test(Size::Word, if signed { 0 } else { dividend >> 16 });
        return e.zero_divide();
    }
    let division = if signed {
        alu::divide_signed(dividend as i32, divisor as i16)
    } else {
        alu::divide_unsigned(dividend, divisor)
    };
    e.idle(division.clocks);
    if let Some(result) = division.result {
        e.flags().test(Size::Word, result);
        e.set(op.x(), result);
    } else {
        let f = e.flags();
        f.set_n_and_z(true, false);
        (f.v, f.c) = (true, false);
    }
    e.prefetch()
}

#[inline(always)]
pub(super) fn shift_register(
    e: &mut impl Engine,
    kind: Shift,
    size: Size,
    count: Mode,
    op: Opcode,
) -> Step {
    let count = if count == Mode::Data { e.get(op.x()) & 63 } else { op.quick() };
    let result = alu::shift(kind, size, count, e.get(op.y()), e.flags());
    e.set_low(op.y(), size, result);
    finish(e, 2 + if_long(size, 2) + 2 * count)
}

#[inline(always)]
pub(super) fn shift_memory(e: &mut impl Engine, kind: Shift, mode: Mode, op: Opcode) -> Step {
    let operand = Operand::read(e, Size::Word, mode, op.y())?;
    let result = alu::shift(kind, Size::Word, 1, operand.value, e.flags());
    operand.replace(e, result, 0)
}

#[inline(always)]
pub(super) fn dynamic_bit(
    e: &mut impl Engine,
    kind: Bit,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    bit(e, kind, (size, mode, op.y()), e.get(op.x()))
}

#[inline(always)]
pub(super) fn static_bit(
    e: &mut impl Engine,
    kind: Bit,
    size: Size,
    mode: Mode,
    op: Opcode,
) -> Step {
    let number = operand::immediate(e, Size::Word)?;
    bit(e, kind, (size, mode, op.y()), number)
}

#[inline(always)]
fn bit(
    e: &mut impl Engine,
    kind: Bit,
    (size, mode, register): (Size, Mode, usize),
    number: u32,
) -> Step {
    let operand = Operand::read(e, size, mode, register)?;
    let result = alu::bit(kind, size, number, operand.value, e.flags());
    let upper_word = if number & 16 == 0 { 0 } else { 2 };
    match kind {
        Bit::Btst => finish(e, if mode.is_memory() { 0 } else { 2 }),
        Bit::Bclr => operand.replace(e, result, 4 + upper_word),
        Bit::Bchg | Bit::Bset => operand.replace(e, result, 2 + upper_word),
    }
}
