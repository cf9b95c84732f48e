//! What a report says of proofs and bounds.

use super::Material;
use super::phrases::{if_solved, length, names};
use crate::analysis::Analysis;
use crate::analysis::optima::{Optimum, error_range};
use crate::model::Unit;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, heading_if, row};

pub(super) fn section(&Material { analysis, main, .. }: &Material) -> Section {
    let optimum = |unit| (unit, Optimum::new(analysis.trials, unit));
    let mut bounded = Vec::from_iter(analysis.experiment.units().map(optimum));
    bounded.retain(|(_, optimum)| optimum.proved + optimum.open > 0);
    let mut section = Section::new("Optima");
    section.add_table(optima(analysis, &bounded), main);
    section.add_table(error_ranges(analysis, &bounded), main);
    section
}

fn optima(analysis: &Analysis, bounded: &[(Unit, Optimum)]) -> Table {
    let has_sets = !analysis.experiment.sets.is_empty();
    let columns = [
        ("instance", "Instance"),
        ("instances", heading_if(has_sets, "Members")),
        ("proved", heading_if(has_sets, "Proved")),
        ("lower_bound", "At least"),
        ("upper_bound", "At most"),
        ("margin", heading_if(has_sets, "±")),
    ];
    let row = |(unit, optimum): &(Unit, Optimum)| {
        row![
            unit.name(analysis.experiment),
            [unit.instances().len(), optimum.proved],
            [optimum.lower, optimum.upper].map(length),
            Cell::significant(optimum.margin)
        ]
    };
    Table::new("tables/optima", "The length of an optimal tour", &columns)
        .with_rows(bounded.iter().map(row))
        .with_note(
            "Where the two lengths are equal, the optimum is proved. A set's are means \
             over its members, and ± is half of a 95% interval for the second over the \
             instances that they are drawn from.",
        )
}

fn error_ranges(analysis: &Analysis, bounded: &[(Unit, Optimum)]) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("least_mean_error_pct", "At least %"),
        ("most_mean_error_pct", "At most %"),
    ];
    let mut rows = Vec::new();
    for &(unit, _) in bounded.iter().filter(|(_, optimum)| optimum.open > 0) {
        for &method in &analysis.ranking.methods {
            let range = error_range(&analysis.errors, unit, method).map(Cell::percent);
            rows.push(row![names(analysis, unit, method), range]);
        }
    }
    let title = format!(
        "The true mean error where no optimum is proved{}",
        if_solved(analysis)
    );
    Table::new("tables/error-range", &title, &columns)
        .with_rows(rows)
        .with_note(
            "The least is against the shortest tour known, and the most against the lower \
             bound. The range is certain for these trials, and says nothing of other \
             seeds.",
        )
}
