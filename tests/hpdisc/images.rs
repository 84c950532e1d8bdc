use std::fs;

use predicates::str::contains;
use serde_json::Value;

use crate::{HELLO, hello, image, output, run};

#[test]
fn every_kind_of_address_gives_the_others() {
    for place in ["2/2/34", "--physical 0o405/1", "--command 120241", "--offset 1069185"] {
        let json = output(&format!("addr --model 2766A-004 --one-based --json {place}"), b"");
        let json: Value = serde_json::from_str(&json).unwrap();
        let keys = ["disc", "track", "sector", "physical_track", "physical_sector", "offset"];
        assert_eq!(keys.map(|key| json[key].as_u64().unwrap()), [2, 2, 34, 0o405, 1, 1_069_184]);
    }
    run("addr --model 2773A 0/48/0", b"").code(1).stderr(contains("past the end"));
    run("addr --model 2773A --one-based 0/1/1", b"").code(1);
    run("addr --model 9999 0/0/0", b"").code(2);
}

#[test]
fn conversion_goes_round_and_detects_each_form() {
    let simh = image(1000, &[(128, &hello())]);
    let high = run("convert --to high", &simh).success().get_output().stdout.clone();
    assert!(output("info", &high).contains("high byte first (sure"));
    let octal = output("convert --to octal", &high);
    run("convert --to simh", octal.as_bytes()).success().stdout(simh);
    run("convert --to simh", b"0: 1 2\n2: 18\n").code(1).stderr(contains("line 2: found `18`"));
}

#[test]
fn short_odd_and_ambiguous_images_are_reported() {
    let dump = run("dump - 0/1/0 --model 2773A", &[1, 2, 3]).success();
    dump.stdout(contains("00020000: 000000"))
        .stderr(contains("odd length"))
        .stderr(contains("ambiguous"));
}

#[test]
fn written_sectors_are_read_diffed_and_mapped() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = ["old", "new"].map(|name| folder.path().join(name).display().to_string());
    run(&format!("create --model 2773A {old}"), b"").success();
    run(&format!("create --model 2773A {old}"), b"").code(1);
    fs::copy(&old, &new).unwrap();
    let sector = image(64, &[(0, &hello())]);
    run(&format!("write {new} 0/2/5"), &sector).success();
    run(&format!("write {new} 0/47/127"), &[1; 130]).code(1).stderr(contains("too long"));
    run(&format!("read {new} 0/2/5-0/2/5"), b"").success().stdout(sector);
    run(&format!("diff {old} {new}"), b"").code(1).stdout("0/2/5       10 of 64 words differ\n");
    assert!(output(&format!("map {new}"), b"").contains("\n0/2    .....B.."));
    assert!(output(&format!("strings {new} -n 5"), b"").contains("HELLO"));
    run(&format!("convert {new} --to high -o {new}"), b"").code(2);
}

#[test]
fn a_repeating_pattern_is_no_tape() {
    assert!(!output("info", &[0, 0x40, 2, 0].repeat(100_000)).contains("tape"));
}

#[test]
fn a_dumped_sector_can_be_edited_and_written_back() {
    let folder = tempfile::tempdir().unwrap();
    let drum = folder.path().join("drum").display().to_string();
    let before = image(1024, &[(64, &hello()), (320, &hello())]);
    fs::write(&drum, &before).unwrap();
    let dumped = output(&format!("dump {drum} 5"), b"");
    assert_eq!(output("basic", dumped.as_bytes()), HELLO);
    run(&format!("write {drum} 5"), dumped.replace(" 000024 ", " 000036 ").as_bytes()).success();
    let mut edited = hello();
    edited[7] = 30;
    assert_eq!(fs::read(&drum).unwrap(), image(1024, &[(64, &hello()), (320, &edited)]));

    // Sectors that open with one of zeros keep their places.
    let part = output(&format!("read {drum} 0-1 --to octal"), b"");
    run(&format!("write {drum} 4"), part.as_bytes()).success();
    assert_eq!(fs::read(&drum).unwrap(), before);
}

#[test]
fn an_image_that_an_emulator_has_open_is_not_replaced() {
    let drum = tempfile::NamedTempFile::new().unwrap();
    drum.as_file().lock().unwrap();
    for arguments in ["write IMAGE 0", "create IMAGE --model 2773A --force"] {
        let arguments = arguments.replace("IMAGE", &drum.path().display().to_string());
        run(&arguments, &[1, 2]).code(1).stderr(contains("is in use"));
    }
    assert_eq!(fs::read(drum.path()).unwrap(), b"");
}

#[test]
fn a_listing_typed_with_the_letter_o_is_not_taken_for_an_image_in_silence() {
    let typed = b"OOOO12 OOOOO3\n O6OOOO\n";
    run("dump", typed).stderr(contains("is text, but not an octal listing"));
    run("dump --from octal", typed).code(1).stderr(contains("line 1: found `OOOO12`"));
    run("dump --from high", typed).success().stderr("");
}
