//! What must hold for any stream, screen, chain or register traffic.

use std::num::NonZeroU16;
use std::time::Duration;

use oldiron_dci::{Board, Event, Register, Registers};
use oldiron_dcichain::chain::{Chain, Geometry, Origin, find, pack};
use oldiron_dcichain::message::{Codes, Message};
use oldiron_dcichain::stream::{self, Commands};
use oldiron_dcichain::{CELLS, Cell, Field, Position};
use oldiron_testkit::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;

/// Whole commands of every kind, which mostly draw something.
fn streams() -> impl Strategy<Value = Vec<u8>> {
    let character = || prop_oneof![Just(b' '), 0x11..0x14u8, b'A'..b'D', 0xB0..=0xFFu8];
    let command = prop_oneof![
        6 => (character(), 0..6u8).prop_map(|(byte, count)| vec![0x12, byte, count]),
        1 => (character(), any::<u8>()).prop_map(|(byte, count)| vec![0x12, byte, count]),
        4 => vec(0x14..0x80u8, 1..5),
        3 => (0..75u8, 0..50u8).prop_map(|(x, y)| vec![0x11, x, y]),
        2 => any::<u8>().prop_map(|flags| vec![0x13, flags]),
        5 => vec(0x80..0xB0u8, 1),
    ];
    vec(command, 0..120).prop_map(|commands| commands.concat())
}

fn geometries() -> impl Strategy<Value = Geometry> {
    (1..40u16, prop_oneof![Just(Origin::Data), Just(Origin::Block)])
        .prop_map(|(size, origin)| Geometry::new(NonZeroU16::new(size).unwrap(), origin))
}

fn visible(rig: &Rig) -> Vec<Cell> {
    let cells = rig.screen().rows().as_flattened().iter();
    cells.map(|&cell| if cell.is_blank() { Cell::CLEAR } else { cell }).collect()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn a_read_written_back_gives_the_same_screen(stream in streams()) {
        let mut original = Rig::showing(&stream);
        for compression in ["", "compress", "suppress-spaces", "compress suppress-spaces"] {
            let data = original.read(CELLS as u16, &format!("from-home unprotect video {compression}"));
            let mut copy = Rig::showing(b"\xA4\xA8\xACOLD");
            copy.write(&data, "clear");
            prop_assert!(visible(&copy) == visible(&original), "{compression}");
        }
    }

    #[test]
    fn where_buffers_split_makes_no_difference(
        stream in streams(),
        packets in vec((0..72u8, 0..48u8, 0..20u8), 0..6),
        geometry in geometries(),
    ) {
        let fields: Vec<_> = packets.iter().map(|&(x, y, length)| Field { x, y, length }).collect();
        let [whole, split] = [Geometry::new(NonZeroU16::MAX, geometry.origin), geometry].map(|geometry| {
            let mut rig = Rig::new(Buffers::new(Image::new(), geometry, None));
            rig.write(&stream, "release");
            let mut request = Request::new(Kind::FieldRead, 0);
            request.fields = rig.buffers.allocate(&Field::pack(&fields)).unwrap();
            request.chain = rig.buffers.allocate(&[0; 700]).unwrap();
            rig.serve(request, "");
            let supplied = rig.buffers.contents(request.chain).unwrap();
            (supplied, rig.read(500, "from-home video compress"), rig.cursor(), visible(&rig))
        });
        prop_assert!(whole == split);
    }

    #[test]
    fn both_forms_give_the_bytes_back(mut bytes in prop_oneof![streams(), vec(any::<u8>(), 0..400)]) {
        bytes.extend([0, 0]);
        let (mut text, mut json) = (Vec::new(), Vec::new());
        stream::write_text(&mut Commands::new(&bytes), &mut text)?;
        stream::write_json(&mut Commands::new(&bytes), &mut json)?;
        prop_assert_eq!(&stream::from_text(str::from_utf8(&text)?)?, &bytes);
        prop_assert_eq!(&stream::from_json(str::from_utf8(&json)?)?, &bytes);
    }

    #[test]
    fn a_packed_chain_is_found_and_unpacked(data in vec(any::<u8>(), 1..300), geometry in geometries()) {
        let memory = pack(&data, 0x4000, geometry)?;
        prop_assert_eq!(Chain::follow(&memory, 0x4000, geometry.origin).data(), data);
        prop_assert!(find(&memory, geometry.origin).unwrap().any(|chain| chain.address == 0x4000));
    }

    #[test]
    fn any_request_survives_json(code in 1..=5u8, rest in any::<[u8; 20]>()) {
        let bytes = [&[0, code][..], &rest].concat();
        let message = Message::Request(Request::decode(&bytes, Codes::default())?);
        prop_assert_eq!(&Message::from_json(message.to_json())?, &message);
        prop_assert!(bytes.starts_with(&message.encode(Codes::default())));
    }

    #[test]
    fn a_crt_can_be_recovered_from_any_traffic(traffic in vec((0..12u8, any::<Option<u8>>()), 0..400)) {
        let mut rig = Rig::showing(b"");
        for (number, byte) in traffic {
            let register = if number < 4 { Register::Card(number) } else { Register::Control { unit: 0, number: number - 4 } };
            let address = register.address(4, 0xFF0000);
            match byte {
                Some(byte) => rig.machine.write(address, byte),
                None => _ = rig.machine.read(address),
            }
        }
        rig.machine.advance_to(rig.machine.now() + Duration::from_secs(1));
        rig.serve(Request::new(Kind::Function, 0), "master-clear");
        rig.write(b"OK", "clear");
        prop_assert_eq!(rig.read(3, "from-home"), b"OK ");
    }
}

fn events() -> impl Strategy<Value = Event> {
    prop_oneof![
        any::<u8>().prop_map(Event::Key),
        any::<u8>().prop_map(Event::FunctionKey),
        any::<(u8, u8)>().prop_map(|(x, y)| Event::Pen(Position { x, y })),
        prop::sample::select(&[Event::HangCrt, Event::HangCard, Event::Unplug, Event::Mend][..]),
    ]
}

/// Any address on the usual card, for CRTs that are absent too, but mostly the first CRT's.
fn addresses() -> impl Strategy<Value = u32> {
    prop_oneof![0x46000..0x46010u32, Just(0x46000), 0x46000..0x46100u32, 0xFF0020..0xFF0028u32]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_traffic_among_any_events_leaves_a_whole_screen(
        traffic in vec((addresses(), any::<Option<u8>>(), 0..3000u64), 0..1000),
        events in vec((0..1000u64, 0..9u16, events()), 0..20),
    ) {
        let mut machine = Machine::new(&Configuration::default());
        machine.observe(|access| assert!(access.to_string().len() < 80));
        for (delay, crt, event) in events {
            machine.schedule(Duration::from_millis(delay), crt, event);
        }
        for (address, byte, pause) in traffic {
            match byte {
                Some(byte) => machine.write(address, byte),
                None => _ = machine.read(address),
            }
            machine.advance_to(machine.now() + Duration::from_micros(pause));
        }
        prop_assert_eq!(machine.screen(0).unwrap().text().lines().count(), 48);
    }
}

proptest! {
    // Each case makes two boards of 16 MiB.
    #![proptest_config(seeded(12))]

    #[test]
    fn any_code_runs_the_same_way_twice(code in vec(any::<u8>(), 4096)) {
        // Random code soon traps. Every vector leads to a handler that mends the stack, points A0
        // and A1 at the registers for stray operands to reach, and enters the code 6 bytes on.
        let handler = "4FF9 0000F000 46FC 2000 41F9 00046000 43F9 00FF0020 12BC 00FE \
                       5C78 4100 3478 4100 4ED2";
        let mut image = Image::from_bytes(0, unhex("00004000").repeat(256))?;
        for (address, bytes) in [(0x4000, unhex(handler)), (0x4100, unhex("5000")), (0x5000, code)] {
            image.insert(address, &bytes)?;
        }
        let [first, second] = [(); 2].map(|()| {
            let mut machine = Machine::new(&Configuration::default());
            let stop = Board::load(&image).unwrap().run(&mut machine, Duration::from_millis(20));
            (stop, machine.now(), machine.screen(0).unwrap().text())
        });
        prop_assert_eq!(first, second);
    }
}
