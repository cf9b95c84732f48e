//! Charts of sets: how their gaps are spread, and how a figure grows with their size.

use super::anytime::beside_legend;
use super::axes::Axis;
use super::scene::{Scene, Xy};
use super::series::Look;
use crate::analysis::Analysis;
use crate::analysis::describe::quantile;
use crate::analysis::sets::Estimate;
use crate::model::SetEntry;
use crate::render::words::elide;

/// How many steps a distribution is drawn in, whatever the size of its set.
const STEPS: usize = 200;

/// For each gap, the share of the set's members on which a method is within it.
pub fn distribution(
    analysis: &Analysis,
    looks: &[Look],
    set: &SetEntry,
    methods: &[usize],
) -> Scene {
    let gaps = Vec::from_iter(
        methods
            .iter()
            .map(|&method| analysis.set_summary(set, method).gaps),
    );
    let largest = gaps
        .iter()
        .flatten()
        .copied()
        .filter(|gap| gap.is_finite())
        .fold(0.0, f64::max);
    let axes = [Axis::errors(largest), Axis::up_to([100.0], 5.0)];
    let title = elide(&set.name, 50);
    let (mut scene, panel) = beside_legend(
        looks,
        methods,
        axes,
        [&title, "% gap", "% of instances within it"],
    );
    for (&method, gaps) in methods
        .iter()
        .zip(&gaps)
        .rev()
        .filter(|(_, gaps)| !gaps.is_empty())
    {
        // A member without a tour is within no gap.
        let solved = 100.0 * gaps.len() as f64 / set.count as f64;
        let shares = (0..=STEPS).map(|step| step as f64 / STEPS as f64);
        let points =
            Vec::from_iter(shares.map(|share| panel.at(quantile(gaps, share), solved * share)));
        looks[method].style.curve(&mut scene, &points, STEPS / 8);
    }
    scene
}

/// What a chart against size shows.
#[derive(Clone, Copy)]
pub enum Growth {
    /// In percent.
    Gap,
    /// In microseconds.
    Time,
}

/// `figures` has a row for each of `methods`, with a figure for each of the rising `sizes`.
pub fn against_size(
    looks: &[Look],
    methods: &[usize],
    sizes: &[usize],
    figures: &[Vec<Estimate>],
    growth: Growth,
) -> Scene {
    let values = || {
        figures
            .iter()
            .flatten()
            .flat_map(|figure| [figure.mean, figure.interval[1]])
            .filter(|value| value.is_finite())
    };
    let largest = values().fold(0.0, f64::max);
    let (y, title, y_label) = match growth {
        Growth::Gap => (Axis::errors(largest), "Gap against size", "% mean gap"),
        Growth::Time => (
            Axis::time(values().fold(largest, f64::min), 1.3 * largest),
            "Time against size",
            "",
        ),
    };
    let (mut scene, panel) = beside_legend(
        looks,
        methods,
        [Axis::sizes(sizes), y],
        [title, "Cities", y_label],
    );
    for (&method, row) in methods.iter().zip(figures).rev() {
        let mut points: Vec<Xy> = Vec::new();
        for (&size, figure) in sizes
            .iter()
            .zip(row)
            .filter(|(_, figure)| figure.mean.is_finite())
        {
            points.push(panel.at(size as f64, figure.mean));
            if figure.interval[0].is_finite() {
                scene.line(
                    figure
                        .interval
                        .map(|end| panel.at(size as f64, end.max(0.0))),
                    looks[method].style.colour(),
                    1.0,
                );
            }
        }
        looks[method].style.curve(&mut scene, &points, 1);
    }
    scene
}
