//! Which published cells come from unrounded distances.

use tourbench_core::{Instance, Metric};

use crate::analysis::Span;
use crate::analysis::optima::best_tour;
use crate::library::catalogue;
use crate::model::{InstanceId, Published, PublishedRow};
use crate::render::section::Section;
use crate::render::table::{Cell, Table, row};
use crate::report::Material;
use crate::spec::Quantity;

pub(super) fn section(material: &Material, table_1_3: &Published) -> Section {
    // The two rows that the paper's authors computed: NN+2-opt and the hybrid.
    let own_rows = &table_1_3.rows[8..];
    let columns = [
        ("instance", "Instance"),
        ("rounded_optimum", "Rounded optimum"),
        ("unrounded_length", "Our unrounded length"),
        ("same_tour_rounded", "That tour, rounded"),
        ("error_pct", "Excess %"),
        ("error_five_digits_pct", "At five digits"),
        ("published_pct", "Published NN+2-opt"),
    ];
    let instances = material.analysis.experiment.instance_ids();
    let rows = instances.filter_map(|index| unrounded_row(material, index, &own_rows[0]));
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
             best length as it is, and for that length rounded to five significant digits.",
        ),
    );
    section.headline(implied_lengths(own_rows));
    section
}

fn unrounded_row(
    material: &Material,
    index: InstanceId,
    theirs: &PublishedRow,
) -> Option<Vec<Cell>> {
    let instance: &Instance = &*material.instances.glance(index).ok()?;
    let entry = catalogue::identify_rounded(instance).filter(|entry| entry.optimum().is_some())?;
    let trials = material.analysis.trials;
    let (best, _) = best_tour(trials, index, trials.experiment.method_ids())?;
    let tour = &best.tour;
    let published = theirs.figures.get(&entry.name);
    let length: f64 = instance
        .format_length(instance.measure(tour).ok()?)
        .parse()
        .ok()?;
    let rounded = Instance::from_points(instance.points().to_vec(), Metric::Euclidean).ok()?;
    let excess = |length: f64| Cell::fixed(100.0 * (length / entry.length as f64 - 1.0), 4);
    Some(vec![
        Cell::text(&entry.name),
        Cell::number(entry.length),
        Cell::fixed(length, 2),
        Cell::number(rounded.tour_length(tour)),
        excess(length),
        excess(format!("{length:.4e}").parse().ok()?),
        Cell::fixed(published.map_or(f64::NAN, |figure| figure.value()), 4),
    ])
}

/// The cells of the paper's own two rows that no whole length gives, rounded or cut to four
/// decimals.
fn implied_lengths(rows: &[PublishedRow]) -> Table {
    let columns = [
        ("method", "Method"),
        ("instance", "Instance"),
        ("published_pct", "Published"),
        ("implied_length", "Implied length"),
    ];

    let cells = rows
        .iter()
        .flat_map(|row| catalogue::ENTRIES.iter().map(move |entry| (row, entry)));
    let row = |(row, entry): (&PublishedRow, &catalogue::Entry)| {
        let figure = row.figures.get(&entry.name)?;
        let optimum = Some(entry.length as f64);
        let span = Span::new(
            figure.value(),
            figure.resolution(),
            Quantity::ErrorPct,
            optimum,
        )?;
        let figures = [Cell::fixed(figure.value(), 4), Cell::fixed(span.length, 2)];
        (!span.can_be_whole()).then(|| row![&*row.name, &*entry.name, figures])
    };
    Table::new(
        "tables/fractional-cells",
        "Published cells that no whole tour length gives",
        &columns,
    )
    .with_rows(cells.filter_map(row))
}
