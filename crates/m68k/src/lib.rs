//! A cycle-exact MC68000 and its disassembler.
