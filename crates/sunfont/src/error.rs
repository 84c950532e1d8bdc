//! The error type, and how messages name characters.

/// A font that cannot be read or written. The message gives the line or offset, but not the file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }
}

/// Returns an [`Error`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error(format!($($message)*))) };
}
pub(crate) use refuse;

/// Checks that `size` bytes can be had, ahead of work that would abort for the lack of them.
pub(crate) fn require_room(size: u64) -> Result<()> {
    oldiron_text::room(size.try_into().unwrap_or(usize::MAX)).map_err(|_| {
        Error(format!("out of memory: about {} MiB is needed", size.div_ceil(1 << 20)))
    })
}

/// `'A'` for printable ASCII, and otherwise `U+00E9`.
pub(crate) fn character(code: u32) -> String {
    match code {
        0x20..0x7F => format!("'{}'", char::from(code as u8)),
        _ => format!("U+{code:04X}"),
    }
}

/// The opening of `text`, made safe for a message.
pub(crate) fn quote(text: &str) -> String {
    format!("`{}`", oldiron_text::escape(&text.as_bytes()[..text.len().min(40)]))
}
