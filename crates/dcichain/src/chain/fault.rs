//! What can be wrong with a chain.

use super::BUFFER_LIMIT;

/// A fault. Its `address` is that of the descriptor that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages explain the variants and their fields")]
pub enum Fault {
    #[error("the first descriptor, at {head:#X}, is outside the capture")]
    NoHead { head: u32 },
    #[error("descriptor {address:#X}: the next descriptor, at {next:#X}, is outside the capture")]
    NoNext { address: u32, next: u32 },
    #[error("descriptor {address:#X}: the chain loops back to {next:#X}")]
    Loop { address: u32, next: u32 },
    #[error("descriptor {address:#X}: the chain goes on past the limit of {BUFFER_LIMIT} buffers")]
    TooLong { address: u32 },
    #[error("descriptor {address:#X}: out of memory")]
    OutOfMemory { address: u32 },
    #[error(
        "descriptor {address:#X}: its data (count {count}, offset {offset}) in the storage block \
         at {storage:#X} is outside the capture"
    )]
    NoData { address: u32, storage: u32, offset: u16, count: u16 },
    #[error(
        "descriptor {address:#X}: the message count is {message_count}, but the buffer counts add \
         up to {total}"
    )]
    MessageCount { address: u32, message_count: u16, total: u64 },
    #[error(
        "storage block {storage:#X}: the usage count is {usage}, but this chain makes it {users}"
    )]
    BlockUsage { storage: u32, usage: u16, users: usize },
}

impl Fault {
    /// Whether the driver, which heeds only pointers and buffer counts, could not use the chain.
    pub fn is_break(self) -> bool {
        !matches!(self, Self::MessageCount { .. } | Self::BlockUsage { .. })
    }

    /// Whether the data cannot be trusted. A released chain has low usage counts, and is whole.
    pub fn spoils_data(self) -> bool {
        !matches!(self, Self::BlockUsage { .. })
    }
}
