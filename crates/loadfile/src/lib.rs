//! Sparse memory images and the load files that hold them.
//!
//! [`read`] turns a file of any [`Format`] into an [`Image`], and [`write()`] turns it back.
//!
//! ```
//! use oldiron_loadfile::{Format, ReadOptions, WriteOptions, read, write};
//!
//! let file = b"S107010011223344 4D\r\nS9030100FB\r\n";
//! let loaded = read(&file[..], &ReadOptions::named("boot.s19"))?;
//! assert_eq!(loaded.image.get(0x100, 4), Some(&[0x11, 0x22, 0x33, 0x44][..]));
//! assert_eq!(loaded.image.entry(), Some(0x100));
//!
//! let mut text = Vec::new();
//! write(&loaded.image, &WriteOptions::new(Format::Sun1), &mut text)?;
//! assert_eq!(text, b"S208000100112233444C\nS804000100FA\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checksum;
mod format;
mod formats;
mod hex;
mod image;
mod problem;
mod read;
mod write;

pub use checksum::{Checksum, UnknownChecksum};
pub use format::{Format, UnknownFormat};
pub use formats::s_record::SRecord;
pub use image::{Difference, Image, ImageError, Overlap, SIZE_LIMIT, Segment, Span};
pub use problem::{Fault, Place, Problem};
pub use read::{Loaded, Machine, ReadOptions, Symbol, read, verify};
pub use write::{IntelAddressing, LineEnd, WriteError, WriteOptions, write};
