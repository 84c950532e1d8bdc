//! Lists, for each of the 65,536 opcodes, the handler that `direct` compiles for it.
//!
//! Opcodes that differ only in register numbers or small constants decode alike and share the
//! handler of the first of them.

use std::collections::HashMap;
use std::fmt::Write;
use std::{env, fs, path::Path};

#[path = "src/decode.rs"]
mod decode;
#[path = "src/instruction.rs"]
#[expect(dead_code, reason = "only the types are needed here")]
mod instruction;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/decode.rs");
    println!("cargo::rerun-if-changed=src/instruction.rs");
    println!("cargo::rustc-check-cfg=cfg(specialised)");
    // Without the optimiser, each handler would hold the whole instruction set.
    if matches!(env::var("OPT_LEVEL")?.as_str(), "2" | "3") {
        println!("cargo::rustc-cfg=specialised");
    }

    let mut numbers = HashMap::new();
    let mut handlers = String::new();
    let mut table = Vec::new();
    for opcode in 0..=u16::MAX {
        let next = u16::try_from(numbers.len())?;
        let number = *numbers.entry(decode::decode(opcode)).or_insert(next);
        if number == next {
            writeln!(handlers, "handler::<{opcode:#06x}>,")?;
        }
        table.extend(number.to_le_bytes());
    }
    let folder = env::var("OUT_DIR")?;
    fs::write(Path::new(&folder).join("handlers.rs"), format!("[{handlers}]"))?;
    fs::write(Path::new(&folder).join("handler-numbers"), table)?;
    Ok(())
}
