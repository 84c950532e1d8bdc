//! Sun font tables and the bitmap font formats around them.
