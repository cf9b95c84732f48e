//! Compares methods two at a time. Trials are paired by instance and number, which means by seed.

use rayon::prelude::*;

use super::describe::mean;
use super::wilcoxon::{Wilcoxon, holm};
use super::{ALPHA, Analysis};

/// With more methods than this, each is compared with the first only.
pub const MOST_FOR_ALL_PAIRS: usize = 40;

/// What counts as one observation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// The mean error on an instance. The result speaks of instances like these.
    Instance,
    /// A paired trial. The result speaks of these instances only.
    Trial,
}

#[derive(Clone, Copy)]
pub struct Comparison {
    pub test: Wilcoxon,
    /// The p-value after Holm's correction.
    pub adjusted: f64,
    /// The first method's error minus the second's, in percentage points.
    pub difference: f64,
}

pub struct Pair {
    pub methods: [usize; 2],
    /// Corrected over all the pairs.
    pub overall: Comparison,
    /// By instance, corrected over this pair's instances.
    pub instances: Vec<(usize, Comparison)>,
}

impl Comparison {
    /// Which of the two methods is detectably better, if either is.
    pub fn winner(&self) -> Option<usize> {
        (self.adjusted < ALPHA).then_some(usize::from(self.test.effect < 0.0))
    }

    fn new(differences: &[f64], difference: f64) -> Self {
        let test = Wilcoxon::test(differences);
        Self {
            test,
            adjusted: test.p,
            difference,
        }
    }

    fn correct<'a>(family: impl Iterator<Item = &'a mut Self>) {
        let family: Vec<&mut Self> = family.collect();
        let adjusted = holm(
            &family
                .iter()
                .map(|member| member.test.p)
                .collect::<Vec<_>>(),
        );
        family
            .into_iter()
            .zip(adjusted)
            .for_each(|(member, adjusted)| member.adjusted = adjusted);
    }
}

impl Analysis {
    /// Compares each of `wanted`. Instances are the unit unless they are too few for any result to be detectable.
    pub(super) fn compare(&self, wanted: &[[usize; 2]]) -> (Unit, Vec<Pair>) {
        let smallest_p = 2.0 * wanted.len() as f64 / libm::exp2(self.common.len() as f64);
        let unit = if smallest_p < ALPHA {
            Unit::Instance
        } else {
            Unit::Trial
        };
        let mut pairs: Vec<Pair> = wanted
            .par_iter()
            .filter_map(|&methods| self.pair(methods, unit))
            .collect();
        Comparison::correct(pairs.iter_mut().map(|pair| &mut pair.overall));
        (unit, pairs)
    }

    /// The comparison of two methods, in whichever order it was made.
    pub fn pair_of(&self, a: usize, b: usize) -> Option<&Pair> {
        self.pairs
            .iter()
            .find(|pair| pair.methods == [a, b] || pair.methods == [b, a])
    }

    fn pair(&self, methods: [usize; 2], unit: Unit) -> Option<Pair> {
        let (mut instances, mut observations) = (Vec::new(), Vec::new());
        for instance in 0..self.experiment().instances.len() {
            let [first, second] = methods.map(|method| &self.trials.cell(instance, method).solved);
            let gaps = first.iter().filter_map(|(trial, own)| {
                Some(own.length.saturating_sub(second.get(trial)?.length) as f64)
            });
            let gaps: Vec<f64> = gaps.collect();
            let Some(reference) = self.references[instance].filter(|_| !gaps.is_empty()) else {
                continue;
            };
            // Subtracting whole lengths first keeps ties and zeros exact.
            let difference = reference.percent(mean(gaps.iter().copied()));
            instances.push((instance, Comparison::new(&gaps, difference)));
            match unit {
                _ if !self.common.contains(&instance) => {}
                Unit::Instance => observations.push(difference),
                Unit::Trial => observations.extend(gaps.iter().map(|&gap| reference.percent(gap))),
            }
        }
        Comparison::correct(instances.iter_mut().map(|entry| &mut entry.1));
        let overall = Comparison::new(&observations, mean(observations.iter().copied()));
        (!instances.is_empty()).then_some(Pair {
            methods,
            overall,
            instances,
        })
    }
}
