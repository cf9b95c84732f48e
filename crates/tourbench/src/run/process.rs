//! A program that may crash or hang. Dropping it leaves none of it running.

use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::meter::Tree;
use super::scratch::Scratch;
use crate::model::Usage;
use crate::platform::{self, Family};

/// How often a running program is looked at.
pub(super) const WATCH_INTERVAL: Duration = Duration::from_millis(10);

pub(super) struct Process {
    pub(super) started: Instant,
    family: Family,
    tree: Arc<Mutex<Tree>>,
    news: Receiver<Exit>,
    exit: Option<Exit>,
}

pub(super) struct Exit {
    status: io::Result<ExitStatus>,
    pub(super) elapsed: Duration,
}

impl Exit {
    pub(super) fn is_success(&self) -> bool {
        self.status.as_ref().is_ok_and(ExitStatus::success)
    }

    /// As the cause of a failure.
    pub(super) fn describe(&self) -> String {
        match &self.status {
            Ok(status) => format!("it ended with {status}"),
            Err(error) => format!("it could not be waited for: {error}"),
        }
    }
}

impl Process {
    /// The error is the cause of a failed trial.
    pub(super) fn start(command: Command, scratch: &Scratch) -> Result<Self, String> {
        let failed = |error| format!("it could not be started: {error}");
        let mut family = Family::new(scratch.root()).map_err(failed)?;
        let started = Instant::now();
        let child = family.start(command).map_err(failed)?;
        // Waiting on a thread of its own times the program exactly, while the caller watches it.
        let (sender, news) = mpsc::channel();
        let tree = Arc::new(Mutex::new(Tree::new(child.id())));
        let shared = tree.clone();
        thread::spawn(move || {
            let mut elapsed = Duration::ZERO;
            let reaped = platform::reap(child, || {
                elapsed = started.elapsed();
                lock(&shared).look();
            });
            let status = reaped.map(|(status, cpu)| {
                let mut tree = lock(&shared);
                tree.cpu = tree.cpu.max(cpu);
                status
            });
            sender.send(Exit { status, elapsed })
        });
        Ok(Self {
            started,
            family,
            tree,
            news,
            exit: None,
        })
    }

    /// How the program ended, if it does within `patience`.
    pub(super) fn wait(&mut self, patience: Duration) -> Option<&Exit> {
        if self.exit.is_none() {
            self.exit = self.news.recv_timeout(patience).ok();
        }
        if self.exit.is_none() {
            lock(&self.tree).look_if_due();
        }
        self.exit.as_ref()
    }

    /// What the program and its descendants have used so far.
    pub(super) fn usage(&self) -> Option<Usage> {
        let mut tree = lock(&self.tree);
        if self.exit.is_none() {
            tree.look();
        }
        tree.usage()
    }

    /// The signal goes to its children too, because a script that wraps a solver seldom passes one
    /// on.
    pub(super) fn send_sigterm(&self) {
        self.family.send_sigterm();
    }

    /// Whether the program and its children have all ended. If not, a moment has passed.
    pub(super) fn is_over(&mut self) -> bool {
        if self.wait(WATCH_INTERVAL).is_none() {
            return false;
        }
        let has_children = self.family.is_running();
        if has_children {
            thread::sleep(WATCH_INTERVAL);
        }
        !has_children
    }
}

fn lock(tree: &Mutex<Tree>) -> MutexGuard<'_, Tree> {
    tree.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.wait(Duration::ZERO).is_none() {
            self.family.kill();
            self.wait(Duration::from_secs(1));
        }
    }
}
