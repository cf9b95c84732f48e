//! The lines of the journal.

use std::borrow::Cow;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tourbench_core::{City, Improvement, StopReason};

use crate::model::{Ending, Experiment, Job, Solution, Stopped, Usage, Versions};

#[derive(Serialize, Deserialize)]
pub struct Record<'a> {
    /// The key of the trial's cell. The names beside it are for people.
    pub cell: Cow<'a, str>,
    pub instance: Cow<'a, str>,
    pub method: Cow<'a, str>,
    pub trial: u32,
    pub seed: u32,
    result: StoredEnding,
}

/// What was learnt about a trial after it was stored.
#[derive(Serialize, Deserialize)]
pub struct Note {
    pub cell: String,
    pub trial: u32,
    #[serde(flatten)]
    pub fact: Fact,
}

#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "note", rename_all = "lowercase")]
pub enum Fact {
    Replayed {
        differs: bool,
    },
    /// It was starved, and is to be run again. Its wait tells its record from the next one.
    Withdrawn {
        waited_microseconds: u64,
    },
}

impl Fact {
    pub fn withdrawing(solution: &Solution) -> Self {
        let waited = solution.usage.unwrap_or_default().waited;
        Self::Withdrawn {
            waited_microseconds: waited.as_micros() as u64,
        }
    }
}

/// Bounds on the optimum of an instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BoundsRecord {
    /// The instance's. The name beside it is for people.
    pub fingerprint: String,
    pub instance: String,
    /// The limit that the prover had, and its revision.
    pub work: u32,
    pub revision: String,
    pub lower: i64,
    /// The length of `tour`, whose cities are counted from 0.
    pub upper: i64,
    pub tour: Vec<City>,
}

#[derive(Serialize, Deserialize)]
pub struct Header<P> {
    pub version: u32,
    pub writer: P,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredEnding {
    Solved(StoredSolution),
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct StoredSolution {
    length: i64,
    iterations: Option<u64>,
    stop: Cow<'static, str>,
    microseconds: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cpu_microseconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waited_microseconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    earlier_trials: Option<u32>,
    #[serde(default, skip_serializing_if = "Versions::is_empty")]
    versions: Versions,
    /// The microsecond, the iteration and the length of each improvement.
    trace: Vec<(u64, u64, i64)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evaluations: Option<u64>,
    /// For each improvement, if they are counted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    trace_evaluations: Vec<u64>,
    tour: Vec<City>,
}

impl<'a> Record<'a> {
    pub fn new(experiment: &'a Experiment, cell: &'a str, job: Job, ending: Ending) -> Self {
        let point = |at: &Improvement| (at.elapsed.as_micros() as u64, at.iteration, at.length);
        Self {
            cell: cell.into(),
            instance: experiment.instances[job.instance].name.as_str().into(),
            method: experiment.methods[job.method].label.as_str().into(),
            trial: job.trial,
            seed: experiment.trial_seed(job),
            result: match ending {
                Ending::Failed(cause) => StoredEnding::Failed(cause),
                Ending::Solved(solution) => StoredEnding::Solved(StoredSolution {
                    length: solution.length,
                    iterations: solution.iterations,
                    stop: solution.stop.as_str().into(),
                    microseconds: solution.elapsed.as_micros() as u64,
                    cpu_microseconds: solution.usage.map(|usage| usage.cpu.as_micros() as u64),
                    waited_microseconds: solution
                        .usage
                        .map(|usage| usage.waited.as_micros() as u64),
                    trace: solution.trace.iter().map(point).collect(),
                    evaluations: solution.evaluations,
                    earlier_trials: Some(solution.earlier_trials).filter(|&count| count > 0),
                    trace_evaluations: solution
                        .trace
                        .iter()
                        .map_while(|at| at.evaluations)
                        .collect(),
                    versions: solution.versions,
                    tour: solution.tour,
                }),
            },
        }
    }

    /// `None` if no release writes such a record.
    pub fn into_ending(self) -> Option<Ending> {
        let stored = match self.result {
            StoredEnding::Failed(cause) => return Some(Ending::Failed(cause)),
            StoredEnding::Solved(stored) => stored,
        };
        let mut counts = stored.trace_evaluations.into_iter();
        let point = |(microseconds, iteration, length)| {
            let mut point =
                Improvement::new(Duration::from_micros(microseconds), iteration, length);
            point.evaluations = counts.next();
            point
        };
        let mut stops = StopReason::ALL
            .map(Stopped::By)
            .into_iter()
            .chain([Stopped::Imported]);
        Some(Ending::Solved(Solution {
            length: stored.length,
            iterations: stored.iterations,
            evaluations: stored.evaluations,
            earlier_trials: stored.earlier_trials.unwrap_or(0),
            stop: stops.find(|stop| stop.as_str() == stored.stop)?,
            elapsed: Duration::from_micros(stored.microseconds),
            usage: stored.cpu_microseconds.map(|cpu| Usage {
                cpu: Duration::from_micros(cpu),
                waited: Duration::from_micros(stored.waited_microseconds.unwrap_or(0)),
            }),
            trace: stored.trace.into_iter().map(point).collect(),
            versions: stored.versions,
            tour: stored.tour,
        }))
    }
}
