//! Sun keyboard tables and their translator, as kbd(5) and appendix D of the Sun-1 manual define them.
//!
//! [`Tables`] is what a file holds: it reads and writes C, JSON and 68000 memory images.
//! A [`Keyboard`] is one set of keymaps from it. A [`Translator`] turns up/down codes into
//! characters, and a [`Typist`] does the reverse.
//!
//! ```
//! use oldiron_keytable::{Event, Keyboard, Translator, Typist};
//!
//! let keyboard = Keyboard::built_in("sun1").unwrap();
//! let typist = Typist::new(&keyboard);
//! let codes = typist.character(b'A').unwrap();
//! assert_eq!(codes, [100, 77, 128 + 77, 128 + 100, 127]);
//!
//! let mut translator = Translator::new(&keyboard);
//! let mut events = Vec::new();
//! for &code in codes {
//!     translator.feed(code, |event| events.push(event));
//! }
//! assert_eq!(events, [Event::Character(0x41)]);
//! ```

mod c;
mod check;
mod diff;
mod dump;
mod entry;
mod json;
mod keyboard;
mod memory;
mod problem;
mod shift;
mod tables;
mod translate;
mod typist;

pub use c::{Compiler, Header, SOURCE_LIMIT, Source};
pub use diff::Difference;
pub use entry::Entry;
pub use keyboard::{IDLE_KEY, KEYS, Keyboard, Keymap, Map, RELEASED};
pub use problem::{Error, Fault, Finding, Place};
pub use shift::{Action, Characters, ShiftState};
pub use tables::{Dialect, Tables};
pub use translate::{AbortDetector, Event, Translator};
pub use typist::Typist;
