//! How good a method is at each moment of its trials.

use std::collections::BTreeSet;
use std::time::Duration;

use tourbench_core::{Improvement, Stop, next_checkpoint};

use super::Analysis;
use super::describe::{Estimate, mean, quantile, sorted};
use crate::model::{InstanceId, MethodId, Solution};

use crate::store::Cell;

/// The errors, in percent, whose attainment is counted.
pub const TARGETS: [f64; 6] = [10.0, 5.0, 2.0, 1.0, 0.5, 0.0];
const MOMENTS: usize = 60;

/// What a trial's progress is measured by. Iterations cost different amounts in different
/// methods, so only the other two compare them.
#[derive(Clone, Copy)]
pub enum Clock {
    /// In microseconds.
    Time,
    Iterations,
    Evaluations,
}

impl Clock {
    fn at(self, point: &Improvement) -> u64 {
        match self {
            Self::Time => microseconds(point.elapsed),
            Self::Iterations => point.iteration,
            Self::Evaluations => point.evaluations.unwrap_or(u64::MAX),
        }
    }

    fn limit(self, stop: Stop) -> Option<u64> {
        match self {
            Self::Time => stop.time.map(microseconds),
            Self::Iterations => stop.iterations,
            Self::Evaluations => stop.evaluations,
        }
    }

    /// What a whole trial took, if it tells.
    fn end(self, trial: &Solution) -> Option<u64> {
        match self {
            Self::Time => Some(microseconds(trial.elapsed)),
            Self::Iterations => trial.iterations,
            Self::Evaluations => trial.evaluations,
        }
    }

    /// When a trial first had a tour of at most this length.
    fn until(self, trial: &Solution, length: i64) -> Option<u64> {
        let reached = trial.trace.iter().find(|point| point.length <= length);
        reached.map(|point| self.at(point))
    }
}

/// The running time to one target, over the trials of one cell.
pub struct RunningTime {
    pub successes: usize,
    /// All that was spent until the target or the end, divided by the successes: what it is expected
    /// to take with restarts.
    pub expected: f64,
}

fn microseconds(time: Duration) -> u64 {
    time.as_micros() as u64
}

/// To the microsecond, as times are stored.
pub fn seconds(time: Duration) -> f64 {
    microseconds(time) as f64 / 1e6
}

/// Those of `methods` whose trials have a time, which imported tours do not.
pub fn timed(analysis: &Analysis, methods: &[MethodId]) -> Vec<MethodId> {
    let is_timed = |&method: &MethodId| !analysis.experiment.methods[method].is_imported();
    methods.iter().copied().filter(is_timed).collect()
}

/// Those of `methods` whose progress a clock shows.
pub fn shown_by(clock: Clock, analysis: &Analysis, methods: &[MethodId]) -> Vec<MethodId> {
    let mut methods = timed(analysis, methods);
    if let Clock::Evaluations = clock {
        methods.retain(|&method| analysis.efforts[method].evaluations.is_finite());
    }
    methods
}

/// The limits that `methods` had on the common instances, but for one that only ends a hang.
pub fn limits(clock: Clock, analysis: &Analysis, methods: &[MethodId]) -> BTreeSet<u64> {
    let mut limits = BTreeSet::new();
    for budget in methods
        .iter()
        .filter_map(|&method| analysis.efforts[method].budget)
    {
        for &instance in &analysis.ranking.common {
            let cities = analysis.experiment.instances[instance].cities;
            limits.extend(clock.limit(budget.stop(cities, None)));
        }
    }
    limits
}

/// The moments at which to draw `methods` on the given instances, up to the end of the last trial.
pub fn moments(
    analysis: &Analysis,
    instances: &[InstanceId],
    methods: &[MethodId],
    clock: Clock,
) -> Vec<u64> {
    let mut spans = Vec::new();
    for &method in methods {
        for solution in Anytime::new(analysis, instances.iter().copied(), method).solved() {
            let first = solution.trace.first().map_or(0, |point| clock.at(point));
            spans.extend(clock.end(solution).map(|end| [first, end]));
        }
    }
    let widest = |a: [u64; 2], b: [u64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let Some([first, last]) = spans.into_iter().reduce(widest) else {
        return Vec::new();
    };
    if !matches!(clock, Clock::Time) {
        return checkpoints(first, last);
    }
    // A method that reports only at its end still gets a line.
    let (first, last) = (first.max(1) as f64, last.max(1) as f64 * 1.5);
    let moment = |step| first * libm::pow(last / first, step as f64 / (MOMENTS - 1) as f64);
    Vec::from_iter((0..MOMENTS).map(|step| moment(step).ceil() as u64))
}

/// The counts at which the traces are exact whatever the clock did, and then the last.
fn checkpoints(first: u64, last: u64) -> Vec<u64> {
    let after = |&count: &u64| Some(next_checkpoint(count.checked_add(1)?));
    let all = std::iter::successors(Some(next_checkpoint(first.max(1))), after);
    all.take_while(|&count| count < last)
        .chain([last.max(1)])
        .collect()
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

    /// Whether there are tours, but no trial told of any before its last.
    pub fn has_only_final_tours(&self) -> bool {
        self.solved().map(|trial| trial.trace.len()).max() == Some(1)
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

    /// The median error and its quartiles at each of `moments`. It is empty if no trial has
    /// anything to show. A trial counts as infinitely bad until it has a tour, and a failed one stays
    /// so.
    pub fn convergence(&self, clock: Clock, moments: &[u64]) -> Vec<(u64, Estimate)> {
        if self.solved().next().is_none() {
            return Vec::new();
        }
        let quartiles = |moment: u64| {
            let mut errors = Vec::new();
            for &(instance, cell) in &self.cells {
                for Solution { trace, .. } in cell.solved.values() {
                    let passed = trace.partition_point(|point| clock.at(point) <= moment);
                    errors.push(match trace[..passed].last() {
                        Some(point) => self.analysis.errors.error(instance, point.length),
                        None => f64::INFINITY,
                    });
                }
                errors.extend(cell.failed.keys().map(|_| f64::INFINITY));
            }
            (moment, Estimate::median(errors, 0.25))
        };
        moments.iter().copied().map(quartiles).collect()
    }

    /// The share of all instances, trials and targets reached by each moment. A failed trial
    /// reaches none.
    pub fn ecdf(&self, clock: Clock, moments: &[u64]) -> Vec<f64> {
        let (mut times, mut total) = (Vec::new(), 0);
        for &(instance, cell) in &self.cells {
            total += cell.ended() * TARGETS.len();
            for target in TARGETS {
                let length = self.analysis.errors.target_length(instance, target);
                times.extend(
                    cell.solved
                        .values()
                        .filter_map(|trial| clock.until(trial, length)),
                );
            }
        }
        times.sort_unstable();
        let share = |&moment| times.partition_point(|&time| time <= moment) as f64 / total as f64;
        moments.iter().map(share).collect()
    }

    /// A failed trial is charged its whole limit, or the longest trial if that is more.
    pub fn running_time(&self, clock: Clock, target: f64) -> RunningTime {
        let longest = self.solved().filter_map(|trial| clock.end(trial)).max();
        let (mut spent, mut successes) = (0.0, 0);
        for &(instance, cell) in &self.cells {
            let length = self.analysis.errors.target_length(instance, target);
            let stop = self.analysis.experiment.stop(instance, self.method);
            let limit = clock.limit(stop);
            spent += cell.failed.len() as f64 * longest.max(limit).unwrap_or(0) as f64;
            for solution in cell.solved.values() {
                let time = clock.until(solution, length);
                spent += time.or(clock.end(solution)).unwrap_or(0) as f64;
                successes += usize::from(time.is_some());
            }
        }
        RunningTime {
            successes,
            expected: spent / successes as f64,
        }
    }
}
