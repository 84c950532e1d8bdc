//! Round trips over arbitrary tables, and damaged input.

use oldiron_keytable::{Compiler, Dialect, Entry, Event, Source, Tables, Translator, Typist};
use oldiron_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Map, Value, json};

use crate::DVORAK;

/// One keyboard, with any entries and any of its maps null.
pub fn tables() -> impl Strategy<Value = Tables> {
    let maps = vec(proptest::option::weighted(0.8, vec(any::<u8>(), 128)), 5);
    let strings = vec("[\\x01-\\xff?]{0,9}", 0..=16);
    (maps, any::<[u32; 3]>(), any::<[u8; 2]>(), strings).prop_filter_map(
        "no maps",
        |(maps, masks, abort, strings)| {
            let mut keyboard = json!({"name": "board", "abort": abort,
            "idle_shifts": masks[0], "idle_buckys": masks[1], "toggle_shifts": masks[2]});
            let mut keymaps = Vec::new();
            for (name, map) in ["normal", "shifted", "caps", "control", "up"].into_iter().zip(maps)
            {
                let Some(map) = map else { continue };
                let row =
                    |row: &[u8]| row.iter().map(|&byte| Entry(byte).to_string()).collect::<Value>();
                let rows: Map<_, _> =
                    map.chunks(8).enumerate().map(|(n, r)| ((n * 8).to_string(), row(r))).collect();
                keymaps.push(json!({"name": name, "entries": rows}));
                keyboard[name] = name.into();
            }
            let file = json!({"version": 1, "dialect": "sunos", "keymaps": keymaps,
            "keyboards": [keyboard], "keytables": ["board"], "strings": strings});
            (!keymaps.is_empty()).then(|| Tables::from_json(&file.to_string()).unwrap())
        },
    )
}

fn compile(text: String) -> Result<Tables, oldiron_keytable::Error> {
    Ok(Compiler::default().compile(&Source { name: "test.c".to_owned(), text })?.0)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn c_and_json_read_back(tables in tables()) {
        prop_assert_eq!(&Tables::from_json(&tables.to_json())?, &tables);
        prop_assert_eq!(&compile(tables.to_c(Dialect::SunOs))?, &tables);
        let prom = compile(tables.to_c(Dialect::Prom))?;
        prop_assert_eq!(prom.to_memory(0, Dialect::Prom)?, tables.to_memory(0, Dialect::Prom)?);
    }

    #[test]
    fn memory_reads_back_from_any_address(tables in tables(), half in 0..0x7FFF_0000u32) {
        let again = Tables::from_bare_memory(&tables.to_memory(half * 2, Dialect::SunOs)?)?;
        prop_assert_eq!(tables.diff(&again), []);
    }

    #[test]
    fn a_stroke_sends_its_character(tables in tables()) {
        let keyboard = tables.keyboards().remove(0);
        let typist = Typist::new(&keyboard);
        for (character, codes) in (0..=255).filter_map(|c| Some((c, typist.character(c)?))) {
            let (mut translator, mut events) = (Translator::new(&keyboard), Vec::new());
            for &code in codes {
                translator.feed(code, |event| events.push(event));
            }
            translator.finish(|event| events.push(event));
            events.retain(|event| !matches!(event, Event::Unknown { .. }));
            prop_assert_eq!(events, [Event::Character(character.into())]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_c_is_read_or_refused_with_a_place(edits in vec(
        (any::<Index>(), 0..40usize, select(&["", "(", ")", "{", "}", "'", "\"", "\\", "#", "##", ",", ";",
            "\n#if ", "\n#include ", "\n#define ", "/*", "\u{e9}", "=", "[", "*", "&"][..])), 1..4)
    ) {
        let mut text = std::fs::read_to_string(DVORAK)?;
        for (index, length, insert) in edits {
            let start = text.floor_char_boundary(index.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), insert);
        }
        match compile(text) {
            Ok(tables) => prop_assert_eq!(compile(tables.to_c(tables.dialect()))?.to_hex(), tables.to_hex()),
            Err(error) => prop_assert!(error.to_string().starts_with("test.c:"), "{}", error),
        }
    }
}
