//! A file that takes its name only when it is whole.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::signals::OnSignal;

/// A file in the folder of the one that it is to replace. It is removed if it is dropped
/// unfinished, or if a signal ends the process.
pub struct Draft {
    target: PathBuf,
    file: NamedTempFile,
    _removal: OnSignal,
}

impl Draft {
    /// Starts an empty file that is to replace `target` itself, even if that is a symbolic link.
    pub fn new(target: &Path) -> io::Result<Self> {
        // The error from below would name the draft, which the user has never heard of.
        if !folder(target).join(".").is_dir() {
            let shown = folder(target).to_string_lossy().escape_debug().to_string();
            return Err(io::Error::other(format!("there is no folder {shown}")));
        }
        let file =
            builder().permissions(Permissions::from_mode(0o666)).tempfile_in(folder(target))?;
        Ok(Self { target: target.to_owned(), _removal: removal(file.path()), file })
    }

    /// Starts a new version of the file that `path` leads to, with the old one's mode.
    pub fn revise(path: &Path) -> io::Result<Self> {
        let old = path.metadata().ok().map(|old| old.permissions());
        if old.as_ref().is_some_and(Permissions::readonly) {
            return Err(io::Error::other("is read-only"));
        }
        let draft = Self::new(&path.canonicalize().unwrap_or_else(|_| path.to_owned()))?;
        old.map_or(Ok(()), |old| draft.file().set_permissions(old))?;
        Ok(draft)
    }

    /// The file, to be written.
    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Gives the file its name.
    pub fn finish(self) -> io::Result<()> {
        Ok(self.file.into_temp_path().persist(self.target)?)
    }
}

/// Replaces `target` with another name for `first`.
pub fn link(first: &Path, target: &Path) -> io::Result<()> {
    let draft = builder().make_in(folder(target), |draft| fs::hard_link(first, draft))?;
    let _removal = removal(draft.path());
    Ok(draft.persist(target)?)
}

fn removal(path: &Path) -> OnSignal {
    let path = path.to_owned();
    OnSignal::new(move || _ = fs::remove_file(path))
}

fn builder() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".oldiron-");
    builder
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}
