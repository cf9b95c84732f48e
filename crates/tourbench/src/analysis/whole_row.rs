//! Whether luck alone could explain a published row as a whole. Differences that are each within
//! luck are not, if they all go the same way.
//!
//! The test is Wilcoxon's signed-rank test over the cells, and a figure of ours within their last
//! digit is a tie. If we have fewer trials than they had, a higher best or a lower mean of ours is
//! unclear.

use std::collections::BTreeSet;

use statrs::distribution::{Binomial, DiscreteCDF};

use super::describe::{mean, sorted};
use super::draws::varies;
use super::published::{BesideRow, Luck, LuckTally, sample};
use super::wilcoxon::Wilcoxon;
use super::{ALPHA, Analysis};
use crate::model::Published;
use crate::spec::{Quantity, Statistic};

/// With fewer cells, Wilcoxon's test detects nothing.
pub const FEWEST_CELLS: usize = 6;

/// How much of a published table our results bear out.
#[derive(Debug, PartialEq)]
pub enum Reproduced {
    Whole,
    InPart,
    Not,
    Unclear,
}

impl Reproduced {
    /// From its cells, and each of its `rows` as a whole. A large table has strays by chance, so it
    /// differs only if there are significantly more than that.
    pub fn new(cells: &LuckTally, rows: &[WholeRow]) -> Self {
        // The range of a cell holds their figure nine times in ten, or more.
        let strays = Binomial::new(0.1, cells.cells as u64).expect("0.1 is a probability");
        let fewer = (cells.could_not as u64).checked_sub(1);
        let is_beyond =
            |row: &WholeRow| row.luck == Luck::CouldNot && row.test.p * (rows.len() as f64) < ALPHA;
        let differs =
            fewer.is_some_and(|fewer| strays.sf(fewer) < ALPHA) || rows.iter().any(is_beyond);
        let within = rows.iter().filter(|row| row.luck == Luck::Could).count();
        let agrees = 2 * cells.could > cells.cells;
        match differs {
            true if agrees => Self::InPart,
            true if 2 * cells.could_not >= cells.cells => Self::Not,
            false if agrees && within == rows.len() => Self::Whole,
            _ => Self::Unclear,
        }
    }
}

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
        let is_imported = experiment.methods[row.method].is_imported();
        let mut has_fewer = theirs > 1 && is_imported && !varies(analysis.trials, row.method);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_reproduced_only_if_its_cells_and_all_its_rows_are() {
        // Each row is given by its number of cells, all of which ours is lower in.
        let judge = |could, could_not, rows: [(Luck, usize); 2]| {
            let cells = LuckTally {
                cells: 20,
                could,
                could_not,
                ..LuckTally::default()
            };
            let row = |(luck, cells)| WholeRow {
                luck,
                test: Wilcoxon::test(&vec![-1.0; cells]),
            };
            Reproduced::new(&cells, &rows.map(row))
        };
        let [fine, unclear] = [(Luck::Could, 1), (Luck::Unclear, 1)];
        let [barely_off, off] = [(Luck::CouldNot, 6), (Luck::CouldNot, 10)];
        assert_eq!(judge(16, 4, [fine; 2]), Reproduced::Whole);
        assert_eq!(judge(15, 5, [fine; 2]), Reproduced::InPart);
        assert_eq!(judge(20, 0, [fine, off]), Reproduced::InPart);
        assert_eq!(judge(5, 15, [off; 2]), Reproduced::Not);
        assert_eq!(judge(20, 0, [fine, barely_off]), Reproduced::Unclear);
        assert_eq!(judge(20, 0, [fine, unclear]), Reproduced::Unclear);
        assert_eq!(judge(2, 0, [fine; 2]), Reproduced::Unclear);
    }
}
