//! The tables of what each method reached.

use super::marked::{self, Times};
use super::phrases::{if_solved, length, names, reference_kind};
use super::{Material, comparisons, setup};
use crate::analysis::optima::Optimum;
use crate::analysis::units::{Counts, UnitSummary, absent_trials, failing_least};
use crate::analysis::{Analysis, Summary};
use crate::files::digest;
use crate::model::{InstanceId, Job, MethodId, Unit};
use crate::render::count;
use crate::render::export::Csv;
use crate::render::section::{Section, Shown};
use crate::render::table::{Cell, Table, embolden_lowest, heading_if, row};
use crate::store::log_name;

pub(super) fn section(&Material { analysis, main, .. }: &Material) -> Section {
    let experiment = analysis.experiment;
    let mut section = Section::new("Results");
    section.add_table(overview(analysis), main);
    // Sets have headlines of their own.
    let is_listed = |unit| matches!(unit, Unit::Instance(_));
    let by_instance = main.only_if(experiment.units().any(is_listed));
    match &analysis.pairs[..] {
        [pair] if main != Shown::OnPage && experiment.methods.len() == 2 => {
            section.add_table(comparisons::head_to_head(analysis, pair), by_instance);
            section.table(best_errors(analysis));
        }
        _ => section.add_table(best_errors(analysis), by_instance),
    }
    section.table(mean_errors(analysis));
    section.table(marked::table(analysis, Times::LeftOut));
    section.table(summary(analysis));
    section
}

pub(super) fn unsolved(analysis: &Analysis) -> Section {
    let mut section = Section::new("Failed or missing trials");
    section.add_table(failed(analysis), Shown::IfVerbose);
    section.add_table(missing(analysis), Shown::IfVerbose);
    let trials = count(analysis.experiment.size(), "trial");
    section.introduction = match section.items.is_empty() {
        true => format!("No trial failed or is missing: {trials} ended with a valid tour."),
        false => "Running the experiment again repeats these trials and no others.".to_owned(),
    };
    section
}

/// One row for each trial that has ended. It is too long for any other format.
pub fn trials_csv(analysis: &Analysis) -> Vec<u8> {
    let experiment = analysis.experiment;
    let has_best_known = experiment.has_best_known();
    let mut header = vec![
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
        "evaluations",
    ];
    header.extend(has_best_known.then_some("best_known"));
    let mut csv = Csv::new(header);
    for (job, solution) in analysis.trials.ended() {
        let entry = &experiment.instances[job.instance];
        let format = |length| entry.format(length);
        let length = solution.map(|solution| solution.length);
        let known = analysis.errors.known_length(job.instance);
        let error_of = |length| analysis.errors.error(job.instance, length);
        let error = known.and(length).map_or(f64::NAN, error_of);
        csv.text(&entry.name);
        csv.text(analysis.label(job.method));
        csv.number(Some(job.trial));
        csv.number(Some(experiment.trial_seed(job)));
        csv.number(length.map(format));
        csv.number(analysis.errors.optimum(job.instance).map(format));
        csv.cell(&Cell::percent_for_programs(error));
        csv.text(if solution.is_some() { "ok" } else { "failed" });
        csv.number(solution.and_then(|solution| solution.iterations));
        csv.text(solution.map_or("", |solution| solution.stop.as_str()));
        csv.number(solution.and_then(|solution| solution.evaluations));
        if has_best_known {
            csv.number(entry.best_known.map(format));
        }
        csv.end_row();
    }
    csv.finish()
}

fn summary(analysis: &Analysis) -> Table {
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
    let experiment = analysis.experiment;
    let mut table = Table::new("summary", "Each method on each instance", &columns);
    if experiment.prove.is_some() {
        table.add_column("lower_bound", "Lower bound");
    }
    let mut rows = Vec::new();
    for unit in experiment.units() {
        let optimum = experiment
            .prove
            .map(|_| Optimum::new(analysis.trials, unit));
        for method in experiment.method_ids() {
            let mut row = summary_row(analysis, unit, method);
            row.extend(optimum.as_ref().map(|optimum| length(optimum.lower)));
            rows.push(row);
        }
    }
    let mut note =
        "Errors are those of the solved trials, in percent above the reference. CI is a \
         95% interval for their mean, by Student's t with room for skew. It is too narrow if \
         nearly all trials agree. The hit rate is the share of all trials that reached the \
         reference, so a failed one is a miss."
            .to_owned();
    if !analysis.experiment.sets.is_empty() {
        note += " A set's lengths, best error and mean error are means over its members. Its \
                 median, SD and CI are of the members' mean errors, and the CI is by Student's t.";
    }
    table.with_rows(rows).with_note(note)
}

fn summary_row(analysis: &Analysis, unit: Unit, method: MethodId) -> Vec<Cell> {
    let summary = UnitSummary::new(&analysis.errors, unit, method);
    let errors = summary.errors;
    let kind = reference_kind(analysis, unit);
    let fingerprint_of = |at: InstanceId| analysis.experiment.instances[at].fingerprint.clone();
    let fingerprints = String::from_iter(unit.instances().map(fingerprint_of));
    let (kind, fingerprint) = match unit {
        Unit::Set(_) => (format!("mean {kind}"), digest(fingerprints)),
        Unit::Instance(_) if summary.reference.exact.is_none() => (String::new(), fingerprints),
        Unit::Instance(_) => (kind, fingerprints),
    };
    row![
        names(analysis, unit, method),
        summary.counts.solved,
        length(summary.best),
        [errors.best, errors.mean, errors.median, errors.worst].map(Cell::percent),
        Cell::percent(errors.deviation),
        errors.interval.map(Cell::percent),
        Cell::fixed(summary.hit_rate, 4).read_as(format!("{:.3}", summary.hit_rate)),
        length(summary.reference),
        kind.as_str(),
        summary.counts.failed,
        fingerprint.as_str()
    ]
}

/// The overview, cut down to what stands beside the verdict.
pub(super) fn ranking(analysis: &Analysis) -> Table {
    let keys = [
        "method",
        "mean_error_pct",
        "best_error_pct",
        "hit_rate",
        "failed",
    ];
    overview(analysis).showing_only(&keys)
}

/// One row for each method, best first.
fn overview(analysis: &Analysis) -> Table {
    let mean_heading = format!("Mean error %{}", if_solved(analysis));
    let columns = [
        ("method", "Method"),
        ("mean_error_pct", &mean_heading),
        ("best_error_pct", "Best error %"),
        ("hit_rate", "Hit rate"),
        ("mean_rank", "Mean rank"),
        ("stop", "Stops at"),
        ("failed", heading_if(analysis.trials.failed() > 0, "Failed")),
    ];
    let ranking = &analysis.ranking;
    let order = ranking.best_first(&ranking.methods);
    let friedman = ranking.friedman(&analysis.errors, &order);
    let row = |(place, &method): (usize, &MethodId)| {
        let overall = &ranking.overall[method];
        let rank = friedman.as_ref().map(|test| test.mean_ranks[place]);
        row![
            analysis.label(method),
            [overall.mean_error, overall.best_error].map(Cell::percent),
            Cell::fixed(overall.hit_rate, 3),
            Cell::fixed(rank.unwrap_or(f64::NAN), 2),
            Cell::text(setup::stops_at(&analysis.experiment.methods[method])),
            overall.counts.failed
        ]
    };
    let instances = count(ranking.common.len(), "instance");
    let title = format!("Methods, best first, averaged over {instances}");
    Table::new("tables/methods", &title, &columns)
        .with_rows(order.iter().enumerate().map(row))
        .with_note(
            "On each instance, the methods are ranked by their share of failed trials and then \
             by mean error, where 1 is best. The hit rate is the share of all trials that reached \
             the reference within the method's stop rule.",
        )
}

fn best_errors(analysis: &Analysis) -> Table {
    let all = |_: Unit| analysis.experiment.method_ids().collect();
    let (path, title) = ("tables/best-error", "% best error");
    errors_table(analysis, [path, title], |errors| errors.best, all)
}

/// Only the methods that fail least on an instance can be its best.
fn mean_errors(analysis: &Analysis) -> Table {
    let least = |unit: Unit| failing_least(analysis, unit);
    let title = format!("% mean error{}", if_solved(analysis));
    let path = "tables/mean-error";
    errors_table(analysis, [path, &title], |errors| errors.mean, least)
}

/// A row for each instance or set, and a column for each method. The best of a row's `contenders`
/// is bold.
fn errors_table(
    analysis: &Analysis,
    [path, title]: [&str; 2],
    pick: fn(Summary) -> f64,
    contenders: impl Fn(Unit) -> Vec<MethodId>,
) -> Table {
    let methods = || analysis.experiment.method_ids();
    let row = |unit: Unit| {
        let error = |method| pick(UnitSummary::new(&analysis.errors, unit, method).errors);
        let mut cells = Vec::from_iter(methods().map(error).map(Cell::percent));
        if cells.len() > 1 {
            let contenders = contenders(unit);
            let cells = methods().zip(&mut cells);
            let cells = cells.filter(|(method, _)| contenders.contains(method));
            embolden_lowest(cells.map(|(_, cell)| cell));
        }
        row![unit.name(analysis.experiment), cells]
    };
    Table::new(path, title, &[("instance", "Instance")])
        .with_columns(methods().map(|method| analysis.label(method)))
        .with_rows(analysis.experiment.units().map(row))
}

fn failed(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("trial", "Trial"),
        ("cause", "Cause"),
        ("log", "Log"),
    ];
    let experiment = analysis.experiment;
    let mut rows = Vec::new();
    for (instance, method) in experiment.cells() {
        let names = names(analysis, Unit::Instance(instance), method);
        for (&trial, cause) in &analysis.trials.cell(instance, method).failed {
            let job = Job {
                instance,
                method,
                trial,
            };
            let is_command = experiment.methods[method].source.program().is_some();
            let log = is_command.then(|| Cell::text(log_name(experiment, job)));
            let trial = Cell::number(trial);
            rows.push(row![names, trial, cause.as_str(), log.unwrap_or_default()]);
        }
    }
    Table::new("tables/failed", "Failed trials", &columns).with_rows(rows)
}

fn missing(analysis: &Analysis) -> Table {
    let columns = [
        ("instance", "Instance"),
        ("method", "Method"),
        ("missing", "Missing"),
        ("trials", "Trials"),
    ];
    let row = |(unit, method): (Unit, MethodId)| {
        let missing = Counts::new(analysis.trials, unit.instances(), method).missing;
        let trials = absent_trials(analysis.trials, unit, method);
        let span = |run: &[u32]| match run {
            [first, .., last] => format!("{first} to {last}"),
            _ => run[0].to_string(),
        };
        let spans: Vec<String> = trials.chunk_by(|a, b| a + 1 == *b).map(span).collect();
        let (names, spans) = (names(analysis, unit, method), spans.join(", "));
        (missing > 0).then(|| row![names, missing, spans.as_str()])
    };
    Table::new("tables/missing", "Missing trials", &columns)
        .with_rows(analysis.experiment.unit_cells().filter_map(row))
}
