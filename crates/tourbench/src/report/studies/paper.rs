//! Table 1.3 and Figure 1.4, ours beside the published ones.

use super::{as_printed, instance_names, paper_rows};
use crate::analysis::Analysis;
use crate::analysis::describe::mean;
use crate::analysis::published::{self, CITATION};
use crate::report::Section;
use crate::report::charts::{self, Chart, Mark};
use crate::report::table::{Cell, Table, embolden_lowest};

/// A method's % best errors on each instance.
struct Row<'a> {
    caption: &'a str,
    ours: Vec<f64>,
    published: Vec<f64>,
}

pub(super) fn section(analysis: &Analysis) -> (Section, Vec<String>) {
    let names = instance_names(analysis);
    let row = |(method, caption)| Row {
        caption,
        ours: (0..names.len())
            .map(|instance| as_printed(analysis.figure(instance, method, |cell| cell.best_error)))
            .collect(),
        published: names
            .iter()
            .map(|name| published::best_error(caption, name))
            .collect(),
    };
    let in_paper = paper_rows(analysis);
    let rows: Vec<Row> = in_paper.iter().copied().map(row).collect();
    let others = (0..analysis.experiment().methods.len())
        .filter(|&method| in_paper.iter().all(|row| row.0 != method));
    let yardstick: Vec<Row> = others
        .map(|method| row((method, analysis.label(method))))
        .collect();

    let title = format!(
        "Table 1.3, recomputed: our % best error of {} trials",
        analysis.experiment().trials
    );
    let mut table = in_papers_layout("table-1.3", &title, &names, &rows).with_note(format!(
        "The layout is that of {CITATION}, but every value was computed by tourbench. The best of each column is in bold."
    ));
    (1..=names.len())
        .for_each(|column| embolden_lowest(table.rows.iter_mut().map(|row| &mut row[column])));
    let series: Vec<(&str, &[f64])> = rows
        .iter()
        .map(|row| (row.caption, &row.ours[..]))
        .collect();
    let panels = rows.iter().map(|row| {
        let marks = row
            .ours
            .iter()
            .zip(&row.published)
            .map(|(&ours, &published)| Mark {
                ours,
                range: None,
                published,
            });
        (row.caption, marks.collect())
    });

    let mut section = Section::new("The paper's experiment");
    section.headline(table);
    section.headline(
        in_papers_layout(
            "tables/yardstick",
            "Yardstick, not part of Table 1.3: our % best error of modern methods",
            &names,
            &yardstick,
        )
        .with_note("These methods are not in the paper. They show what can be reached on the same instances today."),
    );
    section.chart(Chart::new(
        "figure-1.4",
        "Figure 1.4, recomputed",
        charts::figure_1_4(&names, &series),
    ));
    section.headline(row_means(&rows));
    let beside = charts::beside_published(&names, &panels.collect::<Vec<_>>(), "Ours");
    section.chart(Chart::new(
        "charts/ours-vs-published",
        "Ours beside the published values",
        beside,
    ));
    section.table(cell_by_cell(&names, &rows));

    let is_whole = |row: &&Row| {
        row.ours
            .iter()
            .chain(&row.published)
            .all(|error| error.is_finite())
    };
    let means = rows.last().filter(is_whole).map(|row| {
        let [ours, theirs] = [&row.ours, &row.published]
            .map(|errors| Cell::fixed(mean(errors.iter().copied()), 2).text);
        format!(
            "The mean % best error of {} is {ours} here, and {theirs} as published by {CITATION}.",
            row.caption
        )
    });
    (section, Vec::from_iter(means))
}

fn in_papers_layout(path: &str, title: &str, names: &[&str], rows: &[Row]) -> Table {
    let cells = |row: &Row| {
        [Cell::text(row.caption)]
            .into_iter()
            .chain(row.ours.iter().copied().map(Cell::percent))
            .collect()
    };
    Table::new(path, title, &[("method", "Methods")])
        .with_columns(names.iter().copied())
        .with_rows(rows.iter().map(cells))
}

fn row_means(rows: &[Row]) -> Table {
    let columns = [
        ("method", "Method"),
        ("ours_mean_pct", "Our mean"),
        ("published_mean_pct", "Published mean"),
        ("ours_best_on", "Our best columns"),
        ("published_best_on", "Published best columns"),
    ];
    let sides: [for<'a> fn(&'a Row) -> &'a [f64]; 2] = [|row| &row.ours, |row| &row.published];
    let cells = |row: &Row| {
        let means = sides.map(|side| Cell::percent(mean(side(row).iter().copied())));
        let bests = sides.map(|side| {
            let leads = |&(column, &error): &(usize, &f64)| {
                rows.iter().all(|other| error <= side(other)[column])
            };
            Cell::number(side(row).iter().enumerate().filter(leads).count())
        });
        [Cell::text(row.caption)]
            .into_iter()
            .chain(means)
            .chain(bests)
            .collect()
    };
    Table::new(
        "tables/row-means",
        "Each row's mean % best error, ours and as published",
        &columns,
    )
    .with_rows(rows.iter().map(cells))
    .with_note("A row is best in a column if no other row is lower there, so ties count for each.")
}

fn cell_by_cell(names: &[&str], rows: &[Row]) -> Table {
    let columns = [
        ("method", "Method"),
        ("instance", "Instance"),
        ("ours_pct", "Ours"),
        ("published_pct", "Published"),
        ("difference_pct", "Ours minus published"),
    ];
    let cells = rows.iter().flat_map(|row| {
        names
            .iter()
            .zip(row.ours.iter().zip(&row.published))
            .map(|(&name, (&ours, &theirs))| {
                [row.caption, name]
                    .map(Cell::text)
                    .into_iter()
                    .chain([ours, theirs, ours - theirs].map(Cell::percent))
                    .collect()
            })
    });
    Table::new(
        "tables/ours-vs-published",
        "% best error, ours beside the published value",
        &columns,
    )
    .with_rows(cells)
    .with_note(format!(
        "The published values are from Table 1.3 of {CITATION}."
    ))
}
