//! The trials of two methods on one instance, paired by number, which means by seed.

use std::collections::BTreeSet;

use super::Reference;
use super::describe::mean;
use crate::store::Cell;

/// Stands for the gap between a failed trial and a solved one, and so is larger than any gap
/// between tours.
const FAILURE: f64 = 1e100;
/// Stands for the gap between two tours on an instance whose reference is 0, where a percentage is
/// not defined.
const UNDEFINED: f64 = 1e50;

/// Each gap is the first method's error minus the second's, in percentage points.
#[derive(Default)]
pub(super) struct Paired {
    /// The gap in each trial that both methods solved.
    pub(super) gaps: Vec<f64>,
    /// Those gaps, but once only for trials in which both tours are the same as in another.
    distinct: Vec<f64>,
    /// Their mean, from whole lengths, so that equal totals tie exactly.
    pub(super) mean_gap: f64,
    /// The trials in which only the first method failed, and those in which only the second did.
    pub(super) failures: [usize; 2],
    both_failed: usize,
}

impl Paired {
    pub(super) fn new([first, second]: [&Cell; 2], reference: Option<Reference>) -> Self {
        let percent = |gap: f64| reference.map_or(f64::NAN, |reference| reference.percent(gap));
        let mut paired = Self::default();
        let mut lengths = Vec::new();
        let mut seen = BTreeSet::new();
        for (trial, own) in &first.solved {
            if let Some(other) = second.solved.get(trial) {
                let gap = own.length.saturating_sub(other.length) as f64;
                lengths.push(gap);
                paired.gaps.push(percent(gap));
                if seen.insert([first.tour_ids[trial], second.tour_ids[trial]]) {
                    paired.distinct.push(percent(gap));
                }
            }
            paired.failures[1] += usize::from(second.failed.contains_key(trial));
        }
        for trial in first.failed.keys() {
            paired.failures[0] += usize::from(second.solved.contains_key(trial));
            paired.both_failed += usize::from(second.failed.contains_key(trial));
        }
        paired.mean_gap = percent(mean(lengths));
        paired
    }

    /// How many trials both methods have ended.
    pub(super) fn size(&self) -> usize {
        self.gaps.len() + self.failures[0] + self.failures[1] + self.both_failed
    }

    /// A value to rank for each paired trial.
    pub(super) fn trials(&self) -> impl Iterator<Item = f64> {
        self.with_failures(&self.gaps)
    }

    /// The same without copies. A failure leaves no tour, so it is never a copy.
    pub(super) fn distinct_trials(&self) -> impl Iterator<Item = f64> {
        self.with_failures(&self.distinct)
    }

    fn with_failures(&self, gaps: &[f64]) -> impl Iterator<Item = f64> {
        let gaps = gaps.iter().map(|gap| gap.clamp(-UNDEFINED, UNDEFINED));
        gaps.chain(std::iter::repeat_n(FAILURE, self.failures[0]))
            .chain(std::iter::repeat_n(-FAILURE, self.failures[1]))
            .chain(std::iter::repeat_n(0.0, self.both_failed))
    }

    /// The instance as one value to rank: the method that failed more loses it, and otherwise the
    /// mean gap decides.
    pub(super) fn as_one(&self) -> f64 {
        match self.excess_failures() {
            0.0 if self.gaps.is_empty() => 0.0,
            0.0 => self.mean_gap.clamp(-UNDEFINED, UNDEFINED),
            excess => FAILURE * excess / self.size() as f64,
        }
    }

    fn excess_failures(&self) -> f64 {
        self.failures[0] as f64 - self.failures[1] as f64
    }
}
