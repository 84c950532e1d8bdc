//! The C preprocessor and the reader of keytable sources.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_fuzz::show;
use oldiron_keytable::{Compiler, Keyboard, Source, Tables};

fuzz_target!(|input: &[u8]| {
    let source = Source { name: "a.c".into(), text: oldiron_text::decode(input).into_owned() };
    // `#include "a.c"` finds the file itself.
    let compiler =
        Compiler::default().headers(|header| Ok((header.name == "a.c").then(|| source.clone())));
    match compiler.compile(&source) {
        Ok((tables, findings)) => {
            findings.iter().for_each(show);
            tables.keyboards().iter().flat_map(Keyboard::check).for_each(show);
            show(tables.to_c(tables.dialect()));
            Tables::from_json(&tables.to_json()).expect("what we write must load");
        }
        Err(error) => show(error),
    }
});
