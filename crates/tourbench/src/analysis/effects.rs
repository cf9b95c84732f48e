//! What each swept parameter does by itself, averaged over the others.

use super::describe::{difference_interval, mean};
use super::sweeps::{Sweep, choices};
use super::{Analysis, Errors};
use crate::model::{Choice, Experiment, InstanceId, MethodId};

/// One value of a parameter against its first value.
pub struct Effect<'a> {
    pub choice: &'a Choice,
    pub against: &'a Choice,
    /// In how many settings of the other parameters both values were run.
    pub settings: usize,
    pub size: EffectSize,
}

/// The rise in mean error, in percentage points. It is not defined if a trial has failed, because
/// leaving that out would flatter the value that failed.
pub struct EffectSize {
    pub mean: f64,
    /// A 95% interval for these instances, from the spread between trials.
    pub here: [f64; 2],
    /// One for instances like these, from the spread between instances.
    pub in_general: [f64; 2],
    /// The failed trials with the value, and with the first value.
    pub failed: [usize; 2],
}

impl<'a> Effect<'a> {
    pub fn all(analysis: &Analysis, sweep: &Sweep<'a>) -> Vec<Self> {
        let experiment = analysis.experiment;
        let instances = experiment.distinct(analysis.ranking.common.clone());
        let mut effects = Vec::new();
        for values in sweep.choices.chunk_by(|a, b| a.key == b.key) {
            for &choice in &values[1..] {
                let against = values[0];
                let pairs = matched(experiment, &sweep.methods, [choice, against]);
                if !pairs.is_empty() {
                    effects.push(Self {
                        choice,
                        against,
                        settings: pairs.len(),
                        size: EffectSize::new(&analysis.errors, &instances, &pairs),
                    });
                }
            }
        }
        effects
    }
}

/// The pairs of points that make these two choices, and differ in nothing else. A sweep may be put
/// together from several entries of a spec, each with its own budget and fixed parameters.
fn matched(
    experiment: &Experiment,
    points: &[MethodId],
    values: [&Choice; 2],
) -> Vec<[MethodId; 2]> {
    let key = &values[0].key;
    let all_else = |point: MethodId| {
        let method = &experiment.methods[point];
        let mut swept = Vec::from_iter(choices(experiment, point));
        swept.retain(|choice| choice.key != *key);
        let mut params = method.params.clone();
        params.remove(key);
        let code = (method.source.algorithm(), method.source.program());
        (swept, params, method.budget, code)
    };
    let [with_one, with_other] = values.map(|value| {
        let mut points = points.to_vec();
        points.retain(|&point| choices(experiment, point).contains(value));
        points.sort();
        Vec::from_iter(points.into_iter().map(|point| (point, all_else(point))))
    });
    let mut pairs = Vec::new();
    for (point, rest) in &with_one {
        if let Some((twin, _)) = with_other.iter().find(|(_, other)| other == rest) {
            pairs.push([*point, *twin]);
        }
    }
    pairs
}

impl EffectSize {
    /// All points meet the same seeds, so their trials of one number are not independent. Together
    /// they make one observation: the mean of their differences.
    pub(super) fn new(errors: &Errors, instances: &[InstanceId], pairs: &[[MethodId; 2]]) -> Self {
        let trials = errors.trials;
        let failed = [0, 1].map(|side| {
            let on = |&at: &InstanceId| pairs.iter().map(move |pair| trials.cell(at, pair[side]));
            instances
                .iter()
                .flat_map(on)
                .map(|cell| cell.failed.len())
                .sum::<usize>()
        });
        let observation = |instance: InstanceId, trial: u32| {
            let error = |point| {
                let solution = trials.cell(instance, point).solved.get(&trial)?;
                Some(errors.error(instance, solution.length))
            };
            let differences = pairs
                .iter()
                .map(|&[one, other]| Some(error(one)? - error(other)?));
            differences.collect::<Option<Vec<f64>>>().map(mean)
        };
        let mut groups: Vec<Vec<f64>> = Vec::new();
        for &instance in instances {
            let numbers = 1..=trials.experiment.trials;
            let group = Vec::from_iter(numbers.filter_map(|trial| observation(instance, trial)));
            if failed == [0, 0] && errors.are_defined(instance) && !group.is_empty() {
                groups.push(group);
            }
        }
        let means = Vec::from_iter(groups.iter().map(|group| mean(group.iter().copied())));
        let (overall, here) = (mean(means.iter().copied()), difference_interval(&groups));
        // A few instances may agree by chance, but the luck of their trials counts in general too.
        let in_general = match difference_interval(&[means]) {
            [low, high] if low.is_finite() => [low.min(here[0]), high.max(here[1])],
            undefined => undefined,
        };
        Self {
            mean: overall,
            here,
            in_general,
            failed,
        }
    }
}
