//! Appendix B: each control character, in each mode that changes it.

use oldiron_dcichain::stream::from_text;

use super::*;

/// Entry fields at 4-6 and 11-13 of line 0, and at 2-4 of line 2.
const FORM: &str = "start-protect; text \"AB\"; end-protect; text \"123\"; start-protect; text \"CD\"; \
    end-protect; text \"456\"; start-protect; cursor 1 2; end-protect; text \"789\"; start-protect; protect-mode";

fn after(commands: &str) -> Rig {
    Rig::showing(&from_text(&commands.replace(';', "\n")).unwrap())
}

/// The lines that are not empty, each after its number.
fn shown(rig: &Rig) -> String {
    let text = rig.screen().text();
    let lines = text.lines().enumerate().filter(|(_, line)| !line.is_empty());
    lines
        .map(|(y, line)| format!("{y}:{}", line.replace(&" ".repeat(60), "~")))
        .collect::<Vec<_>>()
        .join(" ")
}

fn check_moves(setup: &str, cases: &[(&str, (u8, u8))]) {
    for (commands, cursor) in cases {
        assert_eq!(after(&format!("{setup}; {commands}")).cursor(), *cursor, "{commands}");
    }
}

fn check_edits(setup: &str, cases: &[(&str, &str, (u8, u8))]) {
    for (commands, screen, cursor) in cases {
        let rig = after(&format!("{setup}; {commands}"));
        assert_eq!((shown(&rig).as_str(), rig.cursor()), (*screen, *cursor), "{commands}");
    }
}

#[test]
fn movements() {
    check_moves(
        "cursor 5 5",
        &[
            ("home", (0, 0)),
            ("up", (5, 4)),
            ("down", (5, 6)),
            ("left", (4, 5)),
            ("right", (6, 5)),
            ("up-left", (4, 4)),
            ("up-right", (6, 4)),
            ("down-left", (4, 6)),
            ("down-right", (6, 6)),
            ("line-skip", (0, 6)),
            ("no-operation; read-memory; write-memory", (5, 5)),
        ],
    );
    check_moves(
        "home",
        &[("up", (0, 47)), ("left", (71, 47)), ("up-left", (71, 47)), ("down-left", (71, 1))],
    );
    check_moves(
        "cursor 71 47",
        &[
            ("down", (71, 0)),
            ("right", (0, 0)),
            ("down-right", (0, 0)),
            ("up-right", (0, 46)),
            ("line-skip", (0, 0)),
            ("text \"A\"", (0, 0)),
        ],
    );
}

#[test]
fn tab_marks() {
    check_moves(
        "cursor 9 0; tab-set; text \"A\"; cursor 3 1; tab-set; home",
        &[
            ("tab", (9, 0)),
            ("tab; tab", (3, 1)),
            ("tab; tab; tab", (71, 47)),
            ("cursor 3 1; back-tab", (9, 0)),
            ("tab; back-tab", (0, 0)),
            ("tab; tab-clear; home; tab", (3, 1)),
            ("clear-screen; tab", (71, 47)),
            ("protect-mode; cursor 8 0; right", (10, 0)),
            ("protect-mode; cursor 2 0; tab-set; clear-modes; home; tab", (9, 0)),
            ("protect-mode; cursor 9 0; tab-clear; clear-modes; home; tab", (9, 0)),
        ],
    );
}

#[test]
fn movements_in_protect_mode() {
    check_moves(
        FORM,
        &[
            ("", (4, 0)),
            ("cursor 12 0; home", (4, 0)),
            ("cursor 6 0; right", (11, 0)),
            ("cursor 11 0; left", (6, 0)),
            ("left", (4, 2)),
            ("down", (4, 2)),
            ("up", (4, 2)),
            ("cursor 5 0; down", (5, 0)),
            ("line-skip", (2, 2)),
            ("tab", (11, 0)),
            ("tab; tab", (2, 2)),
            ("tab; tab; tab", (71, 47)),
            ("cursor 13 0; back-tab", (11, 0)),
            ("back-tab", (0, 0)),
            ("down-left", (2, 2)),
            ("cursor 2 2; up-right", (4, 0)),
            ("cursor 4 2; down-right", (4, 2)),
            ("cursor 6 2; up-left", (4, 0)),
            ("clear-modes; home", (0, 0)),
        ],
    );
}

#[test]
fn edits() {
    check_edits(
        "text \"ABCD\"; cursor 71 0; text \"EFG\"; cursor 0 47; text \"Z\"; cursor 1 0",
        &[
            ("clear-screen", "", (0, 0)),
            ("clear-unprotected", "", (0, 0)),
            ("clear-line", "0:A 1:FG 47:Z", (1, 0)),
            ("clear-page", "0:A", (1, 0)),
            ("delete-in-line", "0:ACD~       E 1:FG 47:Z", (1, 0)),
            ("delete-in-page", "0:ACD~       EF 1:G 46:~           Z", (1, 0)),
            ("insert-in-line", "0:A BCD 1:FG 47:Z", (1, 0)),
            ("insert-in-page", "0:A BCD 1:EFG 47: Z", (1, 0)),
            ("delete-line", "0:FG 46:Z", (0, 0)),
            ("down; insert-line", "0:ABCD~       E 2:FG", (0, 1)),
            ("scroll-up", "0:FG 46:Z", (1, 0)),
            ("scroll-down", "1:ABCD~       E 2:FG", (1, 0)),
            (
                "insert-line-mode; text \"x\"; insert-line-mode; text \"y\"",
                "0:AxyCD 1:FG 47:Z",
                (3, 0),
            ),
            (
                "insert-page-mode; text \"x\"; insert-page-mode; text \"y\"",
                "0:AxyCD 1:EFG 47: Z",
                (3, 0),
            ),
            ("insert-line-mode; clear-modes; text \"x\"", "0:AxCD~       E 1:FG 47:Z", (2, 0)),
        ],
    );
}

#[test]
fn edits_in_protect_mode() {
    check_edits(
        &format!("{FORM}; right"),
        &[
            ("text \"wxyz\"", "0:]AB[1wx]CD[yz6] 2: [789]", (13, 0)),
            ("cursor 1 0; text \"w\"", "0:]AB[w23]CD[456] 2: [789]", (5, 0)),
            ("clear-unprotected", "0:]AB[   ]CD[   ] 2: [   ]", (4, 0)),
            ("clear-line", "0:]AB[1  ]CD[456] 2: [789]", (5, 0)),
            ("clear-page", "0:]AB[1  ]CD[456] 2: [789]", (5, 0)),
            ("delete-in-line", "0:]AB[13 ]CD[456] 2: [789]", (5, 0)),
            ("delete-in-page", "0:]AB[13 ]CD[456] 2: [789]", (5, 0)),
            ("insert-in-line", "0:]AB[1 2]CD[456] 2: [789]", (5, 0)),
            ("insert-page-mode; text \"x\"", "0:]AB[1x2]CD[456] 2: [789]", (6, 0)),
            ("scroll-up; scroll-down", "0:]AB[123]CD[456] 2: [789]", (5, 0)),
            ("scroll-down-mode; left; up", "0:]AB[123]CD[456] 2: [789]", (4, 2)),
            ("start-protect", "0:]AB[1]3]CD[456] 2: [789]", (11, 0)),
            ("clear-screen; text \"x\"", "0:x", (1, 0)),
        ],
    );
    check_edits(
        "start-protect; protect-mode",
        &[("text \"x\"; left; up; clear-line", "0:]", (1, 0))],
    );
}

#[test]
fn scroll_modes() {
    check_edits(
        "cursor 0 1; text \"A\"; cursor 71 47",
        &[
            ("scroll-up-mode; text \"BC\"", "0:A 46:~           B 47:C", (1, 47)),
            ("scroll-up-mode; line-skip", "0:A", (0, 47)),
            ("scroll-up-mode; down", "0:A", (71, 47)),
            ("scroll-up-mode; clear-modes; down", "1:A", (71, 0)),
            ("scroll-down-mode; home; up", "2:A", (0, 0)),
            ("scroll-down-mode; down", "1:A", (71, 0)),
        ],
    );
}

#[test]
fn what_is_written_off_the_screen_is_not_seen() {
    check_edits(
        "text \"A\"",
        &[
            ("cursor 72 0; repeat \"x\" 200; clear-page; delete-line", "0:A", (127, 0)),
            ("cursor 0 48; text \"x\"", "0:A", (1, 48)),
            ("cursor 0x81 0x41; text \"x\"", "0:A 1: x", (2, 1)),
        ],
    );
}
