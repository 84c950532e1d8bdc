//! The HP 2114 and 2116 processors, with an assembler and a disassembler.
