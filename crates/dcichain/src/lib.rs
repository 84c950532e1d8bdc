//! The data of CDC's Display Controller Interface driver, from design specification D980.
//!
//! A display [`stream`] travels in a [`chain`] of buffers, which a request [`message`] points at.
//! A [`Layout`] is a screen drawn as plain text.
//!
//! ```
//! use oldiron_dcichain::chain::{Chain, Geometry, pack};
//! use oldiron_dcichain::stream;
//!
//! let bytes = stream::from_text("cursor 10 2\nred\nrepeat \"=\" 30")?;
//! assert_eq!(bytes, b"\x11\x0A\x02\xA4\x12=\x1E");
//!
//! let geometry = Geometry::default();
//! let memory = pack(&bytes, 0x4000, geometry)?;
//! let chain = Chain::follow(&memory, 0x4000, geometry.origin);
//! assert!(chain.faults().is_empty());
//! assert_eq!(chain.data(), bytes);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod chain;
mod control;
mod layout;
pub mod message;
mod screen;
pub mod stream;
mod words;

pub use control::Control;
pub use layout::Layout;
pub use screen::{CELLS, COLUMNS, Cell, Colour, Field, Position, ROWS, Video};
pub use words::SyntaxError;
