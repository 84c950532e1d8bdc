//! Each limit that is quick to reach, from both sides.

use oldiron_dcichain::chain::{BUFFER_LIMIT, Chain, Fault, Origin};

use super::*;

/// Descriptors of `count` bytes, one after another from 0x100, that share a block after the last.
fn long_chain(buffers: usize, count: u16, last_next: u32) -> Vec<u8> {
    let storage = 0x100 + 24 * buffers as u32;
    let mut memory = vec![0; 0x100];
    let mut fields = unhex(&descriptor(0, storage, 0, count, 0));
    for next in (0x118..storage).step_by(24).chain([last_next]) {
        fields[..4].copy_from_slice(&next.to_be_bytes());
        memory.extend(&fields);
    }
    memory.resize(memory.len() + 2 + usize::from(count), 0xFF);
    memory
}

#[test]
fn a_chain_has_a_limit_of_buffers() {
    let first_fault = |buffers, last_next| {
        let memory = Image::from_bytes(0, long_chain(buffers, 0, last_next)).unwrap();
        let chain = Chain::follow(&memory, 0x100, Origin::Data);
        assert_eq!(chain.buffers().len(), BUFFER_LIMIT);
        chain.faults().iter().copied().find(|fault| fault.spoils_data())
    };
    let address = 0x100 + 24 * (BUFFER_LIMIT as u32 - 1);
    assert_eq!(first_fault(BUFFER_LIMIT, 0), None);
    assert_eq!(first_fault(BUFFER_LIMIT, 0x118), Some(Fault::Loop { address, next: 0x118 }));
    assert_eq!(first_fault(BUFFER_LIMIT + 1, 0), Some(Fault::TooLong { address }));
    refused("chain pack --base 0 --buffer-size 1", vec![0; BUFFER_LIMIT + 1], "1048577 buffers");
}

#[test]
fn shared_storage_does_not_unpack_without_end() {
    let unpack = "chain unpack --from bin --at 0x100 --salvage -o /dev/null";
    dci(unpack, long_chain(16384, u16::MAX, 0)).success();
    refused(unpack, long_chain(16385, u16::MAX, 0), "more than the limit of 1 GiB");
}

#[test]
fn a_layout_has_a_limit() {
    let layout = |length: usize| format!("%%\n#{}", " ".repeat(length - 4));
    dci("encode", layout(256 << 10)).success();
    refused("encode", layout((256 << 10) + 1), "a layout's limit of 262144 bytes");
}

#[test]
fn a_script_has_limits() {
    let keys = format!("type \"{}\"\n", "a".repeat(250_000));
    dci("run", &keys).success();
    refused("run", keys + "key 1", "line 2: over the limit of 250000 keys");

    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(4 << 20).unwrap();
    let writes = format!("write-file \"{}\"\n", file.path().display()).repeat(8);
    refused("run", writes + "write \"A\"", "line 9: over the limit of 32 MiB");

    refused("run --buffer-size 65535", "read 1 into 65535", "the pool of buffers is used up");
}

#[test]
fn a_closed_pipe_does_not_lose_the_other_output() {
    let (folder, (_, unread)) = (tempfile::tempdir().unwrap(), std::io::pipe().unwrap());
    let path = folder.path().join("screen");
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_dci"));
    command.args("render testdata/dci/substation.dci --screenshot - --screen-text".split(' '));
    assert!(command.arg(&path).stdout(unread).status().unwrap().success());
    assert!(std::fs::read_to_string(path).unwrap().contains("NORTHGATE"));
}
