//! How much a best-of-ten cell varies between master seeds, and where the published cell falls.

use crate::analysis::Analysis;
use crate::analysis::describe::{mean, quantile, sorted};
use crate::model::{Published, Unit};
use crate::render::charts::{self, Captions, Chart, Look, Mark, MarkedRow};
use crate::render::count;
use crate::render::table::{Cell, Table};
use crate::report::Section;
use crate::report::published::{self, as_printed, unit_names};

/// One cell of Table 1.3 under many master seeds, or a row's mean under each.
struct Spread {
    /// In the order of the seeds.
    ours: Vec<f64>,
    published: f64,
}

impl Spread {
    /// The lowest, the median and the highest of ours.
    fn range(&self) -> [f64; 3] {
        let ours = sorted(self.ours.iter().copied());
        [0.0, 0.5, 1.0].map(|share| as_printed(quantile(&ours, share)))
    }

    fn position(&self) -> &'static str {
        match self.range() {
            [low, ..] if self.published < low => "below",
            [.., high] if self.published > high => "above",
            [low, ..] if self.published >= low => "within",
            _ => "",
        }
    }

    fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        self.range()
            .into_iter()
            .chain([self.published])
            .map(Cell::percent)
            .chain([Cell::text(self.position())])
    }
}

const SPREAD_COLUMNS: [(&str, &str); 5] = [
    ("ours_lowest_pct", "Our lowest"),
    ("ours_median_pct", "Our median"),
    ("ours_highest_pct", "Our highest"),
    ("published_pct", "Published"),
    ("position", "It lies"),
];

/// One row of the table.
struct Row<'a> {
    name: &'a str,
    method: usize,
    cells: Vec<Spread>,
}

fn rows<'a>(analysis: &Analysis, table: &'a Published) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for row in published::rows(analysis, table) {
        let mut cells = Vec::new();
        for (unit, cell) in analysis.experiment().units().zip(row.cells) {
            let ours = match unit {
                Unit::Instance(instance) => {
                    analysis.best_of_blocks(instance, row.method, table.trials)
                }
                Unit::Set(_) => Vec::new(),
            };
            cells.push(Spread {
                ours,
                published: cell.errors.theirs,
            });
        }
        rows.push(Row {
            name: row.name,
            method: row.method,
            cells,
        });
    }
    rows
}

pub(super) fn section(
    analysis: &Analysis,
    table: &Published,
    looks: &[Look],
) -> (Section, Vec<String>) {
    let names = unit_names(analysis);
    let seeds = (analysis.experiment().trials / table.trials) as usize;
    let rows = rows(analysis, table);
    let note = format!(
        "Each block of {} trials stands for one master seed, which makes {seeds}.",
        table.trials
    );

    let mut section = Section::new("Luck");
    section.headline(by_row(&rows, seeds).with_note(&note));
    let ours =
        format!("Ours: the markers and bands, for the median and range of {seeds} master seeds");
    let captions = Captions {
        citation: &table.citation,
        ours: &ours,
        y_axis: "% best error",
    };
    let panels: Vec<MarkedRow> = rows.iter().map(|row| marked(row, looks)).collect();
    let scene = charts::beside_published(&names, &panels, &captions);
    section.chart(Chart::new(
        "charts/luck",
        "Published cells against the range of ours",
        scene,
    ));
    section.table(by_cell(&rows, &names).with_note(note));

    let positions = rows.iter().flat_map(|row| &row.cells).map(Spread::position);
    let placed: Vec<&str> = positions.filter(|position| !position.is_empty()).collect();
    let within = placed
        .iter()
        .filter(|&&position| position == "within")
        .count();
    let finding = match placed.len() {
        0 => "No published cell can be placed: that takes a whole block of trials of one of the \
              paper's methods and instances."
            .into(),
        all => format!(
            "{within} of {all} published cells lie within the range of our {}.",
            count(seeds, "master seed")
        ),
    };
    (section, vec![finding])
}

fn by_row(rows: &[Row], seeds: usize) -> Table {
    let line = |Row { name, cells, .. }: &Row| {
        let of_seed = |seed: usize| {
            mean(
                cells
                    .iter()
                    .map(|cell| cell.ours.get(seed).copied().unwrap_or(f64::NAN)),
            )
        };
        let means = Spread {
            ours: (0..seeds).map(of_seed).collect(),
            published: as_printed(mean(cells.iter().map(|cell| cell.published))),
        };
        let counts = ["below", "within", "above"]
            .map(|side| Cell::number(cells.iter().filter(|cell| cell.position() == side).count()));
        [Cell::text(*name)]
            .into_iter()
            .chain(means.cells())
            .chain(counts)
            .collect()
    };
    let counts = [
        ("cells_below", "Cells below"),
        ("cells_within", "Within"),
        ("cells_above", "Above"),
    ];
    let columns = [&[("method", "Method")], &SPREAD_COLUMNS[..], &counts].concat();
    Table::new(
        "tables/luck-by-row",
        "Each row's mean % best error, over master seeds",
        &columns,
    )
    .with_rows(rows.iter().map(line))
}

fn by_cell(rows: &[Row], names: &[&str]) -> Table {
    let mut lines = Vec::new();
    for row in rows {
        for (&name, cell) in names.iter().zip(&row.cells) {
            lines.push(
                [row.name, name]
                    .map(Cell::text)
                    .into_iter()
                    .chain(cell.cells())
                    .collect(),
            );
        }
    }
    let columns = [
        &[("method", "Method"), ("instance", "Instance")],
        &SPREAD_COLUMNS[..],
    ]
    .concat();
    Table::new(
        "tables/luck",
        "Each cell's % best error, over master seeds",
        &columns,
    )
    .with_rows(lines)
}

fn marked<'a>(row: &Row<'a>, looks: &[Look<'a>]) -> MarkedRow<'a> {
    let mark = |cell: &Spread| {
        let [low, ours, high] = cell.range();
        Mark {
            ours,
            range: [low, high],
            published: cell.published,
        }
    };
    MarkedRow {
        name: row.name,
        look: looks[row.method],
        marks: row.cells.iter().map(mark).collect(),
    }
}
