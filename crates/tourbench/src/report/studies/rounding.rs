//! Which published cells come from unrounded distances.

use tourbench_core::{Instance, Metric};

use crate::analysis::{Analysis, Span};
use crate::library::catalogue;
use crate::model::{Published, PublishedRow};
use crate::plan::Instances;
use crate::render::table::{Cell, Table};
use crate::report::Section;
use crate::spec::Quantity;
use crate::store::Best;

pub(super) fn section(analysis: &Analysis, instances: &Instances) -> Section {
    let columns = [
        ("instance", "Instance"),
        ("rounded_optimum", "Rounded optimum"),
        ("unrounded_length", "Our unrounded length"),
        ("same_tour_rounded", "That tour, rounded"),
        ("error_pct", "Excess %"),
        ("error_five_digits_pct", "At five digits"),
        ("published_pct", "Published NN+2-opt"),
    ];
    let rows = (0..analysis.experiment().instances.len())
        .filter_map(|index| unrounded_row(analysis, index, &*instances.glance(index).ok()?));
    let mut section = Section::new("Rounding");
    section.headline(
        Table::new(
            "tables/rounding",
            "Unrounded lengths, set against rounded optima on purpose",
            &columns,
        )
        .with_rows(rows)
        .with_note(
            "The excess mixes two kinds of distance, so it is not an error. It is shown for our \
             best length as it is, and for that length cut to five significant digits.",
        ),
    );
    section.headline(implied_lengths());
    section
}

fn unrounded_row(analysis: &Analysis, index: usize, instance: &Instance) -> Option<Vec<Cell>> {
    let entry = catalogue::identify_rounded(instance)?;
    let Best { tour, .. } = analysis
        .ranked
        .iter()
        .filter_map(|&method| analysis.trials.cell(index, method).best.as_ref())
        .min_by_key(|best| best.length)?;
    let length: f64 = instance
        .format_length(instance.measure(tour).ok()?)
        .parse()
        .ok()?;
    let rounded = Instance::from_points(instance.points().to_vec(), Metric::Euclidean).ok()?;
    let excess = |length: f64| Cell::percent(100.0 * (length / entry.optimum as f64 - 1.0));
    Some(vec![
        Cell::text(&entry.name),
        Cell::number(entry.optimum),
        Cell::fixed(length, 2),
        Cell::number(rounded.tour_length(tour)),
        excess(length),
        excess(format!("{length:.4e}").parse().ok()?),
        Cell::percent(published_error(&own_rows()[0], &entry.name)),
    ])
}

/// The cells of the paper's own two rows that no whole length gives, rounded or cut to four
/// decimals.
fn implied_lengths() -> Table {
    let columns = [
        ("method", "Method"),
        ("instance", "Instance"),
        ("published_pct", "Published"),
        ("implied_length", "Implied length"),
    ];
    let rows = own_rows();
    let cells = rows
        .iter()
        .flat_map(|row| catalogue::ENTRIES.iter().map(move |entry| (row, entry)));
    let row = |(row, entry): (&PublishedRow, &catalogue::Entry)| {
        let figure = row.figures.get(&entry.name)?;
        let optimum = Some(entry.optimum as f64);
        let span = Span::new(
            figure.value(),
            figure.resolution(),
            Quantity::ErrorPct,
            optimum,
        )?;
        let cells = vec![
            Cell::text(&row.name),
            Cell::text(&entry.name),
            Cell::percent(figure.value()),
            Cell::fixed(span.length, 2),
        ];
        (!span.can_be_whole()).then_some(cells)
    };
    Table::new(
        "tables/fractional-cells",
        "Published cells that no whole tour length gives",
        &columns,
    )
    .with_rows(cells.filter_map(row))
}

/// The two rows that the paper's authors computed: NN+2-opt and the hybrid.
fn own_rows() -> Vec<PublishedRow> {
    Published::of_the_paper().rows.split_off(8)
}

fn published_error(row: &PublishedRow, instance: &str) -> f64 {
    row.figures
        .get(instance)
        .map_or(f64::NAN, |figure| figure.value())
}
