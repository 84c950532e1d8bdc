//! Tidying up when a signal ends the process, which skips every destructor.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

type Task = Box<dyn FnOnce() + Send>;

static TASKS: Mutex<Vec<Option<Task>>> = Mutex::new(Vec::new());

fn tasks() -> MutexGuard<'static, Vec<Option<Task>>> {
    TASKS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a task if a signal ends the process while this value lives.
pub(crate) struct OnSignal(usize);

impl OnSignal {
    pub(crate) fn new(task: impl FnOnce() + Send + 'static) -> Self {
        static WATCHER: Once = Once::new();
        WATCHER.call_once(|| {
            let hangup = (!ignores_hangups()).then_some(SIGHUP);
            if let Ok(signals) = Signals::new([SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hangup))
            {
                std::thread::spawn(|| watch(signals));
            }
        });
        let mut tasks = tasks();
        let slot = tasks.iter().position(Option::is_none).unwrap_or_else(|| {
            tasks.push(None);
            tasks.len() - 1
        });
        tasks[slot] = Some(Box::new(task));
        Self(slot)
    }
}

impl Drop for OnSignal {
    fn drop(&mut self) {
        tasks()[self.0] = None;
    }
}

/// Whether the process was started by `nohup`, which a handler would undo. Safe code can ask only
/// Linux.
fn ignores_hangups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}

fn watch(mut signals: Signals) {
    for signal in &mut signals {
        let mut tasks = tasks();
        tasks.iter_mut().filter_map(Option::take).for_each(|task| task());
        _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}
