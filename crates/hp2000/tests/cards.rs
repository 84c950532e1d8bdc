//! The cards that no diagnostic in the corpus covers, driven by small programs.

use oldiron_hp21xx::{Register, SelectCode, Stop, Time, assemble};
use oldiron_hp2000::request::Port;
use oldiron_hp2000::{CardKind, Config, Machine, Side};
use proptest::prelude::*;

fn config(cards: &[(CardKind, u16)]) -> Config {
    let mut config = Config::standard();
    config.cards = cards.iter().map(|&(kind, code)| (kind, SelectCode::of(code))).collect();
    config
}

fn start(config: &Config, source: &str) -> Machine {
    let mut machine = Machine::new(config).unwrap();
    let cpu = &mut machine.system_mut().cpu;
    assemble(source).unwrap().words().for_each(|(address, word)| cpu.deposit(address, word));
    cpu.set(Register::P, 0o100);
    cpu.start();
    machine
}

fn run(machine: &mut Machine, millis: u64) -> Option<Stop> {
    let until = machine.now() + Time::millis(millis);
    machine.run(until, [None, None]).unwrap().map(|(_, stop)| stop)
}

/// Writes 70 words from 1000, reads two sectors back to 2000, and leaves the status in A.
fn write_and_read(kind: CardKind, command: u16, protected_tracks: u32) -> (Vec<u16>, u16) {
    let source = format!(
        " ORG 100B
  LDA =B{:o}\n LDB =B1000\n JSB GO\n DEC -70
  LDA =B{command:o}\n LDB =B102000\n JSB GO\n DEC -128\n HLT
GO NOP\n OTA 21B\n LDA =B20020\n OTA 6\n CLC 2\n OTB 2\n STC 2\n LDA GO,I\n OTA 2\n ISZ GO
  STC 6,C\n STC 20B\n LIA 21B\n SFC 6\n SLA\n JMP *-3\n JMP GO,I
  ORG 1000B\n REP 70\n ABS *-777B\n END",
        command | 0o100000
    );
    let mut config = config(&[(kind, 0o20)]);
    config.protected_tracks = protected_tracks;
    let mut machine = start(&config, &source);
    machine.system_mut().attach(kind, Some(Box::new(Vec::new()))).unwrap();
    assert_eq!(run(&mut machine, 200), Some(Stop::Halt(0o102000)));
    let cpu = &machine.system().cpu;
    (cpu.memory()[0o2000..][..128].to_vec(), cpu.get(Register::A) & 0o377)
}

#[test]
fn a_short_write_crosses_tracks_and_repeats_its_last_word() {
    let wanted: Vec<u16> = (1..=128).map(|word| word.min(70)).collect();
    assert_eq!(write_and_read(CardKind::Drum, 31, 0), (wanted.clone(), 0o204));
    assert_eq!(write_and_read(CardKind::Disc, 89, 0), (wanted, 0o204));
}

#[test]
fn a_write_to_a_protected_track_is_dropped() {
    let wanted: Vec<u16> =
        (1..=128).map(|word| if word <= 64 { 0 } else { word.min(70) }).collect();
    assert_eq!(write_and_read(CardKind::Drum, 31, 1), (wanted, 0o204));
    assert_eq!(write_and_read(CardKind::Drum, 0, 1), (vec![0; 128], 0o200));
}

/// Each interrupt's sample of port 2, from the start bit on, as lengths of runs of one level.
fn waveform(fast_terminals: u32) -> Vec<usize> {
    let source = " ORG 100B\nL CLF 10B\n SFS 10B\n JMP *-1\n LIA 10B\n STA N,I\n ISZ N\n JMP L
N OCT 1000\n END";
    let mut config = config(&[(CardKind::Mux, 0o10)]);
    config.fast_terminals = fast_terminals;
    let mut machine = start(&config, source);
    machine.type_on(Port::new(2).unwrap(), b"G\0");
    run(&mut machine, 1001);
    let cpu = &machine.system().cpu;
    assert_eq!(cpu.examine(0o107) - 0o1000, 880, "ticks in a second");
    let samples = &cpu.memory()[0o1000..][..400];
    assert!(samples.iter().all(|sample| sample | 4 == u16::MAX));
    samples.chunk_by(u16::eq).skip(1).take(7).map(<[u16]>::len).collect()
}

#[test]
fn keys_reach_the_multiplexor_bit_by_bit() {
    // Start, 111, 000, 1, 0, two stop bits, and then a start bit and a NUL.
    assert_eq!(waveform(0), [8, 24, 24, 8, 8, 16, 72]);
    assert_eq!(waveform(4), [4, 12, 12, 4, 4, 8, 36]);
}

#[test]
fn a_wire_echoes_both_speeds_at_once() {
    let mut config = config(&[(CardKind::Mux, 0o10)]);
    config.fast_terminals = 0xAAAA;
    let mut machine = start(&config, include_str!("../../../testdata/hp2000/wire.asm"));
    let text = |port: Port| (0..16).map(|n| (16 * port.number() + n) as u8).collect::<Vec<_>>();
    Port::all().take(16).for_each(|port| machine.type_on(port, &text(port)));
    run(&mut machine, 6000);
    for port in Port::all().take(16) {
        assert_eq!(machine.take_output(port), text(port));
    }
}

#[test]
fn the_multiplexor_remembers_one_tick() {
    let source = " ORG 100B\n LDA =D-3000\n INA,SZA\n JMP *-1
L INB\n CLF 10B\n SFC 10B\n JMP L\n HLT\n END";
    let mut machine = start(&config(&[(CardKind::Mux, 0o10)]), source);
    run(&mut machine, 100);
    assert_eq!(machine.system().cpu.get(Register::B), 2);
}

#[test]
fn cards_that_do_not_fit_are_refused() {
    for (cards, wanted) in [
        (&[(CardKind::Drum, 0o10), (CardKind::Reader, 0o11)][..], "11 is taken by the drum card"),
        (&[(CardKind::MovingHead, 0o77)], "outside 10 to 77"),
        (&[(CardKind::Reader, 0o6)], "outside 10 to 77"),
        (&[(CardKind::Punch, 0o10), (CardKind::Punch, 0o11)], "at most 1"),
    ] {
        let error = Machine::new(&config(cards)).err().unwrap().to_string();
        assert!(error.contains(wanted), "{error}");
    }
}

/// Mostly input/output instructions, each after a word for it to send.
fn traffic() -> impl Strategy<Value = Vec<(u16, u16)>> {
    let instruction = (0..4_u16, 1..8_u16, 0..0o26_u16)
        .prop_map(|(bits, op, code)| 0o102000 | bits >> 1 << 11 | (bits & 1) << 9 | op << 6 | code);
    let word = prop_oneof![any::<u16>(), any::<u16>().prop_map(|word| word & 0o170037)];
    prop::collection::vec((word, prop_oneof![9 => instruction, 1 => any::<u16>()]), 120)
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(120))]

    #[test]
    fn random_traffic_runs_the_same_however_time_is_cut(pairs in traffic(), has_2114: bool) {
        use CardKind::*;
        let kinds = [Link, Link, Teleprinter, Reader, Punch, TimeBase, Loopback, Mux, Phones];
        let mut cards: Vec<_> = kinds.into_iter().zip(0o10..).collect();
        cards.extend([(MovingHead, 0o21), (if has_2114 { Drum } else { Disc }, 0o23)]);
        let mut config = config(&cards);
        config.has_2114 = has_2114;
        let [whole, cut] = [Time::millis(60), Time::micros(317)].map(|slice| {
            let mut machine = Machine::new(&config).unwrap();
            for (kind, _) in &cards[9..] {
                machine.system_mut().attach(*kind, Some(Box::new(Vec::new()))).unwrap();
            }
            machine.system_mut().mount_tape(vec![1, 2, 3], has_2114).unwrap();
            for side in [Side::System, Side::Communications] {
                let Ok(processor) = machine.processor(side) else { continue };
                for (n, &(word, instruction)) in (0..).zip(&pairs) {
                    processor.cpu.deposit(0o1000 + n, word);
                    processor.cpu.deposit(0o100 + 2 * n, 0o061000 + n);
                    processor.cpu.deposit(0o101 + 2 * n, instruction);
                }
                processor.cpu.deposit(0o777, 0o024100);
                processor.cpu.start();
            }
            while machine.now() < Time::millis(60) {
                machine.run(Time::millis(60).min(machine.now() + slice), [None, None]).unwrap();
            }
            let cpu = &machine.system().cpu;
            (cpu.instructions(), cpu.get(Register::P), cpu.memory().to_vec())
        });
        prop_assert!(whole == cut, "{:?} and {:?}", (whole.0, whole.1), (cut.0, cut.1));
    }
}
