//! When a trial ends.

use std::time::Duration;

use tourbench_core::Stop;

/// The first of these limits that is met ends a trial.
///
/// Code that must know of every limit takes this apart without `..`, so that it fails to compile
/// when a limit is added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Budget {
    pub iterations: Option<u64>,
    pub evaluations: Option<u64>,
    pub time: Option<Duration>,
    pub at_optimum: bool,
    /// Whether each limit is to be multiplied by the number of cities.
    pub per_city: bool,
}

impl Budget {
    /// The time limit of a program that is given none, so that a hang always ends.
    pub const PROGRAM_TIME: Duration = Duration::from_secs(60);
    pub const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

    /// Whether the method is left to end by itself, unless it finds the optimum.
    pub fn is_open(self) -> bool {
        self.stop(1, None) == Stop::default()
    }

    /// The limits on an instance of this size. `target` is the length that counts as its optimum,
    /// if the method is to stop there.
    pub fn stop(self, cities: usize, target: Option<i64>) -> Stop {
        let Self {
            iterations,
            evaluations,
            time,
            at_optimum: _,
            per_city,
        } = self;
        let factor = if per_city { cities as u32 } else { 1 };
        let mut stop = Stop::default();
        stop.iterations = iterations.map(|limit| limit.saturating_mul(factor.into()));
        stop.evaluations = evaluations.map(|limit| limit.saturating_mul(factor.into()));
        stop.time = time.map(|limit| limit.saturating_mul(factor).min(Self::LONGEST_TIME));
        stop.target = target;
        stop
    }
}
