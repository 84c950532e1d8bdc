//! Instructions as text, in Motorola's syntax.

use crate::decode::decode;
use crate::instruction::{Binary, Instruction, Mode, Opcode, Operation, Size, System};

const CONDITIONS: [&str; 16] =
    ["t", "f", "hi", "ls", "cc", "cs", "ne", "eq", "vc", "vs", "pl", "mi", "ge", "lt", "gt", "le"];

/// One instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Disassembly {
    /// The mnemonic and its operands.
    pub text: String,
    /// The bytes that it takes.
    pub length: usize,
    /// The last absolute or PC-relative address among its operands, for looking up a symbol.
    pub reference: Option<u32>,
}

/// The instruction at the start of `bytes`, which lie at `address`. `None` if the 68000 has no such
/// instruction, or if it is cut short.
///
/// ```
/// let instruction = oldiron_m68k::disassemble(0x4000, &[0x22, 0xD8]).unwrap();
/// assert_eq!(instruction.text, "move.l  (a0)+,(a1)+");
/// ```
pub fn disassemble(address: u32, bytes: &[u8]) -> Option<Disassembly> {
    let mut reader = Reader { address, bytes, length: 0, reference: None };
    let opcode = reader.word()?;
    let (mnemonic, operands) = reader.instruction(decode(opcode), Opcode(opcode))?;
    let text = format!("{mnemonic:<7} {}", operands.join(",")).trim_end().to_owned();
    Some(Disassembly { text, length: reader.length, reference: reader.reference })
}

struct Reader<'a> {
    address: u32,
    bytes: &'a [u8],
    length: usize,
    reference: Option<u32>,
}

type Parts = (String, Vec<String>);

/// An operation's mnemonic is the name of its variant.
fn name(operation: impl std::fmt::Debug) -> String {
    format!("{operation:?}").to_lowercase()
}

fn sized(stem: &str, size: Size) -> String {
    format!("{stem}.{}", &name(size)[..1])
}

fn register(number: usize) -> String {
    format!("{}{}", if number < 8 { 'd' } else { 'a' }, number % 8)
}

fn unsigned(value: u32) -> String {
    if value < 10 { value.to_string() } else { format!("${value:x}") }
}

fn signed(size: Size, value: u16) -> String {
    let value = size.sign_extend(value.into()) as i32;
    format!("{}{}", if value < 0 { "-" } else { "" }, unsigned(value.unsigned_abs()))
}

fn register_list(mask: u16) -> String {
    let numbers: Vec<usize> = (0..16).filter(|number| mask >> number & 1 == 1).collect();
    let runs = numbers.chunk_by(|&a, &b| b == a + 1 && b != 8).map(|run| match *run {
        [first, .., last] => format!("{}-{}", register(first), register(last)),
        _ => register(run[0]),
    });
    if mask == 0 { "#0".to_owned() } else { runs.collect::<Vec<_>>().join("/") }
}

impl Reader<'_> {
    fn word(&mut self) -> Option<u16> {
        let word = *self.bytes.get(self.length..)?.first_chunk()?;
        self.length += 2;
        Some(u16::from_be_bytes(word))
    }

    fn value(&mut self, size: Size) -> Option<u32> {
        let first = u32::from(self.word()?);
        Some(if size == Size::Long {
            first << 16 | u32::from(self.word()?)
        } else {
            first & size.mask()
        })
    }

    fn refer(&mut self, address: u32) -> String {
        self.reference = Some(address);
        format!("${address:x}")
    }

    fn pc(&self) -> u32 {
        self.address.wrapping_add(self.length as u32)
    }

    fn target(&mut self, size: Size, opcode: Opcode) -> Option<String> {
        let base = self.pc();
        let displacement = if size == Size::Byte { opcode.0 } else { self.word()? };
        Some(self.refer(base.wrapping_add(size.sign_extend(displacement.into()))))
    }

    fn operand(&mut self, size: Size, mode: Mode, number: usize) -> Option<String> {
        let (an, pc) = (register(8 + number), self.pc());
        let index = |word: u16| {
            sized(
                &register(usize::from(word >> 12)),
                if word & 0x800 == 0 { Size::Word } else { Size::Long },
            )
        };
        Some(match mode {
            Mode::Data => register(number),
            Mode::Address => an,
            Mode::Indirect => format!("({an})"),
            Mode::Postincrement => format!("({an})+"),
            Mode::Predecrement => format!("-({an})"),
            Mode::Displacement => format!("{}({an})", signed(Size::Word, self.word()?)),
            Mode::Indexed => self
                .word()
                .map(|word| format!("{}({an},{})", signed(Size::Byte, word), index(word)))?,
            Mode::AbsoluteShort => {
                self.word().map(|word| self.refer(Size::Word.sign_extend(word.into())) + ".w")?
            }
            Mode::AbsoluteLong => {
                self.value(Size::Long).map(|address| self.refer(address) + ".l")?
            }
            Mode::PcDisplacement => self.target(Size::Word, Opcode(0))? + "(pc)",
            Mode::PcIndexed => {
                let word = self.word()?;
                format!(
                    "{}(pc,{})",
                    self.refer(pc.wrapping_add(Size::Byte.sign_extend(word.into()))),
                    index(word)
                )
            }
            Mode::Immediate => format!("#{}", unsigned(self.value(size)?)),
            Mode::Invalid => return None,
        })
    }

    fn instruction(&mut self, instruction: Instruction, op: Opcode) -> Option<Parts> {
        let Instruction { operation, size, mode } = instruction;
        let (dx, ax, dy, ay) =
            (register(op.x()), register(8 + op.x()), register(op.y()), register(8 + op.y()));
        let ea = |reader: &mut Self| reader.operand(size, mode, op.y());
        let quick = format!("#{}", op.quick());
        let branch = |stem: &str| format!("{stem}.{}", if size == Size::Byte { 's' } else { 'w' });
        Some(match operation {
            Operation::Move(to) => {
                let stem = if to == Mode::Address { "movea" } else { "move" };
                (sized(stem, size), vec![ea(self)?, self.operand(size, to, op.x())?])
            }
            Operation::Moveq => {
                (name(operation), vec![format!("#{}", signed(Size::Byte, op.0)), dx])
            }
            Operation::MovemToMemory | Operation::MovemToRegisters => {
                let mask = self.word()?;
                let list = register_list(if mode == Mode::Predecrement {
                    mask.reverse_bits()
                } else {
                    mask
                });
                let to_memory = operation == Operation::MovemToMemory;
                (
                    sized("movem", size),
                    if to_memory { vec![list, ea(self)?] } else { vec![ea(self)?, list] },
                )
            }
            Operation::MovepToMemory => (sized("movep", size), vec![dx, ea(self)?]),
            Operation::MovepToRegister => (sized("movep", size), vec![ea(self)?, dx]),
            Operation::MoveFromSr => (sized("move", size), vec!["sr".to_owned(), ea(self)?]),
            Operation::Lea => (name(operation), vec![ea(self)?, ax]),
            Operation::Pea | Operation::Tas | Operation::Jmp | Operation::Jsr | Operation::Swap => {
                (name(operation), vec![ea(self)?])
            }
            Operation::Link => {
                (name(operation), vec![ay, format!("#{}", signed(size, self.word()?))])
            }
            Operation::Unlk => (name(operation), vec![ay]),
            Operation::Exg => (
                name(operation),
                vec![
                    if op.0 & 0xF8 == 0x48 { ax } else { dx },
                    if op.0 & 8 == 0 { dy } else { ay },
                ],
            ),
            Operation::Ext | Operation::Tst => (sized(&name(operation), size), vec![ea(self)?]),
            Operation::ToData(kind) => (sized(&name(kind), size), vec![ea(self)?, dx]),
            Operation::ToAddress(kind) => (sized(&(name(kind) + "a"), size), vec![ea(self)?, ax]),
            Operation::FromData(kind) => (sized(&name(kind), size), vec![dx, ea(self)?]),
            Operation::FromImmediate(kind) => (
                sized(&(name(kind) + "i"), size),
                vec![self.operand(size, Mode::Immediate, 0)?, ea(self)?],
            ),
            Operation::Quick(kind) => (sized(&(name(kind) + "q"), size), vec![quick, ea(self)?]),
            Operation::Multiprecision(kind) => {
                let mnemonic = if matches!(kind, Binary::Addx | Binary::Subx) {
                    sized(&name(kind), size)
                } else {
                    name(kind)
                };
                (mnemonic, vec![ea(self)?, self.operand(size, mode, op.x())?])
            }
            Operation::Cmpm => {
                (sized("cmpm", size), vec![ea(self)?, self.operand(size, mode, op.x())?])
            }
            Operation::Unary(kind) => (sized(&name(kind), size), vec![ea(self)?]),
            Operation::Mulu | Operation::Muls | Operation::Divu | Operation::Divs => {
                (sized(&name(operation), size), vec![ea(self)?, dx])
            }
            Operation::ShiftRegister(kind) => {
                (sized(&name(kind), size), vec![if mode == Mode::Data { dx } else { quick }, dy])
            }
            Operation::ShiftMemory(kind) => (sized(&name(kind), size), vec![ea(self)?]),
            Operation::DynamicBit(kind) => (name(kind), vec![dx, ea(self)?]),
            Operation::StaticBit(kind) => {
                (name(kind), vec![self.operand(Size::Byte, Mode::Immediate, 0)?, ea(self)?])
            }
            Operation::Bcc(0) => (branch("bra"), vec![self.target(size, op)?]),
            Operation::Bcc(condition) => (
                branch(&format!("b{}", CONDITIONS[usize::from(condition)])),
                vec![self.target(size, op)?],
            ),
            Operation::Bsr => (branch("bsr"), vec![self.target(size, op)?]),
            Operation::Dbcc(condition) => (
                format!("db{}", CONDITIONS[usize::from(condition)]),
                vec![dy, self.target(size, op)?],
            ),
            Operation::Scc => {
                (format!("s{}", CONDITIONS[usize::from(op.0 >> 8 & 15)]), vec![ea(self)?])
            }
            Operation::Rts | Operation::Nop => (name(operation), Vec::new()),
            Operation::System(operation) => self.system(operation, instruction, op)?,
        })
    }

    fn system(
        &mut self,
        operation: System,
        Instruction { size, mode, .. }: Instruction,
        op: Opcode,
    ) -> Option<Parts> {
        let status = if size == Size::Byte { "ccr" } else { "sr" }.to_owned();
        let (usp, ay) = ("usp".to_owned(), register(8 + op.y()));
        Some(match operation {
            System::MoveToStatus => {
                (sized("move", Size::Word), vec![self.operand(Size::Word, mode, op.y())?, status])
            }
            System::LogicToStatus(kind) => {
                (sized(&(name(kind) + "i"), size), vec![self.operand(size, mode, 0)?, status])
            }
            System::MoveToUsp => (sized("move", Size::Long), vec![ay, usp]),
            System::MoveFromUsp => (sized("move", Size::Long), vec![usp, ay]),
            System::Stop => (name(operation), vec![self.operand(size, Mode::Immediate, 0)?]),
            System::Trap => (name(operation), vec![format!("#{}", op.0 & 15)]),
            System::Chk => {
                (sized("chk", size), vec![self.operand(size, mode, op.y())?, register(op.x())])
            }
            System::Reset | System::Rte | System::Rtr | System::Trapv => {
                (name(operation), Vec::new())
            }
            System::Illegal if op.0 == 0x4AFC => (name(operation), Vec::new()),
            System::Illegal | System::LineA | System::LineF => return None,
        })
    }
}
