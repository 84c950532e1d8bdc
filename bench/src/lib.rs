//! Measuring commands. Each program in `src/bin` benchmarks one area; `make bench` runs them all.

use std::fmt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// What one run of a command took.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// User and system time, in seconds.
    pub cpu: f64,
    /// Elapsed time, in seconds.
    pub wall: f64,
    /// Peak resident memory, in MiB. Linux counts what the parent held when it started the child,
    /// so a benchmark keeps its large inputs in files.
    pub peak: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:7.3} s {:7.1} MiB", self.cpu, self.peak)
    }
}

/// One of our commands, from the build that made this benchmark.
pub fn tool(name: &str) -> Command {
    Command::new(std::env::current_exe().unwrap_or_default().with_file_name(name))
}

/// The path of `relative` in the source tree.
pub fn workspace(relative: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

/// The path of `relative` under `OLDIRON_CORPUS`, if that is set.
pub fn corpus(relative: &str) -> Option<PathBuf> {
    Some(workspace("").join(std::env::var_os("OLDIRON_CORPUS")?).join(relative))
}

/// The cheapest in CPU time of `runs` runs of the command that `make` builds, which must succeed.
pub fn best_of(runs: usize, mut make: impl FnMut() -> Result<Command>) -> Result<Cost> {
    let costs = (0..runs).map(|_| measure(&mut make()?)).collect::<Result<Vec<_>>>()?;
    costs.into_iter().min_by(|a, b| a.cpu.total_cmp(&b.cpu)).context("no runs were asked for")
}

/// The cheapest cost of each of two rivals, taken in turn so that a change in the machine's load
/// strikes both.
pub fn race(
    turns: usize,
    mut ours: impl FnMut() -> Result<Cost>,
    mut theirs: impl FnMut() -> Result<Cost>,
) -> Result<(Cost, Cost)> {
    let least = |a: Cost, b: Cost| if a.cpu < b.cpu { a } else { b };
    let first = (ours()?, theirs()?);
    (1..turns).try_fold(first, |best, _| Ok((least(best.0, ours()?), least(best.1, theirs()?))))
}

fn measure(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let used = command.spawn().with_context(|| format!("{command:?}"))?.wait4()?;
    ensure!(used.status.success(), "{command:?} ended with {}", used.status);
    Ok(Cost {
        cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        wall: start.elapsed().as_secs_f64(),
        peak: used.rusage.maxrss as f64 / f64::from(1 << 20),
    })
}

/// Prints a line of the report.
pub fn report(what: &str, figure: impl fmt::Display) {
    println!("  {what:<52} {figure}");
}

/// Prints a figure beside its target, and whether that is met.
pub fn target(what: &str, figure: impl fmt::Display, goal: &str, met: bool) {
    report(what, format_args!("{figure}  (target {goal}: {})", if met { "met" } else { "MISSED" }));
}
