//! `hpdisc recover` on a full 2883 pack and on a tenth of one. No other tool does this job.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::Stdio;

use anyhow::{Result, ensure};
use oldiron_bench::{best_of, report, target, tool, workspace};

const PACK_BYTES: usize = 23_905_280;
const STRETCH_BYTES: usize = 8192;

fn main() -> Result<()> {
    let source = workspace("testdata/hpdisc/primes.bas");
    let program = tool("hpdisc").args(["basic", "--tokenise"]).arg(source).output()?.stdout;
    ensure!(!program.is_empty(), "the sample did not tokenise");
    let folder = tempfile::tempdir()?;
    let (image, found) = (folder.path().join("pack"), folder.path().join("found"));
    for (what, size, program) in [
        ("recover, 2.4 MB with programs", PACK_BYTES / 10, &program[..]),
        ("recover, 24 MB with programs", PACK_BYTES, &program[..]),
        ("recover, 24 MB of noise, both byte orders", PACK_BYTES, &[]),
    ] {
        let (mut file, mut state) = (BufWriter::new(File::create(&image)?), 1982_u64);
        for at in 0..size {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            file.write_all(&[*program.get(at % STRETCH_BYTES).unwrap_or(&((state >> 56) as u8))])?;
        }
        file.flush()?;
        let cost = best_of(3, || {
            let mut command = tool("hpdisc");
            command.arg("recover").arg(&image).stdout(File::create(&found)?).stderr(Stdio::null());
            Ok(command)
        })?;
        let expected = if program.is_empty() { 0 } else { size.div_ceil(STRETCH_BYTES) };
        ensure!(fs::read_to_string(&found)?.lines().count() == expected, "{what}: wrong count");
        if size == PACK_BYTES {
            target(what, cost, "under 1 s", cost.cpu < 1.0);
        } else {
            report(what, cost);
        }
    }
    Ok(())
}
