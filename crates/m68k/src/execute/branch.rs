//! Branches, jumps and the other users of conditions.

use crate::cpu::SP;
use crate::engine::{Engine, Space, Step};
use crate::instruction::{Mode, Opcode, Size};
use crate::operand::{self, Operand, push};

#[inline(always)]
fn target(e: &mut impl Engine, size: Size, op: Opcode) -> u32 {
    let base = e.pc();
    let displacement = if size == Size::Byte { op.0 } else { e.take() };
    base.wrapping_add(size.sign_extend(displacement.into()))
}

#[inline(always)]
pub(super) fn bcc(e: &mut impl Engine, condition: u8, size: Size, op: Opcode) -> Step {
    if e.flags().hold(condition) {
        e.idle(2);
        let target = target(e, size, op);
        return e.jump(target);
    }
    e.idle(4);
    if size == Size::Word {
        e.extension()?;
    }
    e.prefetch()
}

#[inline(always)]
pub(super) fn bsr(e: &mut impl Engine, size: Size, op: Opcode) -> Step {
    e.idle(2);
    let target = target(e, size, op);
    push(e, e.pc())?;
    e.latch_pc(target);
    e.jump(target)
}

#[inline(always)]
pub(super) fn dbcc(e: &mut impl Engine, condition: u8, op: Opcode) -> Step {
    if e.flags().hold(condition) {
        e.idle(4);
        e.extension()?;
        return e.prefetch();
    }
    e.idle(2);
    let target = target(e, Size::Word, op);
    let next = e.pc();
    e.latch_pc(next);
    // The target is fetched before the count is known, even when the loop ends.
    e.redirect(target)?;
    let count = e.get(op.y()) as u16;
    if count == 0 {
        e.redirect(next)?;
    }
    e.set_low(op.y(), Size::Word, count.wrapping_sub(1).into());
    e.prefetch()
}

#[inline(always)]
pub(super) fn scc(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let operand = Operand::read(e, Size::Byte, mode, op.y())?;
    let holds = u32::from(e.flags().hold((op.0 >> 8) as u8));
    operand.replace(e, holds * 0xFF, holds * 2)
}

#[inline(always)]
fn jump_address(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step<u32> {
    e.idle(match mode {
        Mode::Indirect | Mode::AbsoluteLong => 0,
        Mode::Indexed | Mode::PcIndexed => 6,
        _ => 2,
    });
    operand::address_without_refill(e, mode, op.y())
}

#[inline(always)]
pub(super) fn jmp(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let target = jump_address(e, mode, op)?;
    e.jump(target)
}

#[inline(always)]
pub(super) fn jsr(e: &mut impl Engine, mode: Mode, op: Opcode) -> Step {
    let target = jump_address(e, mode, op)?;
    let next = e.pc();
    e.latch_pc(next);
    e.redirect(target)?;
    push(e, next)?;
    e.prefetch()
}

#[inline(always)]
pub(super) fn rts(e: &mut impl Engine) -> Step {
    let sp = e.get(SP);
    let target = e.read(Size::Long, sp, Space::Data)?;
    e.set_early(SP, sp.wrapping_add(4));
    e.jump(target)
}
