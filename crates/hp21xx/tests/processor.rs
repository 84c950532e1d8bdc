//! What HP's diagnostics leave out: times, deferral, memory protect and idle loops.

use oldiron_hp21xx::{Config, Cpu, Register, Stop, Time, assemble};
use proptest::prelude::*;

fn load(config: Config, body: &str) -> Cpu {
    let mut cpu = Cpu::new(config);
    let assembly = assemble(&format!(" ORG 100B\n{body}\n END")).unwrap();
    assembly.words().for_each(|(address, word)| cpu.deposit(address, word));
    cpu.set(Register::P, 0o100);
    cpu.start();
    cpu
}

fn run(cpu: &mut Cpu) -> Option<Stop> {
    cpu.run(&mut (), cpu.now() + Time::millis(200), None)
}

fn protected() -> Config {
    let mut config = Config::hp2116();
    config.memory_protect = true;
    config
}

#[test]
fn instruction_times() {
    let time = |config: Config, text: &str| {
        let mut cpu = load(config, &format!(" {text}\n HLT\nX OCT 1\nY DEF X"));
        assert_eq!(run(&mut cpu), Some(Stop::Halt(0o102000)));
        cpu.now() - config.cycle()
    };
    for (text, nanos) in [
        ("NOP", 1600),
        ("JMP *+1", 1600),
        ("LIA 1", 1600),
        ("LDA X", 3200),
        ("LDA Y,I", 4800),
        ("ISZ X", 3600),
        ("MPY X", 19200),
        ("DIV X", 20800),
        ("DLD X", 6400),
        ("ASR 4", 3200),
        ("RRL 16", 8000),
    ] {
        assert_eq!(time(Config::hp2116(), text), Time::nanos(nanos), "{text}");
    }
    assert_eq!(time(Config::hp2114(), "ISZ X"), Time::nanos(4500));
}

#[test]
fn only_a_2114_can_set_its_switches_and_only_an_eau_multiplies() {
    for (config, switches, a) in [(Config::hp2114(), 6, 6), (Config::hp2116(), 0, 36)] {
        let mut cpu = load(config, " LDA =D6\n OTA 1\n MPY 0\n HLT");
        run(&mut cpu);
        assert_eq!((cpu.get(Register::S), cpu.get(Register::A)), (switches, a));
    }
}

/// DMA's flag stands in for a card's. The trap cell halts, so P is where the interrupt came.
#[test]
fn an_interrupt_waits_for_one_phase() {
    for (after, taken_at) in [
        (" NOP\n NOP", 0o103),
        (" LDA 0\n NOP", 0o102),
        (" JMP *+1\n NOP", 0o103),
        (" CLF 7\n NOP\n NOP", 0o104),
        (" JMP *+1,I\n DEF *+1\n NOP\n NOP", 0o105),
        (" JSB *+1\n NOP\n NOP", 0o102),
    ] {
        let mut cpu = load(Config::hp2116(), &format!(" STC 6\n STF 0\n{after}\n ORG 6\n HLT 6"));
        assert_eq!(run(&mut cpu), Some(Stop::Halt(0o102006)));
        assert_eq!(cpu.get(Register::P), taken_at, "{after}");
    }
}

#[test]
fn a_card_in_service_holds_off_those_after_it() {
    let body = " STC 7\n STC 6\n STF 0\n NOP\n NOP\n INB\n CLF 6\n NOP\n NOP\n ORG 6\n INA\n HLT 7";
    let mut cpu = load(Config::hp2116(), body);
    assert_eq!(run(&mut cpu), Some(Stop::Halt(0o102007)));
    assert_eq!([Register::A, Register::B, Register::P].map(|r| cpu.get(r)), [1, 1, 0o110]);
}

#[test]
fn memory_protect_refuses_and_records() {
    for (text, is_refused) in [
        ("STA 77B", true),
        ("ISZ 77B", true),
        ("JSB 77B", true),
        ("JMP 1", true),
        ("DST 77B", true),
        ("CLF 0", true),
        ("HLT 1", true),
        ("STA 1", false),
        ("STA 100B", false),
        ("LDA 77B", false),
        ("LIA 1", false),
    ] {
        let body = format!(
            " LDA =B100\n OTA 5\n STF 0\n STC 5\n {text}\n HLT\n ORG 5\n JSB V\nV NOP\n LIA 5\n HLT 5"
        );
        let mut cpu = load(protected(), &body);
        assert_eq!(run(&mut cpu), Some(Stop::Halt(0o102005)), "{text}");
        assert_eq!(cpu.get(Register::A), if is_refused { 0o104 } else { 0o105 }, "{text}");
        assert_eq!(cpu.examine(0o77), 0);
    }
}

#[test]
fn power_holds_for_four_milliseconds_and_only_core_survives() {
    let body = " CCB\n JMP *\n ORG 4\n JSB P\nP NOP\n SFC 4\n HLT 4\n ISZ N\n JMP *-1\nN NOP";
    let mut cpu = load(Config::hp2116(), body);
    run(&mut cpu);
    cpu.power_off();
    assert_eq!((run(&mut cpu), cpu.has_power(), cpu.examine(5)), (None, false, 0o101));
    // A turn of the loop takes 5.2 microseconds.
    assert_eq!(cpu.examine(0o12), 768);
    cpu.power_on(&mut ());
    assert_eq!((run(&mut cpu), cpu.get(Register::B)), (Some(Stop::Halt(0o102004)), 0));
}

#[test]
fn an_endless_indirect_chain_stops_the_run() {
    let mut cpu = load(Config::hp2116(), " LDA *+1,I\n DEF *,I");
    assert_eq!((run(&mut cpu), cpu.get(Register::P)), (Some(Stop::IndirectLoop), 0o100));
}

#[test]
fn a_loop_is_idle_only_if_it_changes_nothing() {
    for (body, is_idle) in [
        (" JMP *", true),
        ("L CLF 0\n JSB S\n STF 0\n JMP L\nS NOP\n ISZ N\n CLA\n STA N\n JMP S,I\nN NOP", true),
        ("L ISZ N\n JMP L\n JMP L\nN NOP", false),
        ("L STF 20B\n JMP L", false),
    ] {
        let mut cpu = load(Config::hp2116(), body);
        run(&mut cpu);
        assert_eq!(cpu.is_idle(), is_idle, "{body}");
    }
}

proptest! {
    #![proptest_config(oldiron_testkit::seeded(1500))]

    /// Addresses are kept among the words themselves, so that loops are common.
    #[test]
    fn skipping_idle_loops_changes_nothing(words in prop::collection::vec(any::<u16>(), 32)) {
        let [skipped, followed] = [true, false].map(|skips| {
            let mut cpu = Cpu::new(protected());
            for (address, &word) in (0..).zip(&words) {
                cpu.deposit(address, if word & 0o070000 == 0 { word } else { word & 0o174037 });
            }
            cpu.deposit(32, 0o024002);
            cpu.skip_idle_loops(skips);
            cpu.start();
            let stop = cpu.run(&mut (), Time::millis(3), None);
            (stop, cpu.now(), cpu.instructions(), cpu.get(Register::P), cpu.memory()[..64].to_vec())
        });
        prop_assert_eq!(skipped, followed);
    }
}
