//! How good a method is at each moment of its trials.

use tourbench_core::next_checkpoint;

use super::Analysis;
use super::describe::{quantile, sorted};
use crate::model::{Solution, Unit};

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

/// The spread of a cell's errors at one moment.
pub struct Quartiles {
    pub moment: u64,
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
}

/// The running time to one target, over the trials of one cell.
pub struct RunningTime {
    pub successes: usize,
    /// All the time spent until the target or the end, divided by the successes: the expected time
    /// with restarts.
    pub expected_seconds: f64,
}

pub fn seconds(microseconds: u64) -> f64 {
    microseconds as f64 / 1e6
}

fn time_to(solution: &Solution, length: i64) -> Option<u64> {
    solution
        .trace
        .iter()
        .find(|point| point.length <= length)
        .map(|point| point.elapsed.as_micros() as u64)
}

impl Analysis {
    /// Those of `methods` whose trials have a time, which imported tours do not.
    pub fn timed(&self, methods: &[usize]) -> Vec<usize> {
        let is_timed = |&method: &usize| !self.experiment().methods[method].is_imported();
        methods.iter().copied().filter(is_timed).collect()
    }

    /// Log-spaced microseconds, from the first tour to the last end on the given instances.
    pub fn moments(&self, instances: &[usize]) -> Vec<u64> {
        let methods = self.timed(&self.ranked);
        let cells = instances
            .iter()
            .flat_map(|&instance| methods.iter().map(move |&method| (instance, method)));
        let solutions =
            cells.flat_map(|(instance, method)| self.trials.cell(instance, method).solved.values());
        let spans = solutions.map(|solution| {
            (
                solution
                    .trace
                    .first()
                    .map_or(0, |point| point.elapsed.as_micros() as u64),
                solution.elapsed.as_micros() as u64,
            )
        });
        let Some((first, last)) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else {
            return Vec::new();
        };
        // A method that reports only at its end still gets a line.
        let (first, last) = (first.max(1) as f64, last.max(1) as f64 * 1.5);
        let moment = |step| {
            (first * libm::pow(last / first, step as f64 / (MOMENTS - 1) as f64)).ceil() as u64
        };
        (0..MOMENTS).map(moment).collect()
    }

    /// The iterations at which a cell's traces are exact whatever the clock did, up to the end of
    /// its longest trial.
    pub fn checkpoints(&self, unit: Unit, method: usize) -> Vec<u64> {
        let solved = self
            .cells_of(unit, method)
            .flat_map(|cell| cell.solved.values());
        let Some(last) = solved.filter_map(|trial| trial.iterations).max() else {
            return Vec::new();
        };
        let after = |&iteration: &u64| Some(next_checkpoint(iteration.checked_add(1)?));
        let before_last =
            std::iter::successors(Some(1), after).take_while(|&iteration| iteration < last);
        before_last.chain([last.max(1)]).collect()
    }

    /// The quartiles of the error at each moment. A trial counts as infinitely bad until it has a
    /// tour, and a failed one stays so.
    pub fn convergence(
        &self,
        unit: Unit,
        method: usize,
        moments: &[u64],
        clock: Clock,
    ) -> Vec<Quartiles> {
        let error = |instance: usize, solution: &Solution, moment: u64| {
            let passed = solution.trace.partition_point(|point| match clock {
                Clock::Time => point.elapsed.as_micros() as u64 <= moment,
                Clock::Iterations => point.iteration <= moment,
            });
            solution.trace[..passed]
                .last()
                .map_or(f64::INFINITY, |point| self.error(instance, point.length))
        };
        let quartiles = |&moment: &u64| {
            let errors = sorted(unit.instances().flat_map(|instance| {
                let cell = self.trials.cell(instance, method);
                let solved = cell
                    .solved
                    .values()
                    .map(move |solution| error(instance, solution, moment));
                solved.chain(cell.failed.keys().map(|_| f64::INFINITY))
            }));
            let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&errors, share));
            Quartiles {
                moment,
                lower,
                median,
                upper,
            }
        };
        moments.iter().map(quartiles).collect()
    }

    /// The share of all instances, trials and targets reached by each moment. A failed trial
    /// reaches none.
    pub fn ecdf(&self, method: usize, moments: &[u64]) -> Vec<f64> {
        let (mut times, mut total) = (Vec::new(), 0);
        for &instance in &self.common {
            let cell = self.trials.cell(instance, method);
            total += cell.ended() * TARGETS.len();
            for length in TARGETS.map(|target| self.target_length(instance, target)) {
                times.extend(
                    cell.solved
                        .values()
                        .filter_map(|solution| time_to(solution, length)),
                );
            }
        }
        times.sort_unstable();
        moments
            .iter()
            .map(|&moment| times.partition_point(|&time| time <= moment) as f64 / total as f64)
            .collect()
    }

    /// A failed trial is charged its whole time limit, or the cell's longest trial if that is more.
    pub fn running_time(&self, unit: Unit, method: usize, target: f64) -> RunningTime {
        let solved = self
            .cells_of(unit, method)
            .flat_map(|cell| cell.solved.values());
        let longest = solved.map(|trial| trial.elapsed).max();
        let charge = longest.max(self.experiment().methods[method].budget.time);
        let (mut spent, mut successes) = (0.0, 0);
        for instance in unit.instances() {
            let length = self.target_length(instance, target);
            let cell = self.trials.cell(instance, method);
            spent += cell.failed.len() as f64 * charge.unwrap_or_default().as_secs_f64();
            for solution in cell.solved.values() {
                let time = time_to(solution, length);
                spent += seconds(time.unwrap_or(solution.elapsed.as_micros() as u64));
                successes += usize::from(time.is_some());
            }
        }
        RunningTime {
            successes,
            expected_seconds: spent / successes as f64,
        }
    }

    /// The longest tour whose error is at most `percent`.
    pub(super) fn target_length(&self, instance: usize, percent: f64) -> i64 {
        let reference = self.references[instance].map_or(0, |reference| reference.length);
        let above = (reference as f64 * percent / 100.0) as i64;
        self.experiment().instances[instance]
            .reach(reference)
            .max(reference.saturating_add(above))
    }
}
