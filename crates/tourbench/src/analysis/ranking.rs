//! Figures and ranks across instances, in which a method never gains by failing.

use std::cmp::Ordering;

use super::Errors;
use super::describe::mean;
use super::friedman::Friedman;
use super::units::Counts;
use crate::model::{ByMethod, InstanceId, MethodId};
use crate::spec::Statistic;

/// How well a method did. Fewer failures are better whatever the errors, because a failure is worse
/// than any tour.
#[derive(Clone, Copy)]
pub struct Standing {
    pub failure_rate: f64,
    /// Of the solved trials.
    pub error: f64,
}

impl Standing {
    pub(super) fn on(
        errors: &Errors,
        instance: InstanceId,
        method: MethodId,
        by: Statistic,
    ) -> Self {
        Self {
            failure_rate: errors.trials.cell(instance, method).failure_rate(),
            error: errors.summary(instance, method).by(by),
        }
    }

    /// The better is the lesser. An error that is not defined is the worst.
    pub fn compare(&self, other: &Self) -> Ordering {
        let error = |standing: &Self| match standing.error {
            error if error.is_nan() => f64::INFINITY,
            error => error,
        };
        self.failure_rate
            .total_cmp(&other.failure_rate)
            .then(error(self).total_cmp(&error(other)))
    }
}

/// One method's means over the common instances. Its errors are not numbers if it solved nothing on
/// one of them, since leaving that instance out could only flatter it.
pub struct Overall {
    pub best_error: f64,
    fair_best_error: f64,
    pub mean_error: f64,
    pub hit_rate: f64,
    failure_rate: f64,
    /// Of its trials on all instances, common or not.
    pub counts: Counts,
}

impl Overall {
    pub fn standing(&self, by: Statistic) -> Standing {
        Standing {
            failure_rate: self.failure_rate,
            error: match by {
                Statistic::Best => self.fair_best_error,
                Statistic::Mean => self.mean_error,
            },
        }
    }
}

pub struct Ranking {
    /// The methods of which any trial has ended, in the spec's order.
    pub methods: Vec<MethodId>,
    /// Those that the conclusion is about. Any others are a yardstick, which is shown apart.
    pub subjects: Vec<MethodId>,
    pub yardstick: Vec<MethodId>,
    /// The instances on which a trial of each ranked method has ended, solved or not.
    pub common: Vec<InstanceId>,
    /// Those of them on which errors are defined.
    pub measured: Vec<InstanceId>,
    pub overall: ByMethod<Overall>,
}

impl Ranking {
    pub(super) fn new(errors: &Errors) -> Self {
        let (trials, experiment) = (errors.trials, &errors.trials.experiment);
        let has_run = |instance, method| trials.cell(instance, method).ended() > 0;
        let mut methods = Vec::from_iter(experiment.method_ids());
        methods.retain(|&method| experiment.instance_ids().any(|at| has_run(at, method)));
        let mut common = Vec::from_iter(experiment.instance_ids());
        common.retain(|&at| !methods.is_empty() && methods.iter().all(|&one| has_run(at, one)));
        let mut measured = common.clone();
        measured.retain(|&instance| errors.are_defined(instance));

        let overall = |method| {
            let summaries = measured.iter().map(|&at| errors.summary(at, method));
            Overall {
                best_error: mean(summaries.clone().map(|summary| summary.best)),
                fair_best_error: mean(summaries.clone().map(|summary| summary.fair_best)),
                mean_error: mean(summaries.map(|summary| summary.mean)),
                hit_rate: mean(common.iter().map(|&at| errors.hit_rate(at, method))),
                failure_rate: Counts::new(trials, common.iter().copied(), method).failure_rate(),
                counts: Counts::new(trials, experiment.instance_ids(), method),
            }
        };
        let overall = experiment.method_ids().map(overall).collect();
        let declared = experiment.declared().into_flattened();
        let is_subject = |method: &&MethodId| declared.is_empty() || declared.contains(method);
        let (subjects, yardstick) = methods.iter().partition(is_subject);
        Self {
            methods,
            subjects,
            yardstick,
            common,
            measured,
            overall,
        }
    }

    pub fn standing(&self, method: MethodId) -> Standing {
        self.overall[method].standing(Statistic::Mean)
    }

    pub fn best_first(&self, methods: &[MethodId]) -> Vec<MethodId> {
        let mut order = methods.to_vec();
        order.sort_by(|&a, &b| self.standing(a).compare(&self.standing(b)));
        order
    }

    /// The best of the subjects, and those that tie with it.
    pub fn leaders(&self) -> Vec<MethodId> {
        let order = self.best_first(&self.subjects);
        let mut ties = order.chunk_by(|&a, &b| self.standing(a).compare(&self.standing(b)).is_eq());
        ties.next().unwrap_or_default().to_vec()
    }

    /// Ranks `methods` by their standing on each distinct common instance.
    pub fn friedman(&self, errors: &Errors, methods: &[MethodId]) -> Option<Friedman> {
        let places = |instance| {
            let standing = |&method| Standing::on(errors, instance, method, Statistic::Mean);
            let standings: Vec<Standing> = methods.iter().map(standing).collect();
            let mut order = standings.clone();
            order.sort_by(Standing::compare);
            let ahead =
                |own: &Standing| order.partition_point(|other| other.compare(own).is_lt()) as f64;
            standings.iter().map(ahead).collect()
        };
        let instances = errors.trials.experiment.distinct(self.common.clone());
        Friedman::test(&Vec::from_iter(instances.into_iter().map(places)))
    }
}
