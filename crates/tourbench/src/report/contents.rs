//! The sections that every report has.

use rayon::prelude::*;

use super::section::{Section, Shown};
use super::{TIMED, bounds, comparisons, results, timing};
use crate::analysis::Analysis;
use crate::analysis::anytime::{Clock, TARGETS};
use crate::files::safe_name;
use crate::model::Unit;
use crate::plan::Instances;
use crate::render::charts::{self, Chart, Look, MOST_SERIES};
use crate::render::table::Cell;
use crate::render::{count, list};
use crate::store::Best;

/// `main` says how the main tables are shown, because a study has headlines of its own.
pub(super) fn outcomes(analysis: &Analysis, main: Shown) -> Section {
    let mut section = Section::new("Results");
    section.add_table(results::overview(analysis), main);
    // Sets have headlines of their own.
    let is_listed = |unit| matches!(unit, Unit::Instance(_));
    let has_headlines = main == Shown::AsHeadline;
    let main = if analysis.experiment().units().any(is_listed) {
        main
    } else {
        Shown::OnPage
    };
    match &analysis.pairs[..] {
        [pair] if has_headlines && analysis.experiment().methods.len() == 2 => {
            section.add_table(comparisons::head_to_head(analysis, pair), main);
            section.table(results::best_errors(analysis));
        }
        _ => section.add_table(results::best_errors(analysis), main),
    }
    section.table(results::mean_errors(analysis));
    let mut summary = results::summary(analysis);
    bounds::add_lower_bounds(analysis, &mut summary);
    section.table(summary);
    section
}

pub(super) fn differences(analysis: &Analysis, looks: &[Look], main: Shown) -> Section {
    let mut section = Section::new("Are the differences real?");
    let subjects = analysis.subjects();
    if let Some(test) = analysis.friedman(&subjects)
        && subjects.len() <= 5 * MOST_SERIES
    {
        let ranked = |(&method, &rank): (&usize, &f64)| charts::Ranked {
            label: looks[method].label,
            rank,
        };
        let ranks = subjects.iter().zip(&test.mean_ranks).map(ranked);
        let caption = format!(
            "Mean ranks among these {} over {}, where 1 is best. A thick bar joins methods that \
             Nemenyi's test does not tell apart. That test is weaker than the paired ones below.",
            count(subjects.len(), "method"),
            count(test.instances, "instance")
        );
        let scene = charts::critical_difference(ranks.collect(), test.critical_difference);
        section.chart(Chart::new("charts/critical-difference", caption, scene));
    }
    match analysis.pairs.len() {
        2..=6 => section.add_table(comparisons::pairs(analysis), main),
        _ => section.table(comparisons::pairs(analysis)),
    }
    section.table(comparisons::pairs_by_instance(analysis));
    section
}

pub(super) fn anytime(analysis: &Analysis, looks: &[Look]) -> Section {
    let mut section = Section::new("Over time");
    let mut methods = analysis.best_first(&analysis.timed(&analysis.ranked));
    if methods.is_empty() {
        return section;
    }
    section.introduction =
        "An iteration costs different amounts in different methods, so only time compares \
         them fairly. Times depend on the machine and its load. A trial that has ended \
         keeps its result."
            .to_owned();
    if methods.len() > MOST_SERIES {
        methods.truncate(MOST_SERIES);
        section.introduction += &format!(" The charts show the {MOST_SERIES} best methods.");
    }
    if !analysis.common.is_empty() && analysis.trials.solved() > 0 {
        let targets: Vec<String> = TARGETS.iter().map(|target| format!("{target}%")).collect();
        let caption = format!(
            "The targets are errors of {}. Higher and further left is better.",
            list(targets.iter().map(String::as_str))
        );
        section.chart(Chart::new(
            format!("{TIMED}ecdf"),
            caption,
            charts::ecdf(analysis, looks, &methods),
        ));
    }
    section.gallery(
        "Convergence by time: the median error, with a band between the quartiles",
        convergence(analysis, looks, &methods, Clock::Time),
    );
    section.gallery(
        "Convergence by iteration",
        convergence(analysis, looks, &methods, Clock::Iterations),
    );
    section.table(timing::times(analysis));
    section.table(timing::running_times(analysis));
    section
}

/// A chart for each instance on which one of `methods` has something to show.
fn convergence(analysis: &Analysis, looks: &[Look], methods: &[usize], clock: Clock) -> Vec<Chart> {
    let chart = |unit: Unit| {
        let has_curve = |&method: &usize| match clock {
            Clock::Time => analysis
                .cells_of(unit, method)
                .any(|cell| cell.best.is_some()),
            Clock::Iterations => !analysis.checkpoints(unit, method).is_empty(),
        };
        let methods: Vec<usize> = methods.iter().copied().filter(has_curve).collect();
        let folder = match clock {
            Clock::Time => TIMED,
            Clock::Iterations => "charts/",
        };
        let name = unit.name(analysis.experiment());
        (!methods.is_empty()).then(|| {
            let scene = charts::convergence(analysis, looks, unit, &methods, clock);
            Chart::new(
                format!("{folder}convergence/{}", safe_name(name)),
                name,
                scene,
            )
        })
    };
    Vec::from_iter(analysis.experiment().units())
        .into_par_iter()
        .filter_map(chart)
        .collect()
}

pub(super) fn tours(analysis: &Analysis, looks: &[Look], instances: &Instances) -> Section {
    let chart = |index: usize| {
        let bests = analysis.ranked.iter().filter_map(|&method| {
            Some((analysis.trials.cell(index, method).best.as_ref()?, method))
        });
        let (Best { tour, .. }, method) = bests.min_by_key(|(best, _)| best.length)?;
        let instance = &*instances.glance(index).ok()?;
        let length = instance.measure(tour).ok()?;
        let error = Cell::percent(analysis.error(index, length)).text;
        let known = analysis.references[index]?.is_optimum && !error.is_empty();
        let gap = if known {
            format!(" ({error}% error)")
        } else {
            String::new()
        };
        let about = format!(
            "length {}{gap}, by {}",
            instance.format_length(length),
            looks[method].label
        );
        let scene = charts::tour(instance, tour, &[], [analysis.name(index), &about])?;
        Some(Chart::new(
            format!("charts/tours/{}", safe_name(analysis.name(index))),
            analysis.name(index),
            scene,
        ))
    };
    let listed = (0..analysis.references.len())
        .filter(|&index| analysis.experiment().set_of(index).is_none());
    let mut section = Section::new("Best tours");
    section.gallery(
        "The shortest tour of each instance that has coordinates",
        listed.filter_map(chart).collect(),
    );
    section
}

pub(super) fn gaps(analysis: &Analysis) -> Section {
    let mut section = Section::new("Failed or missing trials");
    section.headline(results::failed(analysis));
    section.headline(results::missing(analysis));
    section.introduction = match section.items.is_empty() {
        true => format!(
            "None: {} ended with a valid tour.",
            count(analysis.experiment().size(), "trial")
        ),
        false => "Running the experiment again repeats these trials and no others.".to_owned(),
    };
    section
}
