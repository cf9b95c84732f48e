//! How far each open choice moves the result.

use crate::analysis::Analysis;
use crate::analysis::describe::mean;
use crate::render::table::{Cell, Table};
use crate::report::Section;
use crate::report::comparisons::adjusted_p;

pub(super) fn section(analysis: &Analysis) -> Section {
    let columns = [
        ("method", "Reading"),
        ("best_of_ten_pct", "Best of ten %"),
        ("mean_error_pct", "Mean error %"),
        ("difference_pct", "Difference"),
        ("p_holm", "Holm p"),
    ];
    let row = |&method: &usize| {
        let best_of_ten = mean(
            analysis
                .common
                .iter()
                .map(|&instance| mean(analysis.best_of_blocks(instance, method, 10))),
        );
        let errors = [best_of_ten, analysis.overall(method, |cell| cell.mean)].map(Cell::percent);
        let against_default = analysis.pairs.iter().find(|pair| pair.methods[0] == method);
        let answer = against_default.map(|pair| pair.answer(pair.widest_question()));
        let against = answer.map(|answer| [Cell::percent(answer.difference), adjusted_p(answer)]);
        [Cell::text(analysis.label(method))]
            .into_iter()
            .chain(errors)
            .chain(against.unwrap_or_default())
            .collect()
    };
    let table = Table::new(
        "tables/readings",
        "Each reading against its default",
        &columns,
    )
    .with_rows(analysis.ranked.iter().map(row));
    let mut section = Section::new("Readings");
    section.headline(table.with_note(
        "Best of ten is averaged over instances and over blocks of ten trials. The difference in \
         mean error is from the first method with the same algorithm.",
    ));
    section
}
