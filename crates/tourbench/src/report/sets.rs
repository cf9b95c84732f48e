//! What a report says of sets.

use super::phrases::{if_solved, names, reference_kind, with_digits};
use super::{Material, comparisons};
use crate::analysis::Analysis;
use crate::analysis::describe::Estimate;
use crate::analysis::units::SetSummary;
use crate::files::safe_name;
use crate::model::{InstanceId, MethodId, SetEntry, Unit};
use crate::render::charts::{self, Chart, Point, Series};
use crate::render::section::Section;
use crate::render::table::{Cell, Table, heading_if, row};

/// How many of a set's tours are drawn.
const WORST_DRAWN: usize = 6;
/// The most steps that a distribution is drawn in.
const STEPS: usize = 200;

pub(super) fn section(material: &Material) -> Section {
    let analysis = material.analysis;
    let mut section = Section::new("Sets");
    if analysis.trials.solved() == 0 {
        return section;
    }
    section.add_table(means(analysis), material.main);
    let pairs = comparisons::pairs_by_set(analysis);
    let shown = material.main.only_if(pairs.rows.len() <= 12);
    section.add_table(pairs, shown);
    let methods = material.drawn();

    let (mut distributions, mut worst) = (Vec::new(), Vec::new());
    for set in &analysis.experiment.sets {
        let summary = |&method| (method, SetSummary::new(&analysis.errors, set, method));
        let summaries = Vec::from_iter(methods.iter().map(summary));
        distributions.push(distribution(material, set, &summaries));
        worst.extend(worst_tours(material, set, &summaries));
    }
    section.gallery("The distribution of gaps", distributions);
    let title = "The tours with the largest gaps, of each method in turn";
    section.gallery(title, worst);
    section
}

fn means(analysis: &Analysis) -> Table {
    let experiment = analysis.experiment;
    let is_partial = analysis.trials.solved() < experiment.size();
    let columns = [
        ("set", "Set"),
        ("method", "Method"),
        ("instances", ""),
        ("solved_instances", heading_if(is_partial, "Solved")),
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
        for method in experiment.method_ids() {
            let summary = SetSummary::new(&analysis.errors, set, method);
            let ends = |Estimate { value, range }| [value, range[0], range[1]];
            rows.push(row![
                names(analysis, Unit::Set(set), method),
                [set.count, summary.gaps.len()],
                ends(summary.length).map(|end| with_digits(end, summary.length.value, 6.0)),
                ends(summary.gap).map(Cell::percent),
                Cell::percent(summary.ratio_of_means),
                [0.5, 0.95, 1.0].map(|share| Cell::percent(summary.quantile(share))),
                Cell::text(reference_kind(analysis, Unit::Set(set)))
            ]);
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
             Low to high is a 95% interval, by Student's t over the instances. With ten \
             instances it may cover only 90%.",
        )
}

fn distribution(
    material: &Material,
    set: &SetEntry,
    summaries: &[(MethodId, SetSummary)],
) -> Chart {
    let series = |(method, summary): &(MethodId, SetSummary)| {
        let points = summary.distribution(STEPS).into_iter();
        let points = points.map(|(gap, share)| Point::new(gap, share));
        Series::new(material.look(*method), points)
    };
    let series = Vec::from_iter(summaries.iter().map(series));
    let gaps = summaries.iter().flat_map(|(_, summary)| &summary.gaps);
    let scene = charts::distribution(material.medium, &set.name, &series, gaps.copied());
    let path = format!("charts/gaps/{}", safe_name(&set.name));
    Chart::new(path, &set.name, scene)
}

/// Every method's worst tour comes before any method's second worst.
fn worst_tours(
    material: &Material,
    set: &SetEntry,
    summaries: &[(MethodId, SetSummary)],
) -> Vec<Chart> {
    let analysis = material.analysis;
    let mut in_turn = Vec::new();
    for place in 0..WORST_DRAWN / 2 {
        for (method, summary) in summaries {
            let member = summary.worst_members.get(place);
            in_turn.extend(member.map(|&member| (*method, place + 1, member)));
        }
    }
    in_turn.truncate(WORST_DRAWN);
    let draw = |(method, place, member): (MethodId, usize, InstanceId)| {
        let best = analysis.trials.cell(member, method).best.as_ref()?;
        let instance = material.instances.glance(member).ok()?;
        instance.measure(&best.tour).ok()?;
        let [name, label] = names(analysis, Unit::Instance(member), method);
        let gap = Cell::fixed(analysis.errors.error(member, best.length), 2).text;
        let about = format!("{}: gap {gap}%", material.look(method).label);
        let scene = charts::tour(&instance, &best.tour, &[], [name, &about])?;
        let [set, label] = [&set.name, label].map(safe_name);
        let path = format!("charts/worst/{set}/{label}-{place}");
        Some(Chart::new(path, format!("{name}, {about}"), scene))
    };
    in_turn.into_iter().filter_map(draw).collect()
}
