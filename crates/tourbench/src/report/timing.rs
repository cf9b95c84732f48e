//! How the methods fare as their trials go on. What rests on the clock differs from run to run.

use rayon::prelude::*;

use super::phrases::names;
use super::{Material, TIMED};
use crate::analysis::Analysis;
use crate::analysis::anytime::{Anytime, Clock, TARGETS, moments, timed};
use crate::analysis::units::Counts;
use crate::files::safe_name;
use crate::model::{MethodId, Unit};
use crate::render::charts::{self, Chart, MOST_SERIES, Point, Scale, Scene, Series};
use crate::render::list;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};

pub(super) fn section(material: &Material) -> Section {
    let (analysis, ranking) = (material.analysis, &material.analysis.ranking);
    let mut section = Section::new("Over time");
    let mut methods = ranking.best_first(&timed(analysis, &ranking.methods));
    if methods.is_empty() {
        return section;
    }
    section.introduction =
        "An iteration costs different amounts in different methods, so only time compares \
         them fairly. Times depend on the machine and its load. A trial that has ended \
         keeps its result."
            .to_owned();
    if methods.len() > MOST_SERIES {
        methods.truncate(MOST_SERIES);
        section.introduction += &format!(" The charts show the {MOST_SERIES} best methods.");
    }
    if !ranking.common.is_empty() && analysis.trials.solved() > 0 {
        let targets = list(TARGETS.map(|target| format!("{target}%")));
        let caption =
            format!("The targets are errors of {targets}. Higher and further left is better.");
        section.chart(&format!("{TIMED}ecdf"), &caption, ecdf(material, &methods));
    }
    let title = "Convergence by time: the median error, with a band between the quartiles";
    section.gallery(title, convergence(material, &methods, Clock::Time));
    let title = "Convergence by iteration";
    section.gallery(title, convergence(material, &methods, Clock::Iterations));

    section.table(running_times(analysis));
    section
}

fn ecdf(material: &Material, methods: &[MethodId]) -> Scene {
    let (analysis, common) = (material.analysis, &material.analysis.ranking.common);
    let moments = moments(analysis, common);
    let series = |&method: &MethodId| {
        let shares = Anytime::new(analysis, common.clone(), method).ecdf(&moments);
        let point = |(&moment, share): (&u64, f64)| Point::new(moment as f64, 100.0 * share);
        Series::new(material.look(method), moments.iter().zip(shares).map(point))
    };
    charts::ecdf(&Vec::from_iter(methods.iter().map(series)))
}

/// A chart for each instance or set on which one of `methods` has something to show.
fn convergence(material: &Material, methods: &[MethodId], clock: Clock) -> Vec<Chart> {
    let analysis = material.analysis;
    let (folder, scale, x_label) = match clock {
        Clock::Time => (TIMED, Scale::Microseconds, "Wall-clock time"),
        Clock::Iterations => ("charts/", Scale::Count, "Iterations"),
    };
    let chart = |unit: Unit| {
        let times = moments(analysis, &Vec::from_iter(unit.instances()));
        let mut series = Vec::new();
        for &method in methods {
            let curve = Anytime::new(analysis, unit.instances(), method).convergence(clock, &times);
            let points = curve
                .iter()
                .map(|(x, y)| Point::new(*x as f64, y.value).within(y.range));
            series.push(Series::new(material.look(method), points));
        }
        series.retain(|series| !series.points.is_empty());
        let name = unit.name(analysis.experiment);
        let path = format!("{folder}convergence/{}", safe_name(name));
        let scene = || charts::convergence(name, &series, scale, x_label);
        (!series.is_empty()).then(|| Chart::new(path, name, scene()))
    };
    let units = Vec::from_iter(analysis.experiment.units());
    units.into_par_iter().filter_map(chart).collect()
}

fn timed_cells<'a>(analysis: &Analysis<'a>) -> impl Iterator<Item = (Unit<'a>, MethodId)> {
    let timed = timed(analysis, &analysis.ranking.methods);
    let cells = analysis.experiment.unit_cells();
    cells.filter(move |(_, method)| timed.contains(method))
}

fn running_times(analysis: &Analysis) -> Table {
    let columns = [("instance", "Instance"), ("method", "Method")];
    let title = "Expected seconds to reach an error";
    let mut table = Table::new("timed/expected-running-time", title, &columns);
    for target in TARGETS {
        table.add_column(&format!("ert_{target}_pct"), &format!("To {target}%"));
        table.add_column(&format!("successes_{target}_pct"), "n");
    }
    let row = |(unit, method): (Unit, MethodId)| {
        let trials = Anytime::new(analysis, unit.instances(), method);
        let times = TARGETS.map(|target| trials.running_time(target));
        let figures = times.map(|it| row![Cell::significant(it.expected_seconds), it.successes]);
        let counts = Counts::new(analysis.trials, unit.instances(), method);
        (counts.solved + counts.failed > 0).then(|| row![names(analysis, unit, method), figures])
    };
    table.with_rows(timed_cells(analysis).filter_map(row))
    .with_note(
        "The time that all trials spent until they reached the error or ended, divided by the n \
         that reached it. A failed trial is charged its time limit, or the longest solved trial \
         if that is more. It is empty if none reached it.",
    )
}
