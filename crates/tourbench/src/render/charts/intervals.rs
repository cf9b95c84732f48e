//! Differences with their intervals, about a line at zero.

use super::axes::{Axis, Panel};
use super::medium::{COLUMN_WIDTH, Medium, Rows, fit};
use super::scene::{Align, Colour, GREY, INK, Scene};
use crate::render::table::{Cell, Tone};
use crate::render::words::signed;

const PANEL_WIDTH: f64 = 230.0;
/// The room for each of the three columns on the right.
const COLUMN: f64 = 66.0;

/// One comparison. What is not a number is not drawn.
pub struct Difference {
    pub label: String,
    pub value: f64,
    /// The first is drawn thick, and the second thin.
    pub intervals: [[f64; 2]; 2],
    /// What each of the two says.
    pub words: [Cell; 2],
}

/// The words of [`differences`].
pub struct Headings<'a> {
    pub labels: &'a str,
    pub words: [&'a str; 2],
    /// The lines under the axis.
    pub axis: [&'a str; 2],
}

/// In a column, the figures are left to the table that stands with it.
pub fn differences(medium: Medium, rows: &[Difference], headings: &Headings) -> Scene {
    let labels = rows
        .iter()
        .map(|row| row.label.as_str())
        .chain([headings.labels]);
    let size = medium.either(13.0, 11.0);
    let layout = Rows::new(medium, labels, size, 100.0);
    // A thin interval from two instances is so long that it would squeeze all else into a dot.
    let ends = rows.iter().flat_map(|row| {
        let [[low, high], thin] = row.intervals;
        let reach = 2.0 * row.value.abs().max(high - low);
        let [from, to] = thin.map(|end| row.value + (end - row.value).max(-reach).min(reach));
        [row.value, low, high, from, to]
    });
    let (columns, each) = medium.either((3.0, COLUMN), (2.0, 54.0));
    let heading = if layout.are_stacked && !headings.labels.is_empty() {
        34.0
    } else {
        16.0
    };
    let left = layout.left + 18.0;
    let panel = Panel {
        left,
        top: heading + 14.0,
        width: medium.either(PANEL_WIDTH, COLUMN_WIDTH - left - (columns + 0.15) * each),
        height: layout.height * rows.len() as f64 + 6.0,
        x: Axis::about_zero(ends),
        y: Axis::numbered(rows.len()).without_ticks(),
    };
    let column = |place: usize| panel.right() + each * (place as f64 + columns - 2.45);
    let below = medium.wrap(&headings.axis.join("\n"));
    let width = medium.either(column(2) + 0.65 * each, COLUMN_WIDTH);
    let mut scene = Scene::new(width, panel.bottom() + 28.0 + 18.0 * below.len() as f64);
    panel.grid(&mut scene);
    let zero = panel.across(0.0);
    scene.line([(zero, panel.top), (zero, panel.bottom())], INK, 1.25);
    let labels = fit(headings.labels, size, width - 12.0);
    scene.text((6.0, 16.0), &labels, size, Align::Start);
    scene.text((panel.left, heading), "← better", size, Align::Start);
    scene.text((panel.right(), heading), "worse →", size, Align::End);
    for (place, word) in (1..).zip(headings.words) {
        scene.text((column(place), heading), word, size, Align::Middle);
    }
    let middle = f64::from(scene.width) / 2.0;
    for (row, line) in below.iter().enumerate() {
        let y = panel.bottom() + 34.0 + 18.0 * row as f64;
        scene.text((middle, y), line, 12.0, Align::Middle);
    }

    for (place, row) in rows.iter().enumerate() {
        let y = layout.label(
            &mut scene,
            &row.label,
            (6.0, panel.top),
            Align::Start,
            place,
        );
        for (place, word) in (1..).zip(&row.words) {
            scene.text((column(place), y), &word.text, size, Align::Middle);
        }
        if row.value.is_finite() {
            if medium == Medium::Screen {
                let [figure, ..] = signed(row.value, row.intervals[0]);
                scene.text((column(0) + 0.4 * each, y), &figure, size, Align::End);
            }
            draw_row(&mut scene, &panel, row, y);
        }
    }
    scene
}

fn draw_row(scene: &mut Scene, panel: &Panel, row: &Difference, y: f64) {
    for (side, width) in [(1, 1.25), (0, 5.0)] {
        let (ends, colour) = (row.intervals[side], colour(row.words[side].tone));
        if !ends.iter().all(|end| end.is_finite()) {
            continue;
        }
        scene.line(ends.map(|end| (panel.across(end), y)), colour, width);
        for (end, inwards) in ends.into_iter().zip([5.0, -5.0]) {
            if !panel.x.contains(end) {
                let x = panel.across(end);
                scene.line(
                    [(x + inwards, y - 4.0), (x, y), (x + inwards, y + 4.0)],
                    colour,
                    1.25,
                );
            }
        }
    }
    scene.dot(
        (panel.across(row.value), y),
        colour(row.words[0].tone),
        3.75,
    );
}

fn colour(tone: Tone) -> Colour {
    match tone {
        Tone::Good => (0, 114, 178),
        Tone::Bad => (213, 94, 0),
        Tone::Plain | Tone::Doubtful => GREY,
    }
}
