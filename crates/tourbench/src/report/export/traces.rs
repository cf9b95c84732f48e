//! Every trial's improvements, as one tidy table.

use tourbench_core::Improvement;

use super::Cautions;
use crate::analysis::Analysis;
use crate::analysis::anytime::seconds;
use crate::model::{Job, Solution, Stopped};
use crate::render::export;
use crate::render::table::Cell;

const HEADER: [&str; 9] = [
    "instance",
    "method",
    "trial",
    "seconds",
    "iteration",
    "evaluations",
    "length",
    "error_pct",
    "cautions",
];

/// What a method does not tell is left empty. A failed trial has no row.
pub fn csv(analysis: &Analysis, cautions: &Cautions) -> Vec<u8> {
    let row = |job: Job, solution: &Solution, at: &Improvement| {
        let entry = &analysis.experiment.instances[job.instance];
        let time = (solution.stop != Stopped::Imported).then(|| seconds(at.elapsed));
        vec![
            Cell::text(&entry.name),
            Cell::text(analysis.label(job.method)),
            Cell::number(job.trial),
            Cell::fixed(time.unwrap_or(f64::NAN), 6),
            Cell::optional(solution.iterations.and(Some(at.iteration))),
            Cell::optional(at.evaluations),
            Cell::number(entry.format(at.length)),
            Cell::percent(analysis.errors.error(job.instance, at.length)),
            Cell::text(&cautions.kinds[job.method]),
        ]
    };
    let solved = analysis.trials.ended();
    let solved = solved.filter_map(|(job, solution)| Some((job, solution?)));
    let rows = solved
        .flat_map(|(job, solution)| solution.trace.iter().map(move |at| row(job, solution, at)));
    export::csv(HEADER.map(Cell::text).into(), rows)
}
