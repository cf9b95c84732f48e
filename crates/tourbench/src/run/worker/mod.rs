//! Workers: programs that stay alive across trials, and send each better tour as they find it.

mod link;
mod protocol;
mod session;

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};

use super::Finished;
use super::scratch::{NO_ROOM, Scratch};
use super::trial::Trial;
use crate::model::{Ending, Source, Versions};
use crate::plan::{Command, PYTHON_WORKER_FILE};
use crate::spec::parse_duration;
use link::Link;
use session::Session;

/// The program carries its own copy, so a `python` method needs only NumPy and never meets another
/// version.
const PYTHON_WORKER: &str = include_str!("../../../../../python/tourbench/_worker.py");
const STARTUP_TIME: Duration = Duration::from_secs(60);
/// A program that fails to start this often in a row is not started again in this run.
const MOST_FAILED_STARTS: u32 = 3;

/// The workers that are between trials. A program has at most one for each thread, and the methods
/// of a sweep share them.
#[derive(Default)]
pub(super) struct Pool(Mutex<HashMap<Program, Crew>>);

#[derive(PartialEq, Eq, Hash)]
struct Program {
    words: Vec<OsString>,
    directory: PathBuf,
}

#[derive(Default)]
struct Crew {
    idle: Vec<Worker>,
    failed_starts: u32,
    last_cause: String,
}

/// The process comes first, so that it has ended before its folder is removed.
struct Worker {
    link: Link,
    scratch: Scratch,
    words: Vec<OsString>,
    trials: u32,
    versions: Versions,
}

impl Pool {
    /// An error is the harness's own.
    pub(super) fn solve(&self, mut trial: Trial, command: &Command) -> Result<Finished> {
        let mut worker = match self.engage(&mut trial, command)? {
            Ok(worker) => worker,
            Err(failed) => return Ok(failed),
        };
        trial.earlier_trials = worker.trials;
        worker.trials += 1;
        trial.versions.clone_from(&worker.versions);
        let mut session = Session::new(&mut worker.link, &worker.scratch, &mut trial);
        let end = session.run(command);
        let is_idle = session.is_idle && session.await_versions(STARTUP_TIME).is_ok();
        worker.versions.clone_from(&trial.versions);
        command.check_unchanged()?;
        let finished = trial.finish(end, &worker.words, &worker.scratch);
        if is_idle {
            worker.scratch.clear_output();
            self.with_crew(command, |crew| crew.idle.push(worker));
        }
        Ok(finished)
    }

    /// An idle worker or a new one, or else the trial that has failed for want of one.
    fn engage(&self, trial: &mut Trial, command: &Command) -> Result<Result<Worker, Finished>> {
        while let Some(mut worker) = self.with_crew(command, |crew| crew.idle.pop()) {
            if !worker.link.has_ended() {
                return Ok(Ok(worker));
            }
        }
        let given_up = |crew: &mut Crew| {
            (crew.failed_starts >= MOST_FAILED_STARTS).then(|| crew.last_cause.clone())
        };
        if let Some(cause) = self.with_crew(command, given_up) {
            let log = format!(
                "failed: {cause}\nThat was for an earlier trial, whose log has its output.\n"
            );
            return Ok(Err(trial.failure(cause, log.into_bytes())));
        }
        let started = Worker::start(trial, command)?;
        self.with_crew(command, |crew| match &started {
            Err(Finished {
                ending: Ending::Failed(cause),
                ..
            }) => {
                crew.failed_starts += 1;
                crew.last_cause.clone_from(cause);
            }
            _ => crew.failed_starts = 0,
        });
        Ok(started)
    }

    fn with_crew<T>(&self, command: &Command, act: impl FnOnce(&mut Crew) -> T) -> T {
        let program = Program {
            words: command.fill(|name| name.into()),
            directory: command.directory.clone(),
        };
        let mut crews = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        act(crews.entry(program).or_default())
    }
}

/// The workers get a moment to end by themselves, and so to close their files.
impl Drop for Pool {
    fn drop(&mut self) {
        let crews = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut workers: Vec<Worker> = crews.drain().flat_map(|(_, crew)| crew.idle).collect();
        for worker in &mut workers {
            worker.link.hang_up();
        }
        let until = Instant::now() + Duration::from_secs(2);
        for worker in &mut workers {
            worker.link.await_end(until);
        }
    }
}

impl Worker {
    fn start(trial: &mut Trial, command: &Command) -> Result<Result<Self, Finished>> {
        let scratch = Scratch::new()?;
        if let Source::Function { .. } = trial.method.source {
            fs::write(scratch.dir().join(PYTHON_WORKER_FILE), PYTHON_WORKER).context(NO_ROOM)?;
        }
        // `{dir}` is the only placeholder that the plan leaves a worker.
        let words = command.fill(|_| scratch.dir().into());
        let patience = startup_time()?;
        let ready = Link::open(&words, &command.directory, &scratch).and_then(|mut link| {
            Session::new(&mut link, &scratch, trial).await_ready(patience)?;
            Ok(link)
        });
        Ok(match ready {
            Ok(link) => Ok(Self {
                link,
                scratch,
                words,
                trials: 0,
                versions: trial.versions.clone(),
            }),
            Err(cause) => {
                let cause = format!("as it started, {cause}");
                let log = scratch.failure_log(&words, &cause);
                Err(trial.failure(cause, log))
            }
        })
    }
}

fn startup_time() -> Result<Duration> {
    match std::env::var("TOURBENCH_STARTUP") {
        Ok(text) => parse_duration(&text).map_err(|cause| anyhow!("TOURBENCH_STARTUP: {cause}")),
        Err(_) => Ok(STARTUP_TIME),
    }
}
