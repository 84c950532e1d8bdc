//! The formats, their names and their file name extensions.

use std::fmt;
use std::str::FromStr;

/// A kind of load file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Motorola S-records.
    Srec,
    /// S-records as the Sun monitor takes them: only S2 records and an S8.
    Sun1,
    /// Intel HEX.
    Ihex,
    /// Texas Instruments' TI-TXT.
    TiTxt,
    /// Tektronix hex, with 16-bit addresses.
    Tek,
    /// Extended Tektronix hex.
    TekExtended,
    /// MOS Technology hex.
    Mos,
    /// Verilog's `$readmemh` format.
    Vmem,
    /// HP 2100-series absolute paper tape. [`Image::words`](crate::Image::words) gives its words.
    HpTape,
    /// Raw bytes, with no addresses.
    Bin,
    /// A linked ELF file.
    Elf,
    /// Sun a.out, which is only read.
    Aout,
    /// The b.out of the MIT and Stanford tools, which is only read.
    Bout,
    /// A C array, which is only written.
    C,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Srec,
        Self::Sun1,
        Self::Ihex,
        Self::TiTxt,
        Self::Tek,
        Self::TekExtended,
        Self::Mos,
        Self::Vmem,
        Self::HpTape,
        Self::Bin,
        Self::Elf,
        Self::Aout,
        Self::Bout,
        Self::C,
    ];

    /// The name, other names, the description and the extensions.
    fn facts(self) -> [&'static str; 4] {
        match self {
            Self::Srec => {
                ["srec", "motorola", "Motorola S-records", "srec s19 s28 s37 mot mhx s1 s2 s3 sx"]
            }
            Self::Sun1 => ["sun1", "", "S2 and S8 records for the Sun monitor", "dl"],
            Self::Ihex => ["ihex", "intel hex", "Intel HEX", "hex ihex ihx h86 mcs"],
            Self::TiTxt => ["ti-txt", "titxt", "TI-TXT", "txt titxt"],
            Self::Tek => ["tek", "tektronix", "Tektronix hex", "tek"],
            Self::TekExtended => {
                ["tek-ext", "tekhex xtek", "extended Tektronix hex", "xtek tekhex"]
            }
            Self::Mos => ["mos", "mos-tech", "MOS Technology hex", "mos pap"],
            Self::Vmem => ["vmem", "verilog", "Verilog VMEM", "vmem vmh mem"],
            Self::HpTape => ["hp-abs", "abs hp", "HP absolute tape", "abs abin"],
            Self::Bin => ["bin", "binary raw", "raw binary", "bin rom img"],
            Self::Elf => ["elf", "", "ELF", "elf axf"],
            Self::Aout => ["aout", "a.out", "Sun a.out", "aout"],
            Self::Bout => ["bout", "b.out", "b.out", "bout"],
            Self::C => ["c", "c-array", "C array", "c h"],
        }
    }

    /// What `--from` and `--to` call it.
    pub fn name(self) -> &'static str {
        self.facts()[0]
    }

    /// Other names that are understood.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.facts()[1].split_whitespace()
    }

    /// The format that the extension of `file_name` suggests.
    pub fn from_extension(file_name: &str) -> Option<Self> {
        let extension = file_name.rsplit_once('.')?.1;
        let suggests = |format: &Self| {
            format.facts()[3].split_whitespace().any(|known| known.eq_ignore_ascii_case(extension))
        };
        Self::ALL.iter().copied().find(suggests)
    }

    /// Whether its files are text.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::HpTape | Self::Bin | Self::Elf | Self::Aout | Self::Bout)
    }

    /// Whether it can be read.
    pub fn is_readable(self) -> bool {
        self != Self::C
    }

    /// Whether it can be written.
    pub fn is_writable(self) -> bool {
        !matches!(self, Self::Aout | Self::Bout)
    }

    /// Whether it stores no load address, so that one may be given.
    pub fn takes_base(self) -> bool {
        matches!(self, Self::Bin | Self::Aout | Self::Bout)
    }
}

/// The description, such as `Intel HEX`.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.facts()[2])
    }
}

/// A name that no [`Format`] has.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("found `{0}`, expected one of {names}", names = names())]
pub struct UnknownFormat(String);

fn names() -> String {
    Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(text: &str) -> Result<Self, UnknownFormat> {
        let is_named = |format: &Self| {
            format.aliases().chain([format.name()]).any(|name| name.eq_ignore_ascii_case(text))
        };
        let found = Self::ALL.iter().copied().find(is_named);
        found.ok_or_else(|| UnknownFormat(oldiron_text::escape(text.as_bytes())))
    }
}
