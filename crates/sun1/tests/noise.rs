//! Whatever the guest and the outside world do, the host does not panic or stop counting time.

use std::io;
use std::time::Duration;

use oldiron_loadfile::Image;
use oldiron_sun1::{Activity, Buttons, Channel, Config, Medium, Model, Program, Sun1};
use proptest::collection::vec;
use proptest::prelude::*;

struct Blank;

impl Medium for Blank {
    fn read(&mut self, _: u64, buffer: &mut [u8]) -> io::Result<()> {
        buffer.fill(0);
        Ok(())
    }

    fn write(&mut self, _: u64, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn is_write_protected(&self) -> bool {
        false
    }
}

fn machine(is_callan: bool, prom: Option<Vec<u8>>) -> Sun1 {
    let mut config = Config::new(if is_callan { Model::Callan } else { Model::Sun1 });
    (config.memory, config.multibus_memory) = (256 << 10, 64 << 10);
    (config.graphics, config.ethernet) = (Some(0xC_0000), Some(1));
    config.disks.push(Box::new(Blank));
    config.proms = prom.map(|prom| [prom, Vec::new()]);
    Sun1::new(config).unwrap()
}

fn exercise(mut sun: Sun1, input: &[u8]) {
    sun.send(Channel::A, input);
    sun.send(Channel::B, input);
    sun.send_key_codes(input);
    sun.move_mouse(i32::MAX, i32::MIN, Buttons::default());
    for until in (1..=8).map(|slice| Duration::from_millis(5 * slice)) {
        let has_ended = matches!(sun.run(until), Activity::Ended(_));
        assert!(has_ended || sun.now() >= until);
        sun.ethernet().unwrap().deliver(&[0x0101; 700]);
    }
}

fn words(words: impl IntoIterator<Item = u16>) -> Vec<u8> {
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

/// A word for a register of some device, or for the blocks in memory that the controllers read.
fn traffic(is_callan: bool) -> impl Strategy<Value = Vec<u16>> {
    let address = prop_oneof![
        3 => 0x60_0000..0x60_0008_u32,
        4 => 0x80_0000..0x80_0004_u32,
        4 => if is_callan { 0x1F_00A0..0x1F_00A8_u32 } else { 0x1F_0040..0x1F_0044 },
        3 => 0x1F_0100..0x1F_0108_u32,
        6 => 0x10_0000..0x10_0020_u32,
        2 => 0x1C_0000..0x1E_0000_u32,
        1 => 0xA1_0000..0xA2_0000_u32,
    ];
    let data = prop_oneof![
        any::<u16>(),
        0..4_u16,
        0..256_u16,
        (0..256_u16).prop_map(|byte| byte << 8),
        0x81..0x90_u16
    ];
    (address, data, 0..8).prop_map(|(address, data, kind)| {
        let [high, low] = [(address >> 16) as u16, address as u16];
        match kind {
            // TST.W, a delay by DBF, MOVE.B and MOVE.W.
            0 => vec![0x4A79, high, low & !1],
            1 => vec![0x303C, data & 0x3FF, 0x51C8, 0xFFFE],
            2 | 3 => vec![0x13FC, data, high, low],
            _ => vec![0x33FC, data, high, low & !1],
        }
    })
}

/// A call of a vector-table entry with three arguments.
fn service() -> impl Strategy<Value = Vec<u16>> {
    let argument = prop_oneof![any::<u32>(), 0..64_u32, 0x200..0x5000_u32];
    (vec(argument, 3), 5..44_u16).prop_map(|(arguments, entry)| {
        let pushes =
            arguments.into_iter().flat_map(|long| [0x2F3C, (long >> 16) as u16, long as u16]);
        pushes.chain([0x2079, 0x20, 4 * entry, 0x4E90]).collect()
    })
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(200))]

    #[test]
    fn random_code(code in vec(any::<u8>(), 512), input in vec(any::<u8>(), 0..40), is_callan: bool) {
        // The reset vectors; a handler that skips a word; then open segment 0, point every vector at
        // that handler, and leave boot state.
        let start = [0, 0x700, 0x20, 0x0E, 0x54AF, 2, 0x4E73, 0x33FC, 0x0F00, 0xC0, 0];
        let vectors = [0x20FC, 0x20, 8, 0xB0FC, 0x100, 0x66F4, 0x4279, 0x20, 0];
        let prom = [words(start), words(vectors), code.clone()].concat();
        exercise(machine(is_callan, Some(prom)), &input);
        let mut sun = machine(is_callan, None);
        sun.load(Program::new(Image::from_bytes(0x4000, code).unwrap())).unwrap();
        exercise(sun, &input);
    }

    #[test]
    fn random_register_traffic(
        (is_callan, traffic) in any::<bool>().prop_flat_map(|model| (Just(model), vec(traffic(model), 300))),
        input in vec(any::<u8>(), 0..40),
    ) {
        let code = words(traffic.concat().into_iter().chain([0x60FE]));
        let mut sun = machine(is_callan, None);
        sun.load(Program::new(Image::from_bytes(0x4000, code).unwrap())).unwrap();
        exercise(sun, &input);
    }

    #[test]
    fn random_calls_of_the_monitor(calls in vec(service(), 1..6), input in vec(any::<u8>(), 0..40)) {
        let mut sun = machine(false, None);
        sun.load(Program::new(Image::from_bytes(0x4000, words(calls.concat())).unwrap())).unwrap();
        exercise(sun, &input);
    }

    #[test]
    fn random_commands(lines in "(([a-z] ?([0-9a-f]{0,9}|[2-9a-e]0000[0-9])?|u[abkstxneio0-9]{0,5}|b[dk(),0-9]{0,9}|[ -~]{0,9})\r){1,40}") {
        exercise(machine(false, None), lines.as_bytes());
    }
}
