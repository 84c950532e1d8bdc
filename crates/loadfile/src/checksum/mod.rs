//! CRCs, sums and SHA-256.

mod catalogue;

use std::fmt;
use std::str::FromStr;

use catalogue::{ALIASES, CATALOGUE};
use crc::{Crc, Table};
use sha2::{Digest, Sha256};

/// A way to reduce bytes to a check value.
///
/// ```
/// let modbus: oldiron_loadfile::Checksum = "crc-16/modbus".parse()?;
/// assert_eq!(modbus.of([&b"1234"[..], b"56789"]), [0x4B, 0x37]);
/// # Ok::<(), oldiron_loadfile::UnknownChecksum>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Checksum {
    name: &'static str,
    method: Method,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    Crc(&'static crc::Algorithm<u128>),
    /// A sum of bytes that is this many bytes wide.
    ByteSum(usize),
    /// The same, negated, so that adding it gives zero.
    NegatedSum(usize),
    /// A sum of words of this many bytes, high byte first.
    BigSum(usize),
    /// The same, low byte first.
    LittleSum(usize),
    Xor,
    Sha256,
}

const OTHERS: [(&str, Method); 12] = [
    ("sum8", Method::ByteSum(1)),
    ("sum16", Method::ByteSum(2)),
    ("sum32", Method::ByteSum(4)),
    ("sum8-neg", Method::NegatedSum(1)),
    ("sum16-neg", Method::NegatedSum(2)),
    ("sum32-neg", Method::NegatedSum(4)),
    ("sum16-be", Method::BigSum(2)),
    ("sum32-be", Method::BigSum(4)),
    ("sum16-le", Method::LittleSum(2)),
    ("sum32-le", Method::LittleSum(4)),
    ("xor8", Method::Xor),
    ("sha-256", Method::Sha256),
];

impl Checksum {
    /// Every algorithm.
    pub fn all() -> impl Iterator<Item = Self> {
        let crcs = CATALOGUE.iter().map(|(name, crc)| (*name, Method::Crc(crc)));
        crcs.chain(OTHERS).map(|(name, method)| Self { name, method })
    }

    /// The check value of `pieces` laid end to end, high byte first. A sum of words takes a short
    /// last word as if zeros followed it.
    pub fn of<'a>(self, pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
        let pieces = pieces.into_iter();
        let (value, size) = match self.method {
            Method::Sha256 => {
                return pieces.fold(Sha256::new(), Digest::chain_update).finalize().to_vec();
            }
            Method::Crc(algorithm) => {
                let crc = Crc::<u128, Table<16>>::new(algorithm);
                let mut digest = crc.digest();
                pieces.for_each(|piece| digest.update(piece));
                (digest.finalize(), algorithm.width.div_ceil(8).into())
            }
            Method::ByteSum(size) => (sum(pieces, |_| 0), size),
            Method::NegatedSum(size) => (sum(pieces, |_| 0).wrapping_neg(), size),
            Method::BigSum(size) => (sum(pieces, |index| !index & (size - 1)), size),
            Method::LittleSum(size) => (sum(pieces, |index| index & (size - 1)), size),
            Method::Xor => (pieces.flatten().fold(0, |xor, byte| xor ^ byte).into(), 1),
        };
        value.to_be_bytes()[16 - size..].to_vec()
    }
}

/// Adds each byte at the place in a word that `place` gives for its index.
fn sum<'a>(pieces: impl Iterator<Item = &'a [u8]>, place: impl Fn(usize) -> usize) -> u128 {
    let terms = pieces.flatten().enumerate().map(|(i, &byte)| u32::from(byte) << (8 * place(i)));
    terms.fold(0, u32::wrapping_add).into()
}

/// The name, such as `crc-16/ibm-3740`.
impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name.to_ascii_lowercase();
        f.pad(&name.replacen('_', "-", 1).replacen('_', "/", 1).replace('_', "-"))
    }
}

/// A name that no [`Checksum`] has.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("found `{0}`, expected an algorithm such as crc-32, crc-16/modbus, sum16 or sha-256")]
pub struct UnknownChecksum(String);

/// Letter case and punctuation do not matter.
impl FromStr for Checksum {
    type Err = UnknownChecksum;

    fn from_str(text: &str) -> Result<Self, UnknownChecksum> {
        let key = |name: &str| name.replace(['-', '_', '/', ' '], "").to_ascii_lowercase();
        let alias = ALIASES.iter().find(|(alias, _)| key(alias) == key(text));
        let wanted = key(alias.map_or(text, |(_, name)| name));
        let found = Self::all().find(|checksum| key(checksum.name) == wanted);
        found.ok_or_else(|| UnknownChecksum(oldiron_text::escape(text.as_bytes())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_crc_gives_the_catalogue_check_value_under_its_own_name() {
        for checksum in Checksum::all() {
            let Method::Crc(algorithm) = checksum.method else { continue };
            let named: Checksum = checksum.to_string().parse().unwrap();
            let value = named.of([&b"123456789"[..]]);
            let value = value.iter().fold(0, |value, &byte| value << 8 | u128::from(byte));
            assert_eq!(value, algorithm.check, "{checksum}");
        }
    }

    #[test]
    fn every_alias_leads_somewhere() {
        for (alias, name) in ALIASES {
            assert_eq!(alias.parse::<Checksum>().unwrap().to_string(), name);
        }
    }
}
