//! What the single-step vectors lack. Frames and times are those of Motorola's user's manual.

use oldiron_m68k::{Cpu, State};

use crate::rig::Ram;

const NOP: u16 = 0x4E71;
const STACK: u32 = 0x8000;

fn handler(vector: u32) -> u32 {
    0x2000 + 16 * vector
}

/// A processor about to run `program` at 0x1000, with a handler of NOP and RTE for each vector.
fn machine(sr: u16, program: &[u16]) -> (Cpu, Ram) {
    let mut ram = Ram { hole: 0x10000..0x20000, ..Ram::default() };
    for vector in 2..256 {
        ram.store(4 * vector, &[0, handler(vector) as u16]);
        ram.store(handler(vector), &[NOP, 0x4E73]);
    }
    ram.store(0x1000, program);
    let mut cpu = Cpu::new();
    cpu.set_ssp(STACK);
    cpu.set_usp(0x10080);
    cpu.set_sr(sr);
    cpu.set_pc(0x1000);
    (cpu, ram)
}

/// Takes a step and gives its clocks.
fn step(cpu: &mut Cpu, ram: &mut Ram) -> u64 {
    let start = cpu.clock();
    cpu.step(ram);
    cpu.clock() - start
}

fn frame(cpu: &Cpu, ram: &Ram) -> Vec<u16> {
    ram.words(cpu.ssp(), (STACK - cpu.ssp()) / 2)
}

#[test]
fn a_stack_probe_stacks_its_address_plus_two() {
    // TST.B -4(A7) in user state: the read, user data, the address, the opcode, SR and PC.
    let (mut cpu, mut ram) = machine(0x0000, &[0x4A2F, 0xFFFC]);
    cpu.step(&mut ram);
    assert_eq!(cpu.pc(), handler(2));
    assert_eq!(frame(&cpu, &ram), [0x4A31, 0x0001, 0x007C, 0x4A2F, 0x0000, 0x0000, 0x1002]);
}

#[test]
fn a_failed_write_and_a_failed_fetch_say_so() {
    for (opcode, access) in [(0x3080, 0x05), (0x4ED0, 0x16)] {
        let (mut cpu, mut ram) = machine(0x2700, &[opcode]);
        cpu.set_a(0, 0x10000);
        cpu.step(&mut ram);
        assert_eq!((cpu.pc(), frame(&cpu, &ram)[0] & 0x1F), (handler(2), access));
    }
}

#[test]
fn a_fault_while_stacking_a_fault_halts_until_reset() {
    for ssp in [0x10100, 0x8001] {
        let (mut cpu, mut ram) = machine(0x2700, &[0x4E40]);
        cpu.set_ssp(ssp);
        cpu.step(&mut ram);
        cpu.set_interrupt_level(7);
        cpu.step(&mut ram);
        assert_eq!(cpu.state(), State::Halted);
        ram.store(0, &[0, 0x4000, 0, 0x1000]);
        cpu.reset(&mut ram);
        assert_eq!((cpu.state(), cpu.ssp(), cpu.pc()), (State::Running, 0x4000, 0x1000));
    }
}

#[test]
fn an_odd_handler_is_an_address_error_unless_it_handles_those() {
    let (mut cpu, mut ram) = machine(0x2700, &[0x4AFC]);
    ram.store(4 * 4, &[0, 0x3001]);
    cpu.step(&mut ram);
    assert_eq!((cpu.pc(), frame(&cpu, &ram)[0] & 0x1F), (handler(3), 0x1E));
    ram.store(4 * 3, &[0, 0x3001]);
    cpu.set_pc(0x1000);
    cpu.step(&mut ram);
    assert_eq!(cpu.state(), State::Halted);
}

#[test]
fn zero_divide() {
    for opcode in [0x80FC, 0x81FC] {
        let (mut cpu, mut ram) = machine(0x0001, &[opcode, 0]);
        cpu.set_d(0, 1234);
        assert_eq!(step(&mut cpu, &mut ram), 38 + 4);
        assert_eq!((cpu.pc(), cpu.d(0), cpu.sr() & 0x2001), (handler(5), 1234, 0x2000));
        assert_eq!(frame(&cpu, &ram)[1..], [0, 0x1004]);
    }
}

#[test]
fn trace_follows_the_instruction() {
    let (mut cpu, mut ram) = machine(0x8000, &[NOP, NOP]);
    cpu.step(&mut ram);
    assert_eq!(step(&mut cpu, &mut ram), 34);
    assert_eq!((cpu.pc(), cpu.sr()), (handler(9), 0x2000));
    assert_eq!(frame(&cpu, &ram), [0x8000, 0, 0x1002]);
}

#[test]
fn a_trap_is_traced_but_a_refused_or_faulted_instruction_is_not() {
    for (opcode, next) in [(0x4E40, handler(9)), (0x4AFC, handler(4) + 2), (0x4A57, handler(2) + 2)]
    {
        let (mut cpu, mut ram) = machine(0x8000, &[opcode]);
        cpu.step(&mut ram);
        cpu.step(&mut ram);
        assert_eq!(cpu.pc(), next, "{opcode:04x}");
    }
}

#[test]
fn trace_is_stacked_before_an_interrupt() {
    let (mut cpu, mut ram) = machine(0x8000, &[NOP]);
    cpu.step(&mut ram);
    cpu.set_interrupt_level(3);
    cpu.step(&mut ram);
    cpu.step(&mut ram);
    assert_eq!(cpu.pc(), handler(27));
    assert_eq!(frame(&cpu, &ram), [0x2000, 0, handler(9) as u16, 0x8000, 0, 0x1002]);
}

#[test]
fn an_interrupt_must_exceed_the_mask() {
    let (mut cpu, mut ram) = machine(0x0300, &[NOP, NOP]);
    ram.vector = Some(0x40);
    cpu.set_interrupt_level(3);
    cpu.step(&mut ram);
    cpu.set_interrupt_level(4);
    assert_eq!(step(&mut cpu, &mut ram), 44);
    assert_eq!((cpu.pc(), cpu.sr()), (handler(0x40), 0x2400));
    assert_eq!(frame(&cpu, &ram), [0x0300, 0, 0x1002]);
}

#[test]
fn an_autovector_waits_for_the_e_clock() {
    let times = (0..10).map(|phase| {
        let (mut cpu, mut ram) = machine(0x2000, &[NOP]);
        cpu.wait(phase);
        cpu.set_interrupt_level(1);
        step(&mut cpu, &mut ram)
    });
    assert_eq!(times.collect::<Vec<_>>(), [50, 59, 58, 57, 56, 55, 54, 53, 52, 51]);
}

#[test]
fn level_7_is_taken_once_for_each_edge() {
    let (mut cpu, mut ram) = machine(0x2700, &[NOP, NOP]);
    let mut visits = Vec::new();
    for level in [7, 7, 7, 7, 6, 7] {
        cpu.set_interrupt_level(level);
        cpu.step(&mut ram);
        visits.push(cpu.pc());
    }
    assert_eq!(visits, [handler(31), handler(31) + 2, 0x1000, 0x1002, 0x1004, handler(31)]);
}

#[test]
fn stop_waits_for_an_interrupt_above_its_new_mask() {
    let (mut cpu, mut ram) = machine(0x2700, &[0x4E72, 0x2200]);
    cpu.step(&mut ram);
    cpu.set_interrupt_level(2);
    cpu.run(&mut ram, 1000);
    assert_eq!((cpu.state(), cpu.clock()), (State::Stopped, 1000));
    cpu.set_interrupt_level(3);
    cpu.run(&mut ram, 2000);
    assert_eq!((cpu.state(), cpu.pc()), (State::Running, handler(27)));
    assert_eq!(frame(&cpu, &ram), [0x2200, 0, 0x1004]);
}

#[test]
fn a_traced_stop_does_not_wait() {
    let (mut cpu, mut ram) = machine(0xA700, &[0x4E72, 0x2700]);
    cpu.step(&mut ram);
    cpu.step(&mut ram);
    assert_eq!((cpu.state(), cpu.pc()), (State::Running, handler(9)));
}

#[test]
fn reset_reaches_the_bus_only_from_supervisor_state() {
    for (sr, resets) in [(0x2700, 1), (0x0000, 0)] {
        let (mut cpu, mut ram) = machine(sr, &[0x4E70]);
        cpu.step(&mut ram);
        assert_eq!(ram.resets, resets);
    }
}
