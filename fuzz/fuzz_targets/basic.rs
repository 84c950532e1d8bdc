//! HP BASIC: the tokeniser, the lister, and recovery from loose words.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_fuzz::{choose, show};
use oldiron_hpdisc::basic::{Dialect, Program, tokenise};
use oldiron_hpdisc::{ByteOrder, data, recover};

fuzz_target!(|input: &[u8]| choose(input, &[text, program, loose_words]));

fn text(input: &[u8]) {
    if let Ok(words) = tokenise(&oldiron_text::decode(input)).map_err(show) {
        show(Program::read(&words).listing());
    }
}

fn program(input: &[u8]) {
    let words = ByteOrder::HighFirst.words(input);
    for dialect in [Dialect::F, Dialect::Access] {
        _ = tokenise(&Program::read_as(&words, dialect).listing());
    }
}

fn loose_words(input: &[u8]) {
    let words = ByteOrder::HighFirst.words(input);
    recover::programs(&words).iter().for_each(|found| show(found.program.listing()));
    recover::files(&words).iter().for_each(|found| show(found.file.csv(true)));
    show(data::File::read(&words, 64, 64).csv(false));
}
