//! Sun keyboard tables and their translator.
