//! Charts of quality against time or iterations.

use super::axes::{Axis, Panel};
use super::scene::{Align, Scene, Xy};
use super::series::{Legend, Look};
use crate::analysis::Analysis;
use crate::analysis::anytime::{Clock, Quartiles};
use crate::model::Unit;
use crate::render::words::elide;

const MARKER_SPACING: usize = 12;

/// The median error on one instance or set as the trials go on, with a band between the quartiles.
pub fn convergence(
    analysis: &Analysis,
    looks: &[Look],
    unit: Unit,
    methods: &[usize],
    clock: Clock,
) -> Scene {
    let times = analysis.moments(&Vec::from_iter(unit.instances()));
    let curve = |&method: &usize| match clock {
        Clock::Time => analysis.convergence(unit, method, &times, clock),
        Clock::Iterations => {
            analysis.convergence(unit, method, &analysis.checkpoints(unit, method), clock)
        }
    };
    let curves: Vec<Vec<Quartiles>> = methods.iter().map(curve).collect();
    let errors = curves
        .iter()
        .flatten()
        .flat_map(|at| [at.lower, at.median, at.upper]);
    let y = Axis::errors(errors.filter(|error| error.is_finite()).fold(0.0, f64::max));
    let moments = curves.iter().flatten().map(|at| at.moment);
    let title = elide(unit.name(analysis.experiment()), 50);
    let (mut scene, panel) = framed(looks, methods, moments, clock, y, [&title, "% error"]);

    for (&method, curve) in methods.iter().zip(&curves).rev() {
        let known = curve.iter().filter(|at| at.upper.is_finite());
        let lower = known.clone().map(|at| panel.at(at.moment as f64, at.lower));
        let upper = known.rev().map(|at| panel.at(at.moment as f64, at.upper));
        let opacity = if methods.len() > 6 { 0.08 } else { 0.16 };
        scene.area(
            Vec::from_iter(lower.chain(upper)),
            looks[method].style.colour(),
            opacity,
        );
    }
    for (&method, curve) in methods.iter().zip(&curves).rev() {
        let known = curve.iter().filter(|at| at.median.is_finite());
        let points: Vec<Xy> = known
            .map(|at| panel.at(at.moment as f64, at.median))
            .collect();
        looks[method]
            .style
            .curve(&mut scene, &points, MARKER_SPACING);
    }
    scene
}

/// The share of targets reached over time, on all the instances together.
pub fn ecdf(analysis: &Analysis, looks: &[Look], methods: &[usize]) -> Scene {
    let moments = analysis.moments(&analysis.common);
    let labels = [
        "Targets reached, over all instances and trials",
        "% of targets",
    ];
    let y = Axis::up_to([100.0], 5.0);
    let (mut scene, panel) = framed(
        looks,
        methods,
        moments.iter().copied(),
        Clock::Time,
        y,
        labels,
    );
    for &method in methods.iter().rev() {
        let shares = moments.iter().zip(analysis.ecdf(method, &moments));
        let points: Vec<Xy> = shares
            .map(|(&moment, share)| panel.at(moment as f64, 100.0 * share))
            .collect();
        looks[method]
            .style
            .curve(&mut scene, &points, MARKER_SPACING);
    }
    scene
}

fn framed(
    looks: &[Look],
    methods: &[usize],
    moments: impl Iterator<Item = u64> + Clone,
    clock: Clock,
    y: Axis,
    [title, y_label]: [&str; 2],
) -> (Scene, Panel) {
    let [first, last] =
        [moments.clone().min(), moments.max()].map(|moment| moment.unwrap_or(1) as f64);
    let (x, x_label) = match clock {
        Clock::Time => (Axis::time(first, last), "Wall-clock time"),
        Clock::Iterations => (
            Axis::logarithmic(first, last, |count| count.to_string()),
            "Iterations",
        ),
    };
    beside_legend(looks, methods, [x, y], [title, x_label, y_label])
}

/// An empty panel, with a legend of `methods` on its right.
pub(super) fn beside_legend(
    looks: &[Look],
    methods: &[usize],
    [x, y]: [Axis; 2],
    [title, x_label, y_label]: [&str; 3],
) -> (Scene, Panel) {
    let legend = Legend(methods.iter().map(|&method| looks[method]).collect());
    let panel = Panel {
        left: 62.0,
        top: 36.0,
        width: 560.0,
        height: legend.height().max(300.0),
        x,
        y,
    };
    let mut scene = Scene::new(panel.right() + 24.0 + legend.width(), panel.bottom() + 50.0);
    panel.frame(&mut scene, title, y_label);
    scene.text(
        (panel.centre(), panel.bottom() + 35.0),
        x_label,
        12.0,
        Align::Middle,
    );
    legend.draw(&mut scene, (panel.right() + 22.0, panel.top));
    (scene, panel)
}
