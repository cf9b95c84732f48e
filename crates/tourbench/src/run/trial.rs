//! One trial of an outside program. Only its tours are trusted, and only once they are checked.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tourbench_core::{City, Improvement, Instance, InvalidTour, Stop, StopReason, Trace};

use super::Finished;
use super::scratch::Scratch;
use crate::model::{Budget, Ending, Experiment, Job, Method, Solution, Stopped, Usage, Versions};

/// What a trial is given, and the best that it has given back. Its errors are the causes of
/// failure.
pub(super) struct Trial<'a> {
    pub(super) method: &'a Method,
    pub(super) instance: &'a Instance,
    pub(super) seed: u32,
    pub(super) stop: Stop,
    /// Of time, which a program always has.
    pub(super) limit: Duration,
    job: Job,
    interrupt: &'a AtomicBool,
    tour: Vec<City>,
    trace: Trace,
    /// The count that the program has reported, if any.
    pub(super) evaluations: Option<u64>,
    pub(super) usage: Option<Usage>,
    pub(super) earlier_trials: u32,
    pub(super) versions: Versions,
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
        seed: u32,
        instance: &'a Instance,
        interrupt: &'a AtomicBool,
    ) -> Self {
        let stop = experiment.stop(job.instance, job.method);
        Self {
            method: &experiment.methods[job.method],
            stop,
            instance,
            seed,
            limit: stop.time.unwrap_or(Budget::PROGRAM_TIME),
            job,
            interrupt,
            tour: Vec::new(),
            trace: Trace::default(),
            evaluations: None,
            usage: None,
            earlier_trials: 0,
            versions: Versions::new(),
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
        let mut point = Improvement::new(elapsed, iteration, length);
        point.evaluations = self.evaluations;
        self.trace.ignores_clock = self.evaluations.is_some();
        self.trace.push(point);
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
    fn solution(mut self, end: &End) -> Result<Solution, String> {
        let best = *self.trace.points.last().ok_or(match end.reason {
            StopReason::Evaluations => "it spent its evaluations before it gave a tour",
            _ => "it gave no tour",
        })?;
        if self.stop.evaluations.is_some() && self.evaluations.is_none() {
            return Err("it has a budget of evaluations, but counted none: see the manual on `instance.length`, \
or on the message `evaluations`".to_owned());
        }
        // A tour that came before the first count took none.
        for point in &mut self.trace.points {
            point.evaluations = self.evaluations.and(point.evaluations.or(Some(0)));
        }
        Ok(Solution {
            length: best.length,
            iterations: end.iterations,
            evaluations: self.evaluations,
            usage: self.usage,
            earlier_trials: self.earlier_trials,
            versions: self.versions,
            stop: Stopped::By(end.reason),
            elapsed: best.elapsed.max(end.elapsed),
            trace: self.trace.points,
            tour: self.tour,
        })
    }
}
