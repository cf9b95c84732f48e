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
    pub time: Option<Duration>,
    pub at_optimum: bool,
}

impl Budget {
    /// The time limit of a program that is given none, so that a hang always ends.
    pub const PROGRAM_TIME: Duration = Duration::from_secs(60);

    /// Whether the method is left to end by itself, unless it finds the optimum.
    pub fn is_open(self) -> bool {
        self.stop(None) == Stop::default()
    }

    /// For a solver. `target` is the length that counts as the optimum, if it is to stop there.
    pub fn stop(self, target: Option<i64>) -> Stop {
        let Self {
            iterations,
            time,
            at_optimum: _,
        } = self;
        let mut stop = Stop::default();
        stop.iterations = iterations;
        stop.time = time;
        stop.target = target;
        stop
    }
}
