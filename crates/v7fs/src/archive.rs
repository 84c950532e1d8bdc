//! Tar archives, into a file system and out of one.

use std::cell::Cell;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use oldiron_text::escape;
use tar::{EntryType, Header};

use crate::{
    Attributes, Damage, Device, Editor, Entry, Error, FileSystem, Kind, MAX_FILE_SIZE, Node, Owner,
    Result, Time, path,
};

const GZIP_MAGIC: u8 = 0x1F;
/// The tar crate holds a member's long name and extended headers in memory, however large.
const MAX_HEADERS: u64 = 1 << 20;

/// Adds all of a tar archive, plain or gzipped, under the root. `owner` replaces the archive's.
pub fn import(editor: &mut Editor<'_>, archive: impl Read, owner: Option<Owner>) -> Result<()> {
    each_member(archive, owner, |path, node, attributes| {
        editor.add_parents(path)?;
        editor.add(path, node?, attributes)
    })
}

/// Calls `take` with each member's normal path. One that V7 cannot hold comes as an error, which
/// matters only if the member is wanted.
pub(crate) fn each_member(
    archive: impl Read,
    owner: Option<Owner>,
    mut take: impl FnMut(&[u8], Result<Node<'_>>, Attributes) -> Result<()>,
) -> Result<()> {
    let mut archive = BufReader::new(archive);
    let unpacked: Box<dyn Read> = match archive.fill_buf()? {
        [] => return Err(Error::Refused("is empty, expected a tar archive".into())),
        [GZIP_MAGIC, ..] => Box::new(BufReader::new(MultiGzDecoder::new(archive))),
        _ => Box::new(archive),
    };
    let allowance = Cell::new(MAX_HEADERS);
    let mut archive = tar::Archive::new(Rationed { reader: unpacked, allowance: &allowance });
    for member in archive.entries()? {
        let mut member = member.map_err(|error| unreadable(&error))?;
        allowance.set(u64::MAX);
        if member.header().entry_type() != EntryType::XGlobalHeader {
            read_member(&mut member, owner, &mut take)?;
        }
        io::copy(&mut member, &mut io::sink())?;
        allowance.set(MAX_HEADERS);
    }
    // gzip's checksum comes after the archive's end.
    allowance.set(u64::MAX);
    io::copy(&mut archive.into_inner(), &mut io::sink())?;
    Ok(())
}

fn read_member(
    member: &mut tar::Entry<'_, impl Read>,
    owner: Option<Owner>,
    take: &mut impl FnMut(&[u8], Result<Node<'_>>, Attributes) -> Result<()>,
) -> Result<()> {
    let (header, name) = (member.header().clone(), member.path_bytes().into_owned());
    if path::names(&name).any(|name| name == b"..") {
        return Err(Error::refused(&name, "a member's name may not hold `..`"));
    }
    let path = path::normal(&name);
    let attributes = attributes(&header, owner, &path)?;
    let target = member.link_name_bytes().unwrap_or_default().into_owned();
    let mut contents = Whole { left: member.size(), reader: member, path: &path };
    let node = match header.entry_type() {
        // The first tar had no type for a directory, only a final slash.
        EntryType::Regular if name.ends_with(b"/") => Ok(Node::Directory),
        EntryType::Directory => Ok(Node::Directory),
        _ if contents.left > MAX_FILE_SIZE => Err(Error::TooLong(path.clone())),
        EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
            Ok(Node::File(&mut contents))
        }
        EntryType::Link => Ok(Node::Link(&target)),
        EntryType::Char => device(&header, &path).map(Node::Character),
        EntryType::Block => device(&header, &path).map(Node::Block),
        EntryType::Symlink => Err(Error::refused(&path, "V7 has no symbolic links")),
        _ => Err(Error::refused(&path, "V7 has no such kind of file")),
    };
    take(&path, node, attributes)
}

fn attributes(header: &Header, owner: Option<Owner>, path: &[u8]) -> Result<Attributes> {
    let id = |id: io::Result<u64>| {
        // Some writers leave the field blank.
        let id = id.unwrap_or(0);
        let reason = format_args!("its owner or group is {id}, and V7's numbers end at 65535");
        u16::try_from(id).map_err(|_| Error::refused(path, reason))
    };
    let owner = match owner {
        Some(owner) => owner,
        None => Owner { uid: id(header.uid())?, gid: id(header.gid())? },
    };
    let mode = header.mode().map_err(|error| unreadable(&error))?;
    let time = header.mtime().map_err(|error| unreadable(&error))?;
    Ok(Attributes::new(mode as u16, Time::nearest(time as i64)).owned_by(owner))
}

fn device(header: &Header, path: &[u8]) -> Result<Device> {
    let part = |part: io::Result<Option<u32>>| u8::try_from(part.ok()??).ok();
    let numbers = part(header.device_major()).zip(part(header.device_minor()));
    let device = numbers.map(|(major, minor)| Device { major, minor });
    device.ok_or_else(|| Error::refused(path, "V7's device numbers end at 255"))
}

/// The tar crate's messages quote the archive's bytes.
fn unreadable(error: &io::Error) -> Error {
    let detail: Vec<_> = error.to_string().bytes().take(60).collect();
    Error::Refused(format!("is not a whole tar archive: {}", escape(&detail)))
}

/// A reader that fails when its allowance is spent.
struct Rationed<'a, R> {
    reader: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a header is over 1 MiB"))?);
        Ok(count)
    }
}

/// A member's contents, which fail if the archive ends before they do.
struct Whole<'a, R> {
    reader: R,
    left: u64,
    path: &'a [u8],
}

impl<R: Read> Read for Whole<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if count == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(io::Error::other(format!("the archive ends within {}", escape(self.path))));
        }
        self.left = self.left.saturating_sub(count as u64);
        Ok(count)
    }
}

/// Writes the trees at `paths` as a tar archive, with names that start at the root.
///
/// What is damaged is passed to `report`, and is left out or filled with zeros.
pub fn export(
    fs: &FileSystem<'_>,
    paths: &[&[u8]],
    output: impl Write,
    mut report: impl FnMut(Damage),
) -> Result<()> {
    let walks = paths.iter().map(|path| fs.walk(path)).collect::<Result<Vec<_>>>()?;
    let mut exporter = Exporter { fs, builder: tar::Builder::new(output), named: HashMap::new() };
    for item in walks.into_iter().flatten() {
        match item.and_then(|entry| exporter.append(&entry)) {
            Err(Error::Damaged(damage)) => report(damage),
            other => other?,
        }
    }
    Ok(exporter.builder.finish()?)
}

struct Exporter<'a, W: Write> {
    fs: &'a FileSystem<'a>,
    builder: tar::Builder<W>,
    /// The name under which each inode was first written.
    named: HashMap<u16, Vec<u8>>,
}

impl<W: Write> Exporter<'_, W> {
    /// Fails with the file's damage only after writing what there is of it.
    fn append(&mut self, Entry { path, inode }: &Entry) -> Result<()> {
        let host = |name| Path::new(OsStr::from_bytes(name));
        let Some(mut header) = header(inode.kind(), inode.attributes())? else { return Ok(()) };
        let name = if path == b"/" { b"." } else { &path[1..] };
        if inode.is_directory() {
            let name = [name, b"/"].concat();
            let name = Path::new(OsStr::from_bytes(&name));
            return Ok(self.builder.append_data(&mut header, name, io::empty())?);
        }
        if let Some(first) = self.named.get(&inode.number) {
            header.set_entry_type(EntryType::Link);
            return Ok(self.builder.append_link(&mut header, host(name), host(first))?);
        }
        let mut contents = self.fs.contents(inode)?;
        header.set_size(contents.length().into());
        self.builder.append_data(&mut header, host(name), &mut contents)?;
        self.named.insert(inode.number, name.to_vec());
        contents.damage(path).map_or(Ok(()), |damage| Err(damage.into()))
    }
}

/// `None` for a multiplexed file, which tar has no type for.
fn header(kind: Kind, attributes: Attributes) -> io::Result<Option<Header>> {
    let mut header = Header::new_gnu();
    header.set_entry_type(match kind {
        Kind::File => EntryType::Regular,
        Kind::Directory => EntryType::Directory,
        Kind::Character(_) => EntryType::Char,
        Kind::Block(_) => EntryType::Block,
        Kind::Other => return Ok(None),
    });
    if let Kind::Character(device) | Kind::Block(device) = kind {
        header.set_device_major(device.major.into())?;
        header.set_device_minor(device.minor.into())?;
    }
    header.set_size(0);
    header.set_mode(attributes.permissions.into());
    header.set_uid(attributes.owner.uid.into());
    header.set_gid(attributes.owner.gid.into());
    header.set_mtime(attributes.modified.0.into());
    Ok(Some(header))
}
