//! A paper's table that comes from our own method, or from a better one.

use std::collections::BTreeMap;

use tourbench_core::Rng;

use super::{assert_at_most, experiment, exponential, percent, run, state};
use crate::analysis::Analysis;
use crate::analysis::describe::{mean, sorted};
use crate::analysis::published::{BesideRow, Luck};
use crate::analysis::whole_row::WholeRow;
use crate::model::{Published, PublishedRow, Word};
use crate::published::Figure;
use crate::spec::{Quantity, Statistic};

const EXPERIMENTS: u64 = 1000;

/// The percentages of cells and of rows that are beyond luck, on 14 instances. Their errors are
/// `share` of ours.
fn beyond_luck(statistic: Statistic, [ours, theirs]: [u32; 2], share: f64) -> [f64; 2] {
    let experiment = experiment(14, 1, ours);
    let (mut cells, mut rows) = (Vec::new(), Vec::new());
    for seed in 0..EXPERIMENTS {
        let mut rng = Rng::new(seed);
        let mut error = |instance: usize| (1 + instance) as f64 * (0.2 + exponential(&mut rng));
        let mut figures = BTreeMap::new();
        for instance in 0..14 {
            let errors = sorted((0..theirs).map(|_| share * error(instance)));
            let value = match statistic {
                Statistic::Best => errors[0],
                Statistic::Mean => mean(errors),
            };
            let digits = (value * 1e4).round() as i64;
            figures.insert(
                format!("i{instance}"),
                Figure {
                    digits,
                    decimals: 4,
                    unprinted: 0,
                },
            );
        }
        let table = Published {
            citation: String::new(),
            statistic,
            unit: Quantity::ErrorPct,
            trials: theirs,
            rows: vec![PublishedRow {
                name: String::new(),
                labels: vec!["m0".to_owned()],
                figures,
            }],
        };
        let trials = run(&experiment, |job| Some(error(job.instance)));
        let analysis = Analysis::new(&trials);
        let row = &BesideRow::all(&analysis, &table)[0];
        cells.extend(row.cells.iter().map(|cell| cell.luck == Luck::CouldNot));
        rows.push(WholeRow::new(&analysis, &table, row).luck == Luck::CouldNot);
    }
    let rates = [cells, rows].map(percent);
    let whose = if share == 1.0 {
        "the same method"
    } else {
        "half our error"
    };
    state(
        &format!(
            "{whose}: their {} of {theirs}, and {ours} trials of ours",
            statistic.word()
        ),
        &rates,
    );
    rates
}

#[test]
fn luck_explains_a_row_of_our_own_method() {
    for (statistic, most_cells) in [(Statistic::Best, 5.0), (Statistic::Mean, 10.0)] {
        for trials in [[10, 10], [30, 10], [10, 30]] {
            let [cells, rows] = beyond_luck(statistic, trials, 1.0);
            assert_at_most(cells, most_cells, EXPERIMENTS);
            assert_at_most(rows, 5.0, EXPERIMENTS);
        }
    }
}

#[test]
fn twice_the_published_error_is_beyond_luck_as_a_row() {
    for statistic in [Statistic::Best, Statistic::Mean] {
        let [cells, rows] = beyond_luck(statistic, [10, 10], 0.5);
        assert!(cells < 30.0 && rows > 95.0, "{cells} {rows}");
    }
}
