//! How many trials it would take to settle an open question.
//!
//! The number comes from the normal approximation, with the correction for the pairs, and with 16%
//! more for the rank test. There is none if more trials would be copies, if all trials tie, or if
//! it would pass a million.

use statrs::distribution::{ContinuousCDF, Normal};

use super::describe::{mean, standard_error};
use super::paired::Paired;
use super::{ALPHA, Answer};

/// The chance that the trials which are called for detect the difference.
const POWER: f64 = 0.8;
/// Wilcoxon's test needs no more trials than Student's, divided by this.
const LEAST_EFFICIENCY: f64 = 0.864;

/// How much the paired trials of two methods vary.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise {
    instances: f64,
    /// On each instance.
    trials: f64,
    /// The standard error of the difference. It is 0 if no trials show it.
    error: f64,
}

impl Noise {
    /// There is none to speak of if more trials would only be copies.
    pub(super) fn new(instances: &[&Paired]) -> Option<Self> {
        if instances.iter().all(|paired| paired.is_one_draw) {
            return None;
        }
        let measured = instances
            .iter()
            .filter(|paired| paired.mean_gap.is_finite());
        let within = Vec::from_iter(measured.clone().map(|paired| paired.gaps.clone()));
        // With one trial, the spread between instances is all that is known.
        let across = [Vec::from_iter(measured.map(|paired| paired.mean_gap))];
        let errors = [standard_error(&within).0, standard_error(&across).0];
        Some(Self {
            instances: instances.len() as f64,
            trials: mean(instances.iter().map(|paired| paired.size() as f64)),
            error: errors.into_iter().find(|it| it.is_finite()).unwrap_or(0.0),
        })
    }

    /// The trials on each instance without which no test can find anything, and more than so far.
    pub(super) fn fewest_trials(self, answer: &Answer) -> u32 {
        let by_count = answer.needed() as f64 / self.instances;
        by_count.max(self.trials + 1.0).ceil() as u32
    }

    /// The trials on each instance that would detect the difference that `answer` has seen.
    pub(super) fn trials_needed(self, answer: &Answer) -> Option<u32> {
        if answer.observations == 0 {
            return None;
        }
        let z = |share| Normal::standard().inverse_cdf(share);
        let critical = z(1.0 - ALPHA / 2.0 / answer.family as f64);
        let ratio = (critical + z(POWER)) * self.error / answer.difference;
        // The second term is what it costs to estimate the spread.
        let by_spread = self.trials * ratio * ratio / LEAST_EFFICIENCY
            + critical * critical / 2.0 / self.instances;
        // Where the gaps hardly vary, or the methods differ in their failures, the spread can call
        // for no more trials than have just left the question open. The test's own score, which
        // grows as the root of the trials, is then the better guide.
        let estimate = if by_spread > self.trials || answer.is_too_small() {
            by_spread
        } else {
            let ratio = (critical + z(POWER)) / z(1.0 - answer.test.p / 2.0);
            self.trials * ratio * ratio
        };
        let needed = estimate.max(self.fewest_trials(answer).into()).ceil();
        // More than two digits would claim too much.
        let step = libm::exp10((libm::log10(needed).floor() - 1.0).max(0.0));
        (needed <= 1e6).then(|| ((needed / step).ceil() * step) as u32)
    }
}
