//! Messages as they lie in memory.

use oldiron_loadfile::Image;

use super::{
    Codes, Completion, Kind, Message, MessageError, Request, Response, UnitFlags, UnitStatus,
};
use crate::{Field, Position};

const CODE_SIZE: usize = 2;
const FUNCTION_KEY_SIZE: usize = 6;

impl Kind {
    fn request_size(self) -> usize {
        match self {
            Self::Status => 8,
            Self::Function => 12,
            Self::Write => 16,
            Self::Read => 18,
            Self::FieldRead => 22,
        }
    }

    fn response_size(self) -> usize {
        if self == Self::Function { 6 } else { 10 }
    }
}

impl Codes {
    fn kind(self, bytes: &[u8]) -> Result<Kind, MessageError> {
        let code = Record::cut(bytes, CODE_SIZE, "a type code")?.word(0);
        Kind::ALL.into_iter().find(|&kind| self.requests[kind as usize] == code).ok_or_else(|| {
            MessageError(format!("found the type code {code}, expected one of {:?}", self.requests))
        })
    }
}

/// The bytes of one message. Fields past its end are zero.
struct Record<'a>(&'a [u8]);

impl<'a> Record<'a> {
    fn cut(bytes: &'a [u8], size: usize, what: &str) -> Result<Self, MessageError> {
        bytes.get(..size).map(Self).ok_or_else(|| {
            MessageError(format!("{what} is cut short: found {} of its {size} bytes", bytes.len()))
        })
    }

    fn pair(&self, at: usize) -> [u8; 2] {
        self.0.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default()
    }

    fn word(&self, at: usize) -> u16 {
        u16::from_be_bytes(self.pair(at))
    }

    fn long(&self, at: usize) -> u32 {
        u32::from(self.word(at)) << 16 | u32::from(self.word(at + 2))
    }

    fn position(&self, at: usize) -> Position {
        let [x, y] = self.pair(at);
        Position { x, y }
    }
}

impl Request {
    /// The request that `bytes` start with.
    pub fn decode(bytes: &[u8], codes: Codes) -> Result<Self, MessageError> {
        let kind = codes.kind(bytes)?;
        let record =
            Record::cut(bytes, kind.request_size(), &format!("a {} request", kind.name()))?;
        Ok(Self {
            kind,
            task: record.long(0x02),
            crt: record.word(0x06),
            flags: record.word(0x08),
            position: record.position(0x0A),
            chain: record.long(0x0C),
            count: record.word(0x10),
            fields: record.long(0x12),
        })
    }

    /// The request at `address`.
    pub fn read(memory: &Image, address: u32, codes: Codes) -> Result<Self, MessageError> {
        let mut sizes = (1..=Kind::FieldRead.request_size()).rev();
        let bytes = sizes.find_map(|size| memory.get(address, size));
        Self::decode(bytes.ok_or_else(|| MessageError("it is outside the capture".into()))?, codes)
    }

    fn encode(&self, codes: Codes) -> Vec<u8> {
        let mut bytes = [
            &codes.requests[self.kind as usize].to_be_bytes()[..],
            &self.task.to_be_bytes(),
            &self.crt.to_be_bytes(),
            &self.flags.to_be_bytes(),
            &[self.position.x, self.position.y],
            &self.chain.to_be_bytes(),
            &self.count.to_be_bytes(),
            &self.fields.to_be_bytes(),
        ]
        .concat();
        bytes.truncate(self.kind.request_size());
        bytes
    }
}

impl Response {
    /// The response that `bytes` start with.
    pub fn decode(bytes: &[u8], codes: Codes) -> Result<Self, MessageError> {
        let kind = codes.kind(bytes)?;
        let record =
            Record::cut(bytes, kind.response_size(), &format!("a {} response", kind.name()))?;
        let mut response = Self::new(kind, record.word(4));
        if kind == Kind::Status {
            let (flags, [character, video]) =
                (UnitFlags::from_bits_retain(record.word(2)), record.pair(6));
            response.status = UnitStatus { flags, character, video, position: record.position(8) };
        } else {
            response.completion = Completion::from_bits_retain(record.word(2));
            response.chain = record.long(6);
        }
        Ok(response)
    }

    fn encode(&self, codes: Codes) -> Vec<u8> {
        let UnitStatus { flags, character, video, position } = self.status;
        let (flags, tail) = match self.kind {
            Kind::Status => (flags.bits(), [character, video, position.x, position.y]),
            _ => (self.completion.bits(), self.chain.to_be_bytes()),
        };
        let head = [codes.requests[self.kind as usize], flags, self.crt].map(u16::to_be_bytes);
        head.into_iter().flatten().chain(tail).take(self.kind.response_size()).collect()
    }
}

impl Message {
    /// The function-key message that `bytes` start with.
    pub fn decode_function_key(bytes: &[u8], codes: Codes) -> Result<Self, MessageError> {
        let record = Record::cut(bytes, FUNCTION_KEY_SIZE, "a function-key message")?;
        match (record.word(0), codes.function_key) {
            (code, key) if code == key => {
                Ok(Self::FunctionKey { crt: record.word(2), key: record.word(4) })
            }
            (code, key) => Err(MessageError(format!("found the type code {code}, expected {key}"))),
        }
    }

    /// The field definitions that are all of `bytes`.
    pub fn decode_fields(bytes: &[u8]) -> Result<Self, MessageError> {
        Field::unpack(bytes).map(Self::Fields).ok_or_else(|| {
            let (number, found) = (bytes.len() / 3 + 1, bytes.len() % 3);
            MessageError(format!(
                "field definition {number} is cut short: found {found} of its 3 bytes"
            ))
        })
    }

    /// Its bytes.
    pub fn encode(&self, codes: Codes) -> Vec<u8> {
        match self {
            Self::Request(request) => request.encode(codes),
            Self::Response(response) => response.encode(codes),
            Self::FunctionKey { crt, key } => {
                [codes.function_key, *crt, *key].map(u16::to_be_bytes).concat()
            }
            Self::Fields(fields) => Field::pack(fields),
        }
    }
}
