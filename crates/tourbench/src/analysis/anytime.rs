//! How good a method is at each moment of its trials.

use std::time::Duration;

use tourbench_core::next_checkpoint;

use super::Analysis;
use super::describe::{Estimate, mean, quantile, sorted};
use crate::model::{InstanceId, MethodId, Solution};

use crate::store::Cell;

/// The errors, in percent, whose attainment is counted.
pub const TARGETS: [f64; 6] = [10.0, 5.0, 2.0, 1.0, 0.5, 0.0];
const MOMENTS: usize = 60;

/// What a trial's progress is measured by. Only time compares methods, whose iterations cost
/// different amounts.
#[derive(Clone, Copy)]
pub enum Clock {
    /// In microseconds.
    Time,
    Iterations,
}

/// The running time to one target, over the trials of one cell.
pub struct RunningTime {
    pub successes: usize,
    /// All the time spent until the target or the end, divided by the successes: the expected time
    /// with restarts.
    pub expected_seconds: f64,
}

fn microseconds(time: Duration) -> u64 {
    time.as_micros() as u64
}

/// To the microsecond, as times are stored.
pub fn seconds(time: Duration) -> f64 {
    microseconds(time) as f64 / 1e6
}

fn time_to(solution: &Solution, length: i64) -> Option<Duration> {
    let reached = solution.trace.iter().find(|point| point.length <= length);
    reached.map(|point| point.elapsed)
}

/// Those of `methods` whose trials have a time, which imported tours do not.
pub fn timed(analysis: &Analysis, methods: &[MethodId]) -> Vec<MethodId> {
    let is_timed = |&method: &MethodId| !analysis.experiment.methods[method].is_imported();
    methods.iter().copied().filter(is_timed).collect()
}

/// Log-spaced microseconds, from the first tour to the last end on the given instances.
pub fn moments(analysis: &Analysis, instances: &[InstanceId]) -> Vec<u64> {
    let mut spans = Vec::new();
    for method in timed(analysis, &analysis.ranking.methods) {
        for solution in Anytime::new(analysis, instances.iter().copied(), method).solved() {
            let first = solution.trace.first().map(|point| point.elapsed);
            spans.push([first.unwrap_or_default(), solution.elapsed].map(microseconds));
        }
    }
    let widest = |a: [u64; 2], b: [u64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let Some([first, last]) = spans.into_iter().reduce(widest) else {
        return Vec::new();
    };
    // A method that reports only at its end still gets a line.
    let (first, last) = (first.max(1) as f64, last.max(1) as f64 * 1.5);
    let moment = |step| first * libm::pow(last / first, step as f64 / (MOMENTS - 1) as f64);
    Vec::from_iter((0..MOMENTS).map(|step| moment(step).ceil() as u64))
}

/// The seconds that solved trials took.
pub struct Times {
    pub mean: f64,
    pub median: f64,

    pub longest: f64,
    pub total: f64,
}

/// The trials of one method on some instances.
pub struct Anytime<'a> {
    analysis: &'a Analysis<'a>,
    cells: Vec<(InstanceId, &'a Cell)>,
    method: MethodId,
}

impl<'a> Anytime<'a> {
    pub fn new(
        analysis: &'a Analysis,
        instances: impl IntoIterator<Item = InstanceId>,
        method: MethodId,
    ) -> Self {
        let cell = |instance| (instance, analysis.trials.cell(instance, method));
        let cells = instances.into_iter().map(cell).collect();
        Self {
            analysis,
            cells,
            method,
        }
    }

    fn solved(&self) -> impl Iterator<Item = &Solution> {
        self.cells.iter().flat_map(|(_, cell)| cell.solved.values())
    }

    pub fn times(&self) -> Option<Times> {
        let times = sorted(self.solved().map(|trial| seconds(trial.elapsed)));
        Some(Times {
            mean: mean(times.iter().copied()),
            median: quantile(&times, 0.5),

            longest: *times.last()?,
            total: times.iter().sum(),
        })
    }

    /// Each trial counts as one at least, so that the mean has a logarithm.
    pub fn mean_microseconds(&self) -> f64 {
        mean(
            self.solved()
                .map(|trial| microseconds(trial.elapsed).max(1) as f64),
        )
    }

    /// The iterations at which the traces are exact whatever the clock did, up to the end of the
    /// longest trial.
    fn checkpoints(&self) -> Vec<u64> {
        let Some(last) = self.solved().filter_map(|trial| trial.iterations).max() else {
            return Vec::new();
        };
        let after = |&iteration: &u64| Some(next_checkpoint(iteration.checked_add(1)?));
        let before_last =
            std::iter::successors(Some(1), after).take_while(|&iteration| iteration < last);
        before_last.chain([last.max(1)]).collect()
    }

    /// The median error and its quartiles at each of `times`, or at each checkpoint. It is empty if
    /// no trial has anything to show. A trial counts as infinitely bad until it has a tour, and a
    /// failed one stays so.
    pub fn convergence(&self, clock: Clock, times: &[u64]) -> Vec<(u64, Estimate)> {
        let moments = match clock {
            _ if self.solved().next().is_none() => Vec::new(),
            Clock::Time => times.to_vec(),
            Clock::Iterations => self.checkpoints(),
        };
        let quartiles = |moment: u64| {
            let mut errors = Vec::new();
            for &(instance, cell) in &self.cells {
                for Solution { trace, .. } in cell.solved.values() {
                    let passed = trace.partition_point(|point| match clock {
                        Clock::Time => microseconds(point.elapsed) <= moment,
                        Clock::Iterations => point.iteration <= moment,
                    });
                    errors.push(match trace[..passed].last() {
                        Some(point) => self.analysis.errors.error(instance, point.length),
                        None => f64::INFINITY,
                    });
                }
                errors.extend(cell.failed.keys().map(|_| f64::INFINITY));
            }
            (moment, Estimate::median(errors, 0.25))
        };
        moments.into_iter().map(quartiles).collect()
    }

    /// The share of all instances, trials and targets reached by each moment. A failed trial
    /// reaches none.
    pub fn ecdf(&self, moments: &[u64]) -> Vec<f64> {
        let (mut times, mut total) = (Vec::new(), 0);
        for &(instance, cell) in &self.cells {
            total += cell.ended() * TARGETS.len();
            for target in TARGETS {
                let length = self.analysis.errors.target_length(instance, target);
                let reached = cell.solved.values().filter_map(|it| time_to(it, length));
                times.extend(reached.map(microseconds));
            }
        }
        times.sort_unstable();
        let share = |&moment| times.partition_point(|&time| time <= moment) as f64 / total as f64;
        moments.iter().map(share).collect()
    }

    /// A failed trial is charged its whole time limit, or the longest trial if that is more.
    pub fn running_time(&self, target: f64) -> RunningTime {
        let longest = self.solved().map(|trial| trial.elapsed).max();
        let limit = self.analysis.experiment.methods[self.method].budget.time;
        let charge = seconds(longest.max(limit).unwrap_or_default());
        let (mut spent, mut successes) = (0.0, 0);
        for &(instance, cell) in &self.cells {
            let length = self.analysis.errors.target_length(instance, target);
            spent += cell.failed.len() as f64 * charge;
            for solution in cell.solved.values() {
                let time = time_to(solution, length);
                spent += seconds(time.unwrap_or(solution.elapsed));
                successes += usize::from(time.is_some());
            }
        }
        RunningTime {
            successes,
            expected_seconds: spent / successes as f64,
        }
    }
}
