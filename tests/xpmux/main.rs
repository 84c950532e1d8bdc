//! `xpmux`, run as a user runs it. Servers take free ports on loopback.

mod calls;
mod conformance;
mod emulator;
mod getty;
mod reports;
mod rig;
mod server;
mod terminal;
