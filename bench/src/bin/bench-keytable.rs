//! `keytable` beside gcc as a compiler of tables, and on long streams and large dumps.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use oldiron_bench::{Cost, best_of, report, tool};

fn keytable(folder: &Path, arguments: &str) -> Result<Cost> {
    best_of(5, || {
        let mut command = tool("keytable");
        command.current_dir(folder).args(arguments.split(' ')).stdout(Stdio::null());
        Ok(command)
    })
}

/// C for `count` keyboards of five keymaps each.
fn source(count: usize) -> Result<String> {
    let output = tool("keytable").args(["convert", "vt", "--to", "c"]).output()?;
    ensure!(output.status.success(), "keytable convert failed");
    let text = String::from_utf8(output.stdout)?;
    let (start, end) = (text.find("static struct keymap"), text.find("int nkeytables"));
    let (preamble, tables) = text[..end.unwrap_or(0)].split_at(start.unwrap_or(0));
    let copies =
        (0..count).map(|n| tables.replace("_vt", &format!("_vt{n}")).replace("static ", ""));
    Ok(preamble.to_owned() + &copies.collect::<String>())
}

fn repeat(path: &Path, piece: &[u8], times: usize) -> Result<File> {
    let mut file = File::create(path)?;
    (0..times).try_for_each(|_| file.write_all(piece))?;
    Ok(file)
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    for scale in [1, 10] {
        fs::write(folder.join("tables.c"), source(3 * scale)?)?;
        let ours = keytable(folder, "convert tables.c --to bin")?;
        let gcc = best_of(5, || {
            let mut command = Command::new("m68k-linux-gnu-gcc");
            command.current_dir(folder).args(["-c", "tables.c"]);
            Ok(command)
        })?;
        report(&format!("compile {} keymaps", 15 * scale), ours);
        report("  m68k-linux-gnu-gcc -c", format_args!("{gcc}  ({:.1}x ours)", gcc.cpu / ours.cpu));

        let line = b"Pack my box with 5 dozen jugs of \"ink\", then stop!";
        repeat(&folder.join("text"), &line.repeat(200), 100 * scale)?;
        report(&format!("type {scale} MB"), keytable(folder, "type -k vt text -o codes")?);
        report("  translate its codes", keytable(folder, "translate -k vt codes")?);

        let address = scale << 20;
        keytable(folder, &format!("convert vt --address {address} -o image.bin"))?;
        let noise: Vec<_> = (0..1u32 << 16).map(|n| (n.wrapping_mul(n) >> 9) as u8).collect();
        repeat(&folder.join("dump"), &noise, 16 * scale)?
            .write_all(&fs::read(folder.join("image.bin"))?)?;
        report(
            &format!("find tables in a {scale} MiB dump"),
            keytable(folder, "convert dump --to hex")?,
        );
    }
    Ok(())
}
