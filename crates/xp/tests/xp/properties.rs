//! Any order of events.

use oldiron_xp::Direction::{DialIn, DialOut};
use oldiron_xp::{Config, Direction, Handle, Open, Progress, Received, Settings, Tty};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[derive(Clone, Debug)]
enum Event {
    Open(Direction, Open),
    Close(Index),
    Interrupt(Index),
    Exclusive(Index, bool),
    Dtr(Index, bool),
    Stty(Index, &'static str),
    Carrier(bool),
    Settle(bool),
    Input,
}

fn event() -> impl Strategy<Value = Event> {
    let how = (any::<bool>(), prop::bool::weighted(0.2));
    let how = how.prop_map(|(no_delay, exclusive)| Open { no_delay, exclusive });
    let words = select(&["clocal", "-clocal", "-hupcl", "0", "300"][..]);
    prop_oneof![
        4 => (select(&[DialIn, DialOut][..]), how).prop_map(|(way, how)| Event::Open(way, how)),
        4 => any::<Index>().prop_map(Event::Close),
        1 => any::<Index>().prop_map(Event::Interrupt),
        1 => any::<(Index, bool)>().prop_map(|(who, on)| Event::Exclusive(who, on)),
        1 => any::<(Index, bool)>().prop_map(|(who, on)| Event::Dtr(who, on)),
        1 => (any::<Index>(), words).prop_map(|(who, words)| Event::Stty(who, words)),
        3 => any::<bool>().prop_map(Event::Carrier),
        2 => any::<bool>().prop_map(Event::Settle),
        1 => Just(Event::Input),
    ]
}

/// A line, and what its openers each asked for.
struct Scene {
    tty: Tty,
    openers: Vec<(Handle, Direction)>,
}

impl Scene {
    fn play(&mut self, event: &Event) {
        let Self { tty, openers } = self;
        let handle = |who: &Index| who.get(openers).0;
        match event {
            Event::Open(way, how) => openers.extend(tty.open(*way, *how).map(|it| (it, *way))),
            Event::Carrier(on) => tty.set_carrier(*on),
            Event::Settle(on) => tty.settle(*on),
            Event::Input => tty.receive([Received::Character(0)]),
            _ if openers.is_empty() => {}
            Event::Close(who) => tty.close(openers.remove(who.index(openers.len())).0),
            Event::Interrupt(who) => tty.interrupt(handle(who)),
            Event::Exclusive(who, on) => _ = tty.set_exclusive(handle(who), *on),
            Event::Dtr(who, on) => _ = tty.set_dtr(handle(who), *on),
            Event::Stty(who, words) => {
                _ = tty.configure(handle(who), Settings::default().with(words).unwrap());
            }
        }
    }

    /// Those whose open has succeeded.
    fn holders(&self) -> Vec<(Handle, Direction)> {
        let holds = |handle| self.tty.progress(handle).is_ok_and(|it| it != Progress::Waiting);
        self.openers.iter().copied().filter(|&(handle, _)| holds(handle)).collect()
    }
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(3000))]

    #[test]
    fn no_line_is_open_both_ways_and_no_opener_is_stuck(port in 1..3u8, events in vec(event(), 0..40)) {
        let mut scene = Scene { tty: crate::tty(port), openers: Vec::new() };
        for event in &events {
            scene.play(event);
            let (holders, tty) = (scene.holders(), &scene.tty);
            prop_assert!(holders.iter().all(|&(_, way)| Some(way) == tty.direction()));
            prop_assert_eq!(holders.is_empty(), tty.direction().is_none());
            // Whoever waits has a reason to, and a modem that will answer.
            let is_held = tty.direction() == Some(DialOut) || tty.is_hung_up();
            prop_assert!(tty.waiting() == 0 || is_held || !tty.modem().carrier || tty.dtr_fell());
            prop_assert!(tty.waiting() == 0 || !holders.is_empty() || tty.modem().dtr);
        }
        // When those who have the line leave and a call comes, every open ends.
        for (handle, _) in scene.holders() {
            scene.tty.close(handle);
        }
        scene.tty.settle(true);
        prop_assert_eq!(scene.tty.waiting(), 0);
        for (handle, _) in scene.openers {
            scene.tty.close(handle);
        }
        prop_assert!(scene.tty.open(DialOut, Open::default()).is_ok());
    }

    #[test]
    fn a_configuration_s_errors_point_into_it(
        text in "(device|xp[0-4]|at|vme16d16|\\?|csr|0x6[24]0|vector|xpintr|9|flags|\u{e9}|#| |\n){0,30}",
    ) {
        if let Err(oldiron_xp::ConfigError::At(line, _)) = text.parse::<Config>() {
            prop_assert!((1..=text.lines().count()).contains(&line));
        }
    }
}
