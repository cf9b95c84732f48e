//! Charts of quality against time.

use super::axes::{Axis, Panel};
use super::scene::{Align, Scene, Xy};
use super::series::{Legend, Style};
use crate::analysis::Analysis;
use crate::report::words::elide;

const MARKER_SPACING: usize = 12;

/// The median error over time on one instance, with a band between the quartiles.
pub fn convergence(analysis: &Analysis, instance: usize, methods: &[usize]) -> Scene {
    let moments = analysis.moments(&[instance]);
    let curves: Vec<_> = methods
        .iter()
        .map(|&method| analysis.convergence(instance, method, &moments))
        .collect();
    let largest = curves
        .iter()
        .flatten()
        .flatten()
        .copied()
        .filter(|error| error.is_finite())
        .fold(0.0, f64::max);
    let title = elide(analysis.name(instance), 50);
    let (mut scene, panel) = framed(
        analysis,
        methods,
        &moments,
        Axis::errors(largest),
        [&title, "% error"],
    );
    let points = |curve: &[[f64; 3]], quartile: usize, known: usize| -> Vec<Xy> {
        let known = moments
            .iter()
            .zip(curve)
            .filter(|point| point.1[known].is_finite());
        known
            .map(|(&moment, errors)| panel.at(moment as f64, errors[quartile]))
            .collect()
    };
    for (index, curve) in curves.iter().enumerate().rev() {
        let band: Vec<Xy> = points(curve, 0, 2)
            .into_iter()
            .chain(points(curve, 2, 2).into_iter().rev())
            .collect();
        scene.area(
            band,
            Style(index).colour(),
            if methods.len() > 6 { 0.08 } else { 0.16 },
        );
    }
    for (index, curve) in curves.iter().enumerate().rev() {
        Style(index).curve(&mut scene, &points(curve, 1, 1), MARKER_SPACING);
    }
    scene
}

/// The share of targets reached over time, on all the instances together.
pub fn ecdf(analysis: &Analysis, methods: &[usize]) -> Scene {
    let moments = analysis.moments(&analysis.common);
    let labels = [
        "Targets reached, over all instances and trials",
        "% of targets",
    ];
    let (mut scene, panel) = framed(
        analysis,
        methods,
        &moments,
        Axis::up_to([100.0], 5.0),
        labels,
    );
    for (index, &method) in methods.iter().enumerate().rev() {
        let shares = moments.iter().zip(analysis.ecdf(method, &moments));
        let points: Vec<Xy> = shares
            .map(|(&moment, share)| panel.at(moment as f64, 100.0 * share))
            .collect();
        Style(index).curve(&mut scene, &points, MARKER_SPACING);
    }
    scene
}

fn framed(
    analysis: &Analysis,
    methods: &[usize],
    moments: &[u64],
    y: Axis,
    [title, y_label]: [&str; 2],
) -> (Scene, Panel) {
    let legend = Legend(
        methods
            .iter()
            .enumerate()
            .map(|(index, &method)| (Style(index), analysis.label(method)))
            .collect(),
    );
    let size = (560.0, legend.size().1.max(300.0));
    let mut scene = Scene::new(size.0 + 86.0 + legend.size().0, size.1 + 86.0);
    let [first, last] =
        [moments.first(), moments.last()].map(|moment| moment.map_or(1.0, |&moment| moment as f64));
    let panel = Panel {
        corner: (62.0, 36.0),
        size,
        x: Axis::time(first, last),
        y,
    };
    panel.frame(&mut scene, title, y_label);
    scene.text(
        (panel.centre(), panel.bottom() + 35.0),
        "Wall-clock time",
        12.0,
        Align::Middle,
    );
    legend.draw(&mut scene, (size.0 + 84.0, 36.0));
    (scene, panel)
}
