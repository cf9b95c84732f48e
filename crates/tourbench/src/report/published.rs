//! Our results beside a paper's table.

use super::section::{Section, Shown};
use crate::analysis::describe::{mean, quantile, sorted};
use crate::analysis::{Analysis, Beside, Errors, Luck};
use crate::model::{Published, Study, Word};
use crate::render::charts::{self, Captions, Chart, Look, Mark, MarkedRow};
use crate::render::count;
use crate::render::table::{Cell, Table};
use crate::spec::Quantity;

/// With more cells than this, the terminal shows the rows' means only.
const MOST_HEADLINE_CELLS: usize = 40;

/// One of our methods beside one of their rows.
pub(super) struct Row<'a> {
    /// Theirs.
    pub(super) name: &'a str,
    pub(super) method: usize,
    /// For each instance or set.
    pub(super) cells: Vec<Beside>,
}

pub(super) fn rows<'a>(analysis: &Analysis, table: &'a Published) -> Vec<Row<'a>> {
    let experiment = analysis.experiment();
    let mut rows = Vec::new();
    for row in &table.rows {
        for method in row
            .labels
            .iter()
            .filter_map(|label| experiment.method(label))
        {
            let cells = experiment
                .units()
                .map(|unit| analysis.beside(table, row, method, unit));
            rows.push(Row {
                name: &row.name,
                method,
                cells: cells.collect(),
            });
        }
    }
    rows
}

pub(super) fn unit_names(analysis: &Analysis) -> Vec<&str> {
    let experiment = analysis.experiment();
    experiment
        .units()
        .map(|unit| unit.name(experiment))
        .collect()
}

/// An error to the four decimals that tables show, so that a difference is that of the figures
/// beside it.
pub(super) fn as_printed(error: f64) -> f64 {
    (error * 1e4).round() / 1e4
}

impl Row<'_> {
    /// The cells that both sides have.
    fn shared(&self) -> impl Iterator<Item = &Beside> + Clone {
        self.cells.iter().filter(|cell| cell.published.is_some())
    }

    /// The mean errors of those.
    fn mean_errors(&self) -> Errors {
        Errors {
            ours: mean(self.shared().map(our_error)),
            theirs: mean(self.shared().map(their_error)),
        }
    }

    /// On how many instances none of `rows` has a lower error.
    fn best_on(&self, rows: &[Row], error: fn(&Beside) -> f64) -> usize {
        let leads = |&column: &usize| {
            let own = error(&self.cells[column]);
            own.is_finite() && !rows.iter().any(|other| error(&other.cells[column]) < own)
        };
        (0..self.cells.len()).filter(leads).count()
    }
}

fn our_error(cell: &Beside) -> f64 {
    as_printed(cell.errors.ours)
}

fn their_error(cell: &Beside) -> f64 {
    as_printed(cell.errors.theirs)
}

/// The section and its findings, if the experiment has a table to be set beside.
pub(super) fn section(analysis: &Analysis, looks: &[Look]) -> Option<(Section, Vec<String>)> {
    let experiment = analysis.experiment();
    let is_wanted = experiment.published.is_some() || experiment.study == Some(Study::Paper);
    let table = analysis.published.as_ref().filter(|_| is_wanted)?;
    let rows = rows(analysis, table);
    let cells: Vec<&Beside> = rows.iter().flat_map(Row::shared).collect();

    let mut section = Section::new("Beside the published table");
    let is_small = cells.len() <= MOST_HEADLINE_CELLS && experiment.study.is_none();
    section.add_table(
        cell_by_cell(analysis, table, &rows),
        if is_small {
            Shown::AsHeadline
        } else {
            Shown::OnPage
        },
    );
    if cells.iter().all(|cell| cell.errors.theirs.is_finite()) {
        section.headline(row_means(analysis, table, &rows));
    }
    section.chart(chart(analysis, table, &rows, looks));
    Some((section, findings(table, &rows)))
}

fn findings(table: &Published, rows: &[Row]) -> Vec<String> {
    // A row that has many readings is the business of its sweep.
    let rows: Vec<&Row> = rows
        .iter()
        .filter(|row| readings(rows, row.name).count() == 1)
        .collect();
    let cells = || rows.iter().flat_map(|row| row.shared());
    let number = |luck: Luck| cells().filter(|cell| cell.luck == luck).count();
    let Some(last) = rows.last().filter(|_| cells().next().is_some()) else {
        return Vec::new();
    };
    let lower = cells()
        .filter(|cell| cell.luck == Luck::CouldNot && cell.theirs() < cell.ours)
        .count();
    let mut sentence = format!(
        "Of {} published by {}, luck alone could explain the difference from ours in {}.",
        count(cells().count(), "cell"),
        table.citation,
        number(Luck::Could)
    );
    if number(Luck::CouldNot) > 0 {
        sentence += &format!(
            " In {} it could not: theirs is lower in {lower} and higher in {}. Up to one cell in \
             twenty may stray so by chance.",
            number(Luck::CouldNot),
            number(Luck::CouldNot) - lower
        );
    }
    if number(Luck::Unclear) > 0 {
        sentence += &format!(" In {}, our trials cannot tell.", number(Luck::Unclear));
    }
    // Papers put their own method last.
    let errors = last.mean_errors();
    let [ours, theirs] = [errors.ours, errors.theirs].map(|error| Cell::fixed(error, 2).text);
    let means = (!ours.is_empty() && !theirs.is_empty()).then(|| {
        format!(
            "The mean % {} error of {} is {ours} here, and {theirs} as published.",
            table.statistic.word(),
            last.name
        )
    });
    [sentence].into_iter().chain(means).collect()
}

fn readings<'a>(rows: &'a [Row<'a>], name: &'a str) -> impl Iterator<Item = &'a Row<'a>> + Clone {
    rows.iter().filter(move |row| row.name == name)
}

fn what(table: &Published) -> String {
    match table.unit {
        Quantity::Length => format!("{} length", table.statistic.word()),
        Quantity::ErrorPct => format!("% {} error", table.statistic.word()),
    }
}

/// The heading of the column of our labels, which people need only where a row has several
/// readings.
fn label_heading(rows: &[Row]) -> &'static str {
    if rows.windows(2).any(|pair| pair[0].name == pair[1].name) {
        "Our method"
    } else {
        ""
    }
}

fn cell_by_cell(analysis: &Analysis, table: &Published, rows: &[Row]) -> Table {
    let columns = [
        ("method", "Method"),
        ("instance", "Instance"),
        ("ours_pct", ""),
        ("published_pct", ""),
        ("difference_pct", ""),
        ("ours", "Ours"),
        ("published", "Published"),
        ("difference", "Difference"),
        ("within_luck", "Luck?"),
        ("luck_low", "From"),
        ("luck_high", "To"),
        ("label", label_heading(rows)),
    ];
    let mut lines = Vec::new();
    for row in rows {
        for (name, cell) in unit_names(analysis).into_iter().zip(&row.cells) {
            let mut line = vec![Cell::text(row.name), Cell::text(name)];
            line.extend(figures(cell, table.unit));
            line.push(Cell::text(analysis.label(row.method)));
            lines.push(line);
        }
    }
    let title = format!(
        "Our {} beside the published one, and whether luck alone could explain the difference",
        what(table)
    );
    Table::new("tables/ours-vs-published", &title, &columns)
        .with_rows(lines)
        .with_note(format!(
            "The published values are from {}, with {} for each; ours have {}. The \
             difference is ours minus theirs. If their method were ours, their value would \
             lie in the range shown about 95% of the time.",
            table.citation,
            count(table.trials as usize, "trial"),
            analysis.experiment().trials
        ))
}

/// The columns from `ours_pct` to `luck_high`.
fn figures(cell: &Beside, unit: Quantity) -> Vec<Cell> {
    let is_long = unit == Quantity::Length && cell.ours >= 1000.0;
    let value = |value: f64| Cell::fixed(value, if is_long { 2 } else { 4 });
    let luck = match cell.luck {
        _ if cell.published.is_none() => "",
        Luck::Could => "yes",
        Luck::CouldNot => "no",
        Luck::Unclear => "unclear",
    };
    let [low, high] = cell.range;
    vec![
        Cell::percent(our_error(cell)),
        Cell::percent(their_error(cell)),
        Cell::percent(our_error(cell) - their_error(cell)),
        value(cell.ours),
        Cell::optional(cell.published),
        value(cell.ours - cell.theirs()),
        Cell::text(luck).bold_if(cell.luck == Luck::CouldNot),
        value(low),
        value(high),
    ]
}

fn row_means(analysis: &Analysis, table: &Published, rows: &[Row]) -> Table {
    let if_several = |heading| if rows.len() > 1 { heading } else { "" };
    let columns = [
        ("method", "Method"),
        ("ours_mean_pct", "Ours"),
        ("published_mean_pct", "Published"),
        ("ours_best_on", if_several("Ours best of these on")),
        ("published_best_on", if_several("Theirs best of these on")),
        ("mean_distance_pct", "Mean distance"),
        ("cells_beyond_luck", "Beyond luck"),
        ("label", label_heading(rows)),
    ];
    let line = |row: &Row| {
        let errors = row.mean_errors();
        let distance = |cell: &Beside| (cell.errors.ours - cell.errors.theirs).abs();
        let beyond_luck = row.shared().filter(|cell| cell.luck == Luck::CouldNot);
        vec![
            Cell::text(row.name),
            Cell::percent(errors.ours),
            Cell::percent(errors.theirs),
            Cell::number(row.best_on(rows, our_error)),
            Cell::number(row.best_on(rows, their_error)),
            Cell::percent(mean(row.shared().map(distance))),
            Cell::number(beyond_luck.count()),
            Cell::text(analysis.label(row.method)),
        ]
    };
    let title = format!(
        "Each row's mean % {} error, ours and as published",
        table.statistic.word()
    );
    Table::new("tables/row-means", &title, &columns)
        .with_rows(rows.iter().map(line))
        .with_note(
            "Means are over the cells that their table fills. A row is best on an \
             instance if none of the rows shown is lower there, so ties count for each. \
             The distance is from a published cell to ours. The last figure counts the \
             cells whose difference luck alone could not explain.",
        )
}

/// In percent where that is defined, because the lengths of different instances do not share a
/// scale.
fn chart(analysis: &Analysis, table: &Published, rows: &[Row], looks: &[Look]) -> Chart {
    let in_percent = rows
        .iter()
        .flat_map(Row::shared)
        .all(|cell| cell.errors.theirs.is_finite());
    let mark = |cell: &Beside| {
        let scale = |value: f64| match table.unit {
            Quantity::Length if in_percent => {
                (100.0 + cell.errors.ours) * value / cell.ours - 100.0
            }
            _ => value,
        };
        let published = if in_percent {
            cell.errors.theirs
        } else {
            cell.theirs()
        };
        Mark {
            ours: scale(cell.ours),
            range: cell.range.map(scale),
            published,
        }
    };
    let panels: Vec<MarkedRow> = rows
        .chunk_by(|a, b| a.name == b.name)
        .map(|readings| panel(readings, mark, looks))
        .collect();
    let y_axis = if in_percent {
        format!("% {} error", table.statistic.word())
    } else {
        what(table)
    };
    let ours = match label_heading(rows) {
        "" => "Ours: the markers, in a band that luck alone could explain",
        _ => {
            "Ours: the markers, in a band that luck could explain; for a row with several \
             readings, their median and range"
        }
    };
    let captions = Captions {
        citation: &table.citation,
        ours,
        y_axis: &y_axis,
    };
    let scene = charts::beside_published(&unit_names(analysis), &panels, &captions);
    Chart::new(
        "charts/ours-vs-published",
        "Ours beside the published values",
        scene,
    )
}

/// A row with several readings is marked by their median and range.
fn panel<'a>(
    readings: &[Row<'a>],
    mark: impl Fn(&Beside) -> Mark,
    looks: &[Look<'a>],
) -> MarkedRow<'a> {
    let first = &readings[0];
    let over_readings = |column: usize| {
        let ours = sorted(readings.iter().map(|row| mark(&row.cells[column]).ours));
        let [low, ours, high] = [0.0, 0.5, 1.0].map(|share| quantile(&ours, share));
        Mark {
            ours,
            range: [low, high],
            ..mark(&first.cells[column])
        }
    };
    let marks = match readings {
        [row] => row.cells.iter().map(&mark).collect(),
        _ => (0..first.cells.len()).map(over_readings).collect(),
    };
    MarkedRow {
        name: first.name,
        look: looks[first.method],
        marks,
    }
}
