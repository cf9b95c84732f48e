//! One method on an instance, or on a set as one thing. A set's members are a sample of instances,
//! so each counts once, however many trials it has.

use std::collections::BTreeMap;

use super::describe::{Estimate, mean, quantile, sorted, standard_deviation};
use super::{Analysis, Errors, Standing, Summary};
use crate::model::{Experiment, InstanceId, MethodId, SetEntry, Unit};
use crate::store::Trials;

/// How a method's trials on some instances have gone.
#[derive(Default)]
pub struct Counts {
    pub solved: usize,
    pub failed: usize,
    pub missing: usize,
    /// Solved, but only after a failure.
    pub retried: usize,
}

impl Counts {
    pub fn new(
        trials: &Trials,
        instances: impl Iterator<Item = InstanceId>,
        method: MethodId,
    ) -> Self {
        let mut counts = Self::default();
        for cell in instances.map(|instance| trials.cell(instance, method)) {
            counts.solved += cell.solved.len();
            counts.failed += cell.failed.len();
            counts.missing += trials.experiment.trials as usize - cell.ended();
            counts.retried += cell.retried;
        }
        counts
    }

    pub(super) fn failure_rate(&self) -> f64 {
        self.failed as f64 / (self.solved + self.failed).max(1) as f64
    }
}

/// A length of an instance, or its mean over the members of a set.
#[derive(Clone, Copy)]
pub struct Length {
    /// As the user reads it. It is not a number unless every member has a length.
    pub value: f64,
    /// An instance's as it is stored, with its number of decimals.
    pub exact: Option<(i64, u32)>,
}

impl Length {
    pub(super) fn new(
        experiment: &Experiment,
        unit: Unit,
        of: impl Fn(InstanceId) -> Option<i64>,
    ) -> Self {
        let real = |at| of(at).map_or(f64::NAN, |length| real_length(experiment, at, length));
        Self {
            value: mean(unit.instances().map(real)),
            exact: match unit {
                Unit::Instance(at) => of(at).zip(Some(experiment.instances[at].decimals)),
                Unit::Set(_) => None,
            },
        }
    }
}

/// A stored length as the user reads it. The members of a set may be stored in different units.
pub(super) fn real_length(experiment: &Experiment, instance: InstanceId, length: i64) -> f64 {
    length as f64 / libm::exp10(f64::from(experiment.instances[instance].decimals))
}

pub struct UnitSummary {
    pub counts: Counts,
    /// A set's best and mean errors are means over the members that were solved. Its median,
    /// deviation and interval are of those members' mean errors.
    pub errors: Summary,
    pub hit_rate: f64,
    pub best: Length,
    pub reference: Length,
}

impl UnitSummary {
    pub fn new(errors: &Errors, unit: Unit, method: MethodId) -> Self {
        let (trials, experiment) = (errors.trials, &errors.trials.experiment);
        let hit_rates = unit.instances().map(|at| errors.hit_rate(at, method));
        let best = |at| Some(trials.cell(at, method).best.as_ref()?.length);
        Self {
            counts: Counts::new(trials, unit.instances(), method),
            errors: match unit {
                Unit::Instance(instance) => *errors.summary(instance, method),
                Unit::Set(_) => over_members(errors, unit, method),
            },
            hit_rate: mean(hit_rates.filter(|rate| !rate.is_nan())),
            best: Length::new(experiment, unit, best),
            reference: Length::new(experiment, unit, |at| Some(errors.references[at]?.length)),
        }
    }

    pub fn standing(&self) -> Standing {
        Standing {
            failure_rate: self.counts.failure_rate(),
            error: self.errors.mean,
        }
    }
}

fn over_members(errors: &Errors, set: Unit, method: MethodId) -> Summary {
    let solved = errors.solved(set, method);
    let members = solved.iter().map(|&member| errors.summary(member, method));
    let gaps = Vec::from_iter(members.clone().map(|member| member.mean));
    let gap = Estimate::mean(&gaps);
    let gaps = sorted(gaps);
    Summary {
        best: mean(members.clone().map(|member| member.best)),
        fair_best: mean(members.clone().map(|member| member.fair_best)),
        mean: gap.value,
        median: quantile(&gaps, 0.5),
        worst: members.map(|member| member.worst).fold(f64::NAN, f64::max),
        deviation: standard_deviation(&gaps),
        interval: gap.range,
    }
}

/// The lengths of a method's solved trials, or on a set, the mean length on each member.
pub fn lengths(trials: &Trials, unit: Unit, method: MethodId) -> Vec<f64> {
    let on = |at| {
        let solved = trials.cell(at, method).solved.values();
        solved.map(move |trial| real_length(&trials.experiment, at, trial.length))
    };
    match unit {
        Unit::Instance(at) => on(at).collect(),
        Unit::Set(set) => set.members().map(on).map(mean).collect(),
    }
}

/// One method on the members of a set that it solved.
pub struct SetSummary {
    /// Each member's mean error in percent, in rising order.
    pub gaps: Vec<f64>,
    /// Their mean, which is the mean of ratios.
    pub gap: Estimate,
    pub length: Estimate,
    /// The mean length, in percent above the mean reference.
    pub ratio_of_means: f64,
    /// The members on which the best tour is above the reference, the furthest first.
    pub worst_members: Vec<InstanceId>,
    size: usize,
}

impl SetSummary {
    pub fn new(errors: &Errors, set: &SetEntry, method: MethodId) -> Self {
        let (mut gaps, mut lengths, mut references) = (Vec::new(), Vec::new(), Vec::new());
        let mut members = errors.solved(Unit::Set(set), method);
        for &member in &members {
            let real = |length| real_length(&errors.trials.experiment, member, length);
            let solved = errors.trials.cell(member, method).solved.values();
            gaps.push(errors.summary(member, method).mean);
            lengths.push(mean(solved.map(|trial| real(trial.length))));
            references.extend(errors.references[member].map(|reference| real(reference.length)));
        }
        let error = |member| errors.summary(member, method).best;
        members.retain(|&member| error(member) > 0.0);
        members.sort_by(|&a, &b| error(b).total_cmp(&error(a)));
        let length = Estimate::mean(&lengths);
        Self {
            gap: Estimate::mean(&gaps),
            gaps: sorted(gaps),
            ratio_of_means: 100.0 * (length.value / mean(references) - 1.0),
            length,
            worst_members: members,
            size: set.count,
        }
    }

    /// The gap that this share of the solved members are within.
    pub fn quantile(&self, share: f64) -> f64 {
        quantile(&self.gaps, share)
    }

    /// Rising gaps, each with the percentage of all members that are within it. Of more than `most`,
    /// some are passed over. A member without a tour is within no gap.
    pub fn distribution(&self, most: usize) -> Vec<(f64, f64)> {
        let stride = self.gaps.len().div_ceil(most).max(1);
        let step =
            |(below, &gap): (usize, &f64)| (gap, 100.0 * (below + 1) as f64 / self.size as f64);
        let mut steps =
            Vec::from_iter(self.gaps.iter().enumerate().rev().step_by(stride).map(step));
        steps.dedup_by_key(|&mut (gap, _)| gap);
        steps.reverse();
        steps
    }
}

/// Some instances, by their numbers of cities.
pub fn by_size(
    experiment: &Experiment,
    instances: impl IntoIterator<Item = InstanceId>,
) -> BTreeMap<usize, Vec<InstanceId>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for instance in instances {
        groups
            .entry(experiment.instances[instance].cities)
            .or_default()
            .push(instance);
    }
    groups
}

/// A method's mean error over those of `instances` that it solved, with its 95% interval.
pub fn mean_error(errors: &Errors, instances: &[InstanceId], method: MethodId) -> Estimate {
    let means = instances.iter().map(|&at| errors.summary(at, method).mean);
    Estimate::mean(&Vec::from_iter(means.filter(|mean| !mean.is_nan())))
}

/// The methods that fail on `unit` as seldom as the ranked one that fails least.
pub fn failing_least(analysis: &Analysis, unit: Unit) -> Vec<MethodId> {
    let rate = |&method: &_| Counts::new(analysis.trials, unit.instances(), method).failure_rate();
    let least = analysis
        .ranking
        .methods
        .iter()
        .map(rate)
        .fold(1.0, f64::min);
    let methods = analysis.experiment.method_ids();
    methods.filter(|method| rate(method) == least).collect()
}

/// The numbers of the trials that have not ended on some instance of `unit`.
pub fn absent_trials(trials: &Trials, unit: Unit, method: MethodId) -> Vec<u32> {
    let is_absent = |trial: &u32| {
        let mut cells = unit.instances().map(|at| trials.cell(at, method));
        cells.any(|cell| !cell.solved.contains_key(trial) && !cell.failed.contains_key(trial))
    };
    (1..=trials.experiment.trials).filter(is_absent).collect()
}

/// The sets that differ in their size and are otherwise of a kind, by that kind and then by size.
pub fn families(experiment: &Experiment) -> BTreeMap<&'static str, BTreeMap<usize, &SetEntry>> {
    let mut families: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for set in &experiment.sets {
        let cities = experiment.instances[set.first].cities;
        let has_size = |member: InstanceId| experiment.instances[member].cities == cities;
        if set.members().all(has_size) {
            let kind = set
                .recipe
                .map_or("stored", |recipe| recipe.generator.name());
            families
                .entry(kind)
                .or_default()
                .entry(cities)
                .or_insert(set);
        }
    }
    families.retain(|_, sets| sets.len() > 1);
    families
}
