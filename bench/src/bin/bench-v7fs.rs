//! `v7fs` on a disk of the Callan's size and on one ten times that. No packaged tool does this job,
//! so tar's time on the same files stands beside it.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::Result;
use oldiron_bench::{best_of, report, tool};

fn main() -> Result<()> {
    for (files, blocks) in [(1500, 43_520), (15_000, 435_200)] {
        let folder = tempfile::tempdir()?;
        for number in 0..files {
            let directory = folder.path().join(format!("tree/{}", number / 100));
            fs::create_dir_all(&directory)?;
            fs::write(directory.join(number.to_string()), vec![number as u8; number % 100 * 200])?;
        }
        let create = format!("create disk.img --blocks {blocks} --from tree");
        for (program, what, arguments) in [
            ("v7fs", "create", &*create),
            ("v7fs", "check", "check disk.img"),
            ("v7fs", "put", "put disk.img tree/0/99 /new"),
            ("v7fs", "tar", "tar disk.img -o disk.tar"),
            ("tar", "tar(1) of the same files", "cf tree.tar tree"),
        ] {
            let cost = best_of(3, || {
                let mut command =
                    if program == "tar" { Command::new(program) } else { tool(program) };
                command.args(arguments.split(' ')).current_dir(&folder).stdout(Stdio::null());
                Ok(command)
            })?;
            report(&format!("{what}, {files} files in {} MB", blocks * 512 / 1_000_000), cost);
        }
    }
    Ok(())
}
