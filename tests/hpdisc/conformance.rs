use std::fs;

use oldiron_testkit::corpus;

use crate::{output, run};

fn read(name: &str) -> Vec<u8> {
    fs::read(corpus(name)).unwrap()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_programs_match_the_interpreter() {
    let listing = read("cases/hp/tokens.listing");
    for name in ["cases/hp/tokens-saved.be16", "cases/hp/tokens-csaved.be16"] {
        run("basic", &read(name)).success().stdout(listing.clone());
        let folder = tempfile::tempdir().unwrap();
        let dump = [vec![0; 128], read(name), vec![0; 999 * 2]].concat();
        run(&format!("recover -o {}", folder.path().display()), &dump).success();
        assert_eq!(fs::read(folder.path().join("0-0-1.bas")).unwrap(), listing);
    }
    run("basic --tokenise", &listing).success().stdout(read("cases/hp/tokens-saved.be16"));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_the_dos_directory_matches_its_own_listing() {
    let fields = |line: &str| {
        let fields = line.split_whitespace().map(|field| field.trim_start_matches('0').to_owned());
        fields.collect::<Vec<_>>()
    };
    let transcript = String::from_utf8(read("cases/hp/dos.transcript")).unwrap();
    let listed = transcript.lines().skip_while(|line| !line.starts_with("NAME")).skip(1);
    let expected: Vec<_> = listed.take_while(|line| !line.starts_with('@')).map(fields).collect();
    let disc = read("corpus/hp/disc/DOS.disc");
    assert_eq!(expected.len(), 29);
    assert_eq!(output("ls", &disc).lines().skip(2).map(fields).collect::<Vec<_>>(), expected);
    assert_eq!(output("recover", &disc), "");
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn the_dos3_disc_has_its_files_and_one_killed_program() {
    let disc = read("corpus/hp/disc/DOS-III_0.disc");
    assert!(output("ls", &disc).contains("$FILS       BD         50  T001 014"));
    assert_eq!(output("recover", &disc), "0/1/16     offset 28672     program     2 lines\n");
}
