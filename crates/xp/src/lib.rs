//! The open, close and modem rules of the Xylogics 781 terminal lines.
