//! How far each open choice moves the result.

use super::luck::best_of_blocks;
use crate::analysis::describe::mean;
use crate::analysis::{Analysis, Pair, Role, pairs};
use crate::model::MethodId;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};
use crate::render::{count, list};
use crate::report::comparisons::adjusted_p;

pub(super) fn section(analysis: &Analysis) -> Section {
    let columns = [
        ("method", "Reading"),
        ("best_of_ten_pct", "Best of ten %"),
        ("mean_error_pct", "Mean error %"),
        ("difference_pct", "Difference"),
        ("p_holm", "Holm p"),
    ];
    let (ranking, pairs) = (&analysis.ranking, against_defaults(analysis));
    let row = |&method: &MethodId| {
        let best_of_ten = |&instance| mean(best_of_blocks(analysis, instance, method, 10));
        let best_of_ten = mean(ranking.common.iter().map(best_of_ten));
        let errors = [best_of_ten, ranking.overall[method].mean_error].map(Cell::percent);
        let against_default = pairs.iter().find(|pair| pair.methods[0] == method);
        let answer = against_default.map(|pair| pair.answer(pair.widest_question()));
        let against = answer.map(|answer| [Cell::percent(answer.difference), adjusted_p(answer)]);
        row![analysis.label(method), errors, against.unwrap_or_default()]
    };
    let title = "Each reading against its default";
    let table =
        Table::new("tables/readings", title, &columns).with_rows(ranking.methods.iter().map(row));
    let mut section = Section::new("Readings");
    section.headline(table.with_note(
        "Best of ten is averaged over instances and over blocks of ten trials. The difference in \
         mean error is from the first method with the same algorithm.",
    ));
    if !pairs.is_empty() && analysis.trials.solved() > 0 {
        section.findings.push(finding(analysis, &pairs));
    }
    section
}

/// Sets each variant against the first method with its algorithm.
fn against_defaults(analysis: &Analysis) -> Vec<Pair> {
    let algorithm = |method: MethodId| analysis.experiment.methods[method].source.algorithm();
    let methods = &analysis.ranking.methods;
    let mut wanted = Vec::new();
    for (place, &method) in methods.iter().enumerate() {
        let is_alike = |&&earlier: &&MethodId| algorithm(earlier) == algorithm(method);
        let default = methods[..place].iter().find(is_alike);
        wanted.extend(default.map(|&default| [method, default]));
    }
    let references = &analysis.errors.references;
    pairs::family(analysis.trials, references, wanted, Role::Undeclared)
}

fn finding(analysis: &Analysis, pairs: &[Pair]) -> String {
    let has_moved = |pair: &&Pair| pair.winner(pair.widest_question()).is_some();
    let moved = pairs.iter().filter(has_moved);
    let moved: Vec<&str> = moved.map(|pair| analysis.label(pair.methods[0])).collect();
    let readings = count(pairs.len(), "reading");
    let start = format!(
        "Of {readings}, {} significantly changed the mean error of the default",
        moved.len()
    );
    match moved.len() {
        0 => format!("{start}."),
        _ => format!("{start}: {}.", list(moved)),
    }
}
