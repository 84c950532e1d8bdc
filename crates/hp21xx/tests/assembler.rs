//! The assembler and the disassembler.

use oldiron_hp21xx::{assemble, disassemble};
use proptest::prelude::*;

fn words(body: &str) -> Vec<u16> {
    let assembly = assemble(&format!(" ORG 2000B\n{body}\n END")).unwrap();
    assembly.words().map(|(_, word)| word).collect()
}

fn errors(source: &str) -> Vec<String> {
    assemble(source).unwrap_err().iter().map(ToString::to_string).collect()
}

#[test]
fn known_codes() {
    for (text, wanted) in [
        (" SFS 11B", &[0o102311][..]),
        (" stc 12b,c remark", &[0o103712]),
        (" CLC 0,C", &[0o107700]),
        ("\u{a0}ASC\u{a0}1,\u{a0}A", &[0o020101]),
        (" HLT", &[0o102000]),
        (" JMP *", &[0o026000]),
        (" LDB 77B,I", &[0o164077]),
        (" CLA,INA", &[0o002404]),
        (" CLE", &[0o000040]),
        (" BLF,BLF", &[0o005727]),
        (" CLE,SLA,ERA", &[0o000075]),
        (" SOS C", &[0o103301]),
        (" RRL 16", &[0o100100]),
        (" DST 70000B,I", &[0o104400, 0o170000]),
        (" OCT -1, 17", &[0o177777, 0o17]),
        (" DEC -2,1.5,.1", &[0o177776, 0o060000, 2, 0o063146, 0o063373]),
        (" ASC 2,a b", &[0o060440, 0o061040]),
        ("X REP 2\n ABS 3**-3*X+1", &[1, 4]),
        (
            " LDA =A+ \n ADA =A+ \n DLD =F-1",
            &[0o62004, 0o42004, 0o104200, 0o2005, 0o25440, 0o100000, 0],
        ),
        (" IFN\n OCT 1\n XIF\n OCT 2", &[2]),
    ] {
        assert_eq!(words(text), wanted, "{text}");
    }
}

#[test]
fn every_word_survives_disassembly() {
    let mut instructions = 0;
    for word in 0..=u16::MAX {
        let instruction = disassemble(0o2000, word, Some(0o123456));
        if instruction.is_exact {
            let wanted = &[word, 0o123456][..instruction.length.into()];
            assert_eq!(words(&format!(" {instruction}")), wanted, "{instruction}");
            instructions += usize::from(!instruction.text.starts_with("OCT"));
        }
    }
    assert!(instructions > 14 * 4096 + 2048, "only {instructions}");
}

#[test]
fn every_fault_is_reported_with_its_line() {
    let source = " ORG 100B\nX NOP\nX NOP\n LDA Y\n JMP 4000B\n INA,CLA\n LIA 100B\nNOP\n OCT 8";
    let found = errors(source);
    let wanted = [
        "line 3: found `X`, expected a label that is not yet defined",
        "line 4: found `Y`, expected a defined symbol",
        "line 5: found the address 04000",
        "line 6: found `INA,CLA`, expected one register and the order of",
        "line 7: found `100B`, expected a select code",
        "line 8: found nothing, expected an instruction; only a label starts in column 1",
        "line 9: found `8`, expected an octal number",
        "line 9: the source stops here, expected END",
    ];
    assert_eq!(found.len(), wanted.len(), "{found:#?}");
    assert!(
        found.iter().zip(wanted).all(|(found, wanted)| found.starts_with(wanted)),
        "{found:#?}"
    );
    assert!(errors(" NOP\n END")[0].contains("expected ORG"));
    assert!(errors(" ORG 77777B\n DLD 0\n END")[0].contains("past address 77777"));
    assert!(errors(&" ORG 0\n REP 9999\n NOP\n".repeat(200))[0].contains("more than 131072"));
    assert_eq!(errors(&"NONSENSE\n".repeat(5000)).len(), 1000);
    let line = |length: usize| format!(" ORG 0\n{:length$}\n END", " NOP");
    assert!(assemble(&line(1000)).is_ok());
    assert!(errors(&line(1001))[0].contains("found 1001 characters"));
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(3000))]

    #[test]
    fn jumbled_source_is_assembled_or_refused(
        source in "(([A-C*]?) (ORG|REP|BSS|EQU|ASC|DEC|LDA|DLD|DEF|ASL|CLA,) (=[ADFLé]|[-+*,A-C0-9.EIé]){0,8}\n){1,6}"
    ) {
        match assemble(&format!(" ORG 77770B\n{source} END")) {
            Ok(assembly) => prop_assert!(assembly.words().all(|(address, _)| address <= 0o77777)),
            Err(errors) => prop_assert!(errors.iter().all(|error| (2..=8).contains(&error.line))),
        }
    }
}
