//! Key codes as hexadecimal text.

use anyhow::{Result, bail};
use oldiron_text::escape;

/// The codes in `text`: words between blanks or commas, each one digit or pairs of them.
pub fn codes(text: &str) -> Result<Vec<u8>> {
    let mut codes = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        for word in line.split(|c: char| c.is_whitespace() || c == ',').filter(|w| !w.is_empty()) {
            let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
            let is_whole =
                digits.len() == 1 || !digits.is_empty() && digits.len().is_multiple_of(2);
            if !is_whole || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
                let found = escape(&word.as_bytes()[..word.len().min(20)]);
                bail!("line {number}: found `{found}`, expected pairs of hexadecimal digits");
            }
            for start in (0..digits.len()).step_by(2) {
                codes.push(u8::from_str_radix(&digits[start..digits.len().min(start + 2)], 16)?);
            }
        }
    }
    Ok(codes)
}
