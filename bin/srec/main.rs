//! The `srec` command.

use std::path::PathBuf;

use clap::Parser;
use oldiron_host::command::{self, Status};
use oldiron_host::files::{Content, Output};
use oldiron_loadfile::{Format, WriteOptions};

/// Convert load files
#[derive(Parser)]
#[command(name = "srec", version)]
enum Command {
    /// Convert a load file
    Convert {
        #[arg(default_value = "-")]
        input: PathBuf,
        #[arg(short, long)]
        output: Option<PathBuf>,
        #[arg(long)]
        from: Option<Format>,
        #[arg(long)]
        to: Option<Format>,
        #[arg(long, value_parser = oldiron_text::number::<u32>)]
        base: Option<u32>,
    },
}

fn main() -> std::process::ExitCode {
    command::main(|Command::Convert { input, output, from, to, base }| {
        let loaded = oldiron_host::load::load(&input, from, base)?;
        let named = output.as_ref().and_then(|path| Format::from_extension(path.to_str()?));
        let format = to.or(named).unwrap_or(Format::Srec);
        let content = if format.is_text() { Content::Text } else { Content::Binary };
        let mut file = Output::create(output.as_deref(), content)?;
        oldiron_loadfile::write(&loaded.image, &WriteOptions::new(format), &mut file)?;
        file.finish()?;
        Ok(Status::DONE)
    })
}
