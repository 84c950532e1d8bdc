//! HP disc and drum geometry, system tables, directories and BASIC programs.
