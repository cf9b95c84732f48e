//! Methods that differ only in swept parameters.

use super::Analysis;
use super::describe::mean;
use super::published::{Beside, BesideRow};
use super::ranking::Standing;
use crate::model::{Choice, Experiment, Highlight, MethodId, SweepPoint};
use crate::spec::{Quantity, Statistic};

/// The values that a sweep gave to a method.
pub fn choices(experiment: &Experiment, method: MethodId) -> &[Choice] {
    let point = experiment.methods[method].sweep.as_ref();
    point.map_or(&[], |point| &point.choices)
}

/// The names under which the spec picks a method out.
pub fn highlights(experiment: &Experiment, method: MethodId) -> Vec<&str> {
    let picks = |named: &&Highlight| named.labels.contains(&experiment.methods[method].label);
    let named = experiment.highlights.iter().filter(picks);
    named.map(|named| named.name.as_str()).collect()
}

/// What sweeps and claims go by: the statistic of the published table, or else the mean.
pub fn statistic(experiment: &Experiment) -> Statistic {
    let table = experiment.published.as_ref();
    table.map_or(Statistic::Mean, |table| table.statistic)
}

/// A method's overall standing by that statistic.
pub fn score(analysis: &Analysis, method: MethodId) -> Standing {
    analysis.ranking.overall[method].standing(statistic(analysis.experiment))
}

/// The mean `error` of a method's published row, if that has a cell for every instance.
pub(super) fn published_score(
    analysis: &Analysis,
    method: MethodId,
    error: fn(&Beside, Quantity) -> f64,
) -> Option<f64> {
    let experiment = analysis.experiment;
    let table = experiment.published.as_ref()?;
    let label = &experiment.methods[method].label;
    let row = table.rows.iter().find(|row| row.labels.contains(label))?;
    let cells = BesideRow::new(analysis, table, row, method).cells;
    let mut errors = Vec::new();
    for (unit, cell) in experiment.units().zip(&cells) {
        errors.extend(unit.instances().map(|_| error(cell, table.unit)));
    }
    let is_whole = analysis.ranking.common.len() == experiment.instances.len();
    Some(mean(errors)).filter(|score| score.is_finite() && is_whole)
}

pub struct Sweep<'a> {
    pub name: &'a str,
    /// The best [`score`] first.
    pub methods: Vec<MethodId>,
    /// All that they make, with those of one parameter together.
    pub choices: Vec<&'a Choice>,
    /// The error that the published row has in place of a score.
    pub published: Option<f64>,
}

impl<'a> Sweep<'a> {
    /// Each sweep that has more than one point.
    pub fn all(analysis: &Analysis<'a>) -> Vec<Self> {
        let mut groups: Vec<(&str, Vec<MethodId>)> = Vec::new();
        for &method in &analysis.ranking.methods {
            let Some(SweepPoint { name, .. }) = &analysis.experiment.methods[method].sweep else {
                continue;
            };
            match groups.iter_mut().find(|(other, _)| *other == name) {
                Some((_, methods)) => methods.push(method),
                None => groups.push((name, vec![method])),
            }
        }
        groups.retain(|(_, methods)| methods.len() > 1);
        let sweep = |(name, methods)| Self::new(analysis, name, methods);
        groups.into_iter().map(sweep).collect()
    }

    fn new(analysis: &Analysis<'a>, name: &'a str, mut methods: Vec<MethodId>) -> Self {
        let mut all: Vec<&Choice> = Vec::new();
        for &method in &methods {
            for choice in choices(analysis.experiment, method) {
                if !all.contains(&choice) {
                    let last_of_key = all.iter().rposition(|other| other.key == choice.key);
                    all.insert(last_of_key.map_or(all.len(), |last| last + 1), choice);
                }
            }
        }
        let published = published_score(analysis, methods[0], |cell, _| cell.their_error);
        methods.sort_by(|&a, &b| score(analysis, a).compare(&score(analysis, b)));
        Self {
            name,
            methods,
            choices: all,
            published,
        }
    }
}
