//! The answer to whether one of two methods is better.

use super::ALPHA;
use super::describe::{mean, standard_deviation, t_interval};
use super::paired::Paired;
use super::power::Noise;
use super::wilcoxon::{Wilcoxon, holm};

/// Why a method that wins by ranks is still not called the better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    /// It fails detectably more often.
    FailsMore,
    /// Its mean error is detectably higher.
    LosesMore,
}

#[derive(Clone, Copy, Debug)]
pub struct Answer {
    /// Its counts and its effect are of all the values, but its p-value takes copies as one.
    pub test: Wilcoxon,
    /// How many of the values are neither ties nor copies.
    pub observations: usize,
    /// The p-value after Holm's correction.
    pub adjusted: f64,
    /// How many tests that correction is over.
    pub family: usize,
    /// The first method's mean error minus the second's over the trials that both solved, in
    /// percentage points.
    pub difference: f64,
    /// A 95% interval for the difference.
    pub interval: [f64; 2],
    /// Whether neither method can vary, so that the difference needs no test.
    pub is_exact: bool,
    leader: usize,
    objection: Option<Objection>,
    noise: Option<Noise>,
}

impl Answer {
    /// Is one better on these very instances? Each paired trial is an observation.
    pub(super) fn here(instances: &[&Paired]) -> Self {
        let values = |paired: &Paired| Vec::from_iter(paired.trials());
        let mut answer = Self::new(instances, values, within(instances));
        if !instances.is_empty() && instances.iter().all(|paired| paired.is_exact) {
            return answer.exactly(instances.iter().map(|paired| paired.as_one()).sum());
        }
        answer.noise = Noise::new(instances);
        // One draw is one pair at most, but it says more if it beats all of many trials. Wilcoxon's
        // test finds that case whenever it can find any, so the two together keep its level.
        let chance: Option<f64> = instances.iter().map(|it| it.chance_apart).product();
        if let Some(chance) = chance.filter(|_| answer.test.effect.abs() == 1.0) {
            answer.test.p = answer.test.p.min(2.0 * chance);
            answer.adjusted = answer.test.p;
        }
        answer
    }

    /// The `total` of the gaps decides, whoever wins more instances.
    fn exactly(self, total: f64) -> Self {
        let p = if total == 0.0 { 1.0 } else { 0.0 };
        Self {
            test: Wilcoxon { p, ..self.test },
            adjusted: p,
            interval: [self.difference; 2],
            is_exact: true,
            leader: usize::from(total > 0.0),
            objection: None,
            ..self
        }
    }

    /// Is one better on instances like these? Each instance is an observation.
    pub(super) fn in_general(instances: &[&Paired]) -> Self {
        Self::new(instances, |paired| vec![paired.as_one()], across(instances))
    }

    /// `values` gives what is ranked of an instance.
    fn new(instances: &[&Paired], values: fn(&Paired) -> Vec<f64>, interval: [f64; 2]) -> Self {
        let all = Vec::from_iter(instances.iter().flat_map(|paired| values(paired)));
        let observed = Vec::from_iter(instances.iter().flat_map(|it| values(it.observed())));
        let mut test = Wilcoxon::test(&all);
        if observed != all {
            // Dropping copies gives rare results more weight than they had, so the trials must
            // agree both ways.
            let without_copies = Wilcoxon::test(&observed);
            let agree = without_copies.effect * test.effect > 0.0;
            test.p = if agree {
                test.p.max(without_copies.p)
            } else {
                1.0
            };
        }
        let leader = usize::from(test.effect < 0.0);
        Self {
            test,
            observations: observed.iter().filter(|&&value| value != 0.0).count(),
            adjusted: test.p,
            family: 1,
            difference: mean(measurable(instances).map(|paired| paired.mean_gap)),
            interval,
            is_exact: false,
            noise: None,
            leader,
            objection: objection(leader, interval, instances),
        }
    }

    /// Applies Holm's correction.
    pub(super) fn correct<'a>(family: impl Iterator<Item = &'a mut Self>) {
        let family: Vec<&mut Self> = family.collect();
        let adjusted = holm(&Vec::from_iter(family.iter().map(|answer| answer.test.p)));
        let size = family.len();
        for (answer, adjusted) in family.into_iter().zip(adjusted) {
            answer.adjusted = adjusted;
            answer.family = size;
        }
    }

    /// The side that is ahead, detectably or not: 0 for the first method and 1 for the second.
    pub fn leader(&self) -> usize {
        self.leader
    }

    /// The side that is detectably better, if either is.
    pub fn winner(&self) -> Option<usize> {
        (self.adjusted < ALPHA && self.objection.is_none()).then(|| self.leader())
    }

    /// What keeps a detectable lead from being a win.
    pub fn objection(&self) -> Option<Objection> {
        self.objection.filter(|_| self.adjusted < ALPHA)
    }

    /// The fewest observations with which a method that wins them all is sure to be detected.
    pub fn needed(&self) -> usize {
        let mut observations = 1;
        while self.family as f64 * Wilcoxon::least_p(observations) >= ALPHA {
            observations += 1;
        }
        observations
    }

    /// If the question is open and trials can settle it: how many, on each instance, would detect a
    /// difference of the size that was seen four times in five.
    pub fn trials_needed(&self) -> Option<u32> {
        let noise = self.noise.filter(|_| self.adjusted >= ALPHA)?;
        noise.trials_needed(self)
    }

    /// What to run in place of a test that was too small, even if it saw no difference to go by.
    pub(super) fn trials_for_a_test(&self) -> Option<u32> {
        let fewest = self.noise?.fewest_trials(self);
        Some(self.trials_needed().unwrap_or(fewest))
    }

    /// The largest difference, either way, that the interval leaves room for, unless the test was
    /// too small to rule out any.
    pub fn unseen(&self) -> Option<f64> {
        let largest = self.interval[0].abs().max(self.interval[1].abs());
        (largest.is_finite() && !self.is_too_small()).then_some(largest)
    }

    /// Whether the test was too small to detect anything, even had its ties been wins.
    pub fn is_too_small(&self) -> bool {
        let is_open = self.adjusted >= ALPHA && !self.is_exact;
        is_open && self.observations + self.test.ties < self.needed()
    }
}

/// The instances on which the difference in error is defined.
fn measurable<'a>(instances: &[&'a Paired]) -> impl Iterator<Item = &'a Paired> {
    instances
        .iter()
        .copied()
        .filter(|paired| paired.mean_gap.is_finite())
}

/// The interval for the mean difference on these instances.
fn within(instances: &[&Paired]) -> [f64; 2] {
    let gaps = Vec::from_iter(measurable(instances).map(|paired| paired.gaps.clone()));
    let [low, high] = t_interval(&gaps);
    let observed: usize = measurable(instances).map(|it| it.observed().size()).sum();
    if low.is_nan() || observed == gaps.len() {
        // The trials do not show how much both methods vary. The spread between instances includes
        // that, so it can stand in.
        return across(instances);
    }
    // Copies make a mean no surer.
    let all: usize = measurable(instances).map(Paired::size).sum();
    let extra = (high - low) / 2.0 * ((all as f64 / observed as f64).sqrt() - 1.0);
    [low - extra, high + extra]
}

/// The interval for the mean difference on instances like these.
fn across(instances: &[&Paired]) -> [f64; 2] {
    t_interval(&[measurable(instances)
        .map(|paired| paired.mean_gap)
        .collect()])
}

/// Only a detectable deficit counts. If one bad tour were enough, a method would gain by failing in
/// its place.
fn objection(leader: usize, interval: [f64; 2], instances: &[&Paired]) -> Option<Objection> {
    // Where only one method failed, ranks are all equal, which makes Wilcoxon's test a sign test.
    let mut lone_failures = Vec::new();
    for paired in instances {
        lone_failures.extend(std::iter::repeat_n(1.0, paired.failures[leader]));
        lone_failures.extend(std::iter::repeat_n(-1.0, paired.failures[1 - leader]));
    }
    let failures = Wilcoxon::test(&lone_failures);
    if failures.effect < 0.0 && failures.p < ALPHA {
        return Some(Objection::FailsMore);
    }
    // Where no gap varies from trial to trial, the mean is as sure as the ranks are.
    let is_steady = |it: &Paired| standard_deviation(&it.observed().gaps) == 0.0;
    let [low, high] = match measurable(instances).all(is_steady) {
        true => [mean(measurable(instances).map(|paired| paired.mean_gap)); 2],
        false => interval,
    };
    let is_behind = if leader == 0 { low > 0.0 } else { high < 0.0 };
    // The interval is of solved trials, so it says nothing against a lead that comes from the
    // other's failures.
    (is_behind && failures.effect <= 0.0).then_some(Objection::LosesMore)
}
