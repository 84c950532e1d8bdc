//! Random edits against a model, and random damage.

use std::collections::BTreeMap;
use std::io;

use oldiron_v7fs::{Attributes, Editor, FileSystem, Node, Time, archive};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::numbered;

fn open(image: &[u8]) -> oldiron_v7fs::Result<FileSystem<'_>> {
    let fs = FileSystem::open(0, |number, block| {
        block.copy_from_slice(&image[number as usize * 512..][..512]);
        Ok(())
    });
    Ok(fs?.on_disk_of(image.len() as u64 / 512))
}

fn written(editor: Editor, old: &[u8]) -> Vec<u8> {
    let mut image = Vec::new();
    editor.finish().unwrap().apply(0, old, &mut image).unwrap();
    image
}

#[derive(Clone, Debug)]
enum Edit {
    File(usize),
    Directory,
    Link(String),
    Remove,
}

/// Each path, with its file's length or `None` for a directory.
type Model = BTreeMap<String, Option<usize>>;

fn edits() -> impl Strategy<Value = Vec<(String, Edit)>> {
    let path = || vec("/[abc]", 1..3).prop_map(|names| names.concat());
    let edit = prop_oneof![
        (0..90_000usize).prop_map(Edit::File),
        Just(Edit::Directory),
        path().prop_map(Edit::Link),
        Just(Edit::Remove),
    ];
    vec((path(), edit), 0..40)
}

/// Makes each edit that succeeds, to an image and to a model of it.
fn build(edits: &[(String, Edit)]) -> (Vec<u8>, Model) {
    let mut image = written(Editor::format(400, Some(16), Time(0)).unwrap(), &[]);
    let (mut model, attributes) = (Model::new(), Attributes::new(0o755, Time(0)));
    for (path, edit) in edits {
        let (mut editor, at) =
            (Editor::new(open(&image).unwrap(), Time(0)).unwrap(), path.as_bytes());
        let done = match edit {
            Edit::File(length) => {
                editor.add(at, Node::File(&mut &numbered(*length)[..]), attributes)
            }
            Edit::Directory => editor.add(at, Node::Directory, attributes),
            Edit::Link(target) => editor.add(at, Node::Link(target.as_bytes()), attributes),
            Edit::Remove => editor.remove(at),
        };
        if done.is_ok() {
            image = written(editor, &image);
            match edit {
                Edit::File(length) => drop(model.insert(path.clone(), Some(*length))),
                Edit::Directory => drop(model.insert(path.clone(), None)),
                Edit::Link(target) => drop(model.insert(path.clone(), model[target])),
                Edit::Remove => model.retain(|other, _| !other.starts_with(path)),
            }
        }
    }
    (image, model)
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(200))]

    #[test]
    fn edits_leave_a_clean_file_system_that_holds_what_they_made(edits in edits()) {
        let (image, model) = build(&edits);
        let fs = open(&image)?;
        prop_assert_eq!(fs.check()?.damage, []);
        let mut found = Model::new();
        for entry in fs.walk(b"/")?.skip(1) {
            let path = entry?.path;
            let bytes = fs.read_file(&path, u32::MAX).ok();
            prop_assert!(bytes.as_ref().is_none_or(|bytes| *bytes == numbered(bytes.len())));
            found.insert(String::from_utf8(path)?, bytes.map(|bytes| bytes.len()));
        }
        prop_assert_eq!(found, model);
    }

    #[test]
    fn damage_is_never_spread_and_never_missed_by_check(
        edits in edits(),
        noise in vec((512..4096usize, prop_oneof![0..20u8, any::<u8>()]), 1..12),
    ) {
        let (mut image, _) = build(&edits);
        for (offset, byte) in noise {
            image[offset] = byte;
        }
        let Ok(fs) = open(&image) else { return Ok(()) };
        let (faults, mut met) = (fs.check()?.faults, 0);
        archive::export(&fs, &[b"/"], io::sink(), |_| met += 1)?;
        prop_assert!(met == 0 || faults > 0);
        if let Ok(mut editor) = Editor::new(fs, Time(0))
            && editor.add(b"/new", Node::File(&mut &numbered(9000)[..]), Attributes::default()).is_ok()
        {
            prop_assert_eq!(open(&written(editor, &image))?.check()?.faults, faults);
        }
    }
}
