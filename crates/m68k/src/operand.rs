//! Effective addresses.

use crate::cpu::{A, SP};
use crate::engine::{Engine, Order, Space, Step};
use crate::instruction::{Mode, Size};

/// An operand that has been read.
#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub value: u32,
    size: Size,
    mode: Mode,
    register: usize,
    address: u32,
}

impl Operand {
    #[inline(always)]
    pub(crate) fn read(e: &mut impl Engine, size: Size, mode: Mode, register: usize) -> Step<Self> {
        let (value, address) = match mode {
            Mode::Data => (e.get(register), 0),
            Mode::Address => (e.get(A + register), 0),
            Mode::Immediate => (immediate(e, size)?, 0),
            _ => read_memory(e, size, mode, register)?,
        };
        Ok(Self { value, size, mode, register, address })
    }

    /// Ends the instruction by replacing the operand; a data register takes `clocks` more.
    #[inline(always)]
    pub(crate) fn replace(self, e: &mut impl Engine, value: u32, clocks: u32) -> Step {
        e.prefetch()?;
        if self.mode == Mode::Data {
            e.idle(clocks);
            e.set_low(self.register, self.size, value);
            Ok(())
        } else {
            self.write(e, value)
        }
    }

    /// Writes an operand in memory.
    #[inline(always)]
    pub(crate) fn write(self, e: &mut impl Engine, value: u32) -> Step {
        e.write(self.size, self.address, value, Order::LowFirst)
    }
}

#[inline(always)]
pub(crate) fn read(e: &mut impl Engine, size: Size, mode: Mode, register: usize) -> Step<u32> {
    Ok(Operand::read(e, size, mode, register)?.value)
}

/// The value and its address.
#[inline(always)]
fn read_memory(e: &mut impl Engine, size: Size, mode: Mode, register: usize) -> Step<(u32, u32)> {
    let an = A + register;
    let address = match mode {
        Mode::Predecrement => {
            e.idle(2);
            if size != Size::Long {
                e.latch_pc(e.pc().wrapping_add(2));
            }
            e.get(an).wrapping_sub(stride(size, an))
        }
        _ => address(e, mode, register)?,
    };
    let next = address.wrapping_add(stride(size, an));
    match mode {
        Mode::Predecrement => e.set_early(an, address),
        Mode::Postincrement if size != Size::Long => e.set_early(an, next),
        Mode::AbsoluteShort | Mode::AbsoluteLong => e.latch_pc(e.pc()),
        _ => {}
    }
    let value = e.read(size, address, space(mode))?;
    if mode == Mode::Postincrement && size == Size::Long {
        e.set_early(an, next);
    }
    Ok((value, address))
}

#[inline(always)]
pub(crate) fn immediate(e: &mut impl Engine, size: Size) -> Step<u32> {
    let mut value = u32::from(e.extension()?);
    if size == Size::Long {
        value = value << 16 | u32::from(e.extension()?);
    }
    e.latch_pc(e.pc());
    Ok(value)
}

/// How far a step moves an address register. The stack pointer stays even.
#[inline(always)]
pub(crate) fn stride(size: Size, register: usize) -> u32 {
    size.bytes() + u32::from(size == Size::Byte && register == SP)
}

#[inline(always)]
pub(crate) fn space(mode: Mode) -> Space {
    if matches!(mode, Mode::PcDisplacement | Mode::PcIndexed) {
        Space::Program
    } else {
        Space::Data
    }
}

#[inline(always)]
pub(crate) fn is_indexed(mode: Mode) -> bool {
    matches!(mode, Mode::Indexed | Mode::PcIndexed)
}

/// The address that a mode gives, before any step of its register.
#[inline(always)]
pub(crate) fn address(e: &mut impl Engine, mode: Mode, register: usize) -> Step<u32> {
    if matches!(mode, Mode::Indirect | Mode::Postincrement | Mode::Predecrement) {
        return Ok(e.get(A + register));
    }
    if is_indexed(mode) {
        e.idle(2);
    }
    let address = address_without_refill(e, mode, register)?;
    e.refill()?;
    Ok(address)
}

/// The same, leaving IRC empty after the last extension word.
#[inline(always)]
pub(crate) fn address_without_refill(
    e: &mut impl Engine,
    mode: Mode,
    register: usize,
) -> Step<u32> {
    let base = match mode {
        Mode::Indirect => return Ok(e.get(A + register)),
        Mode::AbsoluteLong => return Ok(u32::from(e.extension()?) << 16 | u32::from(e.take())),
        Mode::AbsoluteShort => 0,
        Mode::PcDisplacement | Mode::PcIndexed => e.pc(),
        _ => e.get(A + register),
    };
    let word = u32::from(e.take());
    if !is_indexed(mode) {
        return Ok(base.wrapping_add(Size::Word.sign_extend(word)));
    }
    let index = e.get(word as usize >> 12);
    let index = if word & 0x800 == 0 { Size::Word.sign_extend(index) } else { index };
    Ok(base.wrapping_add(index).wrapping_add(Size::Byte.sign_extend(word)))
}

#[inline(always)]
pub(crate) fn push(e: &mut impl Engine, value: u32) -> Step {
    let sp = e.get(SP).wrapping_sub(4);
    e.set_early(SP, sp);
    e.write(Size::Long, sp, value, Order::HighFirst)
}
