//! Files as people have them.

use crate::{Folder, table};

#[test]
fn each_case_gives_its_expected_result() {
    let folder = Folder::new();
    for row in table(str::from_utf8(&folder.read("expected.tsv")).unwrap()) {
        let (file, expected) = (row[0], row[1]);
        match expected.strip_prefix("refuse:") {
            Some("empty") => folder.says(1, &format!("convert {file}"), &[file, ": empty: "]),
            Some(kind) => {
                // Without the name, which may itself hold the word.
                let run = folder.srec("convert").write_stdin(folder.read(file)).assert().code(1);
                let message = String::from_utf8_lossy(&run.get_output().stderr);
                assert!(message.contains(kind) && message.contains("found"), "{message}");
                folder.says(1, &format!("convert {file}"), &[&format!("{file}: line ")]);
            }
            None => assert_eq!(folder.converted(file), expected, "{file}"),
        }
    }
}

#[test]
fn what_might_have_been_data_is_a_warning_or_under_strict_an_error() {
    let folder = Folder::new();
    for file in ["title-above.s19", "s4-record.s19", "stale-after-ctrl-z.s19", "no-trailer.s19"] {
        folder.says(0, &format!("convert {file}"), &["warning", file, "line"]);
        folder.says(1, &format!("convert --strict {file}"), &[file, "line"]);
    }
    for file in ["comment-line.s19", "symbol-block.s19", "nul-padding.s19", "ctrl-z.s19"] {
        folder.srec(&format!("convert --strict {file}")).assert().success().stderr("");
    }
}

#[test]
fn checksums_and_counts_can_be_repaired() {
    let folder = Folder::new();
    for file in ["bad-checksum.s19", "wrong-count.s19"] {
        let arguments = format!("convert --ignore-checksums {file} -o out.s19");
        folder.says(0, &arguments, &["warning", "found", "expected"]);
        folder.ok("cmp --strict out.s19 plain.s19");
    }
    folder.says(1, "convert --ignore-checksums cut-short.s19", &["length"]);
}

#[test]
fn content_outranks_the_name() {
    let folder = Folder::new();
    for name in ["plain.hex", "plain.bin"] {
        folder.write(name, folder.read("plain.s19"));
        assert_eq!(folder.contents(name), "100=11223344");
    }
    folder.says(0, "info plain.bin", &["warning", "--from bin"]);
    assert!(folder.contents("--from bin plain.s19").starts_with("0=5330"));
    folder.says(2, "convert plain.s19 --base 0x4000", &["--move-to", "--from bin"]);
}
