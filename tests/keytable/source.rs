//! Reading C.

use std::fmt::Write;
use std::fs;

use crate::{DVORAK, refused, text};

const HEX: &[&str] = &["convert", "--to", "hex"];

/// The first `count` bytes of a keymap with these `entries`, after `preamble`.
fn compiled(preamble: &str, entries: &str, count: usize) -> String {
    let line = text(HEX, format!("{preamble}\nstruct keymap m = {{ {entries} }};"));
    line["m ".len()..][..count * 2].to_owned()
}

#[test]
fn constant_expressions_follow_c() {
    let entries = r"1+2*3, (1+2)*3, 1<<4|1, 7&3^1, 017, 0x1FL, -1+2, ~0&0xF, !5, 9/2, 9%2, 8-2-1,
        1<2==1, 0?1:2?3:4, 0&&1/0, 1||1/0, '\377', '\'', '\\', '\x41', (unsigned char)-1, ','";
    assert_eq!(compiled("", entries, 22), "070911020f1f010f0004010501030001ff275c41ff2c");
}

#[test]
fn macros_expand_as_k_and_r_did() {
    let preamble = "#define c(char) (char-0x40)\n#define q(n) 'n', '\\n'\n#define twice(f, x) f(f(x))\n\
        #define inc(x) (x+1)\n#define glue(a, b) a##b\n#define LATE inc\n#define PAIR 1, \\\n 2";
    let entries = "c('A'), q(z), twice(inc, 1), glue(HO, LE), LATE(6), PAIR, inc((1 ? 2 : 3))";
    assert_eq!(compiled(preamble, entries, 9), "017a0a03a207010203");
}

#[test]
fn conditionals_choose_one_branch() {
    let source = "#if defined(A) && A > 1\n#define V 1\n#elif defined A\n#define V 2\n\
        #else A\n#if 0\ndon't read this\n#error no\n#endif\n#define V 3\n#endif A\nkeymap m[1] = {V};";
    for (define, value) in [("A=2", "m 01"), ("A", "m 02"), ("B", "m 03")] {
        assert!(text(&["convert", "--to", "hex", "-D", define], source).starts_with(value));
    }
}

#[test]
fn a_real_header_replaces_the_built_in_names() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kbd.h"), "#ifndef HOLE\n#define HOLE 0x11\n#endif\n").unwrap();
    let with_header = ["convert", "--to", "hex", "-I", folder.path().to_str().unwrap()];
    let source = "#include <sundev/kbd.h>\nstruct keymap m = {HOLE};";
    assert!(text(HEX, source).starts_with("m a2"));
    assert!(text(&with_header, source).starts_with("m 11"));
    refused(&with_header, source.replace("HOLE", "OOPS"), "unknown name `OOPS`");
}

#[test]
fn other_declarations_are_stepped_over() {
    let preamble = "static char id[] = \"{;\";\ntypedef struct { keymap *a, *b; } keyboard;\n\
        extern struct keymap elsewhere;\nf(a, b) int a, b; { if (a) { return b = '}'; } }";
    assert_eq!(compiled(preamble, "{1, 2}", 2), "0102");
    assert_eq!(text(HEX, "keymap a[1] = {1}, b[1] = {2};").lines().count(), 2);
}

#[test]
fn a_pasted_or_resaved_file_reads_like_the_clean_one() {
    let clean = fs::read_to_string(DVORAK).unwrap();
    let pasted = (clean.replace("'`'", "’‘’").replace(r"'\''", "’\\”").replace('\'', "’"))
        .replace('*', "∗")
        .replace(", ", ",\u{a0}")
        .replace("#define c(char)\t", "#definec(char)")
        .replace("static struct ", "staticstruct");
    let wide = clean.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = text(&["convert", "--to", "json"], &clean);
    let fenced = format!("Here it is:\n```c\n{clean}```\n\0\0\0");
    for file in [pasted.into_bytes(), wide, fenced.into_bytes()] {
        assert_eq!(text(&["convert", "--to", "json"], file), expected);
    }
    assert_eq!(compiled("#defineESC0x1B\n#defineABORTKEY259", "ESC, ABORTKEY2", 2), "1b3b");
}

#[test]
fn errors_give_the_line_and_column() {
    for (source, message) in [
        ("keymap m[1] = {\n 1, PF9 };", ":2:5: unknown name `PF9`; define it with -D PF9=VALUE"),
        ("#include \"my.h\"\nkeymap m[1] = {X};", "folder of `my.h` with -I"),
        ("keymap m[1] = {1 2};", ":1:18: found `2`, expected `,`"),
        ("keymap m[1] = {1, 2", "found the end of the file"),
        ("keymap m[1] = {1/0};", ":1:17: 1 / 0 has no value"),
        ("keymap m[1] = {'ab'};", "expected one character"),
        ("keymap m[1] = {09};", "found `09`"),
        ("keymap m[1] = {LF(1, 2)};", "has 2 arguments, expected 1"),
        ("keymap m[1] = {1};\nkeymap m[1] = {2};", ":2:8: `m` is defined twice"),
        ("keyboard k = {nowhere};", "unknown name `nowhere`"),
        ("#if 1\nkeymap m[1] = {1};", ":1:1: this #if has no #endif"),
        ("keymap m[1] = {1}; /* open", ":1:20: this comment"),
        ("#define A A\nkeymap m[1] = {A};", "unknown name `A`"),
        ("#error \x1b[2J", r"`#error \u{1b}[2J`"),
        ("int x[] = {1};", "found no tables"),
    ] {
        refused(HEX, source, message);
    }
}

#[test]
fn enormous_input_is_refused() {
    let doubling = |body: &str, last: &str| {
        let mut source = String::new();
        for n in 0..60 {
            _ = writeln!(source, "#define M{n}{}", body.replace('@', &format!("M{}", n + 1)));
        }
        source + "#define M60" + last
    };
    let table = |entries: &str| format!("\nkeymap m[1] = {{{entries}}};");
    for source in [
        doubling(" @+@", " 1") + &table("M0"),
        doubling(" @ @", "") + &table("M0"),
        doubling("(x) @(x x)", "(x) x") + &table("M0(1)"),
        doubling("(x) @(\"x x\")", "(x) x") + &table("M0(1)"),
        doubling("(x) @(x##x)", "(x) x") + &table("M0(a)"),
        table(&"(".repeat(200_000)),
        table(&"{".repeat(200_000)),
        table(&"-".repeat(200_000)),
        table(&"1?".repeat(200_000)),
        table(&("LF(".repeat(100_000) + &")".repeat(100_000))),
        table(&" ".repeat(3 << 20)),
    ] {
        refused(HEX, source, "limit");
    }
}

#[test]
fn a_header_that_includes_itself_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loop.c");
    fs::write(&path, "#include \"loop.c\"\n#include \"loop.c\"\n").unwrap();
    refused(&["check", path.to_str().unwrap()], "", "#include passes the limit");
}

#[test]
fn a_name_is_an_identifier_of_at_most_255_characters() {
    let source = |length| format!("keymap {} = {{0}};", "k".repeat(length));
    text(&["show"], text(&["convert", "--to", "json"], source(255)));
    refused(&["show"], source(256), "1:8: a name is longer than the limit of 255");
    refused(&["show"], "keymap2x[128] = {0};", "found no tables");
}

#[test]
#[cfg(target_os = "linux")]
fn a_lack_of_memory_is_an_error() {
    let mut shell = assert_cmd::Command::new("sh");
    shell.args([
        "-c",
        "ulimit -v 60000; exec \"$0\" check --from c",
        env!("CARGO_BIN_EXE_keytable"),
    ]);
    let run = shell.write_stdin(";".repeat(2_000_000)).assert();
    run.code(1).stderr(predicates::str::contains("out of memory"));
}
