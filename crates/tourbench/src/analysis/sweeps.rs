//! Methods that differ only in swept parameters, and how a claim fares across them.

use super::describe::mean;
use super::{Analysis, Beside, Question, pairs};
use crate::model::{Claim, Measure, SweepPoint};
use crate::spec::{Quantity, Statistic};

/// A swept parameter with one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice<'a> {
    pub key: &'a str,
    pub value: &'a str,
}

pub struct Sweep<'a> {
    pub name: &'a str,
    pub methods: Vec<usize>,
}

/// How a claim fares under one reading.
pub struct Ruling {
    pub method: usize,
    pub holds: bool,
    /// Whether the paired trials show it to be better than all its rivals, if the claim is of that
    /// kind.
    pub is_shown: Option<bool>,
    /// Whether they show it to be worse than any.
    pub is_refuted: Option<bool>,
}

impl Analysis {
    /// The values that a sweep gave to a method.
    pub fn choices(&self, method: usize) -> Vec<Choice<'_>> {
        let point = self.experiment().methods[method].sweep.iter();
        let choices = point.flat_map(|point| &point.choices);
        choices
            .map(|choice| Choice {
                key: &choice.key,
                value: &choice.value,
            })
            .collect()
    }

    /// Each sweep that has more than one point.
    pub fn sweeps(&self) -> Vec<Sweep<'_>> {
        let mut sweeps: Vec<Sweep> = Vec::new();
        for &method in &self.ranked {
            let Some(SweepPoint { name, .. }) = &self.experiment().methods[method].sweep else {
                continue;
            };
            match sweeps.iter_mut().find(|sweep| sweep.name == name) {
                Some(sweep) => sweep.methods.push(method),
                None => sweeps.push(Sweep {
                    name,
                    methods: vec![method],
                }),
            }
        }
        sweeps.retain(|sweep| sweep.methods.len() > 1);
        sweeps
    }

    /// What sweeps and claims go by: the statistic of the published table, or else the mean.
    pub fn statistic(&self) -> Statistic {
        self.experiment()
            .published
            .as_ref()
            .map_or(Statistic::Mean, |table| table.statistic)
    }

    /// That statistic of a method's errors, averaged over the instances.
    pub fn score(&self, method: usize) -> f64 {
        self.overall(method, |cell| cell.error(self.statistic()))
    }

    /// The published row's figure for [`score`](Self::score), if it has a cell for every instance.
    pub fn published_score(&self, method: usize) -> Option<f64> {
        self.over_published_row(method, |cell, _| cell.errors.theirs)
    }

    fn over_published_row(
        &self,
        method: usize,
        error: fn(&Beside, Quantity) -> f64,
    ) -> Option<f64> {
        let experiment = self.experiment();
        let table = experiment.published.as_ref()?;
        let row = table
            .rows
            .iter()
            .find(|row| row.labels.iter().any(|label| label == self.label(method)))?;
        let errors = experiment.units().flat_map(|unit| {
            let error = error(&self.beside(table, row, method, unit), table.unit);
            std::iter::repeat_n(error, unit.instances().len())
        });
        Some(mean(errors))
            .filter(|score| score.is_finite() && self.common.len() == experiment.instances.len())
    }

    /// One ruling for each reading that has results and something to be set against.
    pub fn rulings(&self, claim: &Claim) -> Vec<Ruling> {
        let ranked = |labels: &[String]| -> Vec<usize> {
            self.ranked
                .iter()
                .copied()
                .filter(|&method| labels.iter().any(|label| label == self.label(method)))
                .collect()
        };
        let rivals = ranked(&claim.beats);
        let mut rulings = Vec::new();
        for method in ranked(&claim.method) {
            // A rival that is swept too is read in the same way.
            let own = self.choices(method);
            let clashes =
                |theirs: &Choice| own.iter().any(|own| own.key == theirs.key && own != theirs);
            let alike: Vec<usize> = rivals
                .iter()
                .copied()
                .filter(|&rival| !self.choices(rival).iter().any(clashes))
                .collect();
            if !alike.is_empty() {
                rulings.push(self.against(method, &alike, claim.by));
            } else if let Some(published) = self
                .over_published_row(method, Beside::highest_error)
                .filter(|_| claim.beats.is_empty())
            {
                let holds = self.failures(method) == 0 && self.score(method) <= published;
                rulings.push(Ruling {
                    method,
                    holds,
                    is_shown: None,
                    is_refuted: None,
                });
            }
        }
        rulings
    }

    fn against(&self, method: usize, rivals: &[usize], measure: Measure) -> Ruling {
        if measure == Measure::Instances {
            let field = [rivals, &[method]].concat();
            let own = self.times_best(method, &field);
            let holds = rivals
                .iter()
                .all(|&rival| self.times_best(rival, &field) < own);
            return Ruling {
                method,
                holds,
                is_shown: None,
                is_refuted: None,
            };
        }
        let standing = |method| self.overall_standing(method).with_error(self.score(method));
        // Each reading is a world of its own, so the correction is over its rivals alone.
        let wanted = rivals.iter().map(|&rival| [method, rival]).collect();
        let pairs = pairs::family(
            &self.trials,
            &self.references,
            wanted,
            super::Role::Declared,
        );
        let winners: Vec<Option<usize>> = pairs
            .iter()
            .map(|pair| pair.winner(Question::Here))
            .collect();
        Ruling {
            method,
            holds: rivals
                .iter()
                .all(|&rival| standing(method).compare(&standing(rival)).is_lt()),
            is_shown: Some(winners.iter().all(|&winner| winner == Some(method))),
            is_refuted: Some(winners.iter().flatten().any(|&winner| winner != method)),
        }
    }

    /// On how many instances no method of `field` is better than `method`.
    fn times_best(&self, method: usize, field: &[usize]) -> usize {
        let is_best = |&&instance: &&usize| {
            let standing = |method| {
                let error = self.figure(instance, method, |cell| cell.error(self.statistic()));
                self.standing(instance, method).with_error(error)
            };
            field
                .iter()
                .all(|&other| standing(method).compare(&standing(other)).is_le())
        };
        self.common.iter().filter(is_best).count()
    }
}
