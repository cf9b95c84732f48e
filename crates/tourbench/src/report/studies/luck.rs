//! How much a best-of-ten cell varies between master seeds, and where the published cell falls.

use super::{as_printed, instance_names, paper_rows};
use crate::analysis::describe::{mean, quantile, sorted};
use crate::analysis::{Analysis, PAPER_TRIALS, published};
use crate::report::charts::{self, Chart, Mark};
use crate::report::table::{Cell, Table};
use crate::report::{Section, count};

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

pub(super) fn section(analysis: &Analysis) -> (Section, Vec<String>) {
    let names = instance_names(analysis);
    let seeds = analysis.experiment().trials as usize / PAPER_TRIALS;
    let row = |(method, caption): (usize, &'static str)| {
        let spread = |(instance, name)| Spread {
            ours: analysis.best_of_tens(instance, method),
            published: published::best_error(caption, name),
        };
        (
            caption,
            names.iter().copied().enumerate().map(spread).collect(),
        )
    };
    let rows: Vec<(&str, Vec<Spread>)> = paper_rows(analysis).into_iter().map(row).collect();
    let note = format!("Each block of ten trials stands for one master seed, which makes {seeds}.");

    let means = rows.iter().map(|(caption, cells)| {
        let of_seed = |seed: usize| {
            mean(
                cells
                    .iter()
                    .map(|cell| cell.ours.get(seed).copied().unwrap_or(f64::NAN)),
            )
        };
        let row = Spread {
            ours: (0..seeds).map(of_seed).collect(),
            published: as_printed(mean(cells.iter().map(|cell| cell.published))),
        };
        let counts = ["below", "within", "above"]
            .map(|side| Cell::number(cells.iter().filter(|cell| cell.position() == side).count()));
        [Cell::text(*caption)]
            .into_iter()
            .chain(row.cells())
            .chain(counts)
            .collect()
    });
    let counts = [
        ("cells_below", "Cells below"),
        ("cells_within", "Within"),
        ("cells_above", "Above"),
    ];
    let columns = [&[("method", "Method")], &SPREAD_COLUMNS[..], &counts].concat();
    let mut section = Section::new("Luck");
    section.headline(
        Table::new(
            "tables/luck-by-row",
            "Each row's mean % best error, over master seeds",
            &columns,
        )
        .with_rows(means)
        .with_note(&note),
    );

    let mark = |cell: &Spread| {
        let [low, ours, high] = cell.range();
        Mark {
            ours,
            range: Some([low, high]),
            published: cell.published,
        }
    };
    let panels: Vec<_> = rows
        .iter()
        .map(|(caption, cells)| (*caption, cells.iter().map(mark).collect()))
        .collect();
    let scene = charts::beside_published(
        &names,
        &panels,
        &format!("Ours: median and range of {seeds} master seeds"),
    );
    section.chart(Chart::new(
        "charts/luck",
        "Published cells against the range of ours",
        scene,
    ));

    let cells = rows.iter().flat_map(|(caption, cells)| {
        names.iter().zip(cells).map(|(&name, cell)| {
            [*caption, name]
                .map(Cell::text)
                .into_iter()
                .chain(cell.cells())
                .collect()
        })
    });
    let columns = [
        &[("method", "Method"), ("instance", "Instance")],
        &SPREAD_COLUMNS[..],
    ]
    .concat();
    section.table(
        Table::new(
            "tables/luck",
            "Each cell's % best error, over master seeds",
            &columns,
        )
        .with_rows(cells)
        .with_note(note),
    );

    let placed = || {
        rows.iter()
            .flat_map(|row| &row.1)
            .map(Spread::position)
            .filter(|position| !position.is_empty())
    };
    let within = placed().filter(|&position| position == "within").count();
    let finding = match placed().count() {
        0 => {
            "No published cell can be placed: that takes ten trials of one of the paper's methods and instances.".into()
        }
        all => {
            format!("{within} of {all} published cells lie within the range of our {}.", count(seeds, "master seed"))
        }
    };
    (section, vec![finding])
}
