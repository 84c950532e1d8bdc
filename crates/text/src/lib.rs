//! Text as people save it: encodings, line ends, words, numbers and escapes.
//!
//! ```
//! let text = oldiron_text::decode(b"\xEF\xBB\xBFbase\r\n0x4000\r");
//! assert_eq!(text, "base\n0x4000\n");
//! assert_eq!(oldiron_text::number::<u32>("16K"), Ok(0x4000));
//! ```

mod encoding;
mod escape;
mod number;
mod room;
mod words;

pub use encoding::{decode, from_utf16};
pub use escape::{EscapeError, escape, unescape};
pub use number::{NumberError, number, octal, seconds};
pub use room::room;
pub use words::{Word, WordError, numbered_lines, words};
