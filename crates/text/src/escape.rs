//! C escapes, both ways.

use std::fmt::Write;

/// `bytes` as printable ASCII that is safe on a terminal and between the quotes of a C string.
pub fn escape(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for &byte in bytes {
        match byte {
            b'\n' => text.push_str("\\n"),
            b'\r' => text.push_str("\\r"),
            b'\t' => text.push_str("\\t"),
            b'"' | b'\\' => text.extend(['\\', char::from(byte)]),
            b' '..=b'~' => text.push(char::from(byte)),
            // Octal, because a hexadecimal escape in C swallows the digits that follow it.
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text
}

/// A backslash that starts no escape.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("found `\\{0}`, expected an escape such as \\n, \\r, \\t, \\e, \\\\, \\\", \\x1b or \\033")]
pub struct EscapeError(String);

/// The bytes that `text` stands for, with C's escapes and `\e`. `\x` takes at most two digits.
pub fn unescape(text: &str) -> Result<Vec<u8>, EscapeError> {
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, length) =
            one_escape(escaped).ok_or_else(|| EscapeError(escaped.chars().take(3).collect()))?;
        bytes.push(byte);
        rest = &escaped[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

fn one_escape(text: &str) -> Option<(u8, usize)> {
    let digits = |skip: usize, most: usize, radix: u32| {
        let count = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        Some((u8::from_str_radix(&text[skip..skip + count], radix).ok()?, skip + count))
    };
    let byte = match text.bytes().next()? {
        b'x' => return digits(1, 2, 16),
        b'0'..=b'7' => return digits(0, 3, 8),
        b'a' => 7,
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 11,
        b'f' => 12,
        b'r' => b'\r',
        b'e' => 27,
        byte @ (b'\\' | b'"' | b'\'' | b'?') => byte,
        _ => return None,
    };
    Some((byte, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_comes_back() {
        let bytes: Vec<u8> = (0..=255).flat_map(|byte| [byte, b'7']).collect();
        let text = escape(&bytes);
        assert!(text.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
        assert_eq!(unescape(&text), Ok(bytes));
    }

    #[test]
    fn bad_escapes_are_refused() {
        assert_eq!(unescape(r"\e[\x41B\0"), Ok(b"\x1b[AB\0".to_vec()));
        for text in [r"\q", r"\400", r"\x", "\\", "\\\u{e9}"] {
            assert!(unescape(text).is_err(), "{text}");
        }
    }
}
