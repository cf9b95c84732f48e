//! A set as one thing. Its members are a sample of instances, so each counts once, however many
//! trials it has.

use super::describe::{mean, sorted, t_interval};
use super::{Analysis, Standing, Summary};
use crate::model::{SetEntry, Unit};
use crate::store::Cell;

/// One method on the members of a set that it solved.
pub struct SetSummary {
    /// Each member's mean error in percent, in rising order.
    pub gaps: Vec<f64>,
    /// Their mean, which is the mean of ratios.
    pub gap: Estimate,
    pub length: Estimate,
    /// The mean length, in percent above the mean reference.
    pub ratio_of_means: f64,
}

/// A mean over members, and its 95% interval for the instances that they are drawn from.
#[derive(Clone, Copy)]
pub struct Estimate {
    pub mean: f64,
    pub interval: [f64; 2],
}

impl Estimate {
    pub fn of(values: &[f64]) -> Self {
        Self {
            mean: mean(values.iter().copied()),
            interval: t_interval(&[values.to_vec()]),
        }
    }
}

impl Analysis {
    pub fn set_summary(&self, set: &SetEntry, method: usize) -> SetSummary {
        let (mut gaps, mut lengths, mut references) = (Vec::new(), Vec::new(), Vec::new());
        for member in set.members() {
            if let Some((summary, reference)) =
                self.summary(member, method).zip(self.references[member])
            {
                let solved = self.trials.cell(member, method).solved.values();
                gaps.push(summary.mean);
                lengths.push(mean(
                    solved.map(|trial| self.real_length(member, trial.length)),
                ));
                references.push(self.real_length(member, reference.length));
            }
        }
        let length = Estimate::of(&lengths);
        SetSummary {
            gap: Estimate::of(&gaps),
            gaps: sorted(gaps),
            ratio_of_means: 100.0 * (length.mean / mean(references) - 1.0),
            length,
        }
    }

    /// A stored length as the user reads it. The members of a set may be stored in different units.
    pub fn real_length(&self, instance: usize, length: i64) -> f64 {
        length as f64 / libm::exp10(f64::from(self.experiment().instances[instance].decimals))
    }

    /// The mean of some length over a set, which is not a number unless every member has one.
    pub fn mean_length(&self, unit: Unit, length: impl Fn(usize) -> Option<i64>) -> f64 {
        mean(unit.instances().map(|member| {
            length(member).map_or(f64::NAN, |length| self.real_length(member, length))
        }))
    }

    /// The members' cells of one method, or the one cell of an instance.
    pub fn cells_of(
        &self,
        unit: Unit,
        method: usize,
    ) -> impl Iterator<Item = &Cell> + Clone + use<'_> {
        unit.instances()
            .map(move |instance| self.trials.cell(instance, method))
    }

    /// A figure of an instance, or its mean over the members of a set that the method solved.
    pub fn figure_of(&self, unit: Unit, method: usize, pick: impl Fn(&Summary) -> f64) -> f64 {
        mean(
            unit.instances()
                .filter_map(|instance| self.summary(instance, method))
                .map(pick),
        )
    }

    pub fn standing_of(&self, unit: Unit, method: usize) -> Standing {
        let ended: usize = self.cells_of(unit, method).map(Cell::ended).sum();
        let failed: usize = self
            .cells_of(unit, method)
            .map(|cell| cell.failed.len())
            .sum();
        Standing {
            failure_rate: failed as f64 / ended.max(1) as f64,
            mean_error: self.figure_of(unit, method, |cell| cell.mean),
        }
    }

    /// The members on which a method's best tour is furthest above the reference, the worst first.
    pub fn worst_members(&self, set: &SetEntry, method: usize) -> Vec<usize> {
        let error = |member: usize| self.figure(member, method, |cell| cell.best_error);
        let mut members = Vec::from_iter(set.members().filter(|&member| error(member) > 0.0));
        members.sort_by(|&a, &b| error(b).total_cmp(&error(a)));
        members
    }
}
