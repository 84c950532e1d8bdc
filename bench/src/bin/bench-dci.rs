//! `dci` on long streams and chains. Nothing else reads them, so there is no peer.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Stdio;

use anyhow::Result;
use oldiron_bench::{Cost, best_of, report, target, tool, workspace};

const USUAL_MEGABYTES: usize = 5;

/// What is measured, its arguments, and whether it has to reach 100 MB/s.
const WORK: [(&str, &str, bool); 5] = [
    ("decode", "decode stream", true),
    ("decode --json", "decode --json stream", false),
    ("chain unpack, raw", "chain unpack chain.bin --base 0x1000 --at 0x1000", true),
    ("chain unpack, S-records", "chain unpack chain.srec --at 0x1000", true),
    ("chain find, raw", "chain find chain.bin --base 0x1000", false),
];

/// Streams of one byte over and over, after some others: the quickest, and two of the slowest.
const RENDERED: [(&str, &[u8], u8); 3] = [
    ("plain characters", b"", b'A'),
    ("clear-lines", b"", 0x83),
    ("moves on a protected screen", b"\x97\x99", 0x8A),
];

fn dci(runs: usize, folder: &Path, arguments: &str) -> Result<Cost> {
    best_of(runs, || {
        let mut command = tool("dci");
        command.current_dir(folder).args(arguments.split(' ')).stdout(Stdio::null());
        Ok(command)
    })
}

/// Makes a stream of copies of the sample, and chains of it. Gives its size in megabytes.
fn prepare(folder: &Path, megabytes: usize) -> Result<f64> {
    let sample = fs::read(workspace("testdata/dci/substation.dci"))?;
    let copies = megabytes * 1_000_000 / sample.len();
    let mut stream = BufWriter::new(File::create(folder.join("stream"))?);
    (0..copies).try_for_each(|_| stream.write_all(&sample))?;
    stream.flush()?;
    dci(1, folder, "chain pack stream --base 0x1000 -o chain.bin")?;
    dci(1, folder, "chain pack stream --base 0x1000 -o chain.srec")?;
    Ok((copies * sample.len()) as f64 / 1e6)
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let mut usual = Vec::new();
    for scale in [1, 10] {
        let megabytes = prepare(folder, USUAL_MEGABYTES * scale)?;
        for (index, (name, arguments, has_target)) in WORK.into_iter().enumerate() {
            let cost = dci(5, folder, arguments)?;
            let (what, rate) = (format!("{name}: {megabytes:.0} MB of data"), megabytes / cost.cpu);
            let figure = format!("{cost} {rate:5.0} MB/s");
            if has_target {
                target(&what, figure, "100 MB/s", rate >= 100.0);
            } else {
                report(&what, figure);
            }
            if scale == 1 {
                usual.push(cost.cpu);
            } else {
                let growth = cost.cpu / usual[index];
                target(
                    "  time for ten times the data",
                    format!("{growth:.1}x"),
                    "under 15x",
                    growth < 15.0,
                );
            }
        }
    }
    for characters in [400_000, 4_000_000] {
        for (name, start, byte) in RENDERED {
            fs::write(folder.join("stream"), [start, &vec![byte; characters]].concat())?;
            report(&format!("render: {characters} {name}"), dci(3, folder, "render stream")?);
        }
    }
    let replay = "replay capture.srec --request 0x2000 0x2010 0x201C 0x2024 0x2036 --screenshot -";
    report("replay the sample, with a picture", dci(5, &workspace("testdata/dci"), replay)?);
    Ok(())
}
