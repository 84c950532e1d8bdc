//! The processor, through its public interface.

mod conformance;
mod engines;
mod exceptions;
mod rig;
mod vector_file;
