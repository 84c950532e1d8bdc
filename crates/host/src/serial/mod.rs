//! The far ends of a guest's serial lines.

mod endpoint;
mod port;
pub mod telnet;

pub use endpoint::Endpoint;
pub(crate) use port::Port;
