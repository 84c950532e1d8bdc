//! `chain`, on descriptors written out by hand.

use super::*;

/// "LLO" and "HE" share a block, with an empty buffer between them, against address order.
fn shared(last_next: u32, message: u16, block_usage: &str) -> Vec<u8> {
    capture(&[
        (0x300, &descriptor(0x200, 0x1000, 3, 2, message)),
        (0x200, &descriptor(0x100, 0x2000, 0, 0, 0)),
        (0x100, &descriptor(last_next, 0x1000, 0, 3, 0)),
        (0x1000, &format!("{block_usage} 4C4C4F 4845")),
        (0x2000, "0001"),
    ])
}

#[test]
fn offsets_and_shared_storage() {
    let memory = shared(0, 5, "0002");
    dci("chain unpack --at 0x300", &memory).success().stdout("HELLO").stderr("");
    assert_eq!(bytes("chain unpack --at 0x300 --offset-from block", &memory), b"LO\0\x02L");
    let drawing = text("chain show --at 0x300", &memory);
    assert!(drawing.contains("\"LLO\"  (shared with 0x300)"), "{drawing}");
    assert_eq!(text("chain find", &memory), "0x300: buffers 3, bytes 5\n");
}

#[test]
fn faults_are_named_with_their_addresses() {
    let no_data = capture(&[(0x300, &descriptor(0, 0x1000, 1, 2, 2)), (0x1000, "0001 4142")]);
    for (memory, message) in [
        (shared(0x300, 5, "0002"), "descriptor 0x100: the chain loops back to 0x300"),
        (shared(0x200, 5, "0002"), "descriptor 0x100: the chain loops back to 0x200"),
        (shared(0x100, 5, "0002"), "descriptor 0x100: the chain loops back to 0x100"),
        (shared(0x9000, 5, "0002"), "descriptor 0x100: the next descriptor, at 0x9000, is outside"),
        (shared(0, 6, "0002"), "0x300: the message count is 6, but the buffer counts add up to 5"),
        (no_data, "0x300: its data (count 2, offset 1) in the storage block at 0x1000 is outside"),
        (capture(&[(0x300, "00")]), "the first descriptor, at 0x300, is outside"),
    ] {
        dci("chain unpack --at 0x300", &memory).code(1).stdout("").stderr(contains(message));
        refused("chain show --at 0x300", &memory, message);
        refused("chain find", &memory, "found no chain");
    }
    assert_eq!(bytes("chain unpack --at 0x300 --salvage", shared(0x300, 5, "0002")), b"HELLO");
}

#[test]
fn a_low_usage_count_is_a_warning() {
    let warning = "warning: standard input: storage block 0x1000: the usage count is 1";
    dci("chain unpack --at 0x300", shared(0, 5, "0001"))
        .success()
        .stdout("HELLO")
        .stderr(contains(warning));
}

#[test]
fn pack_lays_out_descriptors_and_blocks() {
    let first = "0000041E 00000000 00000418 00000000 0000 0003 0004 0001  0001 414243 00";
    let second = "00000000 00000000 00000436 00000000 0000 0001 0000 0001  0001 440000 00";
    let raw = bytes("chain pack --base 0x400 --buffer-size 3 --to bin", "ABCD");
    assert_eq!(raw, [unhex(first), unhex(second)].concat());
    assert_eq!(bytes("chain unpack --from bin --base 0x400 --at 0x400", raw), b"ABCD");
    dci("chain pack --base 0x401", "").code(2);
    dci("chain pack --base 0 --buffer-size 0", "").code(2);
    refused("chain pack --base 0xFFFFFFF0", "A", "past 4 GiB");
}

#[test]
fn more_than_a_message_count_holds_comes_back() {
    let data: Vec<u8> = (0..70_000u32).map(|n| (n % 251) as u8).collect();
    for format in ["srec", "ihex"] {
        let memory = bytes(&format!("chain pack --base 0 --to {format}"), &data);
        assert_eq!(bytes("chain unpack --at 0", memory), data);
    }
}

#[test]
fn find_picks_chains_out_of_noise() {
    let noise = |n: u32| (n.wrapping_mul(n).wrapping_mul(2654435761) >> 13) as u8;
    let mut dump: Vec<u8> =
        (0..1 << 18).map(|n| if n & 0x1000 == 0 { noise(n) } else { 0 }).collect();
    for (base, size) in [(0x802, 4), (0x21000, 100)] {
        let chain =
            bytes(&format!("chain pack --to bin --base {base} --buffer-size {size}"), "0123456789");
        dump[base..][..chain.len()].copy_from_slice(&chain);
    }
    let found = text("chain find --from bin", dump);
    assert_eq!(found, "0x802: buffers 3, bytes 10\n0x21000: buffers 1, bytes 10\n");
}
