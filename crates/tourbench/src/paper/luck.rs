//! How much a best-of-ten cell varies between master seeds, and where the published cell falls.

use crate::analysis::Analysis;
use crate::analysis::describe::{Estimate, mean};
use crate::analysis::published::{BesideRow, as_printed};
use crate::model::{InstanceId, MethodId, Published, Unit};
use crate::render::charts::{self, Captions, Mark, MarkedRow};
use crate::render::count;
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};
use crate::report::Material;
use crate::report::published::unit_names;

/// The best error in each whole block of `size` trials. Trials are independent, so a block is what
/// an experiment of that size gives under another master seed.
pub(super) fn best_of_blocks(
    analysis: &Analysis,
    instance: InstanceId,
    method: MethodId,
    size: u32,
) -> Vec<f64> {
    let cell = analysis.trials.cell(instance, method);
    let mut bests = Vec::new();
    for block in 0..analysis.experiment.trials / size {
        let trials = block * size + 1..=(block + 1) * size;
        let solved = trials
            .clone()
            .filter_map(|trial| Some((trial, cell.solved.get(&trial)?)));
        if solved.clone().count() + cell.failed.range(trials).count() == size as usize {
            let best = solved.map(|(_, trial)| trial.length).min();
            bests.push(best.map_or(f64::INFINITY, |best| analysis.errors.error(instance, best)));
        }
    }
    bests
}

/// One cell of Table 1.3 under many master seeds, or a row's mean under each.
struct Spread {
    /// In the order of the seeds.
    ours: Vec<f64>,
    published: f64,
}

impl Spread {
    /// The lowest, the median and the highest of ours.
    fn range(&self) -> [f64; 3] {
        let Estimate { value, range } = Estimate::median(self.ours.iter().copied(), 0.0);
        [range[0], value, range[1]].map(as_printed)
    }

    fn position(&self) -> &'static str {
        match self.range() {
            [low, ..] if self.published < low => "below",
            [.., high] if self.published > high => "above",
            [low, ..] if self.published >= low => "within",
            _ => "",
        }
    }

    fn cells(&self) -> Vec<Cell> {
        let (ours, published) = (
            self.range().map(Cell::percent),
            Cell::percent(self.published),
        );
        row![ours, published, self.position()]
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
    method: MethodId,
    cells: Vec<Spread>,
}

fn rows<'a>(analysis: &Analysis, table: &'a Published) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for row in BesideRow::all(analysis, table) {
        let mut cells = Vec::new();
        for (unit, cell) in analysis.experiment.units().zip(row.cells) {
            let ours = match unit {
                Unit::Instance(instance) => {
                    best_of_blocks(analysis, instance, row.method, table.trials)
                }
                Unit::Set(_) => Vec::new(),
            };
            let published = cell.their_error;
            cells.push(Spread { ours, published });
        }
        rows.push(Row {
            name: row.name,
            method: row.method,
            cells,
        });
    }
    rows
}

pub(super) fn section(material: &Material, table: &Published) -> Section {
    let analysis = material.analysis;
    let names = unit_names(analysis);
    let seeds = (analysis.experiment.trials / table.trials) as usize;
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
    let panels: Vec<MarkedRow> = rows.iter().map(|row| marked(row, material)).collect();
    let scene = charts::beside_published(&names, &panels, &captions);
    let caption = "Published cells against the range of ours";
    section.chart("charts/luck", caption, scene);
    section.table(by_cell(&rows, &names).with_note(&note));
    section.table(distances(analysis, &rows, seeds).with_note(note));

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
    section.findings.push(finding);
    section
}

fn by_row(rows: &[Row], seeds: usize) -> Table {
    let line = |Row { name, cells, .. }: &Row| {
        let of_seed = |seed: usize| {
            let errors = cells.iter().map(|cell| cell.ours.get(seed).copied());
            mean(errors.map(|error| error.unwrap_or(f64::NAN)))
        };
        let means = Spread {
            ours: (0..seeds).map(of_seed).collect(),
            published: as_printed(mean(cells.iter().map(|cell| cell.published))),
        };
        let counts = ["below", "within", "above"]
            .map(|side| cells.iter().filter(|cell| cell.position() == side).count());
        row![*name, means.cells(), counts]
    };
    let counts = [
        ("cells_below", "Cells below"),
        ("cells_within", "Within"),
        ("cells_above", "Above"),
    ];
    let columns = [&[("method", "Method")], &SPREAD_COLUMNS[..], &counts].concat();
    let title = "Each row's mean % best error, over master seeds";
    Table::new("tables/luck-by-row", title, &columns).with_rows(rows.iter().map(line))
}

/// How far our cells are from the published ones on average, under each master seed.
fn distances(analysis: &Analysis, rows: &[Row], seeds: usize) -> Table {
    let is_hybrid = |row: &&Row| {
        let algorithm = analysis.experiment.methods[row.method].source.algorithm();
        matches!(algorithm, Some("hybrid" | "nn-2opt"))
    };
    let (hybrids, mutations): (Vec<_>, Vec<_>) = rows.iter().partition(is_hybrid);
    let line = |(name, rows): (&str, Vec<&Row>)| {
        let of_seed = |seed: usize| {
            let cells = rows.iter().flat_map(|row| &row.cells);
            mean(
                cells.map(|cell| (cell.ours.get(seed).unwrap_or(&f64::NAN) - cell.published).abs()),
            )
        };
        let Estimate { value, range } = Estimate::median((0..seeds).map(of_seed), 0.0);
        row![name, [range[0], value, range[1]].map(Cell::percent)]
    };
    let columns = [&[("rows", "Rows")], &SPREAD_COLUMNS[..3]].concat();
    let title = "The mean distance of our cells from the published ones, over master seeds";
    let groups = [
        ("The mutation methods", mutations),
        ("NN+2-opt and the hybrid", hybrids),
    ];
    Table::new("tables/luck-distance", title, &columns).with_rows(groups.map(line))
}

fn by_cell(rows: &[Row], names: &[&str]) -> Table {
    let mut lines = Vec::new();
    for row in rows {
        for (&name, cell) in names.iter().zip(&row.cells) {
            lines.push(row![row.name, name, cell.cells()]);
        }
    }
    let names = [("method", "Method"), ("instance", "Instance")];
    let columns = [&names[..], &SPREAD_COLUMNS].concat();
    let title = "Each cell's % best error, over master seeds";
    Table::new("tables/luck", title, &columns).with_rows(lines)
}

fn marked<'a>(row: &Row<'a>, material: &'a Material) -> MarkedRow<'a> {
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
        look: material.look(row.method),
        marks: row.cells.iter().map(mark).collect(),
    }
}
