//! What a report says of proofs and bounds.

use super::results::if_solved;
use super::section::{Section, Shown};
use super::sets;
use crate::analysis::Analysis;
use crate::analysis::sets::Estimate;
use crate::model::Unit;
use crate::render::table::{Cell, Table};

/// `main` says how the tables are shown.
pub(super) fn section(analysis: &Analysis, main: Shown) -> Section {
    let mut section = Section::new("Optima");
    section.add_table(optima(analysis), main);
    section.add_table(error_ranges(analysis), main);
    section
}

/// An instance's length, or the mean over a set's members if each has one.
fn length(analysis: &Analysis, unit: Unit, pick: fn(&Analysis, usize) -> Option<i64>) -> Cell {
    match unit {
        Unit::Instance(instance) => {
            let entry = &analysis.experiment().instances[instance];
            Cell::optional(pick(analysis, instance).map(|length| entry.format(length)))
        }
        Unit::Set(_) => {
            let mean = analysis.mean_length(unit, |member| pick(analysis, member));
            sets::length(mean, mean, 12.0)
        }
    }
}

/// With `prove`, the summary gains a last column.
pub(super) fn add_lower_bounds(analysis: &Analysis, summary: &mut Table) {
    if analysis.experiment().prove.is_some() {
        summary
            .columns
            .extend(Table::new("", "", &[("lower_bound", "Lower bound")]).columns);
        for (row, (unit, _)) in summary
            .rows
            .iter_mut()
            .zip(analysis.experiment().unit_cells())
        {
            row.push(length(analysis, unit, Analysis::lower_bound));
        }
    }
}

fn bounded_units(analysis: &Analysis) -> impl Iterator<Item = Unit<'_>> {
    let experiment = analysis.experiment();
    (experiment.units()).filter(|unit| {
        unit.instances()
            .any(|instance| experiment.needs_bounds(instance))
    })
}

/// Half of the 95% interval for the mean of a set's shortest lengths.
fn margin(analysis: &Analysis, unit: Unit) -> Cell {
    let shortest = |member| Some(analysis.real_length(member, analysis.shortest(member)?));
    match unit.instances().map(shortest).collect::<Option<Vec<f64>>>() {
        Some(lengths) if lengths.len() > 1 => {
            let Estimate { mean, interval } = Estimate::of(&lengths);
            Cell::significant(interval[1] - mean)
        }
        _ => Cell::default(),
    }
}

fn optima(analysis: &Analysis) -> Table {
    let has_sets = !analysis.experiment().sets.is_empty();
    let columns = [
        ("instance", "Instance"),
        ("instances", if has_sets { "Members" } else { "" }),
        ("proved", if has_sets { "Proved" } else { "" }),
        ("lower_bound", "At least"),
        ("upper_bound", "At most"),
        ("margin", if has_sets { "±" } else { "" }),
    ];
    let row = |unit: Unit| {
        let proved = unit
            .instances()
            .filter(|&instance| analysis.is_proved(instance));
        vec![
            Cell::text(unit.name(analysis.experiment())),
            Cell::number(unit.instances().len()),
            Cell::number(proved.count()),
            length(analysis, unit, Analysis::lower_bound),
            length(analysis, unit, Analysis::shortest),
            margin(analysis, unit),
        ]
    };
    Table::new("tables/optima", "The length of an optimal tour", &columns)
        .with_rows(bounded_units(analysis).map(row))
        .with_note(
            "Where the two lengths are equal, the optimum is proved. A set's are means \
             over its members, and ± is half of a 95% interval for the second over the \
             instances that they are drawn from.",
        )
}

fn error_ranges(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("least_mean_error_pct", "At least %"),
        ("most_mean_error_pct", "At most %"),
    ];
    let is_open =
        |instance| analysis.experiment().needs_bounds(instance) && !analysis.is_proved(instance);
    let mut rows = Vec::new();
    for unit in bounded_units(analysis).filter(|unit| unit.instances().any(is_open)) {
        for &method in &analysis.ranked {
            let [least, most] = analysis.error_range(unit, method);
            rows.push(vec![
                Cell::text(unit.name(analysis.experiment())),
                Cell::text(analysis.label(method)),
                // Rounding outwards keeps the true error within the range.
                Cell::percent((least * 1e4).floor() / 1e4),
                Cell::percent((most * 1e4).ceil() / 1e4),
            ]);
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
