//! Figures and ranks across instances, in which a method never gains by failing.

use std::cmp::Ordering;

use super::describe::mean;
use super::{Analysis, Friedman, Summary};

/// How well a method did. Fewer failures are better whatever the errors, because a failure is worse
/// than any tour.
#[derive(Clone, Copy)]
pub struct Standing {
    pub failure_rate: f64,
    /// Of the solved trials.
    pub mean_error: f64,
}

impl Standing {
    /// By another statistic than the mean.
    pub fn with_error(self, mean_error: f64) -> Self {
        Self { mean_error, ..self }
    }

    /// The better is the lesser. An error that is not defined is the worst.
    pub fn compare(&self, other: &Self) -> Ordering {
        let error = |standing: &Self| match standing.mean_error {
            error if error.is_nan() => f64::INFINITY,
            error => error,
        };
        self.failure_rate
            .total_cmp(&other.failure_rate)
            .then(error(self).total_cmp(&error(other)))
    }
}

impl Analysis {
    /// Whether errors in percent are defined on an instance. They are not if nobody solved it and
    /// its optimum is unknown, or if its reference is 0 and some tour is longer.
    pub fn has_errors(&self, instance: usize) -> bool {
        let mut summaries = self
            .ranked
            .iter()
            .filter_map(|&method| self.summary(instance, method));
        self.references[instance].is_some_and(|reference| {
            reference.length != 0 || summaries.all(|summary| summary.mean.is_finite())
        })
    }

    /// The mean of a figure of the solved trials over the common instances. It is not a number for
    /// a method that solved nothing on one of them, since leaving that instance out could only
    /// flatter it.
    pub fn overall(&self, method: usize, pick: impl Fn(&Summary) -> f64) -> f64 {
        let instances = self
            .common
            .iter()
            .filter(|&&instance| self.has_errors(instance));
        mean(instances.map(|&instance| self.figure(instance, method, &pick)))
    }

    pub fn overall_hit_rate(&self, method: usize) -> f64 {
        mean(
            self.common
                .iter()
                .map(|&instance| self.hit_rate(instance, method)),
        )
    }

    /// How many of a method's trials failed.
    pub fn failures(&self, method: usize) -> usize {
        let instances = 0..self.experiment().instances.len();
        instances
            .map(|instance| self.trials.cell(instance, method).failed.len())
            .sum()
    }

    pub fn standing(&self, instance: usize, method: usize) -> Standing {
        Standing {
            failure_rate: self.trials.cell(instance, method).failure_rate(),
            mean_error: self.figure(instance, method, |cell| cell.mean),
        }
    }

    pub fn overall_standing(&self, method: usize) -> Standing {
        let cells = self
            .common
            .iter()
            .map(|&instance| self.trials.cell(instance, method));
        let ended: usize = cells.clone().map(|cell| cell.ended()).sum();
        let failed: usize = cells.map(|cell| cell.failed.len()).sum();
        Standing {
            failure_rate: failed as f64 / ended.max(1) as f64,
            mean_error: self.overall(method, |cell| cell.mean),
        }
    }

    /// `methods` by their overall standing.
    pub fn best_first(&self, methods: &[usize]) -> Vec<usize> {
        let mut standings: Vec<_> = methods
            .iter()
            .map(|&method| (self.overall_standing(method), method))
            .collect();
        standings.sort_by(|(a, _), (b, _)| a.compare(b));
        standings.into_iter().map(|(_, method)| method).collect()
    }

    /// Ranks `methods` by their standing on each distinct common instance.
    pub fn friedman(&self, methods: &[usize]) -> Option<Friedman> {
        let places = |instance: usize| {
            let standings: Vec<Standing> = methods
                .iter()
                .map(|&method| self.standing(instance, method))
                .collect();
            let mut order = standings.clone();
            order.sort_by(Standing::compare);
            let ahead =
                |own: &Standing| order.partition_point(|other| other.compare(own).is_lt()) as f64;
            standings.iter().map(ahead).collect()
        };
        let instances = self.experiment().distinct(self.common.iter().copied());
        Friedman::test(&Vec::from_iter(instances.into_iter().map(places)))
    }
}
