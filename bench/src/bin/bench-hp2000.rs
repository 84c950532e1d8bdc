//! `hp2000` beside SIMH on a counting loop, and its assembler at one and ten times a usual source.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use oldiron_bench::{Cost, best_of, corpus, race, report, target, tool, workspace};

/// Five instructions, 65,536 times over, for each count in the last word.
const LOOP: [u16; 11] =
    [0o060110, 0o040111, 0o070110, 0o034112, 0o024100, 0o034113, 0o024100, 0o102077, 0, 3, 0];

/// The commands are those of both front panels.
fn script(passes: u16) -> String {
    let words = LOOP.into_iter().chain([passes.wrapping_neg()]);
    let deposits = words.zip(0o100..).map(|(word, at)| format!("deposit {at:o} {word:o}\n"));
    deposits.collect::<Vec<_>>().concat() + "go 100\nquit\n"
}

/// Times the command that `make` builds, which must print `sign`.
fn measure(folder: &Path, sign: &str, make: impl Fn() -> Command) -> Result<Cost> {
    let printed = folder.join("printed");
    let cost = best_of(5, || {
        let mut command = make();
        command.stdin(Stdio::null()).stdout(File::create(&printed)?).stderr(Stdio::null());
        Ok(command)
    })?;
    ensure!(fs::read_to_string(printed)?.contains(sign), "{:?} did not print {sign}", make());
    Ok(cost)
}

fn hp2000(arguments: &[&str], file: &Path) -> Command {
    let mut command = tool("hp2000");
    command.current_dir(workspace("testdata/hp2000")).args(arguments).arg(file);
    command
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (folder, input) = (scratch.path(), scratch.path().join("input"));
    let panel = || measure(folder, "HLT 102077 P=00110", || hp2000(&["panel"], &input));
    fs::write(&input, script(256))?;
    let simh = || {
        measure(folder, "HALT instruction 102077", || {
            let mut command = Command::new("hp2100");
            command.arg(&input);
            command
        })
    };
    let (ours, simh) = race(3, panel, simh)?;
    report("loop of 84 million instructions", ours);
    report("the same in SIMH", simh);
    let ratio = simh.cpu / ours.cpu;
    target("speed over SIMH's", format_args!("{ratio:.1} times"), "2 times", ratio >= 2.0);
    fs::write(&input, script(2560))?;
    report("loop of 839 million instructions", panel()?);

    for lines in [3_000, 30_000] {
        let body = (0..lines).map(|line| format!("L{line} LDA L{line}  A REMARK\n"));
        fs::write(&input, format!(" ORG 100B\n{} END\n", body.collect::<Vec<_>>().concat()))?;
        let asm = ["asm", "-o", "/dev/null", "--listing", "-"];
        report(&format!("asm, {lines} lines"), measure(folder, "END", || hp2000(&asm, &input))?);
    }

    fs::write(&input, "load share.abs\ngo 100\nwait 60\n")?;
    for (what, far_end) in [("the model", &[][..]), ("a 2114", &["--comm", "ports.abs"])] {
        let arguments = [&["panel", "--machine", "2000b"], far_end].concat();
        let cost = measure(folder, "SHARE UP", || hp2000(&arguments, &input))?;
        report(&format!("an idle minute of a 2000B with {what}"), cost);
    }

    if let Some(basic) = corpus("corpus/hp/basic/basic1.abs") {
        let program =
            "10 FOR I=1 TO 20000\\n20 LET X=SIN(I/1000)\\n30 NEXT I\\n40 PRINT I\\n50 END";
        let typed = format!("load \"{}\"\ngo 100\nsend \"{program}\\nRUN\\n\"\n", basic.display());
        fs::write(&input, typed)?;
        let cost = measure(folder, " 2000", || hp2000(&["panel"], &input))?;
        report("20,000 sines in HP BASIC", cost);
    }
    Ok(())
}
