//! Every load-file reader, and the answers that `srec send` hears.
//! What loads is written in another format and must read back.

#![no_main]

#[path = "../../bin/srec/answer.rs"]
#[expect(dead_code, reason = "only the command can hear silence")]
mod answer;

use libfuzzer_sys::fuzz_target;
use oldiron_fuzz::show;
use oldiron_loadfile::{Format, Image, ReadOptions, SRecord, WriteOptions, read, verify, write};

// The first byte chooses the reader, and the second the writer and the options.
fuzz_target!(|input: &[u8]| {
    let [from, to, file @ ..] = input else { return };
    if from % 32 == 30 {
        let mut listener = answer::Listener::default();
        return file.iter().filter_map(|&byte| listener.hear(byte)).for_each(show);
    }
    let mut options = ReadOptions::default();
    options.format = Format::ALL.get(usize::from(from % 32)).copied();
    options.base = (from & 0x20 != 0).then_some(0xFFFF_FF00);
    options.word_width = [None, Some(1), Some(2), Some(4)][usize::from(from >> 6)];
    options.strict = to & 0x40 != 0;
    options.ignore_checksums = to & 0x80 != 0;
    _ = SRecord::parse(file);
    let (loaded, problems) = verify(file, &options);
    problems.iter().chain(&loaded.warnings).for_each(show);
    read_back(&loaded.image, Format::ALL[usize::from(to & 0x3F) % Format::ALL.len()]);
});

fn read_back(image: &Image, format: Format) {
    // Filling a wide gap is slow and finds nothing.
    let is_wide = image.span().is_some_and(|span| span.len() > 1 << 16);
    let mut file = Vec::new();
    if format == Format::Bin && is_wide
        || write(image, &WriteOptions::new(format), &mut file).is_err()
        || !format.is_readable()
        || image.is_empty()
    {
        return;
    }
    let mut options = ReadOptions::default();
    options.format = Some(format);
    options.base = image.span().filter(|_| format == Format::Bin).map(|span| span.start as u32);
    let back = read(&file[..], &options).expect("what we write must load").image;
    for segment in image.segments() {
        assert_eq!(back.get(segment.address, segment.bytes.len()), Some(segment.bytes), "{format}");
    }
}
