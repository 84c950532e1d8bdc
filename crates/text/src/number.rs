//! Numbers as every command takes them.

use std::time::Duration;

/// Text that is not a number of the wanted size.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// Not a number, where plain digits are decimal.
    #[error("found `{0}`, expected a number such as 4096, 0x1000, 0o10000 or 4K")]
    Malformed(String),
    /// Not a number, where plain digits are octal.
    #[error("found `{0}`, expected an octal number such as 17700, or 0d8128 or 0x1FC0")]
    NotOctal(String),
    /// A number that does not fit.
    #[error("`{0}` is too large")]
    TooLarge(String),
    /// Not a length of time.
    #[error("found `{0}`, expected seconds from 0 to 1e9")]
    NotSeconds(String),
}

/// A decimal number, or one marked `0x` or `0o`, with an optional binary `K`, `M` or `G`.
pub fn number<T: TryFrom<u64>>(text: &str) -> Result<T, NumberError> {
    let upper = text.trim().to_ascii_uppercase();
    let unit = |letter: &str| {
        ["", "B", "IB"].iter().find_map(|tail| upper.strip_suffix(tail)?.strip_suffix(letter))
    };
    let (digits, scale) = [("K", 1 << 10), ("M", 1 << 20), ("G", 1 << 30)]
        .into_iter()
        .find_map(|(letter, scale)| Some((unit(letter)?, scale)))
        .unwrap_or((&upper, 1));
    convert(text, digits, 10, scale, NumberError::Malformed)
}

/// An octal number, as HP wrote words and addresses, or one marked `0x`, `0o` or `0d` (decimal).
pub fn octal<T: TryFrom<u64>>(text: &str) -> Result<T, NumberError> {
    convert(text, &text.trim().to_ascii_uppercase(), 8, 1, NumberError::NotOctal)
}

/// Decimal seconds, up to 1e9: few enough to add to any clock.
pub fn seconds(text: &str) -> Result<Duration, NumberError> {
    let seconds = text.trim().parse().ok().filter(|seconds| *seconds <= 1e9);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| NumberError::NotSeconds(shown(text)))
}

/// Enough of `text` for a message.
fn shown(text: &str) -> String {
    match text.as_bytes().split_at_checked(60) {
        Some((start, [_, ..])) => crate::escape(start) + "...",
        _ => crate::escape(text.as_bytes()),
    }
}

fn convert<T: TryFrom<u64>>(
    text: &str,
    digits: &str,
    radix: u32,
    scale: u64,
    malformed: fn(String) -> NumberError,
) -> Result<T, NumberError> {
    let (digits, radix) = [("0X", 16), ("0O", 8), ("0D", 10)]
        .into_iter()
        .find_map(|(mark, radix)| Some((digits.strip_prefix(mark)?, radix)))
        .unwrap_or((digits, radix));
    let digits = digits.replace('_', "");
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return Err(malformed(shown(text)));
    }
    u64::from_str_radix(&digits, radix)
        .ok()
        .and_then(|value| T::try_from(value.checked_mul(scale)?).ok())
        .ok_or_else(|| NumberError::TooLarge(shown(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bases_and_units() {
        for text in ["4096", "0x1000", "0X1_000", "0o10000", "4K", "4kib", "4KB", "0x4K"] {
            assert_eq!(number::<u32>(text), Ok(4096), "{text}");
        }
        assert_eq!(number::<u32>("0x1B"), Ok(27));
        assert_eq!(octal::<u16>("100"), Ok(64));
        assert_eq!(octal::<u16>("0d100"), Ok(100));
    }

    #[test]
    fn times() {
        assert_eq!(seconds("1.5"), Ok(Duration::from_millis(1500)));
        assert_eq!(seconds("1e9"), Ok(Duration::from_secs(1_000_000_000)));
        for text in ["", "-1", "nan", "inf", "1000000001", "1s"] {
            assert_eq!(seconds(text), Err(NumberError::NotSeconds(text.to_owned())));
        }
    }

    #[test]
    fn refusals() {
        for text in ["", "K", "0x", "-1", "+1", "1.5M", "12z"] {
            assert!(matches!(number::<u32>(text), Err(NumberError::Malformed(_))), "{text}");
        }
        assert!(matches!(number::<u32>("4G"), Err(NumberError::TooLarge(_))));
        assert!(matches!(octal::<u16>("18"), Err(NumberError::NotOctal(_))));
    }
}
