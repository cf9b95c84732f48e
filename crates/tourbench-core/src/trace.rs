//! The improvements of a search, thinned so that a long one takes little room.

use std::time::Duration;

/// A moment at which a search had a better tour than before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// The time since the search began.
    pub elapsed: Duration,
    /// The number of iterations begun.
    pub iteration: u64,
    /// The number of evaluations spent, if the solver counts them.
    pub evaluations: Option<u64>,
    /// The tour's length.
    pub length: i64,
}

impl Improvement {
    /// A trace needs only the last of the improvements for which this is the same.
    fn stretch(&self) -> (u64, Option<u64>) {
        let evaluations = self.evaluations.map(|count| round_up(count, 7));
        (next_checkpoint(self.iteration), evaluations)
    }

    #[doc(hidden)]
    pub fn new(elapsed: Duration, iteration: u64, length: i64) -> Self {
        Self {
            elapsed,
            iteration,
            evaluations: None,
            length,
        }
    }
}

/// Ever shorter tours, of a solver or of an outside program.
#[derive(Default)]
pub struct Trace {
    /// In the order of time.
    pub points: Vec<Improvement>,
    /// Whether the counts alone decide what is kept, so that it is the same on every run.
    pub ignores_clock: bool,
    /// Until this time, a new improvement may replace the last one.
    merge_until: Duration,
}

impl Trace {
    /// Adds `point`, in place of the last one if that is close in time and has the same checkpoint.
    pub fn push(&mut self, point: Improvement) {
        let is_same_stretch = |last: &Improvement| last.stretch() == point.stretch();
        let is_close = self.ignores_clock || point.elapsed < self.merge_until;
        if is_close && self.points.last().is_some_and(is_same_stretch) {
            self.points.pop();
        } else {
            self.merge_until = point.elapsed + point.elapsed / 50;
        }
        self.points.push(point);
    }

    /// The shortest length so far.
    pub fn best(&self) -> Option<i64> {
        self.points.last().map(|point| point.length)
    }
}

/// The first number from `count` on that has at most four significant binary digits. A trace keeps
/// the last improvement up to each such number of iterations or of evaluations, so its length there
/// does not depend on the clock.
pub fn next_checkpoint(count: u64) -> u64 {
    round_up(count, 4)
}

fn round_up(count: u64, binary_digits: u32) -> u64 {
    let step = 1 << (u64::BITS - count.leading_zeros()).saturating_sub(binary_digits);
    count.div_ceil(step).saturating_mul(step)
}
