//! What has changed between two folders, as tables.

use super::comparisons;
use super::phrases::verdict_cell;
use crate::analysis::change;
use crate::analysis::{Analysis, Pair};
use crate::render::table::{Cell, Table, heading_if, row};
use crate::render::words::{count, difference, list};

/// A row for each pair, which `labels` names by its old and its new label. A table by parts follows
/// if sets dominate.
pub fn tables(analysis: &Analysis, labels: &[[String; 2]], margin: Option<f64>) -> Vec<Table> {
    let columns = [
        ("method", "Method"),
        ("old", "Old %"),
        ("new", "New %"),
        ("change", "Change (95%)"),
        ("time", "Time"),
        ("verdict", "Verdict"),
        ("gate", heading_if(margin.is_some(), "Gate")),
    ];
    let row = |(pair, labels): (&Pair, _)| {
        let error = |side: usize| analysis.ranking.overall[pair.methods[side]].mean_error;
        let (points, time) = (pair.here.difference, change::time_change(analysis, pair));
        let passes = change::passes(analysis, pair, margin);
        row![
            Cell::text(name(labels)),
            [1, 0].map(|side| Cell::percent(error(side))),
            Cell::percent(points).read_as(difference(points, pair.here.interval)),
            Cell::fixed(time, 0).read_as(format!("{time:+.0}%")),
            verdict_cell(change::verdict(pair)),
            if passes { "passes" } else { "fails" }
        ]
    };
    let title = format!(
        "Mean error on {}, with {} each",
        count(analysis.experiment.instances.len(), "instance"),
        count(analysis.experiment.trials as usize, "trial")
    );
    let changes =
        Table::new("", &title, &columns).with_rows(analysis.pairs.iter().zip(labels).map(row));
    let tables = [changes, comparisons::pairs_by_part(analysis)].into_iter();
    tables
        .filter(|table| !table.rows.is_empty())
        .map(|table| table.for_readers())
        .collect()
}

fn name([old, new]: &[String; 2]) -> String {
    match old == new {
        true => new.clone(),
        false => format!("{old} -> {new}"),
    }
}

/// Whether the gate is passed, and why.
pub fn conclusion(analysis: &Analysis, labels: &[[String; 2]], margin: Option<f64>) -> String {
    let mut failing = Vec::from_iter(analysis.pairs.iter().zip(labels));
    failing.retain(|(pair, _)| !change::passes(analysis, pair, margin));
    let names = list(failing.iter().map(|(_, labels)| name(labels)));
    let is_same = |pair: &Pair| pair.here.test.wins + pair.here.test.losses == 0;
    match margin {
        _ if failing.is_empty() && analysis.pairs.iter().all(is_same) => {
            "Passed: no trial's length has changed.".to_owned()
        }
        None if failing.is_empty() => "Passed: no method is significantly worse. A smaller loss \
            may have gone unseen, which --margin rules out."
            .to_owned(),
        None => format!("FAILED: significantly worse: {names}."),
        Some(margin) if failing.is_empty() => {
            format!("Passed: a loss beyond the margin of {margin} is ruled out for every method.")
        }
        Some(margin) => {
            format!("FAILED: a loss beyond the margin of {margin} is not ruled out for {names}.")
        }
    }
}
