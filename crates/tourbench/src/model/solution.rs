//! What a trial gives.

use std::collections::BTreeMap;
use std::time::Duration;

use tourbench_core::{City, Improvement, Outcome, StopReason};

use super::Job;

/// How a trial ended.
#[derive(Clone, Debug)]
pub enum Ending {
    Solved(Solution),
    /// With the cause.
    Failed(String),
}

/// A tour that the harness has checked and measured.
#[derive(Clone, Debug)]
pub struct Solution {
    pub length: i64,
    /// Unknown for a command. Each tour that a worker sends is one.
    pub iterations: Option<u64>,
    /// Unknown for a method that does not count them.
    pub evaluations: Option<u64>,
    pub stop: Stopped,
    pub elapsed: Duration,
    /// Unknown in older folders, and where the system does not tell.
    pub usage: Option<Usage>,
    /// How many trials its worker had been given before it.
    pub earlier_trials: u32,
    /// Of Python and of the packages that a function's process had imported, by name.
    pub versions: Versions,
    pub trace: Vec<Improvement>,
    /// Cities counted from 0.
    pub tour: Vec<City>,
}

pub type Versions = BTreeMap<String, String>;

/// Whether a name among the [`Versions`] is the path of a file of the user's, whose version is its
/// SHA-256.
pub fn is_own_file(name: &str) -> bool {
    name.starts_with("./")
}

/// What a trial got of the processors, summed over its threads and processes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cpu: Duration,
    /// The time in which it was ready to run, but had no processor.
    pub waited: Duration,
}

impl Usage {
    /// What was added to this count by the moment `later`.
    pub fn until(self, later: Self) -> Self {
        Self {
            cpu: later.cpu.saturating_sub(self.cpu),
            waited: later.waited.saturating_sub(self.waited),
        }
    }
}

/// Why a solved trial ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stopped {
    By(StopReason),
    /// Its tour was computed elsewhere.
    Imported,
}

impl Solution {
    /// Whether the clock may have decided its tour. `limit` is the time that it was told of. A program
    /// that keeps to that seems to end by itself, perhaps well ahead of it.
    pub fn is_timed(&self, limit: Option<Duration>) -> bool {
        match self.stop {
            Stopped::By(StopReason::Time) => true,
            Stopped::By(StopReason::Finished) => {
                limit.is_some_and(|limit| self.elapsed >= limit / 2)
            }
            _ => false,
        }
    }
}

/// A stored trial of a worker, run once more in a fresh process.
#[derive(Clone, Copy, Debug)]
pub struct Replay {
    pub job: Job,
    /// Whether it gave another tour. One that failed or ran out of time shows nothing.
    pub differs: bool,
}

impl Stopped {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::By(reason) => reason.as_str(),
            Self::Imported => "imported",
        }
    }
}

impl From<Outcome> for Solution {
    fn from(outcome: Outcome) -> Self {
        Self {
            length: outcome.length,
            iterations: Some(outcome.iterations),
            evaluations: outcome.evaluations,
            stop: Stopped::By(outcome.reason),
            elapsed: outcome.elapsed,
            usage: None,
            earlier_trials: 0,
            versions: Default::default(),
            trace: outcome.trace,
            tour: outcome.tour,
        }
    }
}
