//! The HP assembler, and both disassemblers.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_fuzz::{choose, show};

fuzz_target!(|input: &[u8]| choose(input, &[hp_source, hp_words, m68k_words]));

fn hp_source(input: &[u8]) {
    match oldiron_hp21xx::assemble(&oldiron_text::decode(input)) {
        Ok(assembly) => _ = (assembly.words().count(), assembly.listing().count()),
        Err(errors) => errors.iter().for_each(show),
    }
}

fn hp_words(input: &[u8]) {
    let Some(words) = input.as_chunks().0.first_chunk() else { return };
    let [address, word, next] = words.map(u16::from_be_bytes);
    _ = oldiron_hp21xx::disassemble(address, word, Some(next));
}

fn m68k_words(input: &[u8]) {
    let Some((address, code)) = input.split_first_chunk() else { return };
    _ = oldiron_m68k::disassemble(u32::from_be_bytes(*address), code);
}
