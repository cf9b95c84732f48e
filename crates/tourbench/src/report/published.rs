//! Our results beside a paper's table.

use super::Material;
use crate::analysis::Analysis;
use crate::analysis::describe::Estimate;
use crate::analysis::published::{Beside, BesideRow, Luck, LuckTally, on_one_scale};
use crate::analysis::whole_row::{FEWEST_CELLS, Reproduced, WholeRow};
use crate::model::{Published, Word};
use crate::render::charts::{self, Captions, Mark, MarkedRow, Scene};
use crate::render::section::{Section, Shown};
use crate::render::table::{Cell, Table, heading_if, row};
use crate::render::{count, list};
use crate::spec::{Quantity, Statistic};

/// With more cells than this, the terminal shows the rows' means only.
const MOST_HEADLINE_CELLS: usize = 40;

pub fn section(material: &Material, table: &Published) -> Section {
    let analysis = material.analysis;
    let rows = BesideRow::all(analysis, table);
    let cells: Vec<&Beside> = rows.iter().flat_map(BesideRow::shared).collect();

    let mut section = Section::new("Beside the published table");
    let shown = material.main.only_if(cells.len() <= MOST_HEADLINE_CELLS);
    section.add_table(cell_by_cell(analysis, table, &rows), shown);
    // The chart is in percent where that is defined, because the lengths of different instances do
    // not share a scale.
    let mut unit = table.unit;
    if cells.iter().all(|cell| cell.their_error.is_finite()) {
        section.add_table(row_means(analysis, table, &rows), Shown::IfVerbose);
        unit = Quantity::ErrorPct;
    }
    let (scene, caption) = (
        chart(material, table, &rows, unit),
        "Ours beside the published values",
    );
    section.chart("charts/ours-vs-published", caption, scene);
    // A row that has many readings is the business of its sweep.
    let rows = Vec::from_iter(by_name(&rows).filter(|rows| rows.len() == 1).flatten());
    let tally = LuckTally::new(rows.iter().flat_map(|row| row.shared()));
    if tally.cells > 0 {
        section.answer = Some(answer(analysis, table, &rows, &tally));
        section.findings = findings(analysis, table, &rows, &tally);
    }
    section
}

pub fn unit_names<'a>(analysis: &Analysis<'a>) -> Vec<&'a str> {
    let units = analysis.experiment.units();
    units.map(|unit| unit.name(analysis.experiment)).collect()
}

/// The readings of each of their rows.
fn by_name<'a>(rows: &'a [BesideRow]) -> impl Iterator<Item = &'a [BesideRow<'a>]> {
    rows.chunk_by(|a, b| a.name == b.name)
}

fn answer(
    analysis: &Analysis,
    table: &Published,
    rows: &[&BesideRow],
    tally: &LuckTally,
) -> String {
    let wholes = Vec::from_iter(rows.iter().map(|row| WholeRow::new(analysis, table, row)));
    let opening = match Reproduced::new(tally, &wholes) {
        Reproduced::Whole => "The published table reproduces",
        Reproduced::InPart => "The published table reproduces only in part",
        Reproduced::Not => "The published table does not reproduce",
        Reproduced::Unclear => "It is unclear whether the published table reproduces",
    };
    format!(
        "{opening}: in {} of {} published by {}, luck alone could explain the difference from ours.",
        tally.could,
        count(tally.cells, "cell"),
        table.citation
    )
}

fn findings(
    analysis: &Analysis,
    table: &Published,
    rows: &[&BesideRow],
    tally: &LuckTally,
) -> Vec<String> {
    let mut sentences = Vec::new();
    if tally.could_not > 0 {
        sentences.push(format!(
            "Luck could not explain {}: theirs is lower in {} and higher in {}. One or two cells \
             in twenty may stray so by chance.",
            count(tally.could_not, "cell"),
            tally.theirs_lower,
            tally.theirs_higher
        ));
    }
    if tally.unclear > 0 {
        let cells = count(tally.unclear, "cell");
        sentences.push(format!("In {cells}, our trials cannot tell."));
    }
    sentences.extend(unlike_trials(analysis, table));
    sentences.push(whole_rows(analysis, table, rows));
    // Papers put their own method last.
    let last = rows[rows.len() - 1];
    let [ours, theirs] = last.mean_errors().map(|error| Cell::fixed(error, 2).text);
    let means = (!ours.is_empty() && !theirs.is_empty()).then(|| {
        format!(
            "On average, the % {} error of {} is {ours} in our trials, and {theirs} as published.",
            table.statistic.word(),
            last.name
        )
    });
    [sentences.join(" ")].into_iter().chain(means).collect()
}

fn whole_rows(analysis: &Analysis, table: &Published, rows: &[&BesideRow]) -> String {
    let (mut higher, mut lower, mut unclear) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        let whole = WholeRow::new(analysis, table, row);
        match whole.luck {
            Luck::Could => {}
            Luck::CouldNot if whole.test.effect < 0.0 => higher.push(row.name),
            Luck::CouldNot => lower.push(row.name),
            Luck::Unclear => unclear.push(row.name),
        }
    }
    let mut sentences = Vec::new();
    for (names, stand) in [(higher, "worse"), (lower, "better")] {
        if !names.is_empty() {
            let names = list(names);
            sentences.push(format!(
                "As a whole row, ours is significantly {stand} than published for {names}."
            ));
        }
    }
    if !unclear.is_empty() {
        sentences.push(format!(
            "The whole row of {} cannot be judged: that takes {FEWEST_CELLS} cells, with as many \
             trials as theirs.",
            list(unclear)
        ));
    }
    match sentences.is_empty() {
        true => "Luck could also explain each row as a whole.".to_owned(),
        false => sentences.join(" "),
    }
}

fn what(table: &Published, unit: Quantity) -> String {
    match unit {
        Quantity::Length => format!("{} length", table.statistic.word()),
        Quantity::ErrorPct => format!("% {} error", table.statistic.word()),
    }
}

/// The heading of the column of our labels, which people need only where a row has several
/// readings.
fn label_heading(rows: &[BesideRow]) -> &'static str {
    heading_if(by_name(rows).any(|rows| rows.len() > 1), "Our method")
}

fn cell_by_cell(analysis: &Analysis, table: &Published, rows: &[BesideRow]) -> Table {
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
            let label = analysis.label(row.method);
            lines.push(row![row.name, name, figures(cell, table.unit), label]);
        }
    }
    let title = format!(
        "Our {} beside the published one, and whether luck alone could explain the difference",
        what(table, table.unit)
    );
    Table::new("tables/ours-vs-published", &title, &columns)
        .with_rows(lines)
        .with_note(format!(
            "The published values are from {}, with {} for each; ours have {}.{} The \
             difference is ours minus theirs. If their method were ours, their value would \
             lie in the range shown nine times in ten, or more.",
            table.citation,
            count(table.trials as usize, "trial"),
            analysis.experiment.trials,
            unlike_trials(analysis, table).map_or(String::new(), |it| format!(" {it}"))
        ))
}

/// A sentence if our bests are of another number of trials than theirs.
fn unlike_trials(analysis: &Analysis, table: &Published) -> Option<String> {
    let (ours, theirs) = (analysis.experiment.trials, table.trials);
    match table.statistic {
        Statistic::Best if ours > theirs => Some(format!(
            "Our figure is the expected best of {theirs} of our {ours} trials."
        )),
        Statistic::Best if ours < theirs => Some(format!(
            "Our best of {ours} is at a disadvantage against their best of {theirs}: set \
             `trials = {theirs}`."
        )),
        _ => None,
    }
}

/// The columns from `ours_pct` to `luck_high`.
fn figures(cell: &Beside, unit: Quantity) -> Vec<Cell> {
    let is_long = unit == Quantity::Length && cell.ours >= 1000.0;
    let value = |value: f64| Cell::fixed(value, if is_long { 2 } else { 4 });
    let [ours, theirs] = cell.errors();
    row![
        [ours, theirs, ours - theirs].map(Cell::percent),
        value(cell.ours),
        Cell::optional(cell.published),
        value(cell.ours - cell.theirs),
        cell.published
            .map_or_else(Cell::default, |_| within_luck(cell.luck)),
        cell.range.map(value)
    ]
}

fn within_luck(luck: Luck) -> Cell {
    match luck {
        Luck::Could => Cell::text("yes"),
        Luck::CouldNot => Cell::text("no").bold_if(true),
        Luck::Unclear => Cell::text("unclear"),
    }
}

fn row_means(analysis: &Analysis, table: &Published, rows: &[BesideRow]) -> Table {
    let if_several = |heading| heading_if(rows.len() > 1, heading);
    let columns = [
        ("method", "Method"),
        ("ours_mean_pct", "Ours"),
        ("published_mean_pct", "Published"),
        ("ours_best_on", if_several("Ours best of these on")),
        ("published_best_on", if_several("Theirs best of these on")),
        ("mean_distance_pct", "Mean distance"),
        ("cells_beyond_luck", "Beyond luck"),
        ("label", label_heading(rows)),
        ("row_within_luck", "Whole row luck?"),
        ("row_p", ""),
    ];
    let line = |row: &BesideRow| {
        let whole = WholeRow::new(analysis, table, row);
        row![
            row.name,
            row.mean_errors().map(Cell::percent),
            row.best_on(rows),
            Cell::percent(row.mean_distance()),
            LuckTally::new(row.shared()).could_not,
            analysis.label(row.method),
            within_luck(whole.luck),
            Cell::significant(whole.test.p)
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
             The distance is from a published cell to ours. Beyond luck counts the \
             cells whose difference luck alone could not explain. The whole row is judged \
             by Wilcoxon's signed-rank test over its cells.",
        )
}

fn chart(material: &Material, table: &Published, rows: &[BesideRow], unit: Quantity) -> Scene {
    let mark = |(ours, published): (Estimate, f64)| Mark {
        ours: ours.value,
        range: ours.range,
        published,
    };
    let mut panels = Vec::new();
    for readings in by_name(rows) {
        let figures = on_one_scale(readings, table, unit);
        panels.push(MarkedRow {
            name: readings[0].name,
            look: material.look(readings[0].method),
            marks: figures.into_iter().map(mark).collect(),
        });
    }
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
        y_axis: &what(table, unit),
    };
    charts::beside_published(&unit_names(material.analysis), &panels, &captions)
}
