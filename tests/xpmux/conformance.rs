//! Against the text of the manual page itself.

use oldiron_testkit::corpus;

use crate::rig::Rig;

fn page() -> String {
    std::fs::read_to_string(corpus("manuals/xp.4s-osmp-4.1a.txt")).unwrap()
}

fn output(arguments: &str, input: &str) -> String {
    String::from_utf8(Rig::idle().run(arguments, input).success().get_output().stdout.clone())
        .unwrap()
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_the_page_s_configuration_is_four_hard_wired_boards() {
    let listing = output("devices", &page());
    assert_eq!(listing.matches("hard-wired").count(), 64 + 2 * 16);
    assert!(listing.contains("/dev/tty3f    63   xp3    f"));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_every_diagnostic_on_the_page_is_explained() {
    let explained = output("explain", &page().replace("%d", "1").replace("%x", "a"));
    assert_eq!(explained.matches("\n    ^ ").count(), 15);
    assert!(!explained.contains("does not list"));
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn unpublished_the_pin_out_is_the_page_s() {
    let rows = |text: &str, mark| -> Vec<String> {
        let rows = text.lines().filter_map(|line| line.split_once(mark));
        rows.map(|(_, signals)| signals.split_whitespace().collect()).collect()
    };
    let ours = rows(&output("line 0", ""), "-wire");
    assert_eq!((ours.len(), ours), (3, rows(&page(), "WIRE")));
}
