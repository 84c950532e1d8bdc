//! Damaged V7 file systems, read, checked and edited; tar archives, imported; dates and owners.

#![no_main]

use std::io::{self, Read};
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use oldiron_fuzz::{choose, patched, show};
use oldiron_v7fs::{Attributes, Editor, FileSystem, Node, Owner, Result, Time, archive};

const NOW: Time = Time(383_788_800);
const ATTRIBUTES: fn() -> Attributes = || Attributes::new(0o644, NOW);

/// A small file system with folders and an indirect block.
static SOUND: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut editor = Editor::format(32, Some(16), NOW).unwrap();
    for (path, length) in [(&b"/etc/motd"[..], 10), (b"/usr/src/big", 6000)] {
        editor.add_parents(path).unwrap();
        editor.add(path, Node::File(&mut io::repeat(1).take(length)), ATTRIBUTES()).unwrap();
    }
    save(editor, &[])
});

fuzz_target!(|input: &[u8]| choose(input, &[image, damage, tar, values]));

fn image(input: &[u8]) {
    _ = list(input).map_err(show);
    _ = edit(input).map_err(show);
}

fn damage(input: &[u8]) {
    image(&patched(&SOUND, input));
}

fn values(input: &[u8]) {
    let text = oldiron_text::decode(input);
    if let Ok(time) = text.parse::<Time>() {
        assert_eq!(time.to_string().parse(), Ok(time));
    }
    _ = text.parse::<Owner>().map_err(show);
}

fn tar(input: &[u8]) {
    let mut editor = Editor::format(64, Some(32), NOW).unwrap();
    if archive::import(&mut editor, input, None).map_err(show).is_ok() {
        assert_sound(&save(editor, &[]));
    }
}

fn open(image: &[u8]) -> Result<FileSystem<'_>> {
    let blocks = image.as_chunks().0;
    let fs = FileSystem::open(0, |number, block| {
        *block = *blocks.get(number as usize).ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(())
    })?;
    Ok(fs.on_disk_of(blocks.len() as u64))
}

fn save(editor: Editor<'_>, old: &[u8]) -> Vec<u8> {
    let mut image = Vec::new();
    editor.finish().unwrap().apply(0, old, &mut image).unwrap();
    image
}

fn list(image: &[u8]) -> Result<()> {
    let fs = open(image)?;
    fs.check()?.damage.iter().for_each(show);
    _ = fs.read_file(b"/usr/src/big", 1 << 16);
    // A file with holes may state a gigabyte, so the archive is given only so much room.
    archive::export(&fs, &[b"/"], &mut vec![0; 1 << 16][..], show)
}

fn edit(image: &[u8]) -> Result<()> {
    let mut editor = Editor::new(open(image)?, NOW)?;
    editor.add(b"/new", Node::File(&mut &[2; 600][..]), ATTRIBUTES())?;
    editor.remove(b"/usr/src/big")?;
    assert_sound(&save(editor, image));
    Ok(())
}

fn assert_sound(image: &[u8]) {
    let damage = open(image).unwrap().check().unwrap().damage;
    assert!(damage.iter().all(|damage| damage.is_harmless()), "{damage:?}");
}
