//! Runs a program that may crash, hang or flood its output, and leaves none of it running.

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

const MOST_OUTPUT: u64 = 16 << 20;
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Runs `words` in `dir` with its output in `log`. Returns how long it took, or why it failed.
pub(super) fn run(
    words: &[OsString],
    dir: &Path,
    log: &File,
    deadline: Duration,
    interrupt: &AtomicBool,
) -> Result<Duration, String> {
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        .current_dir(dir)
        .stdin(Stdio::null());
    isolate(&mut command);
    let started = Instant::now();
    let mut start = || {
        command
            .stdout(log.try_clone()?)
            .stderr(log.try_clone()?)
            .spawn()
    };
    let mut child = start().map_err(|error| format!("it could not be started: {error}"))?;
    let id = child.id();

    // Waiting on a thread of its own times the program exactly, while this one watches it.
    let (sender, ended) = mpsc::channel();
    std::thread::spawn(move || sender.send((child.wait(), started.elapsed())));
    let result = loop {
        let exit = ended.recv_timeout(WATCH_INTERVAL);
        if log.metadata().is_ok_and(|log| log.len() > MOST_OUTPUT) {
            break Err(format!(
                "it wrote more than {} MiB of output",
                MOST_OUTPUT >> 20
            ));
        }
        break match exit {
            Ok((Ok(status), elapsed)) if status.success() => Ok(elapsed),
            Ok((Ok(status), _)) => Err(format!("it ended with {status}")),
            Ok((Err(error), _)) => Err(format!("it could not be waited for: {error}")),
            Err(_) if started.elapsed() > deadline => {
                Err("it ran past its time limit and was killed".to_owned())
            }
            Err(_) if interrupt.load(Ordering::Relaxed) => Err("it was interrupted".to_owned()),
            Err(_) => continue,
        };
    };
    kill_group(id);
    let _ = ended.recv_timeout(Duration::from_secs(1));
    result
}

/// Gives the program its own process group and, on Linux, ends it if the harness is killed.
fn isolate(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(target_os = "linux")]
    #[expect(unsafe_code)]
    // SAFETY: between fork and exec, the closure makes one system call and allocates nothing.
    unsafe {
        use rustix::process::{Signal, set_parent_process_death_signal};
        std::os::unix::process::CommandExt::pre_exec(command, || {
            Ok(set_parent_process_death_signal(Some(Signal::KILL))?)
        });
    }
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    // This fails when the whole group has ended already.
    let _ = Pid::from_raw(id as i32).map(|group| kill_process_group(group, Signal::KILL));
}

#[cfg(not(unix))]
fn kill_group(id: u32) {
    let _ = Command::new("taskkill")
        .args(["/F", "/T", "/PID", &id.to_string()])
        .output();
}
