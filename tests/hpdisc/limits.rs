//! Limits, the lack of memory, and patterns that would make a search start again and again.

use oldiron_hpdisc::survey::Survey;
use predicates::str::contains;

use crate::{HELLO, RECORD, hello, run};

#[test]
fn what_follows_a_long_pattern_is_found() {
    let stop = [10, 3, 0o61 << 9, 0];
    let entry = [0o40502, 0o140502];
    let zero_in_a_record = [&[0, 0, 0o177776][..], &[0; 61]].concat();
    let one = [0o40000, 2];
    for pattern in [&stop[..], &entry, &zero_in_a_record, &one] {
        let mut words = pattern.repeat((1 << 20) / pattern.len());
        for item in [&hello()[..], &RECORD] {
            words.resize(words.len().next_multiple_of(1024) + 1024, 0);
            words.extend(item);
        }
        let survey = Survey::new(&words, None);
        let programs: Vec<_> = survey.programs.iter().map(|found| found.item.listing()).collect();
        let files: Vec<_> = survey.files.iter().map(|found| found.item.csv(false)).collect();
        assert_eq!([programs, files], [[HELLO], ["\"007\",1.5\n"]], "{pattern:?}");
        assert!(survey.catalogs.is_empty());
    }
}

#[test]
fn a_data_file_has_at_most_32768_records() {
    let records = |count| [0xFF, 0xFE].repeat(count);
    run("data --record-words 1", &records(32768)).success();
    run("data --record-words 1", &records(32769)).code(1).stderr(contains("at most 32768"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_lack_of_memory_is_an_error() {
    let dump = tempfile::NamedTempFile::new().unwrap();
    dump.as_file().set_len(100 << 20).unwrap();
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", "ulimit -v 160000 && $0 info $1", env!("CARGO_BIN_EXE_hpdisc")]);
    shell.arg(dump.path()).assert().code(1).stderr(contains("out of memory"));
}
