//! Inodes, and the values in them.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use oldiron_text::{NumberError, number};

use crate::{BLOCK_SIZE, field, set_field};

pub(crate) const INODE_SIZE: usize = 64;
pub(crate) const INODES_PER_BLOCK: u32 = (BLOCK_SIZE / INODE_SIZE) as u32;
/// The file that holds a disk's bad blocks. No directory names it.
pub(crate) const BAD_BLOCKS: u16 = 1;
pub(crate) const ROOT: u16 = 2;

const IFMT: u16 = 0o170000;
pub(crate) const IFCHR: u16 = 0o020000;
const IFMPC: u16 = 0o030000;
pub(crate) const IFDIR: u16 = 0o040000;
pub(crate) const IFBLK: u16 = 0o060000;
const IFMPB: u16 = 0o070000;
pub(crate) const IFREG: u16 = 0o100000;

/// Seconds since 1970 began, in UTC. It prints as `1982-03-01T00:00:00Z`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub u32);

impl Time {
    /// The nearest time to `seconds` that V7, which counts in a signed long, shows rightly.
    pub fn nearest(seconds: i64) -> Self {
        Self(seconds.clamp(0, i32::MAX.into()) as u32)
    }
}

impl From<Time> for SystemTime {
    fn from(time: Time) -> Self {
        UNIX_EPOCH + Duration::from_secs(time.0.into())
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        humantime::format_rfc3339_seconds((*self).into()).fmt(f)
    }
}

impl FromStr for Time {
    type Err = String;

    /// Takes a date, with or without a time of day.
    fn from_str(text: &str) -> Result<Self, String> {
        humantime::parse_rfc3339_weak(text)
            .or_else(|_| humantime::parse_rfc3339_weak(&format!("{text} 00:00:00")))
            .ok()
            .and_then(|time| i32::try_from(time.duration_since(UNIX_EPOCH).ok()?.as_secs()).ok())
            .map(|seconds| Self(seconds as u32))
            .ok_or("expected 1987-02-26 or 1987-02-26T12:00:00Z, from 1970 to 2037".to_owned())
    }
}

/// Whose a file is. The default is root's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Owner {
    /// The user's number.
    pub uid: u16,
    /// The group's number.
    pub gid: u16,
}

impl FromStr for Owner {
    type Err = NumberError;

    /// Takes `UID` or `UID:GID`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        let (uid, gid) = text.split_once(':').unwrap_or((text, "0"));
        Ok(Self { uid: number(uid)?, gid: number(gid)? })
    }
}

/// What a special file stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Device {
    /// The driver.
    pub major: u8,
    /// The unit.
    pub minor: u8,
}

/// What a file has besides its name and contents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attributes {
    /// The low twelve bits of the mode.
    pub permissions: u16,
    /// Its user and group.
    pub owner: Owner,
    /// When it was last written.
    pub modified: Time,
}

impl Attributes {
    /// Those of a file that belongs to root.
    pub fn new(permissions: u16, modified: Time) -> Self {
        Self { permissions, owner: Owner::default(), modified }
    }

    /// The same, with another owner.
    #[must_use]
    pub fn owned_by(self, owner: Owner) -> Self {
        Self { owner, ..self }
    }
}

/// The kind of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An ordinary file.
    File,
    /// A directory.
    Directory,
    /// A character special file.
    Character(Device),
    /// A block special file.
    Block(Device),
    /// A multiplexed file of mpx(2), which holds nothing, or a mode that V7 does not define.
    Other,
}

/// A file, apart from its names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inode {
    pub(crate) number: u16,
    pub(crate) mode: u16,
    pub(crate) links: u16,
    pub(crate) owner: Owner,
    pub(crate) size: u32,
    pub(crate) addresses: [u32; 13],
    pub(crate) accessed: Time,
    pub(crate) modified: Time,
    pub(crate) changed: Time,
}

impl Inode {
    /// The i-number, which is the same under all its names.
    pub fn number(&self) -> u16 {
        self.number
    }

    /// What kind of file it is.
    pub fn kind(&self) -> Kind {
        let [.., major, minor] = self.addresses[0].to_be_bytes();
        match self.mode & IFMT {
            IFREG => Kind::File,
            IFDIR => Kind::Directory,
            IFCHR => Kind::Character(Device { major, minor }),
            IFBLK => Kind::Block(Device { major, minor }),
            _ => Kind::Other,
        }
    }

    /// Whether it is a directory.
    pub fn is_directory(&self) -> bool {
        self.kind() == Kind::Directory
    }

    /// How many names it claims to have.
    pub fn links(&self) -> u16 {
        self.links
    }

    /// Its length in bytes.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// Its permissions, owner and time.
    pub fn attributes(&self) -> Attributes {
        Attributes::new(self.mode & !IFMT, self.modified).owned_by(self.owner)
    }

    pub(crate) fn set_attributes(&mut self, attributes: Attributes) {
        self.mode = self.mode & IFMT | attributes.permissions & !IFMT;
        self.owner = attributes.owner;
        [self.accessed, self.modified, self.changed] = [attributes.modified; 3];
    }

    pub(crate) fn free(number: u16) -> Self {
        Self { number, ..Self::default() }
    }

    pub(crate) fn is_free(&self) -> bool {
        self.mode == 0
    }

    pub(crate) fn has_blocks(&self) -> bool {
        matches!(self.kind(), Kind::File | Kind::Directory)
    }

    pub(crate) fn has_wild_mode(&self) -> bool {
        self.kind() == Kind::Other && !matches!(self.mode & IFMT, IFMPC | IFMPB)
    }

    pub(crate) fn decode(number: u16, bytes: &[u8]) -> Self {
        let short = |offset| field(bytes, offset, 2) as u16;
        let time = |offset| Time(field(bytes, offset, 4));
        Self {
            number,
            mode: short(0),
            links: short(2),
            owner: Owner { uid: short(4), gid: short(6) },
            size: field(bytes, 8, 4),
            addresses: std::array::from_fn(|index| field(bytes, 12 + 3 * index, 3)),
            accessed: time(52),
            modified: time(56),
            changed: time(60),
        }
    }

    pub(crate) fn encode(&self, bytes: &mut [u8]) {
        let shorts = [self.mode, self.links, self.owner.uid, self.owner.gid];
        for (index, short) in shorts.into_iter().enumerate() {
            set_field(bytes, 2 * index, 2, short);
        }
        set_field(bytes, 8, 4, self.size);
        for (index, &address) in self.addresses.iter().enumerate() {
            set_field(bytes, 12 + 3 * index, 3, address);
        }
        for (index, time) in [self.accessed, self.modified, self.changed].into_iter().enumerate() {
            set_field(bytes, 52 + 4 * index, 4, time.0);
        }
    }
}
