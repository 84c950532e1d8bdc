//! The condition codes.

use crate::instruction::Size;

/// One byte each, since they are written far more often than they are read together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Flags {
    pub v: bool,
    pub c: bool,
    pub n: bool,
    pub z: bool,
    pub x: bool,
}

impl Flags {
    pub(crate) fn from_ccr(ccr: u16) -> Self {
        let bit = |number: u16| ccr >> number & 1 == 1;
        Self { x: bit(4), n: bit(3), z: bit(2), v: bit(1), c: bit(0) }
    }

    pub(crate) fn ccr(self) -> u16 {
        [self.x, self.n, self.z, self.v, self.c].iter().fold(0, |ccr, &on| ccr << 1 | u16::from(on))
    }

    #[inline(always)]
    pub(crate) fn set_nz(&mut self, size: Size, value: u32) {
        let value = size.sign_extend(value) as i32;
        (self.n, self.z) = (value < 0, value == 0);
    }

    /// As MOVE and the logical operations leave them.
    #[inline(always)]
    pub(crate) fn test(&mut self, size: Size, value: u32) {
        self.set_nz(size, value);
        (self.v, self.c) = (false, false);
    }

    /// Whether `condition`, as Bcc, `DBcc` and Scc encode it, holds.
    #[inline(always)]
    pub(crate) fn hold(self, condition: u8) -> bool {
        let odd_one_holds = match condition >> 1 & 7 {
            0 => false,
            1 => self.c | self.z,
            2 => self.c,
            3 => self.z,
            4 => self.v,
            5 => self.n,
            6 => self.n != self.v,
            _ => self.z || self.n != self.v,
        };
        odd_one_holds == (condition & 1 == 1)
    }
}
