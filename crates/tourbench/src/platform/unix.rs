//! Linux, macOS and their kin.

use std::fs::{self, Metadata};
use std::io::{self, PipeWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, getpid, kill_process_group, test_kill_process_group, waitid,
};
use rustix::time::{ClockId, clock_gettime};
use signal_hook::consts::SIGXFSZ;

pub const HAS_SIGTERM: bool = true;
pub const PYTHON: &str = "python3";

pub fn is_executable(metadata: &Metadata) -> bool {
    metadata.is_file() && metadata.mode() & 0o111 != 0
}

/// Makes a write past the limit on a file's size fail, where it would end the process. A handler
/// does that, and unlike ignoring the signal it is not handed down to other programs.
pub fn survive_file_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)));
}

/// The processor time of this thread so far.
pub fn thread_cpu() -> Option<Duration> {
    clock_gettime(ClockId::ThreadCPUTime).try_into().ok()
}

/// Waits for a program to end, and calls `last_look` while Linux still tells of it. Also returns the
/// processor time of the program and of the processes that it waited for.
pub fn reap(child: Child, last_look: impl FnOnce()) -> io::Result<(ExitStatus, Option<Duration>)> {
    let pid = Pid::from_child(&child);
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
    rustix::io::retry_on_intr(|| waitid(WaitId::Pid(pid), options))?;
    last_look();
    let mut status = 0;
    #[expect(unsafe_code)]
    // SAFETY: `rusage` is plain numbers, so zeros are valid, and both pointers outlive the call.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (
            libc::wait4(pid.as_raw_nonzero().get(), &mut status, 0, &mut usage),
            usage,
        )
    };
    if reaped < 0 {
        return Err(io::Error::last_os_error());
    }
    let times = [usage.ru_utime, usage.ru_stime]
        .map(|time| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000));
    Ok((ExitStatus::from_raw(status), Some(times[0] + times[1])))
}

/// The processor time of a process's own threads, those that have ended included.
#[cfg(target_os = "linux")]
pub fn process_cpu(process: u32) -> Option<Duration> {
    #[expect(unsafe_code)]
    // SAFETY: `timespec` is plain numbers, so zeros are valid, and both pointers outlive the calls.
    unsafe {
        let (mut clock, mut time) = (0, std::mem::zeroed::<libc::timespec>());
        let is_read = libc::clock_getcpuclockid(process as libc::pid_t, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0;
        is_read.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
    }
}

#[cfg(not(target_os = "linux"))]
pub fn process_cpu(_process: u32) -> Option<Duration> {
    None
}

/// A program and the processes that it starts.
///
/// They share a process group. A small shell script stands guard beside them, and learns that the
/// harness is gone when the pipe from it closes.
pub struct Family {
    group: Option<Pid>,
    guard: Child,
    orders: PipeWriter,
}

impl Family {
    /// The guard removes `folder` if the harness is killed.
    pub fn new(folder: &Path) -> io::Result<Self> {
        let (input, orders) = io::pipe()?;
        let guard = Command::new("/bin/sh")
            .args(["-c", include_str!("guard.sh")])
            .env("FOLDER", folder)
            .current_dir("/")
            .stdin(input)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        Ok(Self {
            group: None,
            guard,
            orders,
        })
    }

    pub fn start(&mut self, mut program: Command) -> io::Result<Child> {
        let mut orders = self.orders.try_clone()?;
        // The program tells the guard its own id, so it never runs unguarded.
        let introduce = move || {
            // Its orphaned descendants then become its children, where the guard finds them.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::set_child_subreaper(Some(getpid()));
            writeln!(orders, "{}", getpid().as_raw_nonzero())
        };
        #[expect(unsafe_code)]
        // SAFETY: between fork and exec, the closure only makes system calls. It allocates nothing
        // and takes no lock.
        let child = unsafe { program.process_group(0).pre_exec(introduce) }.spawn()?;
        self.group = Some(Pid::from_child(&child));
        Ok(child)
    }

    pub fn send_sigterm(&self) {
        self.signal(Signal::TERM);
    }

    /// Whether anything of the program's group still runs.
    pub fn is_running(&self) -> bool {
        let Some(group) = self.group else {
            return false;
        };
        // In many containers nothing collects orphans that have ended, and they stay in the group
        // for good.
        test_kill_process_group(group).is_ok() && has_living_member(group).unwrap_or(true)
    }

    /// Kills a program that is still running, with all its descendants. Dropping the family kills
    /// only its group.
    pub fn kill(&mut self) {
        if writeln!(self.orders, "end").is_ok() {
            let _ = self.guard.wait();
        }
    }

    fn signal(&self, signal: Signal) {
        if let Some(group) = self.group {
            // This fails when the whole group has ended already.
            let _ = kill_process_group(group, signal);
        }
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        self.signal(Signal::KILL);
        let _ = self.guard.kill();
        let _ = self.guard.wait();
    }
}

/// `None` on a system without Linux's `/proc`.
fn has_living_member(group: Pid) -> Option<bool> {
    fs::metadata("/proc/self/stat").ok()?;
    let group = group.as_raw_nonzero().to_string();
    for process in fs::read_dir("/proc").ok()?.flatten() {
        let stat = fs::read_to_string(process.path().join("stat")).unwrap_or_default();
        let after_name = stat.rsplit(") ").next().unwrap_or_default();
        if let [state, _parent, its_group, ..] = Vec::from_iter(after_name.split(' '))[..]
            && state != "Z"
            && its_group == group
        {
            return Some(true);
        }
    }
    Some(false)
}
