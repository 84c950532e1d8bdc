//! What an opcode means, apart from its register numbers and small constants.

/// An operation with its size and the addressing mode in the opcode's low six bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instruction {
    pub operation: Operation,
    pub size: Size,
    pub mode: Mode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// MOVE and MOVEA, with the destination's mode.
    Move(Mode),
    Moveq,
    MovemToMemory,
    MovemToRegisters,
    MovepToMemory,
    MovepToRegister,
    Lea,
    Pea,
    Link,
    Unlk,
    Exg,
    Swap,
    Ext,
    /// `<ea>,Dn`
    ToData(Binary),
    /// `<ea>,An`
    ToAddress(Binary),
    /// `Dn,<ea>`
    FromData(Binary),
    /// `#imm,<ea>`
    FromImmediate(Binary),
    /// ADDQ and SUBQ.
    Quick(Binary),
    /// `Dy,Dx` or `-(Ay),-(Ax)`
    Multiprecision(Binary),
    Cmpm,
    Unary(Unary),
    Tst,
    Tas,
    Mulu,
    Muls,
    Divu,
    Divs,
    /// The mode is that of the count: a data register or an immediate.
    ShiftRegister(Shift),
    ShiftMemory(Shift),
    /// The bit number is in a data register.
    DynamicBit(Bit),
    /// The bit number follows the opcode.
    StaticBit(Bit),
    /// With its condition, 0 for BRA. The size is the displacement's.
    Bcc(u8),
    Bsr,
    Dbcc(u8),
    Scc,
    Jmp,
    Jsr,
    Rts,
    Nop,
    MoveFromSr,
    System(System),
}

/// Operations that write the status register or raise exceptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum System {
    /// To SR if the size is a word, to CCR if it is a byte.
    MoveToStatus,
    LogicToStatus(Binary),
    MoveToUsp,
    MoveFromUsp,
    Reset,
    Stop,
    Rte,
    Rtr,
    Trap,
    Trapv,
    Chk,
    LineA,
    LineF,
    Illegal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Cmp,
    And,
    Or,
    Eor,
    Addx,
    Subx,
    Abcd,
    Sbcd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negx,
    Clr,
    Neg,
    Not,
    Nbcd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shift {
    Asr,
    Asl,
    Lsr,
    Lsl,
    Roxr,
    Roxl,
    Ror,
    Rol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bit {
    Btst,
    Bchg,
    Bclr,
    Bset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Size {
    Byte = 1,
    Word = 2,
    Long = 4,
}

impl Size {
    pub(crate) const fn bytes(self) -> u32 {
        self as u32
    }

    pub(crate) const fn bits(self) -> u32 {
        8 * self.bytes()
    }

    pub(crate) const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    pub(crate) const fn sign_extend(self, value: u32) -> u32 {
        let unused = 32 - self.bits();
        ((value << unused) as i32 >> unused) as u32
    }
}

/// The addressing modes, in the order of their encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mode {
    Data,
    Address,
    Indirect,
    Postincrement,
    Predecrement,
    Displacement,
    Indexed,
    AbsoluteShort,
    AbsoluteLong,
    PcDisplacement,
    PcIndexed,
    Immediate,
    /// Mode 7 with a register field above 4.
    Invalid,
}

impl Mode {
    pub(crate) const fn is_memory(self) -> bool {
        !matches!(self, Self::Data | Self::Address | Self::Immediate)
    }
}

/// The register fields of an opcode.
#[derive(Clone, Copy)]
pub(crate) struct Opcode(pub u16);

impl Opcode {
    /// Bits 11-9.
    pub(crate) const fn x(self) -> usize {
        self.0 as usize >> 9 & 7
    }

    /// Bits 2-0.
    pub(crate) const fn y(self) -> usize {
        self.0 as usize & 7
    }

    /// Bits 11-9 as a constant from 1 to 8.
    pub(crate) const fn quick(self) -> u32 {
        ((self.x() as u32).wrapping_sub(1) & 7) + 1
    }
}
