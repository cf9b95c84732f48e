//! Table 1.3 and Figure 1.4, recomputed.

use crate::analysis::Analysis;
use crate::model::Published;
use crate::render::charts::{self, Chart, Look, Series};
use crate::render::table::{Cell, Table, embolden_lowest};
use crate::report::Section;

/// It goes wherever our figures may be taken for a confirmation of the paper's.
pub(super) const FITTED: &str = "The paper leaves choices open, and tourbench's reading of it \
                                 was chosen for its fit to the published table. Agreement is \
                                 therefore no independent confirmation.";

pub(super) fn section(analysis: &Analysis, published: &Published, looks: &[Look]) -> Section {
    let experiment = analysis.experiment();
    let names: Vec<&str> = experiment
        .instances
        .iter()
        .map(|entry| entry.name.as_str())
        .collect();
    let series = |method: usize| Series {
        look: looks[method],
        values: (0..names.len())
            .map(|instance| analysis.figure(instance, method, |cell| cell.best_error))
            .collect(),
    };
    let labels = published.rows.iter().flat_map(|row| &row.labels);
    let methods: Vec<usize> = labels
        .filter_map(|label| experiment.method(label))
        .collect();
    let in_paper: Vec<Series> = methods.iter().copied().map(series).collect();
    let others = (0..experiment.methods.len()).filter(|method| !methods.contains(method));

    let title = format!(
        "Table 1.3, recomputed: our % best error of {} trials",
        experiment.trials
    );
    let mut table = in_papers_layout("table-1.3", &title, &names, &in_paper).with_note(format!(
        "The layout is that of {}, but every value was computed by tourbench. The best of each \
         column is in bold. {FITTED}",
        published.citation
    ));
    for column in 1..=names.len() {
        embolden_lowest(table.rows.iter_mut().map(|row| &mut row[column]));
    }
    let others: Vec<Series> = others.map(series).collect();

    let mut section = Section::new("The paper's experiment");
    section.headline(table);
    section.chart(Chart::new(
        "figure-1.4",
        "Figure 1.4, recomputed",
        charts::figure_1_4(&names, &in_paper),
    ));
    section.headline(yardstick(&names, &others));
    section
}

fn yardstick(names: &[&str], rows: &[Series]) -> Table {
    let title = "Yardstick, not part of Table 1.3: our % best error of modern methods";
    in_papers_layout("tables/yardstick", title, names, rows).with_note(
        "These methods are not in the paper. They show what can be reached on the same instances \
         today. Each ends by its own rule, so a trial may stop short of an optimum that it would \
         reach with more time.",
    )
}

fn in_papers_layout(path: &str, title: &str, names: &[&str], rows: &[Series]) -> Table {
    let cells = |row: &Series| {
        let errors = row.values.iter().copied().map(Cell::percent);
        [Cell::text(row.look.label)]
            .into_iter()
            .chain(errors)
            .collect()
    };
    Table::new(path, title, &[("method", "Methods")])
        .with_columns(names.iter().copied())
        .with_rows(rows.iter().map(cells))
}
