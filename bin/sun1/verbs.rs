//! The Sun-1's own script verbs.

use anyhow::{Result, bail, ensure};
use oldiron_host::session::Verb;
use oldiron_sun1::{Buttons, Sun1};
use oldiron_text::{escape, number};

pub const NAMES: [&str; 5] = ["abort", "key", "mouse", "parity", "reset"];

const MOUSE: &str = "expected mouse RIGHT UP [left] [middle] [right]";

pub fn perform(verb: &Verb, sun: &mut Sun1) -> Result<()> {
    let words: Vec<String> = verb.arguments.iter().map(|word| escape(word)).collect();
    match (verb.name.as_str(), &words[..]) {
        ("abort", []) => sun.type_abort(),
        ("reset", []) => sun.reset(),
        ("key", codes @ [_, ..]) => {
            let codes = codes.iter().map(|code| number(code));
            sun.send_key_codes(&codes.collect::<Result<Vec<u8>, _>>()?);
        }
        ("mouse", [right, up, down @ ..]) => {
            sun.move_mouse(distance(right)?, distance(up)?, buttons(down)?);
        }
        ("parity", [address]) => sun.spoil_parity(number(address)?),
        ("key", _) => bail!("expected key CODE..."),
        ("mouse", _) => bail!(MOUSE),
        ("parity", _) => bail!("expected parity ADDRESS"),
        (name, _) => bail!("expected nothing after {name}"),
    }
    Ok(())
}

fn distance(word: &str) -> Result<i32> {
    let size = i32::from(number::<u16>(word.strip_prefix('-').unwrap_or(word))?);
    Ok(if word.starts_with('-') { -size } else { size })
}

fn buttons(down: &[String]) -> Result<Buttons> {
    let names = ["left", "middle", "right"];
    for word in down {
        ensure!(names.contains(&word.as_str()), "found `{word}`, {MOUSE}");
    }
    let [left, middle, right] = names.map(|name| down.iter().any(|word| word == name));
    Ok(Buttons { left, middle, right })
}
