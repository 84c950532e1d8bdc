//! `xpmux serve` with all 64 lines in calls on loopback. The server's own CPU time and memory come
//! from Linux's /proc. No packaged program does this job.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::thread::{ScopedJoinHandle, scope, sleep};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use oldiron_bench::{report, target, tool};
use tempfile::TempDir;

const LINES: usize = 64;
const MIB: usize = 1 << 20;
const CHUNK: usize = 16384;

fn main() -> Result<()> {
    let mut rig = Rig::start()?;
    for size in [MIB, 10 * MIB] {
        let (cpu, start) = (rig.cpu()?, Instant::now());
        exchange(&mut rig.lines, size)?;
        let (wall, cpu, peak) = (start.elapsed().as_secs_f64(), rig.cpu()? - cpu, rig.peak()?);
        let rate = (2 * LINES * size / MIB) as f64 / cpu;
        report(
            &format!("64 lines, {} MiB each way on each, all compared", size / MIB),
            format_args!(
                "{cpu:7.3} s {peak:7.1} MiB, {rate:.0} MiB a CPU second, {wall:.1} s elapsed"
            ),
        );
    }

    let (stalled, others) = rig.lines.split_at_mut(1);
    let taken = flood(&stalled[0].caller)?;
    exchange(others, MIB)?;
    let (what, peak) = ("63 lines beside one whose reader has stalled", rig.peak()?);
    let figure = format!("{peak:.1} MiB; the flood was stopped at {} MiB", taken / MIB);
    target(what, figure, "under 32 MiB", peak < 32.0);

    sleep(Duration::from_millis(500));
    let cpu = rig.cpu()?;
    sleep(Duration::from_secs(3));
    let idle = rig.cpu()? - cpu;
    target("idle for 3 s, with 64 calls up", format!("{idle:.6} s"), "none", idle == 0.0);
    Ok(())
}

struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// An `xpmux open`, and the caller on its line.
struct Line {
    number: usize,
    open: Process,
    caller: TcpStream,
}

struct Rig {
    lines: Vec<Line>,
    server: Process,
    _folder: TempDir,
}

impl Rig {
    fn start() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let xpmux = |arguments: &str| {
            let mut command = tool("xpmux");
            command.current_dir(&folder).args(arguments.split(' '));
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
            command
        };
        let boards = [0, 1, 2, 3].map(|n| format!("device xp{n} csr {}\n", 0x620 + 0x20 * n));
        fs::write(folder.path().join("config"), boards.concat())?;
        let mut server = Process(xpmux("serve config --dir dev --port 0").spawn()?);
        BufReader::new(server.0.stderr.as_mut().context("no pipe")?)
            .read_line(&mut String::new())?;

        let (status, mut lines) = (xpmux("status dev").output()?.stdout, Vec::new());
        for (number, row) in String::from_utf8(status)?.lines().skip(1).enumerate() {
            let port = row.split(' ').find_map(|word| word.parse().ok()).context("no port")?;
            let open = Process(xpmux(&format!("open dev/tty{number:02x}")).spawn()?);
            lines.push(Line { number, open, caller: TcpStream::connect(("127.0.0.1", port))? });
        }
        ensure!(lines.len() == LINES, "the server did not start");
        Ok(Self { lines, server, _folder: folder })
    }

    /// The number after `label` in one of the server's files in /proc.
    fn figure(&self, file: &str, label: &str) -> Result<f64> {
        let text = fs::read_to_string(format!("/proc/{}/{file}", self.server.0.id()))?;
        let figure = text.split_once(label).and_then(|(_, rest)| rest.split_whitespace().next());
        Ok(figure.context("an unknown form of /proc")?.parse()?)
    }

    fn cpu(&self) -> Result<f64> {
        Ok(self.figure("schedstat", "")? / 1e9)
    }

    fn peak(&self) -> Result<f64> {
        Ok(self.figure("status", "VmHWM:")? / 1024.0)
    }
}

/// `size` bytes in which every word tells its stream and its place.
fn chunks(stream: usize, size: usize) -> impl Iterator<Item = Vec<u8>> {
    let word = move |place: usize| ((stream << 24 | place) as u32).to_be_bytes();
    (0..size / 4).step_by(CHUNK / 4).map(move |at| (at..at + CHUNK / 4).flat_map(word).collect())
}

fn send(mut to: impl Write, stream: usize, size: usize) -> Result<()> {
    Ok(chunks(stream, size).try_for_each(|chunk| to.write_all(&chunk))?)
}

fn compare(mut from: impl Read, stream: usize, size: usize) -> Result<()> {
    let mut read = [0; CHUNK];
    chunks(stream, size).try_for_each(|chunk| {
        from.read_exact(&mut read)?;
        ensure!(read[..] == chunk, "stream {stream} has lost or crossed bytes");
        Ok(())
    })
}

/// Sends `size` bytes each way on all of `lines` at once.
fn exchange(lines: &mut [Line], size: usize) -> Result<()> {
    scope(|scope| {
        let mut threads: Vec<ScopedJoinHandle<Result<()>>> = Vec::new();
        for Line { number, open, caller } in lines {
            let pipes = open.0.stdin.as_mut().zip(open.0.stdout.as_mut());
            let ((input, output), caller) = (pipes.context("no pipes")?, &*caller);
            let (outward, inward) = (*number, *number + LINES);
            threads.push(scope.spawn(move || send(input, outward, size)));
            threads.push(scope.spawn(move || compare(caller, outward, size)));
            threads.push(scope.spawn(move || send(caller, inward, size)));
            threads.push(scope.spawn(move || compare(output, inward, size)));
        }
        threads.into_iter().try_for_each(|it| it.join().map_err(|_| anyhow!("a thread failed"))?)
    })
}

/// Writes until nothing more is taken, and says how much was.
fn flood(mut caller: &TcpStream) -> Result<usize> {
    caller.set_write_timeout(Some(Duration::from_millis(500)))?;
    let mut taken = 0;
    while let Ok(count) = caller.write(&[0; CHUNK]) {
        taken += count;
        ensure!(taken < 1024 * MIB, "a stalled line takes input without end");
    }
    Ok(taken)
}
