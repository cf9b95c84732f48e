//! Measures what a trial gets of the processors.
//!
//! Linux tells how long each thread has stood ready without a processor. That sets a method on a busy
//! machine apart from one that sleeps while a GPU works. Other systems have no `/proc`, and so give
//! no such waits and no processor time for a program that is still running.
//!
//! So on macOS a worker has neither figure, and a command has no waits. Windows has none of them.
//! What a worker computes between trials is not measured. Processes that live for less than 10 ms
//! may be counted late, and their waits are missed. Threads that a Rust solver starts are not seen.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::model::Usage;
use crate::platform;

/// The unit of the times in `/proc/PID/stat`.
const TICK: Duration = Duration::from_millis(10);

/// Does `work` on this thread. If it `never_sleeps`, all time without a processor was spent waiting
/// for one, which also counts what a virtual machine's host took away.
pub(super) fn on_this_thread<T>(
    never_sleeps: bool,
    work: impl FnOnce() -> T,
) -> (T, Option<Usage>) {
    let start = Instant::now();
    let read = || {
        let cpu = platform::thread_cpu()?;
        let waited = if never_sleeps {
            Duration::ZERO
        } else {
            waited(Path::new("/proc/thread-self")).unwrap_or_default()
        };
        Some(Usage { cpu, waited })
    };
    let before = read();
    let result = work();
    let mut usage = before
        .zip(read())
        .map(|(before, after)| before.until(after));
    if never_sleeps && let Some(usage) = &mut usage {
        usage.waited = start.elapsed().saturating_sub(usage.cpu);
    }
    (result, usage)
}

/// How much of `cpu` falls to a trial that took `elapsed`, if it was measured over a longer `window`.
///
/// A worker can be looked at only a moment before and after its trial. What it computes in those
/// moments must not pass for a further core.
pub(super) fn within(elapsed: Duration, cpu: Duration, window: Duration) -> Duration {
    if window <= elapsed || cpu <= elapsed {
        return cpu;
    }
    cpu.mul_f64(elapsed.div_duration_f64(window)).max(elapsed)
}

/// A process and all its descendants. A thread's waits vanish with it, so the tree is looked at
/// again and again.
pub(super) struct Tree {
    root: u32,
    /// The most that was seen.
    pub(super) cpu: Option<Duration>,
    waits: HashMap<PathBuf, Duration>,
    next_look: Instant,
}

impl Tree {
    pub(super) fn new(root: u32) -> Self {
        Self {
            root,
            cpu: None,
            waits: HashMap::new(),
            next_look: Instant::now() + TICK,
        }
    }

    /// All since the root began, as of the last look.
    pub(super) fn usage(&self) -> Option<Usage> {
        Some(Usage {
            cpu: self.cpu?,
            waited: self.waits.values().sum(),
        })
    }

    /// Looks seldom enough to take no more than a hundredth of a processor.
    pub(super) fn look_if_due(&mut self) {
        if Instant::now() >= self.next_look {
            self.look();
        }
    }

    pub(super) fn look(&mut self) {
        let start = Instant::now();
        let mut total = None;
        let mut processes = vec![self.root];
        while let Some(process) = processes.pop() {
            let Some(own) = platform::process_cpu(process) else {
                continue;
            };
            let folder = PathBuf::from(format!("/proc/{process}"));
            // A parent is read before its children, so one that it collects meanwhile is not counted
            // twice.
            *total.get_or_insert_default() += own + of_ended_children(&folder).unwrap_or_default();
            for thread in fs::read_dir(folder.join("task"))
                .into_iter()
                .flatten()
                .flatten()
            {
                let thread = thread.path();
                let children = fs::read_to_string(thread.join("children")).unwrap_or_default();
                processes.extend(children.split_whitespace().flat_map(str::parse::<u32>));
                if let Some(waited) = waited(&thread) {
                    self.waits.insert(thread, waited);
                }
            }
        }
        self.cpu = self.cpu.max(total);
        self.next_look = start + TICK.max(100 * start.elapsed().min(TICK));
    }
}

fn waited(thread: &Path) -> Option<Duration> {
    let figures = fs::read_to_string(thread.join("schedstat")).ok()?;
    Some(Duration::from_nanos(
        figures.split(' ').nth(1)?.parse().ok()?,
    ))
}

fn of_ended_children(process: &Path) -> Option<Duration> {
    let stat = fs::read_to_string(process.join("stat")).ok()?;
    // After the name come the fields from the third on, and `cutime` and `cstime` are 16 and 17.
    let fields = stat.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
    Some(TICK * fields.flat_map(str::parse::<u32>).sum::<u32>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_look_adds_no_cores() {
        let [elapsed, window] = [2, 4].map(Duration::from_secs);
        let charged = |cpu| within(elapsed, Duration::from_secs(cpu), window).as_secs();
        // It slept, went on for a while on one core, went on all along, or did so on two.
        assert_eq!([1, 3, 4, 8].map(charged), [1, 2, 2, 4]);
    }
}
