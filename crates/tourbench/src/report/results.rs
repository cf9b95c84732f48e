//! The tables of what each method reached.

use crate::analysis::{Analysis, Summary};
use crate::model::{Job, Unit};
use crate::render::export;
use crate::render::table::{Cell, Table, embolden_lowest};
use crate::store::log_name;

/// One row for each trial that has ended. It is too long for any other format.
pub fn trials_csv(analysis: &Analysis) -> Vec<u8> {
    let experiment = analysis.experiment();
    let header = [
        "instance",
        "method",
        "trial",
        "seed",
        "length",
        "optimum",
        "error_pct",
        "status",
        "iterations",
        "stop",
    ];
    let jobs = experiment.cells().flat_map(|(instance, method)| {
        (1..=experiment.trials).map(move |trial| Job {
            instance,
            method,
            trial,
        })
    });
    let row = |job: Job| {
        let (entry, cell) = (
            &experiment.instances[job.instance],
            analysis.trials.cell(job.instance, job.method),
        );
        let solution = cell.solved.get(&job.trial);
        let optimum = analysis.references[job.instance].filter(|reference| reference.is_optimum);
        let error = solution
            .filter(|_| optimum.is_some())
            .map(|solution| analysis.error(job.instance, solution.length));
        (solution.is_some() || cell.failed.contains_key(&job.trial)).then(|| {
            vec![
                Cell::text(&entry.name),
                Cell::text(analysis.label(job.method)),
                Cell::number(job.trial),
                Cell::number(experiment.trial_seed(job)),
                Cell::optional(solution.map(|solution| entry.format(solution.length))),
                Cell::optional(optimum.map(|optimum| entry.format(optimum.length))),
                Cell::percent(error.unwrap_or(f64::NAN)),
                Cell::text(if solution.is_some() { "ok" } else { "failed" }),
                Cell::optional(solution.and_then(|solution| solution.iterations)),
                Cell::text(solution.map_or("", |solution| solution.stop.as_str())),
            ]
        })
    };
    export::csv(header.map(Cell::text).into(), jobs.filter_map(row))
}

pub fn summary(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("trials", "Solved"),
        ("best", "Best length"),
        ("best_error_pct", "Best %"),
        ("mean_error_pct", "Mean %"),
        ("median_error_pct", "Median %"),
        ("worst_error_pct", "Worst %"),
        ("sd_error_pct", "SD"),
        ("ci_low_pct", "CI low"),
        ("ci_high_pct", "CI high"),
        ("hit_rate", "Hit rate"),
        ("reference", "Reference"),
        ("reference_kind", "Kind"),
        ("failed", "Failed"),
        ("fingerprint", ""),
    ];
    let row = |(unit, method)| match unit {
        Unit::Instance(instance) => summary_row(analysis, instance, method),
        Unit::Set(set) => super::sets::summary_row(analysis, set, method),
    };
    let mut note =
        "Errors are those of the solved trials, in percent above the reference. CI is a \
         95% bootstrap interval for their mean. The hit rate is the share of all trials \
         that reached the reference, so a failed one is a miss."
            .to_owned();
    if !analysis.experiment().sets.is_empty() {
        note += " A set's lengths, best error and mean error are means over its members. Its \
                 median, SD and CI are of the members' mean errors, and the CI is by Student's t.";
    }
    Table::new("summary", "Each method on each instance", &columns)
        .with_rows(analysis.experiment().unit_cells().map(row))
        .with_note(note)
}

fn summary_row(analysis: &Analysis, instance: usize, method: usize) -> Vec<Cell> {
    let entry = &analysis.experiment().instances[instance];
    let trials = analysis.trials.cell(instance, method);
    let best = analysis.summary(instance, method).map(|cell| cell.best);
    let reference = analysis.references[instance];
    let reference_kind = match reference {
        Some(reference) if reference.is_optimum => "optimum",
        Some(_) => "best found",
        None => "",
    };
    let percent =
        |pick: fn(&Summary) -> f64| Cell::percent(analysis.figure(instance, method, pick));
    vec![
        Cell::text(&entry.name),
        Cell::text(analysis.label(method)),
        Cell::number(trials.solved.len()),
        Cell::optional(best.map(|best| entry.format(best))),
        percent(|cell| cell.best_error),
        percent(|cell| cell.mean),
        percent(|cell| cell.median),
        percent(|cell| cell.worst),
        percent(|cell| cell.deviation),
        percent(|cell| cell.interval[0]),
        percent(|cell| cell.interval[1]),
        Cell::percent(analysis.hit_rate(instance, method)),
        Cell::optional(reference.map(|reference| entry.format(reference.length))),
        Cell::text(reference_kind),
        Cell::number(trials.failed.len()),
        Cell::text(&entry.fingerprint),
    ]
}

/// What a heading or a title adds to a mean that leaves out failed trials.
pub fn if_solved(analysis: &Analysis) -> &'static str {
    match analysis.trials.failed() {
        0 => "",
        _ => " (solved trials)",
    }
}

/// One row for each method, best first.
pub fn overview(analysis: &Analysis) -> Table {
    let mean_heading = format!("Mean error %{}", if_solved(analysis));
    let columns = [
        ("method", "Method"),
        ("mean_error_pct", &mean_heading),
        ("best_error_pct", "Best error %"),
        ("hit_rate", "Hit rate"),
        ("mean_rank", "Mean rank"),
        ("stop", "Stops at"),
        (
            "failed",
            if analysis.trials.failed() > 0 {
                "Failed"
            } else {
                ""
            },
        ),
    ];
    let order = analysis.best_first(&analysis.ranked);
    let friedman = analysis.friedman(&order);
    let row = |(place, &method): (usize, &usize)| {
        vec![
            Cell::text(analysis.label(method)),
            Cell::percent(analysis.overall(method, |cell| cell.mean)),
            Cell::percent(analysis.overall(method, |cell| cell.best_error)),
            Cell::fixed(analysis.overall_hit_rate(method), 3),
            Cell::fixed(
                friedman
                    .as_ref()
                    .map_or(f64::NAN, |test| test.mean_ranks[place]),
                2,
            ),
            Cell::text(super::setup::stops_at(
                &analysis.experiment().methods[method],
            )),
            Cell::number(analysis.failures(method)),
        ]
    };
    let title = format!(
        "Methods, averaged over {}",
        crate::render::count(analysis.common.len(), "instance")
    );
    Table::new("tables/methods", &title, &columns)
        .with_rows(order.iter().enumerate().map(row))
        .with_note(
            "On each instance, the methods are ranked by their share of failed trials and then \
             by mean error, where 1 is best. The hit rate is the share of all trials that reached \
             the reference within the method's stop rule.",
        )
}

pub fn best_errors(analysis: &Analysis) -> Table {
    let table = Table::new(
        "tables/best-error",
        "% best error",
        &[("instance", "Instance")],
    );
    let mut table = with_errors(table, analysis, |cell| cell.best_error);
    if analysis.experiment().methods.len() > 1 {
        for row in &mut table.rows {
            embolden_lowest(row[1..].iter_mut());
        }
    }
    table
}

/// Only the methods that fail least on an instance can be its best.
pub fn mean_errors(analysis: &Analysis) -> Table {
    let title = format!("% mean error{}", if_solved(analysis));
    let table = Table::new("tables/mean-error", &title, &[("instance", "Instance")]);
    let mut table = with_errors(table, analysis, |cell| cell.mean);
    if analysis.experiment().methods.len() > 1 {
        for (unit, row) in analysis.experiment().units().zip(&mut table.rows) {
            let rate = |method| analysis.standing_of(unit, method).failure_rate;
            let least = analysis
                .ranked
                .iter()
                .map(|&method| rate(method))
                .fold(1.0, f64::min);
            let contenders = row[1..]
                .iter_mut()
                .enumerate()
                .filter(|&(method, _)| rate(method) == least);
            embolden_lowest(contenders.map(|(_, cell)| cell));
        }
    }
    table
}

/// Adds a column for each method and a row for each instance or set.
fn with_errors(table: Table, analysis: &Analysis, pick: fn(&Summary) -> f64) -> Table {
    let experiment = analysis.experiment();
    let methods = &experiment.methods;
    let row = |unit: Unit| {
        let errors =
            (0..methods.len()).map(|method| Cell::percent(analysis.figure_of(unit, method, pick)));
        [Cell::text(unit.name(experiment))]
            .into_iter()
            .chain(errors)
            .collect()
    };
    table
        .with_columns(methods.iter().map(|method| method.label.as_str()))
        .with_rows(experiment.units().map(row))
}

pub fn failed(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("trial", "Trial"),
        ("cause", "Cause"),
        ("log", "Log"),
    ];
    let experiment = analysis.experiment();
    let rows = experiment.cells().flat_map(|(instance, method)| {
        analysis
            .trials
            .cell(instance, method)
            .failed
            .iter()
            .map(move |(&trial, cause)| {
                let is_command = experiment.methods[method].source.program().is_some();
                let log = if is_command {
                    log_name(
                        experiment,
                        Job {
                            instance,
                            method,
                            trial,
                        },
                    )
                } else {
                    String::new()
                };
                let names = [analysis.name(instance), analysis.label(method)].map(Cell::text);
                names
                    .into_iter()
                    .chain([Cell::number(trial), Cell::text(cause), Cell::text(log)])
                    .collect()
            })
    });
    Table::new("tables/failed", "Failed trials", &columns).with_rows(rows)
}

pub fn missing(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("missing", "Missing"),
        ("trials", "Trials"),
    ];
    let row = |(unit, method): (Unit, usize)| {
        let cells = analysis.cells_of(unit, method);
        let planned = unit.instances().len() * analysis.experiment().trials as usize;
        let missing = planned - cells.clone().map(|cell| cell.ended()).sum::<usize>();
        let absent = |trial: &u32| {
            cells
                .clone()
                .any(|cell| !cell.solved.contains_key(trial) && !cell.failed.contains_key(trial))
        };
        let trials: Vec<u32> = (1..=analysis.experiment().trials).filter(absent).collect();
        let span = |run: &[u32]| match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run[0].to_string(),
        };
        let spans: Vec<String> = trials.chunk_by(|a, b| a + 1 == *b).map(span).collect();
        let names = [unit.name(analysis.experiment()), analysis.label(method)].map(Cell::text);
        let cells = names
            .into_iter()
            .chain([Cell::number(missing), Cell::text(spans.join(", "))]);
        (!trials.is_empty()).then(|| cells.collect())
    };
    Table::new("tables/missing", "Missing trials", &columns)
        .with_rows(analysis.experiment().unit_cells().filter_map(row))
}
