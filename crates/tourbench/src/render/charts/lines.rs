//! Charts with a line for each series, in one panel beside a legend. The first series is on top.

use super::axes::{Axis, Panel};
use super::medium::{COLUMN_WIDTH, Medium};
use super::scene::{Align, GREY, Scene};
use super::series::{Legend, Point, Series};
use crate::render::words::elide;

const MARKER_SPACING: usize = 12;

/// What an axis measures.
#[derive(Clone, Copy)]
pub enum Scale {
    /// In percent.
    Error,
    Microseconds,
    Count,
}

impl Scale {
    /// An axis for those of `values` that are finite, with `room` times the largest as its end.
    fn axis(self, values: impl Iterator<Item = f64>, room: f64) -> Axis {
        let values = Vec::from_iter(values.filter(|value| value.is_finite()));
        let largest = values.iter().copied().fold(0.0, f64::max);
        let least = values.into_iter().fold(largest, f64::min);
        match self {
            Self::Error => Axis::errors(largest),
            Self::Microseconds => Axis::time(least, room * largest),
            Self::Count => Axis::logarithmic(least, room * largest, |count| match count {
                ..1e4 => count.to_string(),
                ..1e6 => format!("{}k", count / 1e3),
                _ => format!("{}M", count / 1e6),
            }),
        }
    }
}

fn points<'a>(series: &'a [Series]) -> impl Iterator<Item = &'a Point> {
    series.iter().flat_map(|series| &series.points)
}

/// Errors as the trials go on, each line in a band.
pub fn convergence(
    medium: Medium,
    title: &str,
    series: &[Series],
    scale: Scale,
    x_label: &str,
) -> Scene {
    let x = scale.axis(points(series).map(|at| at.x), 1.0);
    let errors = points(series).flat_map(|at| [at.y, at.range[0], at.range[1]]);
    let y = Scale::Error.axis(errors, 1.0);
    let (mut scene, panel) = framed(
        medium,
        series,
        [x, y],
        [&elide(title, 50), x_label, "% error"],
    );
    let opacity = if series.len() > 6 { 0.08 } else { 0.16 };
    for Series { look, points } in series.iter().rev() {
        let known = points.iter().filter(|at| at.range[1].is_finite());
        let lower = known.clone().map(|at| panel.at(at.x, at.range[0]));
        let upper = known.rev().map(|at| panel.at(at.x, at.range[1]));
        let outline = Vec::from_iter(lower.chain(upper));
        scene.area(outline, look.style.colour(), opacity);
    }
    for series in series.iter().rev() {
        series.draw(&mut scene, &panel, MARKER_SPACING);
    }
    scene
}

/// The percentage of targets reached as the trials go on. A line with its name marks the `limit`.
pub fn ecdf(
    medium: Medium,
    series: &[Series],
    scale: Scale,
    x_label: &str,
    limit: Option<(f64, &str)>,
) -> Scene {
    let beyond_limit = limit.map(|(at, _)| 1.2 * at);
    let x = scale.axis(points(series).map(|at| at.x).chain(beyond_limit), 1.0);
    let title = "Targets reached, over all instances and trials";
    let labels = [title, x_label, "% of targets"];
    let (mut scene, panel) = framed(medium, series, [x, Axis::up_to([100.0], 5.0)], labels);
    if let Some((at, name)) = limit {
        let x = panel.across(at);
        scene.line([(x, panel.top - 8.0), (x, panel.bottom())], GREY, 1.0);
        scene.text((x - 4.0, panel.top - 3.0), name, 11.0, Align::End);
    }
    for series in series.iter().rev() {
        series.draw_steps(&mut scene, &panel, MARKER_SPACING);
    }
    scene
}

/// For each gap, the percentage of instances within it. The axis has room for all of `gaps`.
pub fn distribution(
    medium: Medium,
    title: &str,
    series: &[Series],
    gaps: impl Iterator<Item = f64>,
) -> Scene {
    let axes = [Scale::Error.axis(gaps, 1.0), Axis::up_to([100.0], 5.0)];
    let labels = [&elide(title, 50), "% gap", "% of instances within it"];
    let (mut scene, panel) = framed(medium, series, axes, labels);
    for series in series.iter().rev().filter(|it| !it.points.is_empty()) {
        series.draw_steps(&mut scene, &panel, series.points.len().div_ceil(8));
    }
    scene
}

/// Figures with their intervals, against the rising numbers of cities `sizes`.
pub fn against_size(
    medium: Medium,
    series: &[Series],
    sizes: &[usize],
    scale: Scale,
    [title, y_label]: [&str; 2],
) -> Scene {
    let y = scale.axis(points(series).flat_map(|at| [at.y, at.range[1]]), 1.3);
    let (mut scene, panel) = framed(
        medium,
        series,
        [Axis::sizes(sizes), y],
        [title, "Cities", y_label],
    );
    for series in series.iter().rev() {
        for at in series.points.iter().filter(|at| at.range[0].is_finite()) {
            let bar = at.range.map(|end| panel.at(at.x, end.max(0.0)));
            scene.line(bar, series.look.style.colour(), 1.0);
        }
        series.draw(&mut scene, &panel, 1);
    }
    scene
}

/// An empty panel with its legend, which in a column stands below it. The label of the x axis may
/// have several lines.
fn framed(
    medium: Medium,
    series: &[Series],
    [x, y]: [Axis; 2],
    [title, x_label, y_label]: [&str; 3],
) -> (Scene, Panel) {
    let legend = Legend(series);
    let panel = Panel {
        left: medium.either(62.0, 54.0),
        top: medium.either(36.0, 14.0),
        width: medium.either(560.0, COLUMN_WIDTH - 74.0),
        height: medium.either(legend.height().max(300.0), 190.0),
        x,
        y,
    };
    let below = medium.wrap(x_label);
    let bottom = panel.bottom() + 33.0 + 17.0 * below.len() as f64;
    let mut scene = match medium {
        Medium::Screen => Scene::new(panel.right() + 24.0 + legend.width(), bottom),
        Medium::Column => Scene::new(COLUMN_WIDTH, bottom + legend.height_in_column()),
    };
    panel.frame(&mut scene, medium.either(title, ""), y_label);
    let centre = match (medium, below.len()) {
        (Medium::Column, 2..) => COLUMN_WIDTH / 2.0,
        _ => panel.centre(),
    };
    for (row, line) in below.iter().enumerate() {
        let y = panel.bottom() + 35.0 + 17.0 * row as f64;
        scene.text((centre, y), line, 12.0, Align::Middle);
    }
    match medium {
        Medium::Screen => legend.draw(&mut scene, (panel.right() + 22.0, panel.top)),
        Medium::Column => legend.draw_in_column(&mut scene, bottom - 2.0),
    }
    (scene, panel)
}
