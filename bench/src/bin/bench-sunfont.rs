//! `sunfont` beside X11's BDF compiler, and on large dumps.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;
use oldiron_bench::{Cost, best_of, report, tool};

fn cost(command: impl Fn() -> Command, folder: &Path, arguments: &str) -> Result<Cost> {
    best_of(5, || {
        let mut command = command();
        command.current_dir(folder).args(arguments.split(' ')).stdout(Stdio::null());
        Ok(command)
    })
}

/// A BDF font of `count` glyphs of 12 by 22, all different.
fn write_font(path: &Path, count: u32) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "STARTFONT 2.1\nFONT bench\nSIZE 22 72 72\nFONTBOUNDINGBOX 12 22 0 -6")?;
    writeln!(
        file,
        "STARTPROPERTIES 2\nFONT_ASCENT 16\nFONT_DESCENT 6\nENDPROPERTIES\nCHARS {count}"
    )?;
    for code in 0..count {
        writeln!(file, "STARTCHAR c{code}\nENCODING {code}\nSWIDTH 545 0\nDWIDTH 12 0")?;
        writeln!(file, "BBX 12 22 0 -6\nBITMAP")?;
        (0..22).try_for_each(|row| writeln!(file, "{:03X}0", (code >> (row % 8)) & 0xFFF))?;
        writeln!(file, "ENDCHAR")?;
    }
    writeln!(file, "ENDFONT")?;
    Ok(file.flush()?)
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let sunfont = |arguments| cost(|| tool("sunfont"), folder, arguments);
    sunfont("convert console -o table.bin")?;
    for scale in [1, 10] {
        write_font(&folder.join("font.bdf"), 5000 * scale)?;
        let ours = sunfont("convert font.bdf --to psf")?;
        let peer = cost(|| Command::new("bdftopcf"), folder, "font.bdf")?;
        report(&format!("BDF of {} glyphs to PSF", 5000 * scale), ours);
        report("  bdftopcf, to PCF", format_args!("{peer}  ({:.1}x ours)", peer.cpu / ours.cpu));

        let mut dump = File::create(folder.join("dump"))?;
        let page: Vec<_> =
            (0..1u32 << 12).map(|n| if n < 256 { 0 } else { ((n * n) >> 5) as u8 }).collect();
        (0..256 * scale).try_for_each(|_| dump.write_all(&page))?;
        dump.write_all(&fs::read(folder.join("table.bin"))?)?;
        report(&format!("find a table in a {scale} MiB dump"), sunfont("find dump")?);
    }
    Ok(())
}
