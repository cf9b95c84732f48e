//! How the methods fare as their trials go on. What rests on the clock differs from run to run.

use rayon::prelude::*;

use super::Material;
use super::phrases::{mean_count, names};
use crate::analysis::Analysis;
use crate::analysis::anytime::{Anytime, Clock, TARGETS, limits, moments, shown_by};
use crate::analysis::units::Counts;
use crate::files::safe_name;
use crate::model::{MethodId, Unit};
use crate::render::charts::{self, Chart, Point, Scale, Scene, Series};
use crate::render::list;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};

/// The words and the files of one way to measure progress.
struct Measure {
    clock: Clock,
    scale: Scale,
    axis: &'static str,
    limit: &'static str,
    gallery: &'static str,
    convergence: &'static str,
}

const TIME: Measure = Measure {
    clock: Clock::Time,
    scale: Scale::Microseconds,
    axis: "Wall-clock time",
    limit: "time limit",
    gallery: "Convergence by time: the median error, with a band between the quartiles",
    convergence: "timed/convergence",
};
const EVALUATIONS: Measure = Measure {
    clock: Clock::Evaluations,
    scale: Scale::Count,
    axis: "Evaluations",
    limit: "limit of evaluations",
    gallery: "Convergence by evaluations",
    convergence: "charts/convergence-by-evaluations",
};
const ITERATIONS: Measure = Measure {
    clock: Clock::Iterations,
    scale: Scale::Count,
    axis: "Iterations",
    limit: "limit of iterations",
    gallery: "Convergence by iteration",
    convergence: "charts/convergence",
};

pub(super) fn section(material: &Material) -> Section {
    let (analysis, ranking) = (material.analysis, &material.analysis.ranking);
    let mut section = Section::new("Over time");
    let all = |measure: &Measure| shown_by(measure.clock, analysis, &ranking.methods);
    let best = |measure: &Measure| {
        Vec::from_iter(
            ranking
                .best_first(&all(measure))
                .into_iter()
                .take(material.medium.most_series()),
        )
    };
    if all(&TIME).is_empty() {
        return section;
    }
    section.introduction = "Time and evaluations compare methods, but iterations do not. Times \
                            depend on the machine and its load. A trial that has ended keeps its \
                            result."
        .to_owned();
    if all(&TIME).len() > material.medium.most_series() {
        section.introduction += &format!(
            " The charts show the {} best methods.",
            material.medium.most_series()
        );
    }
    let targets = list(TARGETS.map(|target| format!("{target}%")));
    let caption =
        format!("The targets are errors of {targets}. Higher and further left is better.");
    for (measure, path) in [
        (TIME, "timed/ecdf"),
        (EVALUATIONS, "charts/ecdf-by-evaluations"),
    ] {
        if let Some(scene) = ecdf(material, &best(&measure), &measure) {
            section.chart(path, &caption, scene);
        }
    }
    for measure in [TIME, EVALUATIONS, ITERATIONS] {
        section.gallery(
            measure.gallery,
            convergence(material, &best(&measure), &measure),
        );
    }
    let table = Table::new(
        "timed/expected-running-time",
        "Expected seconds to reach an error",
        &NAMES,
    );
    let seconds = |microseconds: f64| Cell::significant(microseconds / 1e6);
    section.table(running_times(analysis, table, Clock::Time, seconds));
    let table = Table::new(
        "tables/expected-evaluations",
        "Expected evaluations to reach an error",
        &NAMES,
    );

    section.table(running_times(
        analysis,
        table,
        Clock::Evaluations,
        mean_count,
    ));
    section
}

/// A chart may be pasted anywhere, so its own axis says what a reader must know of the counts.
fn axis(analysis: &Analysis, methods: &[MethodId], measure: &Measure) -> String {
    let entries = Vec::from_iter(
        methods
            .iter()
            .map(|&method| &analysis.experiment.methods[method]),
    );
    let are_alike = entries
        .windows(2)
        .all(|pair| (&pair[0].source, &pair[0].params) == (&pair[1].source, &pair[1].params));
    let remark = match measure.clock {
        Clock::Iterations if !are_alike => " (not the same work in each method)",
        Clock::Evaluations if !entries.iter().all(|entry| entry.is_ours()) => {
            " (self-reported by methods that are not built in)"
        }
        _ => "",
    };
    format!("{}{remark}", measure.axis)
}

fn ecdf(material: &Material, methods: &[MethodId], measure: &Measure) -> Option<Scene> {
    let (analysis, common) = (material.analysis, &material.analysis.ranking.common);
    let moments = moments(analysis, common, methods, measure.clock);
    let series = |&method: &MethodId| {
        let shares = Anytime::new(analysis, common.clone(), method).ecdf(measure.clock, &moments);
        let point = |(&moment, share): (&u64, f64)| Point::new(moment as f64, 100.0 * share);
        Series::new(material.look(method), moments.iter().zip(shares).map(point))
    };
    let series = Vec::from_par_iter(methods.par_iter().map(series));
    let mut below = axis(analysis, methods, measure);
    let mut silent = methods.to_vec();
    silent.retain(|&method| Anytime::new(analysis, common.clone(), method).has_only_final_tours());
    if !silent.is_empty() {
        let names = list(silent.iter().map(|&method| material.look(method).label));
        below +=
            &format!("\n{names} gave only the final tour, so nothing counts before a trial's end.");
    }
    let limits = limits(measure.clock, analysis, methods);
    let name = match limits.len() {
        1 => measure.limit.to_owned(),
        _ => format!("largest {}", measure.limit),
    };
    let limit = limits.last().map(|&limit| (limit as f64, name.as_str()));
    (!moments.is_empty())
        .then(|| charts::ecdf(material.medium, &series, measure.scale, &below, limit))
}

/// A chart for each instance or set on which one of `methods` has something to show.
fn convergence(material: &Material, methods: &[MethodId], measure: &Measure) -> Vec<Chart> {
    let (analysis, clock) = (material.analysis, measure.clock);
    let chart = |unit: Unit| {
        let instances = Vec::from_iter(unit.instances());
        let (mut shown, mut series) = (Vec::new(), Vec::new());
        let shared = moments(analysis, &instances, methods, clock);
        for &method in methods {
            // Beyond its own last iteration, a method has nothing to be compared with.
            let moments = match clock {
                Clock::Iterations => &moments(analysis, &instances, &[method], clock),
                _ => &shared,
            };
            let curve =
                Anytime::new(analysis, unit.instances(), method).convergence(clock, moments);
            let points = curve
                .iter()
                .map(|(x, y)| Point::new(*x as f64, y.value).within(y.range));
            if !curve.is_empty() {
                shown.push(method);
                series.push(Series::new(material.look(method), points));
            }
        }
        let name = unit.name(analysis.experiment);
        let path = format!("{}/{}", measure.convergence, safe_name(name));
        let scene = || {
            charts::convergence(
                material.medium,
                name,
                &series,
                measure.scale,
                &axis(analysis, &shown, measure),
            )
        };
        (!series.is_empty()).then(|| Chart::new(path, name, scene()))
    };
    let units = Vec::from_iter(analysis.experiment.units());
    units.into_par_iter().filter_map(chart).collect()
}

const NAMES: [(&str, &str); 2] = [("instance", "Instance"), ("method", "Method")];

fn running_times(
    analysis: &Analysis,
    mut table: Table,
    clock: Clock,
    cell: fn(f64) -> Cell,
) -> Table {
    for target in TARGETS {
        table.add_column(&format!("ert_{target}_pct"), &format!("To {target}%"));
        table.add_column(&format!("successes_{target}_pct"), "n");
    }
    let methods = shown_by(clock, analysis, &analysis.ranking.methods);
    let row = |(unit, method): (Unit, MethodId)| {
        let trials = Anytime::new(analysis, unit.instances(), method);
        let times = trials.running_times(clock);
        let figures = times.map(|time| row![cell(time.expected()), time.successes]);
        let counts = Counts::new(analysis.trials, unit.instances(), method);
        (counts.solved + counts.failed > 0).then(|| row![names(analysis, unit, method), figures])
    };
    let mut cells = Vec::from_iter(analysis.experiment.unit_cells());
    cells.retain(|(_, method)| methods.contains(method));
    table
        .with_rows(Vec::from_par_iter(cells.into_par_iter().filter_map(row)))
        .with_note(
            "What all trials spent until they reached the error or ended, divided by the n that \
             reached it. A failed trial is charged its limit, or the longest solved trial if that \
             is more. It is empty if none reached it.",
        )
}
