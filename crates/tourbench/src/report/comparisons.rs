//! The tables that say whether methods differ.

use super::table::{Cell, Table};
use crate::analysis::{Analysis, Comparison, Pair, Summary, Unit};

pub const TEST_COLUMNS: [(&str, &str); 7] = [
    ("difference_pct", "Difference"),
    ("wins", "Wins"),
    ("ties", "Ties"),
    ("losses", "Losses"),
    ("p", "p"),
    ("p_holm", "Holm p"),
    ("effect", "Effect"),
];

pub fn test_cells(comparison: &Comparison) -> [Cell; 7] {
    let test = comparison.test;
    [
        Cell::percent(comparison.difference),
        Cell::number(test.wins),
        Cell::number(test.ties),
        Cell::number(test.losses),
        Cell::significant(test.p),
        Cell::significant(comparison.adjusted).bold_if(comparison.winner().is_some()),
        Cell::fixed(test.effect, 2),
    ]
}

/// What one observation of the overall tests is.
pub fn unit_note(analysis: &Analysis) -> &'static str {
    match analysis.unit {
        Unit::Instance => "Each instance's mean error is one observation.",
        Unit::Trial => {
            "The instances are too few to test across, so each paired trial is one observation, and the result holds for these instances only."
        }
    }
}

fn row(
    analysis: &Analysis,
    pair: &Pair,
    instance: Option<usize>,
    comparison: &Comparison,
) -> Vec<Cell> {
    let labels = pair.methods.map(|method| analysis.label(method));
    let verdict = comparison
        .winner()
        .map_or("no detectable difference".to_owned(), |side| {
            format!("{} is better", labels[side])
        });
    let names = labels
        .into_iter()
        .chain(instance.map(|instance| analysis.name(instance)))
        .map(Cell::text);
    names
        .chain(test_cells(comparison))
        .chain([Cell::text(verdict)])
        .collect()
}

fn columns<'a>(names: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    [
        &[("first", "First"), ("second", "Second")],
        names,
        &TEST_COLUMNS,
        &[("verdict", "Verdict")],
    ]
    .concat()
}

pub fn pairs(analysis: &Analysis) -> Table {
    let rows = analysis
        .pairs
        .iter()
        .map(|pair| row(analysis, pair, None, &pair.overall));
    Table::new("tables/pairs", "Pairs of methods", &columns(&[])).with_rows(rows).with_note(format!(
        "Paired Wilcoxon signed-rank tests, with Holm's correction over the rows. {} The difference is the first \
         method's error minus the second's, in points. Wins are the first method's. The effect is the rank-biserial \
         correlation, from -1 (it always loses) to 1 (it always wins).",
        unit_note(analysis)
    ))
}

pub fn pairs_by_instance(analysis: &Analysis) -> Table {
    let rows = analysis.pairs.iter().flat_map(|pair| {
        pair.instances
            .iter()
            .map(move |(instance, comparison)| row(analysis, pair, Some(*instance), comparison))
    });
    Table::new("tables/pairs-by-instance", "Pairs of methods on each instance", &columns(&[("instance", "Instance")]))
        .with_rows(rows)
        .with_note("Each trial is paired with the other method's trial of the same seed. Holm's correction is over the instances of one pair.")
}

/// Two methods side by side. The last row adds up the paired trials.
pub fn head_to_head(analysis: &Analysis, pair: &Pair) -> Table {
    let [first, second] = pair.methods.map(|method| analysis.label(method));
    let headings = [
        format!("{first} best"),
        format!("{second} best"),
        format!("{first} mean"),
        format!("{second} mean"),
    ];
    let keys = [
        "first_best_pct",
        "second_best_pct",
        "first_mean_pct",
        "second_mean_pct",
    ];
    let mut columns = vec![("instance", "Instance")];
    columns.extend(keys.into_iter().zip(headings.iter().map(String::as_str)));
    columns.extend([1, 2, 3, 5].map(|index| TEST_COLUMNS[index]));

    let picks: [fn(&Summary) -> f64; 2] = [|cell| cell.best_error, |cell| cell.mean];
    let errors = |figure: &dyn Fn(usize, fn(&Summary) -> f64) -> f64| {
        let sides = picks.into_iter().flat_map(|pick| {
            let [a, b] = pair.methods.map(|method| figure(method, pick));
            [
                Cell::percent(a).bold_if(a < b),
                Cell::percent(b).bold_if(b < a),
            ]
        });
        sides.collect::<Vec<_>>()
    };
    let rows = pair.instances.iter().map(|&(instance, comparison)| {
        let [_, wins, ties, losses, _, adjusted, _] = test_cells(&comparison);
        let errors = errors(&|method, pick| analysis.figure(instance, method, pick));
        [
            vec![Cell::text(analysis.name(instance))],
            errors,
            vec![wins, ties, losses, adjusted],
        ]
        .concat()
    });
    let total = |pick: fn(&Comparison) -> usize| {
        Cell::number(
            pair.instances
                .iter()
                .map(|entry| pick(&entry.1))
                .sum::<usize>(),
        )
    };
    let totals = vec![
        total(|c| c.test.wins),
        total(|c| c.test.ties),
        total(|c| c.test.losses),
        Cell::default(),
    ];
    let all = [
        vec![Cell::text("all")],
        errors(&|method, pick| analysis.overall(method, pick)),
        totals,
    ]
    .concat();
    let title = format!(
        "% error of {first} and {second}, with the wins, ties and losses of {first} over paired trials"
    );
    Table::new("tables/head-to-head", &title, &columns).with_rows(rows.chain([all]))
}
