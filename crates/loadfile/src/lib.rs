//! Sparse memory images and the load files that hold them.
