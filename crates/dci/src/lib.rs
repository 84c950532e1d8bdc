//! CDC's Display Controller Interface card, its 40-815 CRT controllers and a reference driver, from
//! design specification D980.
//!
//! A [`Machine`] is the cards and their CRTs. The [`Driver`] serves requests through its
//! [`Registers`] alone; a [`Board`] runs 68000 code against them instead.
//!
//! ```
//! use oldiron_dci::{Buffers, Configuration, Driver, Machine};
//! use oldiron_dcichain::message::{Kind, Request};
//!
//! let configuration = Configuration::default();
//! let mut machine = Machine::new(&configuration);
//! let mut driver = Driver::start(&configuration, &mut machine);
//! let mut buffers = Buffers::default();
//!
//! let mut write = Request::new(Kind::Write, 0);
//! write.chain = buffers.allocate(b"\x11\x02\x00\x12*\x05").unwrap();
//! assert!(driver.serve(&write, &mut machine, &mut buffers).completion.is_empty());
//! assert!(machine.screen(0).unwrap().text().starts_with("  *****\n"));
//! ```

mod board;
mod card;
mod configuration;
mod crt;
mod driver;
mod machine;
mod picture;
mod registers;

pub use board::{Board, Stop};
pub use configuration::{CardSetting, Configuration, ConfigurationError};
pub use crt::Screen;
pub use driver::{Buffers, Driver, TRANSFER_LIMIT};
pub use machine::{Access, Event, Machine};
pub use registers::{Register, Registers};
