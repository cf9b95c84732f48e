//! The tables of time, which differ from run to run.

use crate::analysis::Analysis;
use crate::analysis::anytime::TARGETS;
use crate::analysis::describe::{mean, quantile, sorted};
use crate::model::Unit;
use crate::render::table::{Cell, Table};

fn timed_cells(analysis: &Analysis) -> impl Iterator<Item = (Unit<'_>, usize)> {
    let timed = analysis.timed(&analysis.ranked);
    analysis
        .experiment()
        .unit_cells()
        .filter(move |(_, method)| timed.contains(method))
}

pub fn times(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("mean_seconds", "Mean"),
        ("median_seconds", "Median"),
        ("longest_seconds", "Longest"),
        ("total_seconds", "Total"),
    ];
    let row = |(unit, method): (Unit, usize)| {
        let trials = analysis
            .cells_of(unit, method)
            .flat_map(|cell| cell.solved.values());
        let times = sorted(trials.map(|trial| trial.elapsed.as_secs_f64()));
        let figures = [
            mean(times.iter().copied()),
            quantile(&times, 0.5),
            quantile(&times, 1.0),
        ]
        .map(Cell::significant);
        let names = [unit.name(analysis.experiment()), analysis.label(method)].map(Cell::text);
        let cells = names
            .into_iter()
            .chain(figures)
            .chain([Cell::fixed(times.iter().sum(), 6)]);
        (!times.is_empty()).then(|| cells.collect())
    };
    Table::new("timed/times", "Seconds per trial", &columns)
        .with_rows(timed_cells(analysis).filter_map(row))
        .with_note(
            "Wall-clock time of the solved trials on one thread, with the method's \
             set-up. For a command, it is the whole process.",
        )
}

pub fn running_times(analysis: &Analysis) -> Table {
    let names = TARGETS.map(|target| {
        [
            (format!("ert_{target}_pct"), format!("To {target}%")),
            (format!("successes_{target}_pct"), "n".to_owned()),
        ]
    });
    let mut columns = vec![("instance", "Instance"), ("method", "Method")];
    columns.extend(
        names
            .as_flattened()
            .iter()
            .map(|(key, heading)| (key.as_str(), heading.as_str())),
    );
    let row = |(unit, method): (Unit, usize)| {
        let times = TARGETS.map(|target| analysis.running_time(unit, method, target));
        let figures = times.iter().flat_map(|time| {
            [
                Cell::significant(time.expected_seconds),
                Cell::number(time.successes),
            ]
        });
        let names = [unit.name(analysis.experiment()), analysis.label(method)].map(Cell::text);
        analysis
            .cells_of(unit, method)
            .any(|cell| cell.ended() > 0)
            .then(|| names.into_iter().chain(figures).collect())
    };
    Table::new(
        "timed/expected-running-time",
        "Expected seconds to reach an error",
        &columns,
    )
    .with_rows(timed_cells(analysis).filter_map(row))
    .with_note(
        "The time that all trials spent until they reached the error or ended, divided by the n \
         that reached it. A failed trial is charged its time limit, or the longest solved trial \
         if that is more. It is empty if none reached it.",
    )
}
