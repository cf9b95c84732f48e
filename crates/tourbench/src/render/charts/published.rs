//! Our cells in the form of a paper's figure, and beside the published ones.

use super::axes::{Axis, Panel};
use super::scene::{Align, GREY, INK, Scene, Xy, text_width};
use super::series::{Legend, Look, Series};
use crate::render::words::elide;

/// Series over the data sets `names`, which are numbered from 1, and below them a few on a scale of
/// their own. Each of the two panels has a title.
pub fn with_enlargement(names: &[&str], panels: [(&str, &[Series]); 2], y_label: &str) -> Scene {
    let width = 54.0 * names.len().max(8) as f64;
    let mut scene = Scene::new(78.0 + width + Legend(panels[0].1).width(), 700.0);
    let places = [(36.0, 310.0), (430.0, 200.0)];
    for ((title, shown), (top, height)) in panels.into_iter().zip(places) {
        let points = shown.iter().flat_map(|series| &series.points);
        let panel = Panel {
            left: 62.0,
            top,
            width,
            height,
            x: Axis::numbered(names.len()),
            y: Axis::up_to(points.map(|at| at.y), 8.0),
        };
        panel.frame(&mut scene, title, y_label);
        for (number, name) in (1..).zip(names) {
            let below = (panel.across(f64::from(number)), panel.bottom() + 29.0);
            scene.text(below, name, 10.5, Align::Middle);
        }
        for series in shown {
            series.draw(&mut scene, &panel, 1);
        }
        Legend(shown).draw(&mut scene, (78.0 + width, top));
    }
    scene.text((62.0 + width / 2.0, 684.0), "Data set", 12.0, Align::Middle);
    scene
}

/// One cell of a published table. What is not a number is not drawn.
pub struct Mark {
    pub ours: f64,
    /// A band round ours.
    pub range: [f64; 2],
    pub published: f64,
}

/// One row of a published table.
pub struct MarkedRow<'a> {
    pub name: &'a str,
    pub look: Look<'a>,
    pub marks: Vec<Mark>,
}

/// The words of [`beside_published`].
pub struct Captions<'a> {
    pub citation: &'a str,
    /// What our markers and bands are.
    pub ours: &'a str,
    pub y_axis: &'a str,
}

const PANEL_WIDTH: f64 = 480.0;
const PANEL_HEIGHT: f64 = 168.0;

/// One small panel for each row.
pub fn beside_published(names: &[&str], rows: &[MarkedRow], captions: &Captions) -> Scene {
    let bottom = 62.0 + PANEL_HEIGHT * rows.len().div_ceil(2) as f64;
    let numbered = (1..)
        .zip(names)
        .map(|(number, name)| format!("{number}\u{a0}{}", elide(name, 30)));
    let key = format!("Instances: {}", Vec::from_iter(numbered).join(", "));
    let key = textwrap::wrap(&key, 130);
    let mut scene = Scene::new(
        2.0 * PANEL_WIDTH + 10.0,
        bottom + 14.0 + 18.0 * key.len() as f64,
    );
    scene.text((76.0, 16.0), captions.ours, 12.0, Align::Start);
    let theirs = format!("Published by {}:", elide(captions.citation, 100));
    scene.text((76.0, 36.0), &theirs, 12.0, Align::Start);
    dash(&mut scene, (94.0 + text_width(&theirs, 12.0), 36.0));

    for (index, row) in rows.iter().enumerate() {
        let values = row
            .marks
            .iter()
            .flat_map(|mark| [mark.ours, mark.range[1], mark.published]);
        let panel = Panel {
            left: 76.0 + PANEL_WIDTH * (index % 2) as f64,
            top: 86.0 + PANEL_HEIGHT * (index / 2) as f64,
            width: PANEL_WIDTH - 86.0,
            height: PANEL_HEIGHT - 58.0,
            x: Axis::numbered(names.len()),
            y: Axis::up_to(values, 4.0),
        };
        panel.frame(&mut scene, &elide(row.name, 50), captions.y_axis);
        for (number, mark) in (1..).zip(&row.marks) {
            let at = |value: f64| {
                value
                    .is_finite()
                    .then(|| panel.at(f64::from(number), value))
            };
            if let [Some(low), Some(high)] = mark.range.map(at) {
                scene.line([low, high], (205, 210, 216), 7.0);
            }
            if let Some(at) = at(mark.ours) {
                row.look.style.marker(&mut scene, at);
            }
            if let Some(at) = at(mark.published) {
                dash(&mut scene, at);
            }
        }
    }
    for (index, line) in key.iter().enumerate() {
        let y = bottom + 14.0 + 18.0 * index as f64;
        scene.text((PANEL_WIDTH + 26.0, y), line, 11.0, Align::Middle);
    }
    scene
}

/// The sign of a published figure, which no method's marker resembles.
fn dash(scene: &mut Scene, (x, y): Xy) {
    scene.line([(x - 9.0, y), (x + 9.0, y)], INK, 1.75);
    for end in [x - 9.0, x + 9.0] {
        scene.line([(end, y - 2.5), (end, y + 2.5)], GREY, 1.0);
    }
}
