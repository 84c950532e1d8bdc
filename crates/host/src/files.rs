//! Input with a size limit, and output that appears whole or not at all. `-` is the standard stream.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::command::usage;
use crate::draft::Draft;

/// Whether `path` is `-`.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether output to `path` goes straight there: devices and pipes cannot be replaced by a draft,
/// and /dev/stdout must not be.
pub fn is_stream(path: &Path) -> bool {
    let is_descriptor = path.starts_with("/dev/fd") || path == "/dev/stdout";
    is_standard(path) || path.metadata().is_ok_and(|old| is_descriptor || !old.is_file())
}

/// What a message calls the input `path`.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Opens `path`, or standard input, for reading without a buffer.
pub fn open(path: &Path) -> Result<File> {
    let file = if is_standard(path) { duplicate(io::stdin()) } else { File::open(path) };
    file.with_context(|| name(path))
}

/// All of `path`, which is refused if it is longer than `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let file = open(path)?;
    let known = file.metadata().ok().filter(fs::Metadata::is_file).map_or(0, |data| data.len());
    let mut bytes = Vec::new();
    if known <= limit {
        bytes
            .try_reserve_exact(known as usize)
            .map_err(io::Error::from)
            .with_context(|| name(path))?;
        file.take(limit.saturating_add(1)).read_to_end(&mut bytes).with_context(|| name(path))?;
    }
    ensure!(
        known.max(bytes.len() as u64) <= limit,
        "{}: longer than the limit of {limit} bytes",
        name(path)
    );
    Ok(bytes)
}

/// All of `path` as text with LF line ends, whatever its encoding.
pub fn read_text(path: &Path, limit: u64) -> Result<String> {
    Ok(oldiron_text::decode(&read(path, limit)?).into_owned())
}

/// Writes `bytes` as the whole of `path`, or to standard output.
pub fn write(path: Option<&Path>, content: Content, bytes: &[u8]) -> Result<()> {
    let mut output = Output::create(path, content)?;
    output.write_all(bytes)?;
    output.finish()
}

pub(crate) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether output is fit for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// It is.
    Text,
    /// It is not, and is refused there.
    Binary,
}

/// Buffered output. A file takes its name in [`Output::finish`]; until then the old one stands.
pub struct Output {
    writer: BufWriter<File>,
    name: String,
    draft: Option<Draft>,
}

impl Output {
    /// Starts writing `path`; `None` and `-` are standard output.
    pub fn create(path: Option<&Path>, content: Content) -> Result<Self> {
        let path = path.filter(|path| !is_standard(path));
        let name = path.map_or("standard output".to_owned(), |path| path.display().to_string());
        let (file, draft) = match path {
            Some(path) => start(path).with_context(|| name.clone())?,
            None => (duplicate(io::stdout())?, None),
        };
        if content == Content::Binary && file.is_terminal() {
            return Err(usage("binary output is not written to a terminal; use -o FILE or a pipe"));
        }
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), name, draft })
    }

    /// Standard output, for a report. Unlike `println!`, it makes a closed pipe an ordinary error.
    pub fn stdout() -> Result<Self> {
        Self::create(None, Content::Text)
    }

    /// Writes what is buffered and gives the file its name.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.draft.map_or(Ok(()), Draft::finish).context(self.name)
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.name))
    }
}

fn start(path: &Path) -> Result<(File, Option<Draft>)> {
    ensure!(!path.is_dir(), "is a folder, expected a file name");
    if is_stream(path) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    let draft = Draft::revise(path)?;
    Ok((draft.file().try_clone()?, Some(draft)))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(&error))
    }
}

#[cfg(test)]
mod tests {
    use std::fs::Permissions;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn unfinished_output_leaves_the_old_file_and_nothing_else() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("out");
        fs::write(&path, "old")?;
        let mut output = Output::create(Some(&path), Content::Text)?;
        output.write_all(&vec![0; 1 << 20])?;
        drop(output);
        assert_eq!(fs::read(&path)?, b"old");
        assert_eq!(fs::read_dir(folder.path())?.count(), 1);
        Ok(())
    }

    #[test]
    fn a_link_and_the_mode_survive() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old")?;
        fs::set_permissions(&file, Permissions::from_mode(0o640))?;
        std::os::unix::fs::symlink(&file, &link)?;
        write(Some(&link), Content::Text, b"new")?;
        assert_eq!(fs::read(&file)?, b"new");
        assert_eq!(fs::metadata(&file)?.permissions().mode() & 0o777, 0o640);
        Ok(())
    }

    #[test]
    fn endless_input_stops_at_the_limit() {
        let error = read(Path::new("/dev/zero"), 1000).unwrap_err();
        assert_eq!(error.to_string(), "/dev/zero: longer than the limit of 1000 bytes");
    }
}
