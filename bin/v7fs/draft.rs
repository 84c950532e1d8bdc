//! A file that takes its name only when it is whole.

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use oldiron_host::files::Removal;
use tempfile::NamedTempFile;

use crate::folder::shown;

pub struct Draft<'a> {
    target: &'a Path,
    file: NamedTempFile,
    _removal: Removal,
}

impl<'a> Draft<'a> {
    /// Starts an empty file that is to replace `target`, even if that is a symbolic link.
    pub fn new(target: &'a Path) -> io::Result<Self> {
        // The error from below would name the draft, which the user has never heard of.
        if !folder(target).join(".").is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", shown(folder(target)))));
        }
        let file =
            builder().permissions(Permissions::from_mode(0o666)).tempfile_in(folder(target))?;
        Ok(Self { target, _removal: Removal::of(file.path()), file })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    pub fn finish(self) -> io::Result<()> {
        Ok(self.file.into_temp_path().persist(self.target)?)
    }
}

/// Replaces `target` with another name for `first`.
pub fn link(first: &Path, target: &Path) -> io::Result<()> {
    let draft = builder().make_in(folder(target), |draft| std::fs::hard_link(first, draft))?;
    let _removal = Removal::of(draft.path());
    Ok(draft.persist(target)?)
}

fn builder() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".oldiron-");
    builder
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}
