//! The communications processor under any order of events. Its rules are tested through
//! `hp2000 comm`.

use oldiron_hp21xx::Time;
use oldiron_hp2000::comm::{Communications, Event, Key};
use oldiron_hp2000::request::{Port, Request};
use proptest::prelude::*;

proptest! {
    #![proptest_config(oldiron_testkit::seeded(200))]

    #[test]
    fn nothing_done_to_one_port_shows_on_another(
        steps in prop::collection::vec((0..12_u8, any::<u8>(), 0..400_u16), 200)
    ) {
        let (mut model, port) = (Communications::default(), Port::new(31).unwrap());
        for (kind, byte, count) in steps {
            let word = match kind {
                0..=2 => 0o177400 | u16::from(byte % 18),
                _ => u16::from(byte % 7) << 13 | 0o17400 | count & 0o377,
            };
            match kind {
                0..=4 => _ = model.request(Request::decode(word).unwrap()),
                5 => (0..count).for_each(|_| _ = model.request(Request::decode(word).unwrap())),
                6 => model.set_carrier(port, byte & 1 == 0),
                7 => _ = model.strike(port, Key::Break(Time::millis(count.into()))),
                8 if byte < 40 => model.power_off(),
                8 => model.power_on(),
                _ => _ = model.strike(port, Key::Character(if kind == 9 { b'\r' } else { byte })),
            }
            (0..count).for_each(|_| model.tick());
            while let Some(event) = model.next_event() {
                let concerned = match event {
                    Event::Request(request) => request.port,
                    Event::Printed(port, _) | Event::Answered(port) | Event::Disconnected(port) => port,
                    _ => unreachable!(),
                };
                prop_assert_eq!(concerned, port);
                model.acknowledge();
            }
        }
    }
}
