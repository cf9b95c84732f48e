//! Windows, and any other system that is not Unix.

use std::fs::Metadata;
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

pub const HAS_SIGTERM: bool = false;
pub const PYTHON: &str = "python.exe";

pub fn is_executable(metadata: &Metadata) -> bool {
    metadata.is_file()
}

/// No signal enforces such a limit here.
pub fn survive_file_size_limit() {}

pub fn thread_cpu() -> Option<Duration> {
    None
}

pub fn process_cpu(_process: u32) -> Option<Duration> {
    None
}

pub fn reap(
    mut child: Child,
    last_look: impl FnOnce(),
) -> io::Result<(ExitStatus, Option<Duration>)> {
    let status = child.wait()?;
    last_look();
    Ok((status, None))
}

/// A program and the processes that it starts. Nothing ends them if the harness is killed.
pub struct Family {
    program: Option<u32>,
}

impl Family {
    pub fn new(_folder: &Path) -> io::Result<Self> {
        Ok(Self { program: None })
    }

    pub fn start(&mut self, mut program: Command) -> io::Result<Child> {
        let child = program.spawn()?;
        self.program = Some(child.id());
        Ok(child)
    }

    /// The plan refuses a method that asks for it.
    pub fn send_sigterm(&self) {}

    /// What outlives a program cannot be found.
    pub fn is_running(&self) -> bool {
        false
    }

    /// Kills a program that is still running, with all its descendants.
    pub fn kill(&mut self) {
        if let Some(id) = self.program.take() {
            let _ = Command::new("taskkill")
                .args(["/F", "/T", "/PID", &id.to_string()])
                .output();
        }
    }
}
