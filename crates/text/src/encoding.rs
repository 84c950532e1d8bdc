//! From a file's bytes to text with LF line ends.

use std::borrow::Cow;

/// Reads UTF-8, UTF-16 or, failing those, Latin-1. A byte-order mark is dropped, and CR LF and CR
/// become LF.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = from_utf16(bytes).map_or_else(|| from_eight_bit(bytes), Cow::Owned);
    if text.contains('\r') {
        // CR CR LF is what a second text-mode transfer makes of CR LF.
        Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        text
    }
}

fn from_eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Cow::Borrowed)
}

/// The text of `bytes` if they are UTF-16: marked as such, or opening with mostly ASCII units.
pub fn from_utf16(bytes: &[u8]) -> Option<String> {
    let (unit, body): (fn([u8; 2]) -> u16, _) = match bytes {
        [0xFF, 0xFE, body @ ..] => (u16::from_le_bytes, body),
        [0xFE, 0xFF, body @ ..] => (u16::from_be_bytes, body),
        _ if opens_with_ascii(bytes, u16::from_le_bytes) => (u16::from_le_bytes, bytes),
        _ if opens_with_ascii(bytes, u16::from_be_bytes) => (u16::from_be_bytes, bytes),
        _ => return None,
    };
    let units = body.as_chunks().0.iter().map(|&pair| unit(pair));
    Some(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn opens_with_ascii(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let opening = bytes[..bytes.len().min(256)].as_chunks().0;
    let ascii = opening.iter().filter(|&&pair| matches!(unit(pair), 9..=13 | 32..=126)).count();
    opening.len() >= 2 && ascii * 4 > opening.len() * 3
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "one \u{e9}\r\ntwo\rthree\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            b"one \xE9\r\r\ntwo\rthree\n".to_vec(),
            [&[0xFF, 0xFE], &little[..]].concat(),
            [&[0xFE, 0xFF], &big[..]].concat(),
            little,
            big,
        ] {
            assert_eq!(decode(&bytes), "one \u{e9}\ntwo\nthree\n", "{bytes:02x?}");
        }
    }
}
