//! Every trial's improvements, as one tidy table.

use super::Cautions;
use crate::analysis::Analysis;
use crate::model::Stopped;
use crate::render::export::Csv;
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
    let mut csv = Csv::new(HEADER);
    for (job, solution) in analysis.trials.ended() {
        let Some(solution) = solution else { continue };
        let entry = &analysis.experiment.instances[job.instance];
        for at in &solution.trace {
            let error = analysis.errors.error(job.instance, at.length);
            csv.text(&entry.name);
            csv.text(analysis.label(job.method));
            csv.number(Some(job.trial));
            csv.seconds((solution.stop != Stopped::Imported).then_some(at.elapsed));
            csv.number(solution.iterations.and(Some(at.iteration)));
            csv.number(at.evaluations);
            csv.number(Some(entry.format(at.length)));
            csv.cell(&Cell::percent_for_programs(error));
            csv.text(&cautions.kinds[job.method]);
            csv.end_row();
        }
    }
    csv.finish()
}
