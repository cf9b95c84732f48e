//! What the methods spent.

use std::collections::{BTreeMap, BTreeSet};

use super::phrases::{labels, mean_count, names};
use super::{Material, setup};
use crate::analysis::Analysis;
use crate::analysis::anytime::{Anytime, seconds, timed};
use crate::analysis::describe::sorted;
use crate::analysis::effort::Effort;
use crate::model::{MethodId, Unit};
use crate::render::export::Csv;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};

/// With more methods than this, a sentence tells of those with one budget together.
const MOST_TOLD: usize = 6;

pub(super) fn section(&Material { analysis, .. }: &Material) -> Section {
    let mut section = Section::new("Effort");
    let mut outside = analysis.ranking.methods.clone();
    outside.retain(|&method| counted_by(analysis, method) == "self-reported");
    if !outside.is_empty() {
        section.findings.push(format!(
            "The evaluations of {} are self-reported: tourbench knows only of the candidates that \
             a method counts.",
            labels(analysis, &outside)
        ));
    }
    let stated = stated_times(analysis);
    for row in &stated.rows {
        let [label, seconds] = [&row[0].text, &row[1].text];
        section.findings.push(format!(
            "The tours of {label} took {seconds} s in all. That is self-reported: tourbench did \
             not measure it, and the machine may be another."
        ));
    }
    section.table(stated);
    section.table(evaluations(analysis));
    section.table(mean_times(analysis));
    section.table(times(analysis));
    section
}

fn counted_by(analysis: &Analysis, method: MethodId) -> &'static str {
    match analysis.experiment.methods[method].is_ours() {
        _ if analysis.efforts[method].evaluations.is_nan() => "",
        true => "tourbench",
        false => "self-reported",
    }
}

fn evaluations(analysis: &Analysis) -> Table {
    let columns = [
        ("method", "Method"),
        ("mean_evaluations", "Evaluations"),
        ("counted_by", "Counted by"),
        ("stop", "Stops at"),
    ];
    let row = |&method: &MethodId| {
        let (spent, by) = (
            analysis.efforts[method].evaluations,
            counted_by(analysis, method),
        );
        let stop = setup::stops_at(&analysis.experiment.methods[method]);
        (!by.is_empty()).then(|| {
            row![
                analysis.label(method),
                mean_count(spent),
                by,
                Cell::text(stop)
            ]
        })
    };
    Table::new("tables/evaluations", "Evaluations per trial", &columns)
        .with_rows(analysis.ranking.methods.iter().filter_map(row))
        .with_note(
            "The mean over the solved trials. An evaluation is one candidate that is priced, as a \
             whole tour or by its change. Methods that do not count them are left out.",
        )
}

fn stated_times(analysis: &Analysis) -> Table {
    let columns = [
        ("method", "Method"),
        ("self_reported_total_seconds", "Seconds in all"),
    ];
    let methods = analysis.experiment.methods.iter();
    let rows = methods.filter_map(|method| {
        let total = seconds(method.source.stated_time()?);
        Some(row![method.label.as_str(), Cell::number(total)])
    });
    Table::new(
        "tables/self-reported-times",
        "Self-reported times of imported tours",
        &columns,
    )
    .with_rows(rows)
    .with_note("As the spec states them. No test or chart uses them.")
}

fn mean_times(analysis: &Analysis) -> Table {
    let columns = [
        ("method", "Method"),
        ("mean_seconds", "Wall clock"),
        ("mean_cpu_seconds", "Processor"),
    ];
    let row = |method: MethodId| {
        let effort = &analysis.efforts[method];
        row![
            analysis.label(method),
            [effort.seconds, effort.cpu_seconds].map(Cell::significant)
        ]
    };
    let methods = timed(analysis, &analysis.ranking.methods);
    Table::new("timed/effort", "Mean seconds per trial", &columns)
        .with_rows(methods.into_iter().map(row))
}

fn times(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("mean_seconds", "Mean"),
        ("median_seconds", "Median"),
        ("longest_seconds", "Longest"),
        ("total_seconds", "Total"),
        ("mean_cpu_seconds", "Processor"),
        ("cores", "Cores"),
    ];
    let timed = timed(analysis, &analysis.ranking.methods);
    let row = |(unit, method): (Unit, MethodId)| {
        let times = Anytime::new(analysis, unit.instances(), method).times()?;
        let effort = Effort::new(analysis.trials, unit.instances(), method);
        Some(row![
            names(analysis, unit, method),
            [times.mean, times.median, times.longest].map(Cell::significant),
            Cell::fixed(times.total, 6).read_as(Cell::significant(times.total).text),
            Cell::significant(effort.cpu_seconds),
            Cell::fixed(effort.cores(), 2)
        ])
    };
    let cells = analysis.experiment.unit_cells();
    Table::new("timed/times", "Seconds per trial", &columns)
        .with_rows(
            cells
                .filter(|(_, method)| timed.contains(method))
                .filter_map(row),
        )
        .with_note(
            "Wall-clock time of the solved trials, with the method's set-up. For a command, it is \
             the whole process. Processor is the mean processor time, of all a program's threads \
             and processes. Cores is that divided by the mean wall-clock time.",
        )
}

/// The rows of `trials.csv`, with what depends on the clock.
pub(super) fn trials_csv(analysis: &Analysis) -> Vec<u8> {
    let (experiment, trials) = (analysis.experiment, analysis.trials);
    let header = [
        "instance",
        "method",
        "trial",
        "seconds",
        "cpu_seconds",
        "waited_seconds",
    ];
    let mut csv = Csv::new(header);
    for (job, solution) in trials.ended() {
        let solution = solution.filter(|_| !experiment.methods[job.method].is_imported());
        let usage = solution.and_then(|solution| solution.usage);
        csv.text(&experiment.instances[job.instance].name);
        csv.text(analysis.label(job.method));
        csv.number(Some(job.trial));
        csv.seconds(solution.map(|solution| solution.elapsed));
        csv.seconds(usage.map(|usage| usage.cpu));
        csv.seconds(usage.map(|usage| usage.waited));
        csv.end_row();
    }
    csv.finish()
}

/// A sentence on what `methods` spent. It has no times if their report is to have the same bytes on
/// every run.
pub(super) fn spent(analysis: &Analysis, methods: &BTreeSet<MethodId>) -> String {
    let entries = &analysis.experiment.methods;
    let has_times = !methods
        .iter()
        .all(|&method| entries[method].is_repeatable());
    let mut groups: BTreeMap<_, Vec<MethodId>> = BTreeMap::new();
    for &method in methods {
        let alone = (methods.len() <= MOST_TOLD).then_some(method);
        let effort = &analysis.efforts[method];
        let magnitude = libm::log10(effort.evaluations.max(1.0)) as u32;
        let key = (alone, effort.evaluations.is_nan(), magnitude, effort.budget);
        groups.entry(key).or_default().push(method);
    }
    let mut parts = Vec::new();
    for ((.., budget), group) in groups.iter().take(MOST_TOLD) {
        let efforts = group.iter().map(|&method| &analysis.efforts[method]);
        let evaluations = range(efforts.clone().map(|effort| effort.evaluations));
        let times =
            range(efforts.map(|effort| effort.seconds)).filter(|_| has_times && budget.is_some());
        let spent = match (evaluations, times) {
            (Some(evaluations), Some(times)) => format!("{evaluations} evaluations in {times} s"),
            (Some(evaluations), None) => format!("{evaluations} evaluations"),
            (None, Some(times)) => format!("{times} s"),
            (None, None) => "not counted".to_owned(),
        };
        let rule = setup::budget(*budget, group.len());
        parts.push(format!(
            "{spent} for {} (at {rule})",
            labels(analysis, group)
        ));
    }
    if groups.len() > MOST_TOLD {
        parts.push(format!("and {} more", groups.len() - MOST_TOLD));
    }
    let rest = if has_times {
        ""
    } else {
        " An evaluation may be one move or a whole tour, so more of them can take less time: see \
         timed/effort.csv."
    };
    format!("Per trial: {}.{rest}", parts.join("; "))
}

/// The least and the greatest of some values, if all are known.
fn range(values: impl Iterator<Item = f64>) -> Option<String> {
    let values = sorted(values);
    let rounded = |value: f64| match value {
        1e6.. => format!("{} million", Cell::significant(value / 1e6).text),
        _ if value.fract() == 0.0 => value.to_string(),
        _ => Cell::significant(value).text,
    };
    let mut ends = Vec::from([*values.first()?, *values.last()?].map(rounded));
    ends.dedup();
    values
        .iter()
        .all(|value| value.is_finite())
        .then(|| ends.join(" to "))
}
