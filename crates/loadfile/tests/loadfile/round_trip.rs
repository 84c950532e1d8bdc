//! What is written is detected and read back, with no warning.

use oldiron_loadfile::{
    Format, Image, IntelAddressing, LineEnd, Machine, ReadOptions, WriteOptions, read,
};
use oldiron_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{images, load, written, written_as};

const ALL: u64 = 1 << 32;

fn options(format: Format) -> impl Strategy<Value = WriteOptions> {
    let line_end = prop_oneof![Just(LineEnd::Lf), Just(LineEnd::CrLf), Just(LineEnd::Cr)];
    (1..=120_usize, line_end, any::<bool>()).prop_map(move |(length, line_end, count)| {
        let mut options = WriteOptions::new(format);
        (options.record_length, options.line_end, options.count_record) =
            (Some(length), line_end, count);
        options
    })
}

fn check(image: &Image, options: &WriteOptions, entry: Option<u32>) {
    let loaded = load(written(image, options)).unwrap();
    let mut expected = image.clone();
    expected.set_entry(entry);
    assert_eq!(loaded.image, expected);
    assert_eq!(loaded.warnings, []);
    let format = if options.format == Format::Sun1 { Format::Srec } else { options.format };
    assert_eq!(loaded.format, format);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn s_records(
        image in prop_oneof![images(1 << 16, 1), images(1 << 24, 1), images(ALL, 1)],
        options in options(Format::Srec),
    ) {
        check(&image, &options, image.entry());
    }

    #[test]
    fn sun1(image in images(1 << 24, 1), options in options(Format::Sun1)) {
        let lowest = image.span().map(|span| span.start as u32).filter(|&start| start != 0);
        check(&image, &options, image.entry().or(lowest));
    }

    #[test]
    fn intel(
        (addressing, image) in prop_oneof![
            (Just(IntelAddressing::Linear), images(ALL, 1)),
            (Just(IntelAddressing::Segment), images(1 << 20, 1)),
            (Just(IntelAddressing::Plain), images(1 << 16, 1)),
        ],
        mut options in options(Format::Ihex),
    ) {
        options.intel_addressing = addressing;
        check(&image, &options, image.entry());
    }

    #[test]
    fn tektronix(image in images(1 << 16, 1), options in options(Format::Tek)) {
        check(&image, &options, image.entry());
    }

    #[test]
    fn extended_tektronix(image in images(ALL, 1), options in options(Format::TekExtended)) {
        check(&image, &options, image.entry());
    }

    #[test]
    fn mos(image in images(1 << 16, 1), options in options(Format::Mos)) {
        check(&image, &options, None);
    }

    #[test]
    fn ti_txt(image in images(ALL, 1), options in options(Format::TiTxt)) {
        check(&image, &options, None);
    }

    #[test]
    fn vmem(
        (width, image) in (1..=16_u64).prop_flat_map(|width| (Just(width), images(ALL, width))),
        mut options in options(Format::Vmem),
    ) {
        options.word_width = width as usize;
        check(&image, &options, None);
    }

    #[test]
    fn hp_tape(image in images(1 << 16, 2), options in options(Format::HpTape)) {
        check(&image, &options, None);
    }

    #[test]
    fn elf(image in images(ALL, 1), number: u16, big_endian: bool, wide: bool) {
        let mut options = WriteOptions::new(Format::Elf);
        options.machine = Machine::new(number, big_endian, wide);
        check(&image, &options, image.entry());
        assert_eq!(load(written(&image, &options)).unwrap().machine, Some(options.machine));
    }

    #[test]
    fn raw(base in 0..0xFFFF_0000_u32, bytes in vec(any::<u8>(), 1..999)) {
        let image = Image::from_bytes(base, bytes).unwrap();
        let mut options = ReadOptions::default();
        options.base = Some(base);
        assert_eq!(read(&written_as(&image, Format::Bin)[..], &options).unwrap().image, image);
    }
}

#[test]
fn files_of_many_buffers() {
    let bytes = (0..600_000_u32).map(|n| (n.wrapping_mul(2654435761) >> 24) as u8).collect();
    let image = Image::from_bytes(0xFF00, bytes).unwrap();
    for format in [Format::Srec, Format::Ihex, Format::TiTxt, Format::Vmem, Format::TekExtended] {
        let mut options = WriteOptions::new(format);
        (options.line_end, options.record_length) = (LineEnd::CrLf, Some(8));
        options.count_record = true;
        check(&image, &options, None);
    }
}
