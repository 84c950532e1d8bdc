//! From words to the assembler's language.

use std::fmt;

use crate::mnemonics::{GROUPS, INSTRUCTIONS, Operand, combine};
use crate::{ADDRESS, B_REGISTER, CLEAR_FLAG, CURRENT_PAGE, OFFSET, PAGE, SIGN};

/// An instruction as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// Such as `LDA 110B,I`. A word that is no instruction is an `OCT`.
    pub text: String,
    /// Its words: 1 or 2.
    pub length: u16,
    /// Whether the assembler makes these very words of the text. Some operations have several codes.
    pub is_exact: bool,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// The instruction `word` at `address`. `next` is the word after it, if there is one.
pub fn disassemble(address: u16, word: u16, next: Option<u16>) -> Instruction {
    let data = || Instruction { text: format!("OCT {word:06o}"), length: 1, is_exact: true };
    standalone(address, word, next).or_else(|| micro(word)).unwrap_or_else(data)
}

fn standalone(address: u16, word: u16, next: Option<u16>) -> Option<Instruction> {
    let (operand, name) = INSTRUCTIONS.iter().find_map(|&(operand, names)| {
        let found = names.iter().find(|&&(_, code)| word & !operand.mask() == code);
        found.map(|&(name, _)| (operand, name))
    })?;
    let suffix = |word: u16, bit: u16, text| if word & bit == 0 { "" } else { text };
    let (mut length, mut is_exact) = (1, true);
    let text = match operand {
        Operand::Nothing => name.to_owned(),
        Operand::Memory => {
            let page = if word & CURRENT_PAGE == 0 { 0 } else { address & PAGE };
            is_exact = word & CURRENT_PAGE == 0 || page != 0;
            format!("{name} {:o}B{}", page | word & OFFSET, suffix(word, SIGN, ",I"))
        }
        Operand::Pointer => {
            length = 2;
            format!("{name} {:o}B{}", next? & ADDRESS, suffix(next?, SIGN, ",I"))
        }
        Operand::Count => format!("{name} {}", (word.wrapping_sub(1) & 0o17) + 1),
        Operand::Flag => format!("{name} {:o}B", word & 0o77),
        Operand::Device => format!("{name} {:o}B{}", word & 0o77, suffix(word, CLEAR_FLAG, ",C")),
        Operand::Overflow => format!("{name}{}", suffix(word, CLEAR_FLAG, " C")),
    };
    Some(Instruction { text, length, is_exact })
}

fn micro(word: u16) -> Option<Instruction> {
    let (_, fields) = GROUPS.iter().find(|(bits, _)| word & 0o172000 == *bits)?;
    let mut names = Vec::new();
    for field in *fields {
        let bits = word & field.iter().fold(0, |mask, micro| mask | micro.2);
        if bits != 0 {
            let &(for_a, for_b, _) = field.iter().find(|micro| micro.2 == bits)?;
            names.push(if word & B_REGISTER == 0 { for_a } else { for_b });
        }
    }
    let text = names.join(",");
    let is_exact = combine(&text)? == word;
    Some(Instruction { text, length: 1, is_exact })
}
