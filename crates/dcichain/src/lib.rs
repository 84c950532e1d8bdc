//! DCI display streams, buffer chains and request messages.
