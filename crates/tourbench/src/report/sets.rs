//! What a report says of sets.

use std::collections::BTreeMap;

use super::results::if_solved;
use super::section::{Section, Shown};
use super::{TIMED, comparisons};
use crate::analysis::Analysis;
use crate::analysis::describe::{mean, quantile, standard_deviation};
use crate::analysis::sets::Estimate;
use crate::files::{digest, safe_name};
use crate::model::{Experiment, SetEntry, Unit};
use crate::plan::Instances;
use crate::render::charts::{self, Chart, Growth, Look, MOST_SERIES};
use crate::render::count;
use crate::render::table::{Cell, Table};

/// How many of a set's tours are drawn.
const WORST_DRAWN: usize = 6;

/// `main` says how the main tables are shown.
pub(super) fn section(
    analysis: &Analysis,
    looks: &[Look],
    instances: &Instances,
    main: Shown,
) -> Section {
    let mut section = Section::new("Sets");
    let sets = &analysis.experiment().sets;
    if sets.is_empty() || analysis.trials.solved() == 0 {
        return section;
    }
    section.add_table(means(analysis), main);
    match comparisons::pairs_by_set(analysis) {
        pairs if pairs.rows.len() <= 12 => section.add_table(pairs, main),
        pairs => section.table(pairs),
    }
    let mut methods = analysis.best_first(&analysis.ranked);
    methods.truncate(MOST_SERIES);
    for (family, sets) in families(analysis.experiment()) {
        for chart in against_size(analysis, looks, family, &sets, &methods) {
            section.chart(chart);
        }
    }
    let distribution = |set: &SetEntry| {
        let path = format!("charts/gaps/{}", safe_name(&set.name));
        Chart::new(
            path,
            &set.name,
            charts::distribution(analysis, looks, set, &methods),
        )
    };
    section.gallery(
        "The distribution of gaps",
        sets.iter().map(distribution).collect(),
    );
    let worst = sets
        .iter()
        .flat_map(|set| worst_tours(analysis, looks, instances, set, &methods));
    section.gallery(
        "The tours with the largest gaps, of each method in turn",
        worst.collect(),
    );
    section
}

/// A length with as many decimals as give `of_size` that many `digits`, and no fewer than two.
pub(super) fn length(value: f64, of_size: f64, digits: f64) -> Cell {
    let decimals = digits - 1.0 - libm::log10(of_size).floor();
    Cell::fixed(value, decimals.clamp(2.0, 20.0) as usize)
}

/// What a set's gaps are measured against.
fn reference_kind(analysis: &Analysis, set: &SetEntry) -> &'static str {
    let is_optimum =
        |member: usize| analysis.references[member].is_some_and(|reference| reference.is_optimum);
    match set.members().filter(|&member| is_optimum(member)).count() {
        0 => "best found",
        known if known == set.count => "optimum",
        _ => "optimum or best found",
    }
}

fn means(analysis: &Analysis) -> Table {
    let experiment = analysis.experiment();
    let is_partial = analysis.trials.solved() < experiment.size();
    let columns = [
        ("set", "Set"),
        ("method", "Method"),
        ("instances", ""),
        ("solved_instances", if is_partial { "Solved" } else { "" }),
        ("mean_length", "Mean length"),
        ("length_ci_low", "low"),
        ("length_ci_high", "high"),
        ("gap_pct", "Gap %"),
        ("gap_ci_low_pct", "Gap: low"),
        ("gap_ci_high_pct", "high"),
        ("ratio_of_means_pct", "Ratio of means %"),
        ("median_gap_pct", ""),
        ("gap_95_pct", ""),
        ("worst_gap_pct", "Worst %"),
        ("reference_kind", "Against"),
    ];
    let mut rows = Vec::new();
    for set in &experiment.sets {
        for method in 0..experiment.methods.len() {
            let summary = analysis.set_summary(set, method);
            let ends =
                |estimate: Estimate| [estimate.mean, estimate.interval[0], estimate.interval[1]];
            let mut row = vec![Cell::text(&set.name), Cell::text(analysis.label(method))];
            row.extend([set.count, summary.gaps.len()].map(Cell::number));
            row.extend(ends(summary.length).map(|value| length(value, summary.length.mean, 6.0)));
            row.extend(ends(summary.gap).map(Cell::percent));
            row.push(Cell::percent(summary.ratio_of_means));
            row.extend([0.5, 0.95, 1.0].map(|share| Cell::percent(quantile(&summary.gaps, share))));
            row.push(Cell::text(reference_kind(analysis, set)));
            rows.push(row);
        }
    }
    let title = format!(
        "Mean length and gap (the mean of ratios) on each set{}",
        if_solved(analysis)
    );
    Table::new("tables/sets", &title, &columns)
        .with_rows(rows)
        .with_note(
            "Each instance counts once, with the mean of its trials. The gap is the mean \
             of ratios: each instance's length in percent above its own reference, \
             averaged. The ratio of means sets the mean length against the mean reference. \
             Low to high is a 95% interval, by Student's t over the instances.",
        )
}

/// A set's row in `summary.csv`. Its two lengths are means over all the members, so the gate can
/// compare them.
pub(super) fn summary_row(analysis: &Analysis, set: &SetEntry, method: usize) -> Vec<Cell> {
    let (unit, summary) = (Unit::Set(set), analysis.set_summary(set, method));
    let cells = analysis.cells_of(unit, method);
    let exact = |value: f64| length(value, value, 12.0);
    let best = analysis.mean_length(unit, |member| Some(analysis.summary(member, method)?.best));
    let reference = analysis.mean_length(unit, |member| Some(analysis.references[member]?.length));
    let worst = set
        .members()
        .map(|member| analysis.figure(member, method, |cell| cell.worst));
    let hit_rates = set
        .members()
        .map(|member| analysis.hit_rate(member, method));
    let members = &analysis.experiment().instances[set.members()];

    let mut row = vec![Cell::text(&set.name), Cell::text(analysis.label(method))];
    row.extend([
        Cell::number(cells.clone().map(|cell| cell.solved.len()).sum::<usize>()),
        exact(best),
    ]);
    let errors = [
        analysis.figure_of(unit, method, |cell| cell.best_error),
        summary.gap.mean,
        quantile(&summary.gaps, 0.5),
        worst.fold(f64::NAN, f64::max),
        if summary.gaps.is_empty() {
            f64::NAN
        } else {
            standard_deviation(&summary.gaps)
        },
        summary.gap.interval[0],
        summary.gap.interval[1],
        mean(hit_rates.filter(|rate| !rate.is_nan())),
    ];
    row.extend(errors.map(Cell::percent));
    row.extend([
        exact(reference),
        Cell::text(format!("mean {}", reference_kind(analysis, set))),
        Cell::number(cells.map(|cell| cell.failed.len()).sum::<usize>()),
        Cell::text(digest(String::from_iter(
            members.iter().map(|entry| entry.fingerprint.as_str()),
        ))),
    ]);
    row
}

/// The best tour on each member, a line each, as `tours = "FILE"` reads them.
pub(super) fn tours(analysis: &Analysis, set: &SetEntry, method: usize) -> Vec<u8> {
    let mut text = String::new();
    for cell in analysis.cells_of(Unit::Set(set), method) {
        let cities = cell.best.iter().flat_map(|best| &best.tour);
        let line = Vec::from_iter(cities.map(|&city| (u64::from(city) + 1).to_string())).join(" ");
        text += if line.is_empty() { "none" } else { &line };
        text.push('\n');
    }
    text.into_bytes()
}

/// The sets that differ in their size and are otherwise of a kind, by that kind and then by size.
fn families(experiment: &Experiment) -> BTreeMap<&'static str, BTreeMap<usize, &SetEntry>> {
    let mut families: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for set in &experiment.sets {
        let cities = experiment.instances[set.first].cities;
        if experiment.instances[set.members()]
            .iter()
            .all(|member| member.cities == cities)
        {
            let kind = set
                .recipe
                .map_or("stored", |recipe| recipe.generator.name());
            families
                .entry(kind)
                .or_default()
                .entry(cities)
                .or_insert(set);
        }
    }
    families.retain(|_, sets| sets.len() > 1);
    families
}

fn against_size(
    analysis: &Analysis,
    looks: &[Look],
    family: &str,
    sets: &BTreeMap<usize, &SetEntry>,
    methods: &[usize],
) -> Vec<Chart> {
    let sizes = Vec::from_iter(sets.keys().copied());
    let names = crate::render::list(sets.values().map(|set| set.name.as_str()));
    let draw = |methods: &[usize], growth, figure: &dyn Fn(&SetEntry, usize) -> Estimate| {
        let row = |&method: &usize| sets.values().map(|set| figure(set, method)).collect();
        charts::against_size(
            looks,
            methods,
            &sizes,
            &Vec::from_iter(methods.iter().map(row)),
            growth,
        )
    };
    let gap = |set: &SetEntry, method| analysis.set_summary(set, method).gap;
    let mut charts = vec![Chart::new(
        format!("charts/size-{family}"),
        format!("The mean of ratios on {names}, with its 95% interval."),
        draw(methods, Growth::Gap, &gap),
    )];
    let time = |set: &SetEntry, method| {
        let trials = analysis
            .cells_of(Unit::Set(set), method)
            .flat_map(|cell| cell.solved.values());
        Estimate {
            mean: mean(trials.map(|trial| trial.elapsed.as_micros().max(1) as f64)),
            interval: [f64::NAN; 2],
        }
    };
    let timed = analysis.timed(methods);
    if !timed.is_empty() {
        charts.push(Chart::new(
            format!("{TIMED}size-{family}"),
            format!(
                "The mean wall-clock time of a solved trial on {names}. Both axes are logarithmic."
            ),
            draw(&timed, Growth::Time, &time),
        ));
    }
    charts
}

/// Every method's worst tour comes before any method's second worst.
fn worst_tours(
    analysis: &Analysis,
    looks: &[Look],
    instances: &Instances,
    set: &SetEntry,
    methods: &[usize],
) -> Vec<Chart> {
    let worst = Vec::from_iter(
        methods
            .iter()
            .map(|&method| (method, analysis.worst_members(set, method))),
    );
    let in_turn = (0..WORST_DRAWN / 2).flat_map(|place| {
        worst
            .iter()
            .filter_map(move |(method, members)| Some((*method, place, *members.get(place)?)))
    });
    let draw = |(method, place, member): (usize, usize, usize)| {
        let best = analysis.trials.cell(member, method).best.as_ref()?;
        let instance = instances.glance(member).ok()?;
        instance.measure(&best.tour).ok()?;
        let (name, label) = (analysis.name(member), analysis.label(method));
        let gap = Cell::fixed(analysis.error(member, best.length), 2).text;
        let about = format!("{}: gap {gap}%", looks[method].label);
        let scene = charts::tour(&instance, &best.tour, &[], [name, &about])?;
        let path = format!(
            "charts/worst/{}/{}-{}",
            safe_name(&set.name),
            safe_name(label),
            place + 1
        );
        Some(Chart::new(path, format!("{name}, {about}"), scene))
    };
    in_turn.take(WORST_DRAWN).filter_map(draw).collect()
}

/// The names of some instances in rising order, with the members of each set told as one.
pub(super) fn names(experiment: &Experiment, instances: &[usize]) -> Vec<String> {
    let is_together = |&a: &usize, &b: &usize| {
        experiment.set_of(a).is_some() && experiment.set_of(a) == experiment.set_of(b)
    };
    let name = |group: &[usize]| match experiment.unit_of(group[0]) {
        Unit::Set(set) if group.len() == set.count => set.name.clone(),
        Unit::Set(set) if group.len() > 1 => {
            format!("{} of {}", count(group.len(), "instance"), set.name)
        }
        _ => experiment.instances[group[0]].name.clone(),
    };
    instances.chunk_by(is_together).map(name).collect()
}
