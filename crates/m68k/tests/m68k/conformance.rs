//! Every single-step vector, on both engines, with no exemptions.

use oldiron_m68k::{Cpu, State, Width};

use crate::rig::Ram;
use crate::vector_file::{self, BusCycle, Case};

fn prepare(case: &Case, ram: &mut Ram) -> Cpu {
    let registers = case.before.registers;
    let mut cpu = Cpu::new();
    (0..8).for_each(|number| cpu.set_d(number, registers[number]));
    (0..7).for_each(|number| cpu.set_a(number, registers[8 + number]));
    cpu.set_usp(registers[15]);
    cpu.set_ssp(registers[16]);
    cpu.set_sr(registers[17] as u16);
    cpu.set_pc(registers[18].wrapping_sub(4));
    case.after.words.iter().for_each(|&(address, _)| ram.store(address, &[0]));
    case.before.words.iter().for_each(|&(address, word)| ram.store(address, &[word]));
    assert_eq!(ram.words(cpu.pc() & 0xFF_FFFF, 2), case.before.queue);
    ram.log.clear();
    cpu
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: &T, wanted: &T) -> Result<(), String> {
    if found == wanted {
        Ok(())
    } else {
        Err(format!("{what}\n  found  {found:x?}\n  wanted {wanted:x?}"))
    }
}

fn check_state(case: &Case, cpu: &Cpu, ram: &Ram) -> Result<(), String> {
    // A stopped processor has fetched nothing beyond the STOP.
    let fetch = cpu.pc().wrapping_add(if cpu.state() == State::Stopped { 0 } else { 4 });
    let registers: Vec<u32> = (0..8)
        .map(|number| cpu.d(number))
        .chain((0..7).map(|number| cpu.a(number)))
        .chain([cpu.usp(), cpu.ssp(), cpu.sr().into(), fetch])
        .collect();
    same("registers", &&registers[..], &&case.after.registers[..])?;
    let words = case.after.words.iter().map(|&(address, _)| (address, ram.word(address)));
    same("memory", &words.collect(), &case.after.words)?;
    if cpu.state() != State::Stopped {
        same("prefetch queue", &cpu.prefetch_queue(), &Some(case.after.queue))?;
    }
    same("clocks", &cpu.clock(), &case.clocks)
}

fn check_exact(case: &Case, ram: &mut Ram) -> Result<(), String> {
    let mut cpu = prepare(case, ram);
    cpu.step(ram);
    check_state(case, &cpu, ram)?;
    // The first two cycles filled the queue.
    let cycles = ram.log[2..].iter().map(|&(cycle, data, write)| BusCycle {
        clock: cycle.clock,
        write,
        function: cycle.function as u32,
        address: cycle.address,
        word: cycle.width == Width::Word,
        data,
    });
    same("bus cycles", &cycles.collect(), &case.cycles)
}

/// Returns whether the direct engine finished the case by itself. It never runs with T set, so a
/// case that only carries T along is run without it, and T is put back for the comparison.
fn check_direct(case: &Case, ram: &mut Ram) -> Result<bool, String> {
    let mut cpu = prepare(case, ram);
    let trace = cpu.sr() & 0x8000;
    cpu.set_sr(cpu.sr() & !trace);
    let reads_sr = case.before.queue[0] & 0xFFC0 == 0x40C0;
    cpu.run(ram, 1);
    let was_direct = ram.log.is_empty();
    if trace != 0 && (reads_sr || !was_direct) {
        cpu = prepare(case, ram);
        cpu.run(ram, 1);
    } else {
        cpu.set_sr(cpu.sr() | trace);
    }
    check_state(case, &cpu, ram).map(|()| was_direct)
}

#[test]
#[ignore = "needs OLDIRON_CORPUS"]
fn single_step_vectors() {
    let mut ram = Ram::default();
    ram.map(0..1 << 24);
    let (mut count, mut direct, mut failures) = (0, 0, Vec::new());
    for entry in oldiron_testkit::corpus("corpus/m68000").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "gz") {
            continue;
        }
        let mut faults = Vec::new();
        for case in vector_file::read(&path) {
            count += 1;
            match check_exact(&case, &mut ram).and_then(|()| check_direct(&case, &mut ram)) {
                Ok(was_direct) => direct += u32::from(was_direct),
                Err(fault) => faults.push(format!("{}: {fault}", case.name)),
            }
        }
        failures.extend(faults.first().map(|first| format!("{} like {first}", faults.len())));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    println!("{count} cases, {direct} of them finished by the direct engine");
    assert_eq!(count, 317_500);
    assert!(direct > 200_000, "the direct engine finished only {direct} cases");
}
