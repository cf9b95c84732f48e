//! How far each method's tours are above each instance's reference length.

use rayon::prelude::*;

use super::describe::{
    expected_least, mean, quantile, skewed_interval, sorted, standard_deviation,
};
use super::optima::{proved_optimum, shortest};
use crate::model::{ByInstance, InstanceId, MethodId, Unit};
use crate::spec::Statistic;
use crate::store::Trials;

/// The length that errors on an instance are measured against.
#[derive(Clone, Copy)]
pub struct Reference {
    pub length: i64,
    pub kind: ReferenceKind,
}

/// The most certain comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ReferenceKind {
    Optimum,
    /// From the catalogue or the spec. A shorter tour has a negative error.
    BestKnown,
    /// By any trial, or by the prover.
    BestFound,
}

impl Reference {
    pub(super) fn of_each(trials: &Trials) -> ByInstance<Option<Self>> {
        let of = |instance: InstanceId| {
            let entry = &trials.experiment.instances[instance];
            let optimum = proved_optimum(trials, instance).or(entry.optimum);
            let (length, kind) = match (optimum, entry.best_known) {
                (Some(length), _) => (length, ReferenceKind::Optimum),
                (_, Some(length)) => (length, ReferenceKind::BestKnown),
                _ => (shortest(trials, instance)?, ReferenceKind::BestFound),
            };
            Some(Self { length, kind })
        };
        trials.experiment.instance_ids().map(of).collect()
    }

    /// A length that is not known to be the optimum.
    pub fn unproved(length: i64) -> Self {
        let kind = ReferenceKind::BestFound;
        Self { length, kind }
    }

    /// A gap between two lengths, in percent of the reference.
    pub fn percent(self, gap: f64) -> f64 {
        if gap == 0.0 {
            0.0
        } else {
            100.0 * gap / self.length as f64
        }
    }

    pub fn error(self, length: i64) -> f64 {
        self.percent(length.saturating_sub(self.length) as f64)
    }
}

/// The errors of one method's solved trials, in percent.
#[derive(Clone, Copy)]
pub struct Summary {
    pub best: f64,
    /// What the best would be, on average, of as many trials as a published table has.
    pub fair_best: f64,
    pub mean: f64,
    pub median: f64,
    pub worst: f64,
    pub deviation: f64,
    /// A 95% interval for the mean.
    pub interval: [f64; 2],
}

impl Summary {
    const UNSOLVED: Self = Self {
        best: f64::NAN,
        fair_best: f64::NAN,
        mean: f64::NAN,
        median: f64::NAN,
        worst: f64::NAN,
        deviation: f64::NAN,
        interval: [f64::NAN; 2],
    };

    fn new(
        trials: &Trials,
        instance: InstanceId,
        method: MethodId,
        reference: Option<Reference>,
    ) -> Self {
        let cell = trials.cell(instance, method);
        let (Some(best), Some(reference)) = (&cell.best, reference) else {
            return Self::UNSOLVED;
        };
        let lengths = cell.solved.values().map(|trial| trial.length);
        let errors = sorted(lengths.clone().map(|length| reference.error(length)));
        let gaps = lengths.map(|length| length.saturating_sub(reference.length) as f64);
        let table = trials.experiment.published.as_ref();
        // No mean lies below an optimum, unless that was stated wrongly.
        let floor =
            match reference.kind == ReferenceKind::Optimum && best.length >= reference.length {
                true => 0.0,
                false => f64::NEG_INFINITY,
            };
        Self {
            best: reference.error(best.length),
            fair_best: expected_least(&errors, table.map_or(usize::MAX, |it| it.trials as usize)),
            // From whole lengths, so that methods with the same total tie exactly.
            mean: reference.percent(mean(gaps)),
            median: quantile(&errors, 0.5),
            worst: quantile(&errors, 1.0),
            deviation: standard_deviation(&errors),
            // A set's intervals are over its members.
            interval: match trials.experiment.set_of(instance) {
                Some(_) => [f64::NAN; 2],
                None => skewed_interval(&errors).map(|end| end.clamp(floor, f64::INFINITY)),
            },
        }
    }

    pub fn by(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Best => self.fair_best,
            Statistic::Mean => self.mean,
        }
    }
}

pub struct Errors<'a> {
    pub(super) trials: &'a Trials,
    pub references: ByInstance<Option<Reference>>,
    summaries: Vec<Summary>,
}

impl<'a> Errors<'a> {
    pub(super) fn new(trials: &'a Trials) -> Self {
        let references = Reference::of_each(trials);
        let summaries = Vec::from_iter(trials.experiment.cells())
            .into_par_iter()
            .map(|(instance, method)| Summary::new(trials, instance, method, references[instance]))
            .collect();
        Self {
            trials,
            references,
            summaries,
        }
    }

    /// The reference, if it is an optimum.
    pub fn optimum(&self, instance: InstanceId) -> Option<i64> {
        let reference = self.references[instance]?;
        (reference.kind == ReferenceKind::Optimum).then_some(reference.length)
    }

    /// The reference, unless it comes from the trials themselves.
    pub fn known_length(&self, instance: InstanceId) -> Option<i64> {
        let reference = self.references[instance]?;
        (reference.kind != ReferenceKind::BestFound).then_some(reference.length)
    }

    pub fn kind(&self, instance: InstanceId) -> ReferenceKind {
        self.references[instance].map_or(ReferenceKind::BestFound, |reference| reference.kind)
    }

    pub fn error(&self, instance: InstanceId, length: i64) -> f64 {
        self.references[instance].map_or(f64::NAN, |reference| reference.error(length))
    }

    pub fn summary(&self, instance: InstanceId, method: MethodId) -> &Summary {
        &self.summaries[self.trials.experiment.cell(instance, method)]
    }

    /// Those of a method's solved trials on some instances, in rising order.
    pub fn of_trials(&self, instances: &[InstanceId], method: MethodId) -> Vec<f64> {
        let errors = instances.iter().flat_map(|&instance| {
            let solved = self.trials.cell(instance, method).solved.values();
            solved.map(move |trial| self.error(instance, trial.length))
        });
        sorted(errors.filter(|error| error.is_finite()))
    }

    /// The instances of `unit` on which a method has a tour.
    pub(super) fn solved(&self, unit: Unit, method: MethodId) -> Vec<InstanceId> {
        let has_tour = |&instance: &InstanceId| self.trials.cell(instance, method).best.is_some();
        unit.instances().filter(has_tour).collect()
    }

    /// Errors in percent are not defined if nobody solved an instance and its optimum is unknown,
    /// or if its reference is 0 and some tour is longer.
    pub(super) fn are_defined(&self, instance: InstanceId) -> bool {
        let mut methods = self.trials.experiment.method_ids();
        self.references[instance].is_some()
            && !methods.any(|method| self.summary(instance, method).mean.is_infinite())
    }

    /// The share of a cell's ended trials that reached the reference. A failed trial is a miss.
    pub(super) fn hit_rate(&self, instance: InstanceId, method: MethodId) -> f64 {
        let cell = self.trials.cell(instance, method);
        let hit = self.target_length(instance, 0.0);
        let hits = cell.solved.values().filter(|trial| trial.length <= hit);
        hits.count() as f64 / cell.ended() as f64
    }

    /// The longest tour whose error is at most `percent`.
    pub(super) fn target_length(&self, instance: InstanceId, percent: f64) -> i64 {
        let reference = self.references[instance].map_or(0, |reference| reference.length);
        let above = (reference as f64 * percent / 100.0) as i64;
        let reach = self.trials.experiment.instances[instance].reach(reference);
        reach.max(reference.saturating_add(above))
    }
}
