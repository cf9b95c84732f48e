//! Whether luck alone could explain a published row as a whole. Differences that are each within
//! luck are not, if they all go the same way.

use std::collections::BTreeSet;

use super::describe::{mean, sorted};
use super::published::{BesideRow, Luck, sample};
use super::wilcoxon::Wilcoxon;
use super::{ALPHA, Analysis};
use crate::model::Published;
use crate::spec::{Quantity, Statistic};

/// With fewer cells, Wilcoxon's test detects nothing.
pub const FEWEST_CELLS: usize = 6;

pub struct WholeRow {
    /// Its wins are the cells in which ours is lower.
    pub test: Wilcoxon,
    pub luck: Luck,
}

impl WholeRow {
    /// Each of our figures is from only as many trials as theirs. If their method is ours, either
    /// is then as likely to be the lower, however skewed the errors are.
    pub fn new(analysis: &Analysis, table: &Published, row: &BesideRow) -> Self {
        let (experiment, theirs) = (analysis.experiment, table.trials as usize);
        let firsts = experiment.units().map(|unit| unit.range().start);
        let distinct = BTreeSet::from_iter(experiment.distinct(firsts));
        let mut has_fewer = theirs > 1 && experiment.methods[row.method].is_imported();
        let mut differences = Vec::new();
        for (unit, cell) in experiment.units().zip(&row.cells) {
            let is_evidence = cell.is_comparable && distinct.contains(&unit.range().start);
            let Some(figure) = cell.published.filter(|_| is_evidence) else {
                continue;
            };
            let ours = mean(unit.instances().map(|instance| {
                let trials =
                    Vec::from_iter(sample(analysis, table, instance, row.method).take(theirs));
                has_fewer |= trials.len() < theirs;
                match table.statistic {
                    Statistic::Best => sorted(trials)[0],
                    Statistic::Mean => mean(trials),
                }
            }));
            let difference = ours - figure.value();
            differences.push(match table.unit {
                // Their figure may have been rounded or cut from ours.
                _ if difference.abs() < 0.999 * figure.resolution() => 0.0,
                Quantity::ErrorPct => difference,
                Quantity::Length => difference / figure.value(),
            });
        }
        let test = Wilcoxon::test(&differences);
        // Fewer trials give a higher best, and more often than not a lower mean.
        let may_be_from_fewer = (test.effect < 0.0) == (table.statistic == Statistic::Best);
        let luck = match test.p {
            _ if differences.len() < FEWEST_CELLS => Luck::Unclear,
            ALPHA.. => Luck::Could,
            _ if has_fewer && may_be_from_fewer => Luck::Unclear,
            _ => Luck::CouldNot,
        };
        Self { test, luck }
    }
}
