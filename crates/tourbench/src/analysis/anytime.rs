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

    /// When a trial first had a tour of at most each of the falling `lengths`.
    fn until<const N: usize>(self, trial: &Solution, lengths: [i64; N]) -> [Option<u64>; N] {
        let mut points = trial.trace.iter().peekable();
        lengths.map(|length| {
            while points.next_if(|point| point.length > length).is_some() {}
            points.peek().map(|point| self.at(point))
        })
    }
}

/// The running time to one target, over the trials of one cell.
#[derive(Clone, Copy, Default)]
pub struct RunningTime {
    pub successes: usize,
    /// By all trials, until they reached the target or ended.
    spent: f64,
}

impl RunningTime {
    /// What it is expected to take with restarts.
    pub fn expected(self) -> f64 {
        self.spent / self.successes as f64
    }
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

    fn solved_on(&self) -> impl Iterator<Item = (InstanceId, &Solution)> {
        self.cells
            .iter()
            .flat_map(|&(instance, cell)| cell.solved.values().map(move |trial| (instance, trial)))
    }

    fn ended(&self) -> usize {
        self.cells.iter().map(|(_, cell)| cell.ended()).sum()
    }

    /// The length that reaches each of the [`TARGETS`].
    fn target_lengths(&self, instance: InstanceId) -> [i64; TARGETS.len()] {
        TARGETS.map(|target| self.analysis.errors.target_length(instance, target))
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

    /// The median error and its quartiles at each of the rising `moments`. It is empty if no trial
    /// has anything to show. A trial counts as infinitely bad until it has a tour, and a failed one
    /// stays so.
    pub fn convergence(&self, clock: Clock, moments: &[u64]) -> Vec<(u64, Estimate)> {
        if self.solved().next().is_none() {
            return Vec::new();
        }
        // Each trace is walked once, since many do not fit into the processor's cache together.
        let mut changes = vec![Vec::new(); moments.len()];
        for (trial, (instance, solution)) in self.solved_on().enumerate() {
            for point in &solution.trace {
                let at = clock.at(point);
                let first_seen = moments.partition_point(|&moment| moment < at);
                if let Some(changes) = changes.get_mut(first_seen) {
                    changes.push((trial, self.analysis.errors.error(instance, point.length)));
                }
            }
        }
        let mut errors = vec![f64::INFINITY; self.ended()];
        let mut curve: Vec<(u64, Estimate)> = Vec::new();
        for (&moment, changes) in moments.iter().zip(changes) {
            for &(trial, error) in &changes {
                errors[trial] = error;
            }
            let quartiles = match curve.last() {
                Some(&(_, before)) if changes.is_empty() => before,
                _ => Estimate::median(errors.iter().copied(), 0.25),
            };
            curve.push((moment, quartiles));
        }
        curve
    }

    /// The share of all instances, trials and targets reached by each moment. A failed trial
    /// reaches none.
    pub fn ecdf(&self, clock: Clock, moments: &[u64]) -> Vec<f64> {
        // The last place is for what came after every moment.
        let mut newly_reached = vec![0_usize; moments.len() + 1];
        for &(instance, cell) in &self.cells {
            let lengths = self.target_lengths(instance);
            for trial in cell.solved.values() {
                for time in clock.until(trial, lengths).into_iter().flatten() {
                    newly_reached[moments.partition_point(|&moment| moment < time)] += 1;
                }
            }
        }
        let total = self.ended() * TARGETS.len();
        let share = |last| newly_reached[..=last].iter().sum::<usize>() as f64 / total as f64;
        (0..moments.len()).map(share).collect()
    }

    /// To each of the [`TARGETS`]. A failed trial is charged its whole limit, or the longest trial if
    /// that is more.
    pub fn running_times(&self, clock: Clock) -> [RunningTime; TARGETS.len()] {
        let longest = self.solved().filter_map(|trial| clock.end(trial)).max();
        let mut times = [RunningTime::default(); TARGETS.len()];
        for &(instance, cell) in &self.cells {
            let limit = clock.limit(self.analysis.experiment.stop(instance, self.method));
            for time in &mut times {
                time.spent += cell.failed.len() as f64 * longest.max(limit).unwrap_or(0) as f64;
            }
            let lengths = self.target_lengths(instance);
            for trial in cell.solved.values() {
                for (time, reached) in times.iter_mut().zip(clock.until(trial, lengths)) {
                    time.spent += reached.or(clock.end(trial)).unwrap_or(0) as f64;
                    time.successes += usize::from(reached.is_some());
                }
            }
        }
        times
    }
}
