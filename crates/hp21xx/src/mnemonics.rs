//! The instructions' names and codes, for the assembler and the disassembler alike.

pub(crate) const MPY: u16 = 0o100200;
pub(crate) const DIV: u16 = 0o100400;
pub(crate) const DLD: u16 = 0o104200;
pub(crate) const DST: u16 = 0o104400;
pub(crate) const ASL: u16 = 0o100020;
pub(crate) const ASR: u16 = 0o101020;
pub(crate) const LSL: u16 = 0o100040;
pub(crate) const LSR: u16 = 0o101040;
pub(crate) const RRL: u16 = 0o100100;
pub(crate) const RRR: u16 = 0o101100;

/// What follows a mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Nothing,
    /// An address on this page or the base page, and perhaps `,I`.
    Memory,
    /// Any address, in a second word, and perhaps `,I`.
    Pointer,
    /// 1 to 16 places.
    Count,
    /// A select code.
    Flag,
    /// A select code, and perhaps `,C`.
    Device,
    /// Perhaps `C`.
    Overflow,
}

impl Operand {
    /// The bits of the instruction that it fills.
    pub(crate) fn mask(self) -> u16 {
        match self {
            Self::Nothing | Self::Pointer => 0,
            Self::Memory => 0o103777,
            Self::Count => 0o17,
            Self::Flag => 0o77,
            Self::Device => 0o1077,
            Self::Overflow => 0o1000,
        }
    }
}

/// The instructions that stand alone. The disassembler takes the first that fits.
#[rustfmt::skip]
pub(crate) const INSTRUCTIONS: &[(Operand, &[(&str, u16)])] = &[
    (Operand::Nothing, &[("NOP", 0), ("STO", 0o102101), ("CLO", 0o103101), ("SWP", RRR)]),
    (Operand::Memory, &[
        ("AND", 0o010000), ("JSB", 0o014000), ("XOR", 0o020000), ("JMP", 0o024000),
        ("IOR", 0o030000), ("ISZ", 0o034000), ("ADA", 0o040000), ("ADB", 0o044000),
        ("CPA", 0o050000), ("CPB", 0o054000), ("LDA", 0o060000), ("LDB", 0o064000),
        ("STA", 0o070000), ("STB", 0o074000),
    ]),
    (Operand::Pointer, &[("MPY", MPY), ("DIV", DIV), ("DLD", DLD), ("DST", DST)]),
    (Operand::Count, &[
        ("ASL", ASL), ("ASR", ASR), ("LSL", LSL), ("LSR", LSR), ("RRL", RRL), ("RRR", RRR),
    ]),
    (Operand::Overflow, &[("SOC", 0o102201), ("SOS", 0o102301)]),
    (Operand::Flag, &[("STF", 0o102100), ("CLF", 0o103100)]),
    (Operand::Device, &[
        ("HLT", 0o102000), ("SFC", 0o102200), ("SFS", 0o102300), ("MIA", 0o102400),
        ("MIB", 0o106400), ("LIA", 0o102500), ("LIB", 0o106500), ("OTA", 0o102600),
        ("OTB", 0o106600), ("STC", 0o102700), ("CLC", 0o106700),
    ]),
];

/// A micro-instruction: its name for A, its name for B, and its bits. One that concerns neither
/// register has the same name twice.
pub(crate) type Micro = (&'static str, &'static str, u16);

/// A group's own bits, and its fields in the order that they act and must be written.
pub(crate) type Group = (u16, &'static [&'static [Micro]]);

#[rustfmt::skip]
pub(crate) const GROUPS: [Group; 2] = [
    (0o002000, &[
        &[("CLA", "CLB", 0o400), ("CMA", "CMB", 0o1000), ("CCA", "CCB", 0o1400)],
        &[("SEZ", "SEZ", 0o40)],
        &[("CLE", "CLE", 0o100), ("CME", "CME", 0o200), ("CCE", "CCE", 0o300)],
        &[("SSA", "SSB", 0o20)],
        &[("SLA", "SLB", 0o10)],
        &[("INA", "INB", 0o4)],
        &[("SZA", "SZB", 0o2)],
        &[("RSS", "RSS", 0o1)],
    ]),
    (0, &[
        &[
            ("ALS", "BLS", 0o1000), ("ARS", "BRS", 0o1100), ("RAL", "RBL", 0o1200),
            ("RAR", "RBR", 0o1300), ("ALR", "BLR", 0o1400), ("ERA", "ERB", 0o1500),
            ("ELA", "ELB", 0o1600), ("ALF", "BLF", 0o1700),
        ],
        &[("CLE", "CLE", 0o40)],
        &[("SLA", "SLB", 0o10)],
        &[
            ("ALS", "BLS", 0o20), ("ARS", "BRS", 0o21), ("RAL", "RBL", 0o22), ("RAR", "RBR", 0o23),
            ("ALR", "BLR", 0o24), ("ERA", "ERB", 0o25), ("ELA", "ELB", 0o26), ("ALF", "BLF", 0o27),
        ],
    ]),
];

/// The instruction that stands alone under `name`.
pub(crate) fn lookup(name: &str) -> Option<(Operand, u16)> {
    INSTRUCTIONS.iter().find_map(|(operand, names)| {
        names.iter().find(|(known, _)| *known == name).map(|&(_, code)| (*operand, code))
    })
}

/// The word for micro-instructions such as `CLA,INA`. What both groups can do is a shift-rotate.
pub(crate) fn combine(names: &str) -> Option<u16> {
    GROUPS.iter().rev().find_map(|&(bits, fields)| {
        [false, true].into_iter().find_map(|is_b| {
            let mut fields = fields.iter();
            let register = if is_b { crate::B_REGISTER } else { 0 };
            names.split(',').try_fold(bits | register, |word, name| {
                let is_named = |micro: &&Micro| name == if is_b { micro.1 } else { micro.0 };
                fields.find_map(|field| field.iter().find(is_named)).map(|micro| word | micro.2)
            })
        })
    })
}
