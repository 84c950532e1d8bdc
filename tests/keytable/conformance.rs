//! Against Sun's printed tables, and against gcc.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use oldiron_keytable::{Dialect, Tables};
use oldiron_testkit::{corpus, seeded};
use proptest::test_runner::TestRunner;

use crate::{BUILT_IN, DVORAK, keytable, properties, text};

fn case(name: &str) -> String {
    corpus(&format!("cases/keytable/{name}")).to_str().unwrap().to_owned()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_both_sources_of_kbd_5_give_the_expected_bytes() {
    let expected = fs::read_to_string(case("kbd5.expected")).unwrap();
    for source in ["kbd5-clean.c", "kbd5-as-pasted-from-the-web.c"].map(case) {
        assert_eq!(text(&["convert", &source, "--to", "hex"], ""), expected);
        for name in ["ms", "vt", "s2"] {
            keytable(&["diff", name, &source, "--select", name], "").success();
        }
        let check = keytable(&["check", &source], "").code(1);
        let report = String::from_utf8_lossy(&check.get_output().stdout);
        assert_eq!(
            (report.lines().count(), report.matches("key 97: `LF(97)` is 288").count()),
            (4, 4)
        );
    }
}

/// Compiles and links `source` for the 68000, and gives the program as ELF.
fn gcc(source: &str, folder: &Path) -> Vec<u8> {
    let program = folder.join("tables.elf");
    Command::new("m68k-linux-gnu-gcc")
        .args(["-m68000", "-std=c89", "-Wall", "-Werror", "-fno-toplevel-reorder", "-nostdlib"])
        .args(["-static", "-Wl,-e0,-Tdata=0x10000", "-x", "c", "-", "-o"])
        .arg(&program)
        .write_stdin(source)
        .assert()
        .success();
    fs::read(program).unwrap()
}

#[test]
#[ignore = "needs m68k-linux-gnu-gcc"]
fn the_structs_that_gcc_lays_out_are_found_in_its_output() {
    let folder = tempfile::tempdir().unwrap();
    for tables in BUILT_IN.into_iter().chain([DVORAK]) {
        for dialect in ["prom", "sunos"] {
            let program = gcc(
                &text(&["convert", tables, "--to", "c", "--dialect", dialect], ""),
                folder.path(),
            );
            // In a dump nothing marks the PROM's strings.
            let expected = if (tables, dialect) == (DVORAK, "prom") {
                "keyindex_dvorak string 5: \"make\\r\" -> \"\"\n"
            } else {
                ""
            };
            keytable(&["diff", tables, "-"], program).stdout(expected);
        }
    }
}

#[test]
#[ignore = "needs m68k-linux-gnu-gcc"]
fn gcc_compiles_any_tables_to_the_same_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let compare = |tables: Tables| {
        let keymaps: Vec<_> =
            tables.keymaps().flat_map(|(_, map)| map.map(|entry| entry.0)).collect();
        let ours = tables.to_memory(0, Dialect::SunOs).unwrap();
        let (settings, strings) = (&ours[20..34], &ours[ours.len() - 160..]);
        let [prom, sunos] =
            [Dialect::Prom, Dialect::SunOs].map(|d| gcc(&tables.to_c(d), folder.path()));
        let holds =
            |program: &[u8], part: &[u8]| program.windows(part.len()).any(|bytes| bytes == part);
        assert!(holds(&prom, &keymaps) && holds(&sunos, &keymaps));
        assert!(holds(&sunos, settings) && holds(&sunos, strings));
        Ok(())
    };
    TestRunner::new(seeded(12)).run(&properties::tables(), compare).unwrap();
}
