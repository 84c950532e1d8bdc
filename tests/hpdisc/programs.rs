use std::fmt::Write;

use oldiron_hpdisc::survey::Survey;
use oldiron_hpdisc::{ByteOrder, basic, catalog, recover};
use predicates::str::contains;
use proptest::prelude::*;

use crate::{HELLO, RECORD, hello, image, output, run};

fn long_program() -> String {
    let mut text = String::new();
    (1..=60).for_each(|line| writeln!(text, "{line}  PRINT \"LINE\";A[{line},X1]*1.5").unwrap());
    text + "99  END \n"
}

#[test]
fn a_listing_tokenises_to_itself() {
    let listing = "1  MAT  READ A[2,3],B\n2  MAT A=(2)*B\n3  LET A=B[1]=3\n4  PRINT \"A\"X\"\\007\";\n\
                   5  GOSUB X+1 OF 1,2\n6  ENTER #P,5,X,A$\n7  PRINT #1;A$, END \n8  REM\n";
    let words = run("basic --tokenise", listing.as_bytes()).success().get_output().stdout.clone();
    assert_eq!(output("basic", &words), listing);
    run("basic --tokenise", b"10 END\n20 X=(1\n").code(1).stderr(contains("line 2: found the end"));
}

#[test]
fn a_word_processor_s_blanks_and_quotes_are_plain_ones() {
    assert_eq!(basic::tokenise("10\u{a0}PRINT \u{201c}HELLO\u{201d}\n20 END"), Ok(hello()));
}

#[test]
fn a_damaged_sector_costs_only_its_own_lines() {
    let (listing, folder) = (long_program(), tempfile::tempdir().unwrap());
    for (fill, order) in [(0, ByteOrder::LowFirst), (0o125252, ByteOrder::HighFirst)] {
        let mut words = [vec![0; 64], basic::tokenise(&listing).unwrap()].concat();
        words[256..320].fill(fill);
        let into = folder.path().join(fill.to_string());
        let recover = run(&format!("recover -o {}", into.display()), &order.bytes(&words));
        recover.success().stdout(contains("0/0/1 ")).stderr(contains("damaged"));
        let kept = std::fs::read_to_string(into.join("0-0-1.bas")).unwrap();
        assert!(kept.lines().all(|line| listing.lines().any(|good| good == line)), "{kept}");
        assert!(kept.lines().count() >= 55, "{kept}");
    }
}

#[test]
fn programs_and_files_are_found_side_by_side() {
    let words =
        ByteOrder::LowFirst.words(&image(1024, &[(64, &hello()), (131, &hello()), (512, &RECORD)]));
    let listings: Vec<_> =
        recover::programs(&words).iter().map(|found| found.program.listing()).collect();
    assert_eq!(listings, [HELLO; 2]);
    assert_eq!(recover::files(&words)[0].file.csv(true), "\"'007\",1.5\n");
    assert_eq!(output("data --to plain-csv", &image(6, &[(0, &RECORD)])), "\"007\",1.5\n");
    assert_eq!(output("float -2", b""), "100000 000002\n");
}

#[test]
fn a_program_too_long_to_list_is_not_tokenised() {
    // With its number and length, each line is 64 words.
    let remark = |number: usize| format!("{number} REM{}\n", "X".repeat(123));
    let program = |lines| (1..=lines).map(remark).collect::<String>();
    let words = basic::tokenise(&program(512)).unwrap();
    assert_eq!((words.len(), basic::Program::read(&words).lines.len()), (32768, 512));
    assert_eq!(basic::tokenise(&program(513)).unwrap_err().line, 513);
    assert!(basic::tokenise(&remark(1).repeat(600)).is_ok());
}

#[test]
fn noise_holds_nothing() {
    let mut state = 1982_u64;
    let mut next = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 48) as u16
    };
    let survey = Survey::new(&(0..4 << 20).map(|_| next()).collect::<Vec<_>>(), None);
    assert_eq!(
        [survey.programs.len(), survey.files.len(), survey.catalogs.len(), survey.tables.len()],
        [0; 4]
    );
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(300))]
    #[test]
    fn damage_never_panics_or_disorders_lines(changes in prop::collection::vec((0..900_usize, any::<u16>()), 1..40)) {
        let mut words = basic::tokenise(&long_program()).unwrap();
        for (at, word) in changes {
            words[at] = word;
        }
        for found in Survey::new(&words, None).programs {
            prop_assert!(found.item.lines.is_sorted_by_key(|line| line.number));
        }
        prop_assert!(basic::Program::read(&words).lines.len() <= 61);
        prop_assert!(catalog::read_tape(&ByteOrder::HighFirst.bytes(&words)).entries.is_empty());
    }
}
