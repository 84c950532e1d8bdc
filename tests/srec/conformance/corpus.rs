//! Real files.

use std::fs;

use oldiron_testkit::corpus;

use crate::{Folder, table};

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_each_load_file_gives_its_expected_result() {
    let folder = Folder::new();
    for row in table(&fs::read_to_string(corpus("corpus/loadfile/expected.tsv")).unwrap()) {
        folder.write("file", fs::read(corpus("corpus/loadfile").join(row[0])).unwrap());
        if let Some(kind) = row[2].strip_prefix("refuse:") {
            folder.says(1, "convert file", &["file: line ", kind]);
            continue;
        }
        let info = folder.json(0, "info --json file");
        assert_eq!(info["bytes"].to_string(), row[1], "{}", row[0]);
        let ranges = info["ranges"].as_array().unwrap().iter();
        let ranges: Vec<_> =
            ranges.map(|r| format!("--range {}..{}", r["start"], r["end"])).collect();
        let digest = folder.ok(&format!("checksum file -a sha-256 {}", ranges.join(" ")));
        assert_eq!(digest.trim(), row[2], "{}", row[0]);
    }
}

/// SIMH's memory after it loads `tape`.
fn memory_in_simh(folder: &Folder, tape: &str) -> Vec<u16> {
    folder.write("load.sim", format!("load {tape}\nexamine 0-17677\nquit\n"));
    let listing = super::peers::run(folder, "hp2100 load.sim");
    let words =
        listing.lines().filter_map(|line| u16::from_str_radix(line.split_once(":\t")?.1, 8).ok());
    words.collect()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS and simh"]
fn hp_tapes_load_as_in_simh_and_so_do_our_copies() {
    let folder = Folder::new();
    let diagnostics =
        fs::read_dir(corpus("corpus/hp/diag")).unwrap().map(|entry| entry.unwrap().path());
    for tape in diagnostics.chain([corpus("corpus/hp/basic/basic1.abs")]) {
        folder.write("tape", fs::read(&tape).unwrap());
        folder.ok("convert tape --fill-range 0..0o37600 -o memory.bin");
        folder.ok("convert tape -o copy.abs");
        let bytes = folder.read("memory.bin");
        let ours: Vec<_> =
            bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect();
        assert!(ours == memory_in_simh(&folder, "tape"), "{}", tape.display());
        assert!(ours == memory_in_simh(&folder, "copy.abs"), "{}", tape.display());
    }
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn the_pm68k_proms_join_into_a_monitor_and_split_again() {
    let folder = Folder::new();
    for (name, prom) in [("even", "callan3.bin"), ("odd", "callan1.bin")] {
        folder.write(name, fs::read(corpus("corpus/pm68k").join(prom)).unwrap());
    }
    folder.ok("join even odd --base 0x200000 -o monitor.s28");
    folder.ok("convert monitor.s28 -o monitor.bin");
    assert!(String::from_utf8_lossy(&folder.read("monitor.bin")).contains("PM68k Monitor"));
    folder.ok("split monitor.s28 a.bin b.bin");
    assert_eq!(
        [folder.read("a.bin"), folder.read("b.bin")],
        [folder.read("even"), folder.read("odd")]
    );
}
