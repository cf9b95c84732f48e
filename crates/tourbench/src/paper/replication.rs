//! Table 1.3 and Figure 1.4, recomputed.

use crate::analysis::describe::mean;
use crate::model::{MethodId, Published};
use crate::render::charts::{self, Point, Scene, Series};
use crate::render::section::{Section, Shown};
use crate::render::table::{Cell, Table, embolden_lowest, row};
use crate::report::Material;

/// It goes wherever our figures may be taken for a confirmation of the paper's.
const FITTED: &str = "The paper leaves choices open, and tourbench's reading of it was chosen for \
                      its fit to the published table. Agreement is therefore no independent \
                      confirmation.";

pub(super) fn section(material: &Material, published: &Published) -> Section {
    let (experiment, errors) = (material.analysis.experiment, &material.analysis.errors);
    let names = Vec::from_iter(experiment.instances.iter().map(|entry| entry.name.as_str()));
    let series = |method: MethodId| {
        let point = |(number, at)| Point::new(f64::from(number), errors.summary(at, method).best);
        let points = (1..).zip(experiment.instance_ids()).map(point);
        let label = material.analysis.label(method);
        let name = published.name_of(label).unwrap_or(label);
        Series::new(material.look(method).named(name), points)
    };
    let labels = published.rows.iter().flat_map(|row| &row.labels);
    let methods: Vec<MethodId> = labels
        .filter_map(|label| experiment.method(label))
        .collect();
    let in_paper: Vec<Series> = methods.iter().copied().map(series).collect();
    let others = experiment
        .method_ids()
        .filter(|method| !methods.contains(method));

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
    let figure = figure_1_4(&names, &in_paper);
    section.chart("figure-1.4", "Figure 1.4, recomputed", figure);
    section.add_table(yardstick(&names, &others), Shown::IfVerbose);
    section.findings.push(FITTED.to_owned());
    section
}

fn figure_1_4(names: &[&str], all: &[Series]) -> Scene {
    let average = |series: &Series| mean(series.points.iter().map(|at| at.y));
    let mut best = all.to_vec();
    best.sort_by(|a, b| average(a).total_cmp(&average(b)));
    best.truncate(3);
    let panels = [
        ("(a) All methods, as recomputed by tourbench", all),
        ("(b) The three best, enlarged", &best),
    ];
    charts::with_enlargement(names, panels, "% best error")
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
        let errors = row.points.iter().map(|at| Cell::fixed(at.y, 4));
        row![row.look.label, Vec::from_iter(errors)]
    };
    Table::new(path, title, &[("method", "Methods")])
        .with_columns(names.iter().copied())
        .with_rows(rows.iter().map(cells))
}
