//! Arithmetic, with the flags that it leaves. Bits of a result above its size are unspecified.

use crate::flags::Flags;
use crate::instruction::{Binary, Bit, Shift, Size, Unary};

/// `destination OP source`
#[inline(always)]
pub(crate) fn binary(
    kind: Binary,
    size: Size,
    source: u32,
    destination: u32,
    f: &mut Flags,
) -> u32 {
    let logical = |result, f: &mut Flags| {
        f.test(size, result);
        result
    };
    match kind {
        Binary::And => logical(destination & source, f),
        Binary::Or => logical(destination | source, f),
        Binary::Eor => logical(destination ^ source, f),
        Binary::Add | Binary::Sub | Binary::Cmp => {
            // At the top of a 32-bit word, every size carries and overflows alike.
            let unused = 32 - size.bits();
            let (a, b) = (destination << unused, source << unused);
            let (result, carry, overflow) = if kind == Binary::Add {
                (a.wrapping_add(b), a.overflowing_add(b).1, (a as i32).overflowing_add(b as i32).1)
            } else {
                (a.wrapping_sub(b), a < b, (a as i32).overflowing_sub(b as i32).1)
            };
            f.set_nz(Size::Long, result);
            (f.v, f.c) = (overflow, carry);
            if kind != Binary::Cmp {
                f.x = carry;
            }
            result >> unused
        }
        Binary::Addx | Binary::Subx | Binary::Abcd | Binary::Sbcd => {
            let (a, b, x) = (destination & size.mask(), source & size.mask(), u32::from(f.x));
            let (result, carry, overflow) = match kind {
                Binary::Addx => with_extend(size, a, b, x, 1),
                Binary::Subx => with_extend(size, a, b, x, -1),
                Binary::Abcd => add_decimal(a, b, x),
                _ => subtract_decimal(a, b, x),
            };
            // Z describes the whole multiprecision number, so it is only ever cleared.
            let is_zero = f.z() && result & size.mask() == 0;
            f.set_n_and_z((size.sign_extend(result) as i32) < 0, is_zero);
            (f.v, f.c, f.x) = (overflow, carry, carry);
            result
        }
    }
}

/// `a + sign * (b + x)`, its carry and its overflow.
#[inline(always)]
fn with_extend(size: Size, a: u32, b: u32, x: u32, sign: i64) -> (u32, bool, bool) {
    let signed = |value| i64::from(size.sign_extend(value) as i32);
    let sum = i64::from(a) + sign * (i64::from(b) + i64::from(x));
    let signed_sum = signed(a) + sign * (signed(b) + i64::from(x));
    (sum as u32, sum >> size.bits() != 0, signed_sum != signed(sum as u32))
}

/// The chip works in binary and then corrects each digit; V tells how that changed the top bit.
fn add_decimal(a: u32, b: u32, x: u32) -> (u32, bool, bool) {
    let binary = a + b + x;
    let carry = binary > 0x99;
    let low = if (a & 15) + (b & 15) + x > 9 { 6 } else { 0 };
    let result = binary + low + if carry { 0x60 } else { 0 };
    (result, carry, !binary & result & 0x80 != 0)
}

fn subtract_decimal(a: u32, b: u32, x: u32) -> (u32, bool, bool) {
    let binary = a.wrapping_sub(b + x);
    let low = if a & 15 < (b & 15) + x { 6 } else { 0 };
    let result = binary.wrapping_sub(low + if a < b + x { 0x60 } else { 0 });
    (result, a < b + x + low, binary & !result & 0x80 != 0)
}

#[inline(always)]
pub(crate) fn unary(kind: Unary, size: Size, value: u32, f: &mut Flags) -> u32 {
    match kind {
        Unary::Negx => binary(Binary::Subx, size, value, 0, f),
        Unary::Clr => binary(Binary::And, size, value, 0, f),
        Unary::Neg => binary(Binary::Sub, size, value, 0, f),
        Unary::Not => binary(Binary::Eor, size, value, !0, f),
        Unary::Nbcd => binary(Binary::Sbcd, size, value, 0, f),
    }
}

#[inline(always)]
pub(crate) fn bit(kind: Bit, size: Size, number: u32, value: u32, f: &mut Flags) -> u32 {
    let mask = 1 << (number % size.bits());
    f.set_n_and_z(f.n(), value & mask == 0);
    match kind {
        Bit::Btst => value,
        Bit::Bchg => value ^ mask,
        Bit::Bclr => value & !mask,
        Bit::Bset => value | mask,
    }
}

/// Shifts or rotates `value` by `count`, which is below 64.
#[inline(always)]
pub(crate) fn shift(kind: Shift, size: Size, count: u32, value: u32, f: &mut Flags) -> u32 {
    let bits = size.bits();
    let wide = u64::from(value & size.mask());
    let signed = i64::from(size.sign_extend(value) as i32);
    let rotate_left = |value: u64, bits: u32, count: u32| value << count | value >> (bits - count);
    let (result, carry) = match kind {
        Shift::Asl | Shift::Lsl => (wide << count, wide << count >> bits),
        Shift::Asr => ((signed >> count) as u64, (signed << 1 >> count) as u64),
        Shift::Lsr => (wide >> count, wide << 1 >> count),
        Shift::Rol => {
            let result = rotate_left(wide, bits, count % bits);
            (result, result & u64::from(count != 0))
        }
        Shift::Ror => {
            let result = rotate_left(wide, bits, bits - count % bits);
            (result, result >> (bits - 1) & u64::from(count != 0))
        }
        Shift::Roxl | Shift::Roxr => {
            let count = count % (bits + 1);
            let left = if kind == Shift::Roxl { count } else { bits + 1 - count };
            let result = rotate_left(u64::from(f.x) << bits | wide, bits + 1, left);
            (result, result >> bits)
        }
    };
    let result = result as u32;
    f.set_nz(size, result);
    f.c = carry & 1 == 1;
    // The sign changed on the way if shifting back does not restore the value.
    f.v = kind == Shift::Asl && i64::from(size.sign_extend(result) as i32) >> count != signed;
    if count != 0 && !matches!(kind, Shift::Rol | Shift::Ror) {
        f.x = f.c;
    }
    result
}

/// The outcome of a division by something other than zero.
pub(crate) struct Division {
    /// The remainder above the quotient, unless the quotient overflows.
    pub result: Option<u32>,
    /// Clocks before the prefetch. The microcode finds a bit a step, and the steps differ.
    pub clocks: u32,
}

#[inline(always)]
pub(crate) fn divide_unsigned(dividend: u32, divisor: u16) -> Division {
    let divisor = u32::from(divisor);
    if dividend >> 16 >= divisor {
        return Division { result: None, clocks: 6 };
    }
    let (quotient, remainder) = (dividend / divisor, dividend % divisor);
    // A zero in the upper fifteen bits costs four clocks more than the quickest step, a one two.
    let mut clocks = 72 + 4 * 15 - 2 * (quotient >> 1).count_ones();
    if divisor > 0x8000 {
        // The quickest step is one whose partial remainder shifts out a carry.
        let carries = (1..16).filter(|step| (dividend >> (step + 1)) % divisor >= 0x8000);
        clocks -= 2 * carries.count() as u32;
    }
    Division { result: Some(remainder << 16 | quotient), clocks }
}

#[inline(always)]
pub(crate) fn divide_signed(dividend: i32, divisor: i16) -> Division {
    let divisor = i32::from(divisor);
    let start = if dividend < 0 { 14 } else { 12 };
    if dividend.unsigned_abs() >> 16 >= divisor.unsigned_abs() {
        return Division { result: None, clocks: start };
    }
    let (quotient, remainder) = (dividend / divisor, dividend % divisor);
    let signs = match (dividend < 0, divisor < 0) {
        (false, false) => 0,
        (_, true) => 2,
        (true, false) => 4,
    };
    let zeros = 15 - (quotient.unsigned_abs() >> 1).count_ones();
    let result =
        i16::try_from(quotient).ok().map(|q| (remainder as u32) << 16 | u32::from(q as u16));
    Division { result, clocks: start + 104 + signs + 2 * zeros }
}
