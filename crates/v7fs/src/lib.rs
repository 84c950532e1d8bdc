//! The big-endian UNIX V7 file system.
