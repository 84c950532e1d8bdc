//! The Sun-1 workstation: boards, chips, ROM monitor and terminal.
