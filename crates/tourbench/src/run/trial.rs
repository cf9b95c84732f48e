//! One trial of an outside program. Only its tours are trusted, and only once they are checked.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tourbench_core::{City, Improvement, Instance, InvalidTour, StopReason, Trace};

use super::Finished;
use super::scratch::Scratch;
use crate::model::{Ending, Experiment, Job, Method, Solution, Stopped};

/// What a trial is given, and the best that it has given back. Its errors are the causes of
/// failure.
pub(super) struct Trial<'a> {
    pub(super) method: &'a Method,
    pub(super) instance: &'a Instance,
    pub(super) seed: u32,
    pub(super) limit: Duration,
    pub(super) target: Option<i64>,
    job: Job,
    interrupt: &'a AtomicBool,
    tour: Vec<City>,
    trace: Trace,
}

/// Why and when a trial that did not fail came to its end.
pub(super) struct End {
    pub(super) reason: StopReason,
    pub(super) elapsed: Duration,
    pub(super) iterations: Option<u64>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        experiment: &'a Experiment,
        job: Job,
        instance: &'a Instance,
        interrupt: &'a AtomicBool,
    ) -> Self {
        let method = &experiment.methods[job.method];
        Self {
            method,
            instance,
            seed: experiment.trial_seed(job),
            limit: method.budget.time.unwrap_or_default(),
            target: experiment.target(job.instance, job.method),
            job,
            interrupt,
            tour: Vec::new(),
            trace: Trace::default(),
        }
    }

    /// The time past its limit in which a program that keeps to the limit can hand in its tour.
    pub(super) fn grace(&self) -> Duration {
        self.limit / 10 + Duration::from_secs(1)
    }

    /// Fails if the program must be ended at once.
    pub(super) fn check(&self, scratch: &Scratch) -> Result<(), String> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err("it was interrupted".to_owned());
        }
        scratch.check_output()
    }

    /// The length of the best tour so far.
    pub(super) fn best(&self) -> Option<i64> {
        self.trace.best()
    }

    /// Checks and measures a tour, and keeps it if it is the shortest so far.
    pub(super) fn offer(
        &mut self,
        tour: Vec<City>,
        elapsed: Duration,
        iteration: u64,
    ) -> Result<(), InvalidTour> {
        let length = self.instance.measure(&tour)?;
        if self.best().is_some_and(|best| best <= length) {
            return Ok(());
        }
        self.trace
            .push(Improvement::new(elapsed, iteration, length));
        self.tour = tour;
        Ok(())
    }

    pub(super) fn finish(
        self,
        end: Result<End, String>,
        words: &[OsString],
        scratch: &Scratch,
    ) -> Finished {
        let job = self.job;
        let (ending, log) = match end.and_then(|end| self.solution(&end)) {
            Ok(solution) => (Ending::Solved(solution), None),
            Err(cause) => {
                let log = scratch.failure_log(words, &cause);
                (Ending::Failed(cause), Some(log))
            }
        };
        Finished { job, ending, log }
    }

    pub(super) fn failure(&self, cause: String, log: Vec<u8>) -> Finished {
        Finished {
            job: self.job,
            ending: Ending::Failed(cause),
            log: Some(log),
        }
    }

    /// A tour that came late makes the trial that much longer.
    fn solution(self, end: &End) -> Result<Solution, String> {
        let best = *self.trace.points.last().ok_or("it gave no tour")?;
        Ok(Solution {
            length: best.length,
            iterations: end.iterations,
            stop: Stopped::By(end.reason),
            elapsed: best.elapsed.max(end.elapsed),
            trace: self.trace.points,
            tour: self.tour,
        })
    }
}
