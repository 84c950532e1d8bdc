//! Against other people's files and tools.

mod corpus;
mod peers;
