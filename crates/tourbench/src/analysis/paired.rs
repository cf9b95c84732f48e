//! The trials of two methods on one instance, paired by number, which means by seed.

use std::collections::BTreeSet;

use super::Reference;
use super::describe::mean;
use super::draws::Draws;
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
    /// Their mean, from whole lengths, so that equal totals tie exactly.
    pub(super) mean_gap: f64,
    /// The trials in which only the first method failed, and those in which only the second did.
    pub(super) failures: [usize; 2],
    both_failed: usize,
    /// The trials in which neither method gives a copy of an earlier one, unless that is all.
    without_copies: Option<Box<Self>>,
    /// If one method's tours may be a single draw: the chance that such a draw from the other method
    /// would be shorter than all of the other's trials. It is known only if the tours are so far
    /// apart, either way, or are all as long.
    pub(super) chance_apart: Option<f64>,
    /// Whether luck has no part in it.
    pub(super) is_exact: bool,
    /// Whether more trials would only be copies.
    pub(super) is_one_draw: bool,
}

impl Paired {
    pub(super) fn new(cells: [&Cell; 2], draws: [Draws; 2], reference: Option<Reference>) -> Self {
        let [first, second] = cells;
        let mut trials = Vec::from_iter(first.solved.iter().map(|(trial, _)| trial));
        trials.extend(first.failed.keys());
        trials.retain(|at| second.solved.contains_key(at) || second.failed.contains_key(at));
        trials.sort_unstable();
        let mut paired = Self::over(&trials, cells, reference);
        paired.is_exact = draws == [Draws::Fixed; 2] && paired.gaps.len() == trials.len();
        if draws[0].can_be_copies() != draws[1].can_be_copies() {
            paired.chance_apart = chance_apart(&trials, cells);
        }

        let mut seen = [BTreeSet::new(), BTreeSet::new()];
        trials.retain(|&trial| {
            let id = |side: usize| draws[side].id(cells[side], trial);
            [0, 1].map(|side| id(side).is_none_or(|id| seen[side].insert(id))) == [true; 2]
        });
        if trials.len() < paired.size() {
            paired.without_copies = Some(Box::new(Self::over(&trials, cells, reference)));
        }
        let has_repeated = trials.len() == 1 && paired.size() > 1;
        paired.is_one_draw = has_repeated || draws.contains(&Draws::Imported);
        paired
    }

    fn over(trials: &[u32], cells: [&Cell; 2], reference: Option<Reference>) -> Self {
        let percent = |gap: f64| reference.map_or(f64::NAN, |reference| reference.percent(gap));
        let mut paired = Self::default();
        let mut lengths = Vec::new();
        for trial in trials {
            match cells.map(|cell| cell.solved.get(trial)) {
                [Some(own), Some(other)] => {
                    lengths.push(own.length.saturating_sub(other.length) as f64)
                }
                [None, Some(_)] => paired.failures[0] += 1,
                [Some(_), None] => paired.failures[1] += 1,
                [None, None] => paired.both_failed += 1,
            }
        }
        paired.gaps = lengths.iter().copied().map(percent).collect();
        paired.mean_gap = percent(mean(lengths));
        paired
    }

    /// The trials that are independent of each other.
    pub(super) fn observed(&self) -> &Self {
        self.without_copies.as_deref().unwrap_or(self)
    }

    /// How many trials both methods have ended.
    pub(super) fn size(&self) -> usize {
        self.gaps.len() + self.failures[0] + self.failures[1] + self.both_failed
    }

    /// A value to rank for each paired trial.
    pub(super) fn trials(&self) -> impl Iterator<Item = f64> {
        let gaps = self.gaps.iter().map(|gap| gap.clamp(-UNDEFINED, UNDEFINED));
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

fn chance_apart(trials: &[u32], cells: [&Cell; 2]) -> Option<f64> {
    let range = |cell: &Cell| {
        let lengths = trials.iter().map(|at| Some(cell.solved.get(at)?.length));
        let lengths: Vec<i64> = lengths.collect::<Option<_>>()?;
        Some([*lengths.iter().min()?, *lengths.iter().max()?])
    };
    let ([low, high], [other_low, other_high]) = (range(cells[0])?, range(cells[1])?);
    if high < other_low || other_high < low {
        return Some(1.0 / (trials.len() as f64 + 1.0));
    }
    (low == other_high && high == other_low).then_some(1.0)
}
