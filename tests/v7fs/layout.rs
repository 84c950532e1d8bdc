//! The bytes on the disk, against the offsets in v7fs(5).

use crate::{NOW, Scratch, inode, numbered};

fn number(image: &[u8], offset: usize, width: usize) -> usize {
    image[offset..][..width].iter().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

#[test]
fn a_new_file_system_has_mkfs_s_layout() {
    let image = Scratch::with_disk().read("disk.img");
    assert_eq!(image.len(), 200 * 512);
    let superblock = [(0, 2), (2, 4), (414, 4), (418, 4), (422, 2)];
    let superblock = superblock.map(|(offset, width)| number(&image, 512 + offset, width));
    assert_eq!(superblock, [10, 200, NOW as usize, 189, 62]);
    assert_eq!(image[inode(2)..][..15], [0x41, 0xED, 0, 2, 0, 0, 0, 0, 0, 0, 0, 32, 0, 0, 10]);
    assert_eq!(image[10 * 512..][..20], *b"\0\x02.\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x02..");

    let (mut free, mut list) = (Vec::new(), 512 + 6);
    while list != 0 {
        free.extend(
            (0..number(&image, list, 2)).rev().map(|n| number(&image, list + 2 + 4 * n, 4)),
        );
        list = 512 * free[free.len() - 1];
    }
    assert_eq!(free, (11..200).chain([0]).collect::<Vec<_>>());
}

#[test]
fn a_device_keeps_its_numbers_in_the_first_address() {
    let scratch = Scratch::with_disk();
    scratch.output("mknod disk.img /w0b b 2 13 --mode 640 --owner 3:258");
    let expected = [0x61, 0xA0, 0, 1, 0, 3, 1, 2, 0, 0, 0, 0, 0, 2, 13];
    assert_eq!(scratch.read("disk.img")[inode(3)..][..15], expected);
}

#[test]
fn a_file_reaches_triple_indirection_and_gives_it_all_back() {
    let scratch = Scratch::new();
    let (first_triple, data) = (10 + 128 + 128 * 128, numbered(8_600_001));
    scratch.output("create disk.img --blocks 17000 --inodes 8");
    let empty = scratch.output("check disk.img");
    scratch.put("/big", &data);

    let image = scratch.read("disk.img");
    let follow = |address: usize, indexes: &[usize]| {
        let top = number(&image, inode(3) + 12 + 3 * address, 3);
        let block = indexes.iter().fold(top, |block, n| number(&image, 512 * block + 4 * n, 4));
        &image[512 * block..][..512]
    };
    let block = |place: usize| &data[512 * place..][..512];
    assert_eq!(follow(9, &[]), block(9));
    assert_eq!(follow(10, &[127]), block(137));
    assert_eq!(follow(11, &[2, 5]), block(138 + 2 * 128 + 5));
    assert_eq!(follow(12, &[0, 1, 3]), block(first_triple + 128 + 3));
    assert!(scratch.bytes("cat disk.img /big") == data);

    scratch.output("check disk.img");
    scratch.output("rm disk.img /big");
    assert_eq!(scratch.output("check disk.img"), empty);
}

#[test]
fn a_hole_reads_as_zeros() {
    let scratch = Scratch::with_disk();
    let mut data = numbered(1500);
    scratch.put("/file", &data);
    let mut image = scratch.read("disk.img");
    image[inode(3) + 15..][..3].fill(0);
    scratch.write("disk.img", image);
    data[512..1024].fill(0);
    assert_eq!(scratch.bytes("cat disk.img /file"), data);
}
