//! Messages as JSON objects.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::{Completion, Kind, Message, MessageError, Request, Response, UnitFlags, Vocabulary};
use crate::Position;
use crate::words::{shown, unexpected};

type Result<T> = std::result::Result<T, MessageError>;

impl Message {
    /// An object with the fields that this kind of message has.
    pub fn to_json(&self) -> Value {
        match self {
            Self::Request(request) => request_json(request),
            Self::Response(response) => response_json(response),
            Self::FunctionKey { crt, key } => json!({ "function_key": key, "crt": crt }),
            Self::Fields(fields) => json!({ "fields": fields }),
        }
    }

    /// The reverse of [`Message::to_json`]. Fields may be left out, but not added.
    pub fn from_json(value: Value) -> Result<Self> {
        let expected = "an object with \"request\", \"response\", \"function_key\" or \"fields\"";
        let refusal = MessageError(unexpected(&value.to_string(), expected));
        let Value::Object(members) = value else { return Err(refusal) };
        let mut object = Object(members);
        let message = if let Some(kind) = object.kind("request")? {
            Self::Request(object.request(kind)?)
        } else if let Some(kind) = object.kind("response")? {
            Self::Response(object.response(kind)?)
        } else if let Some(key) = object.take("function_key")? {
            Self::FunctionKey { crt: object.number("crt")?, key }
        } else {
            Self::Fields(object.take("fields")?.ok_or(refusal)?)
        };
        match object.0.keys().next() {
            Some(key) => Err(MessageError(unexpected(key, "only the fields of this message"))),
            None => Ok(message),
        }
    }
}

fn request_json(request: &Request) -> Value {
    let kind = request.kind;
    let mut object = json!({ "request": kind.name(), "task": request.task, "crt": request.crt });
    if kind != Kind::Status {
        object["flags"] = Vocabulary::request(kind).names(request.flags).into();
        put_position(&mut object, request.position);
    }
    if kind.has_chain() {
        object["chain"] = request.chain.into();
    }
    if kind.is_read() {
        object["count"] = request.count.into();
    }
    if kind == Kind::FieldRead {
        object["fields"] = request.fields.into();
    }
    object
}

fn response_json(response: &Response) -> Value {
    let Response { kind, crt, completion, status, chain } = *response;
    let mut object =
        json!({ "response": kind.name(), "crt": crt, "completion": completion.bits() });
    if kind == Kind::Status {
        object["flags"] = Vocabulary::unit().names(status.flags.bits()).into();
        object["character"] = status.character.into();
        object["video"] = status.video.into();
        put_position(&mut object, status.position);
    } else if kind.has_chain() {
        object["chain"] = chain.into();
    }
    if !completion.is_empty() {
        object["errors"] = Vocabulary::completion().names(completion.bits()).into();
    }
    object
}

fn put_position(object: &mut Value, position: Position) {
    object["x"] = position.x.into();
    object["y"] = position.y.into();
}

/// The members that have not been read yet.
struct Object(Map<String, Value>);

impl Object {
    fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>> {
        let value = self.0.remove(key).map(serde_json::from_value).transpose();
        value
            .map_err(|error| MessageError(format!("\"{key}\": {}", shown(&error.to_string(), 200))))
    }

    /// JSON has no hexadecimal, so a number may also be a string such as `"0x4000"`.
    fn number<T: DeserializeOwned + Default + TryFrom<u64>>(&mut self, key: &str) -> Result<T> {
        if self.0.get(key).is_some_and(Value::is_string) {
            let text: String = self.take(key)?.unwrap_or_default();
            return oldiron_text::number(&text)
                .map_err(|e| MessageError(format!("\"{key}\": {e}")));
        }
        Ok(self.take(key)?.unwrap_or_default())
    }

    fn kind(&mut self, key: &str) -> Result<Option<Kind>> {
        let kind = |name: String| {
            let expected = "status, function, read, write or field-read";
            Kind::named(&name).ok_or_else(|| MessageError(unexpected(&name, expected)))
        };
        self.take(key)?.map(kind).transpose()
    }

    /// A list of names, or the word as a number.
    fn flags(&mut self, key: &str, vocabulary: &Vocabulary) -> Result<u16> {
        if !self.0.get(key).is_some_and(Value::is_array) {
            return self.number(key);
        }
        let names: Vec<String> = self.take(key)?.unwrap_or_default();
        names.iter().try_fold(0, |word, name| Ok(word | vocabulary.bits(name)?))
    }

    fn position(&mut self, default: Position) -> Result<Position> {
        if !self.0.contains_key("x") && !self.0.contains_key("y") {
            return Ok(default);
        }
        Ok(Position { x: self.number("x")?, y: self.number("y")? })
    }

    fn request(&mut self, kind: Kind) -> Result<Request> {
        let mut request = Request::new(kind, self.number("crt")?);
        request.task = self.number("task")?;
        if kind != Kind::Status {
            request.flags = self.flags("flags", &Vocabulary::request(kind))?;
            request.position = self.position(request.position)?;
        }
        if kind.has_chain() {
            request.chain = self.number("chain")?;
        }
        if kind.is_read() {
            request.count = self.number("count")?;
        }
        if kind == Kind::FieldRead {
            request.fields = self.number("fields")?;
        }
        Ok(request)
    }

    fn response(&mut self, kind: Kind) -> Result<Response> {
        let mut response = Response::new(kind, self.number("crt")?);
        let errors = self.flags("errors", &Vocabulary::completion())?;
        response.completion =
            Completion::from_bits_retain(errors | self.number::<u16>("completion")?);
        if kind == Kind::Status {
            let status = &mut response.status;
            status.flags = UnitFlags::from_bits_retain(self.flags("flags", &Vocabulary::unit())?);
            status.character = self.number("character")?;
            status.video = self.number("video")?;
            status.position = self.position(Position::HOME)?;
        } else if kind.has_chain() {
            response.chain = self.number("chain")?;
        }
        // A replay adds what the chain holds, which is no part of the message.
        self.0.remove("data");
        Ok(response)
    }
}
