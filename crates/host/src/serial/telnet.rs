//! The server's side of telnet (RFC 854), a character at a time with remote echo.

const SE: u8 = 240;
const BRK: u8 = 243;
const SB: u8 = 250;
const WILL: u8 = 251;
const WONT: u8 = 252;
const DO: u8 = 253;
const DONT: u8 = 254;
const IAC: u8 = 255;
const ECHO: u8 = 1;
const SUPPRESS_GO_AHEAD: u8 = 3;

/// What the server sends first.
pub const GREETING: [u8; 6] = [IAC, WILL, ECHO, IAC, WILL, SUPPRESS_GO_AHEAD];

/// Appends `data` to `wire` as telnet carries it.
pub fn encode(data: &[u8], wire: &mut Vec<u8>) {
    for &byte in data {
        wire.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == IAC)));
    }
}

/// Something that the caller sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    /// A character.
    Data(u8),
    /// The BREAK key.
    Break,
    /// A request that these bytes decline.
    Reply([u8; 3]),
}

/// Separates a caller's characters from its commands.
#[derive(Default)]
pub struct Decoder(State);

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Data,
    AfterCr,
    Command,
    Option(u8),
    Subnegotiation,
    SubnegotiationCommand,
}

impl Decoder {
    /// Takes the next byte from the wire.
    pub fn push(&mut self, byte: u8) -> Option<Received> {
        let received;
        (self.0, received) = match (self.0, byte) {
            (State::Data | State::AfterCr, IAC) => (State::Command, None),
            (State::Data | State::AfterCr, b'\r') => (State::AfterCr, Some(Received::Data(byte))),
            (State::AfterCr, 0 | b'\n') | (State::SubnegotiationCommand, SE) => (State::Data, None),
            (State::Data | State::AfterCr, _) | (State::Command, IAC) => {
                (State::Data, Some(Received::Data(byte)))
            }
            (State::Command, BRK) => (State::Data, Some(Received::Break)),
            (State::Command, WILL..=DONT) => (State::Option(byte), None),
            (State::Option(verb), option) => (State::Data, decline(verb, option)),
            (State::Subnegotiation, IAC) => (State::SubnegotiationCommand, None),
            (State::Command, SB) | (State::Subnegotiation | State::SubnegotiationCommand, _) => {
                (State::Subnegotiation, None)
            }
            (State::Command, _) => (State::Data, None),
        };
        received
    }
}

fn decline(verb: u8, option: u8) -> Option<Received> {
    match verb {
        DO if !matches!(option, ECHO | SUPPRESS_GO_AHEAD) => {
            Some(Received::Reply([IAC, WONT, option]))
        }
        WILL => Some(Received::Reply([IAC, DONT, option])),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Received::{Break, Data, Reply};
    use super::*;

    #[test]
    fn commands_are_taken_out() {
        let wire = [
            IAC, DO, ECHO, b'a', b'\r', b'\n', IAC, IAC, IAC, SB, 24, 0, IAC, SE, IAC, BRK, IAC,
            DO, 24,
        ];
        let mut decoder = Decoder::default();
        let received: Vec<_> = wire.iter().filter_map(|&byte| decoder.push(byte)).collect();
        assert_eq!(received, [Data(b'a'), Data(b'\r'), Data(IAC), Break, Reply([IAC, WONT, 24])]);
    }
}
