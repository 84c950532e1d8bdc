//! Hexadecimal digits, both ways.
//!
//! The work is done on blocks of a fixed size and without branches or tables, which the compiler
//! turns into vector instructions. A last block overlaps the one before it.

const BLOCK: usize = 16;

/// The value of up to 16 digits.
pub(crate) fn number(digits: &[u8]) -> Option<u64> {
    if !(1..=16).contains(&digits.len()) {
        return None;
    }
    digits.iter().try_fold(0, |value, &digit| {
        let nibble = nibble(digit);
        (nibble < 16).then(|| value << 4 | u64::from(nibble))
    })
}

/// The value of `bytes`, high byte first.
pub(crate) fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

/// The sum of `bytes`, modulo 256.
#[inline]
pub(crate) fn sum(bytes: &[u8]) -> u8 {
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    let add = |sum: u8, bytes: &[u8]| bytes.iter().fold(sum, |sum, &byte| sum.wrapping_add(byte));
    add(blocks.iter().fold(0, |sum, block| add(sum, block)), rest)
}

/// A digit's value, or 16 or more for any other character.
#[inline]
fn nibble(digit: u8) -> u8 {
    let decimal = digit.wrapping_sub(b'0');
    let letter = (digit | 0x20).wrapping_sub(b'a').saturating_add(10);
    if decimal < 10 { decimal } else { letter }
}

/// Fills `bytes` from twice as many `digits`, and says whether they all were digits.
#[inline]
pub(crate) fn decode(digits: &[u8], bytes: &mut [u8]) -> bool {
    let pairs = digits.as_chunks::<2>().0;
    let mut seen = 0;
    let (blocks, rest) = bytes.as_chunks_mut::<BLOCK>();
    for (block, pairs) in blocks.iter_mut().zip(pairs.as_chunks::<BLOCK>().0) {
        seen |= decode_block(pairs, block);
    }
    if !rest.is_empty() {
        seen |= match (pairs.last_chunk::<BLOCK>(), bytes.last_chunk_mut::<BLOCK>()) {
            (Some(pairs), Some(block)) => decode_block(pairs, block),
            _ => decode_block(pairs, bytes),
        };
    }
    seen < 16
}

#[inline]
fn decode_block(pairs: &[[u8; 2]], bytes: &mut [u8]) -> u8 {
    let mut seen = 0;
    for (byte, &[high, low]) in bytes.iter_mut().zip(pairs) {
        let (high, low) = (nibble(high), nibble(low));
        seen |= high | low;
        *byte = high << 4 | low;
    }
    seen
}

/// The two capital digits of `byte`.
#[inline]
pub(crate) fn pair(byte: u8) -> [u8; 2] {
    let digit = |nibble: u8| nibble + if nibble > 9 { b'A' - 10 } else { b'0' };
    [digit(byte >> 4), digit(byte & 15)]
}

/// Fills `digits` from half as many `bytes`.
#[inline]
pub(crate) fn encode(bytes: &[u8], digits: &mut [u8]) {
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    let (pair_blocks, rest_pairs) = digits.as_chunks_mut::<2>().0.as_chunks_mut::<BLOCK>();
    for (block, pairs) in blocks.iter().zip(pair_blocks) {
        *pairs = block.map(pair);
    }
    for (&byte, digits) in rest.iter().zip(rest_pairs) {
        *digits = pair(byte);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_is_judged_at_every_position() {
        for length in [1, 15, 16, 17, 37] {
            for (position, character) in
                (0..length * 2).flat_map(|p| (0..=255).map(move |c| (p, c)))
            {
                let (mut digits, mut bytes) = (vec![b'0'; length * 2], vec![0; length]);
                digits[position] = character;
                let value = char::from(character).to_digit(16);
                assert_eq!(decode(&digits, &mut bytes), value.is_some());
                if let Some(value) = value {
                    let shift = if position % 2 == 0 { 4 } else { 0 };
                    assert_eq!(u32::from(bytes[position / 2]), value << shift);
                }
            }
        }
    }

    #[test]
    fn every_byte_is_written_as_the_standard_library_writes_it() {
        let bytes: Vec<u8> = (0..=255).chain(0..5).collect();
        let mut digits = vec![0; bytes.len() * 2];
        encode(&bytes, &mut digits);
        for (byte, pair) in bytes.iter().zip(digits.chunks(2)) {
            assert_eq!(pair, format!("{byte:02X}").as_bytes());
        }
    }
}
