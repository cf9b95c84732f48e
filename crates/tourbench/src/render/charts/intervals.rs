//! Differences with their intervals, about a line at zero.

use super::axes::{Axis, Panel};
use super::scene::{Align, Colour, GREY, INK, Scene, text_width};
use crate::render::table::{Cell, Tone};
use crate::render::words::signed;

const TEXT: f64 = 13.0;
const ROW_HEIGHT: f64 = 24.0;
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

pub fn differences(rows: &[Difference], headings: &Headings) -> Scene {
    let labels = rows
        .iter()
        .map(|row| row.label.as_str())
        .chain([headings.labels]);
    let widest = labels
        .map(|label| text_width(label, TEXT))
        .fold(0.0, f64::max);
    // A thin interval from two instances is so long that it would squeeze all else into a dot.
    let ends = rows.iter().flat_map(|row| {
        let [[low, high], thin] = row.intervals;
        let reach = 2.0 * row.value.abs().max(high - low);
        let [from, to] = thin.map(|end| row.value + (end - row.value).max(-reach).min(reach));
        [row.value, low, high, from, to]
    });
    let panel = Panel {
        left: widest + 18.0,
        top: 30.0,
        width: PANEL_WIDTH,
        height: ROW_HEIGHT * rows.len() as f64 + 6.0,
        x: Axis::about_zero(ends),
        y: Axis::numbered(rows.len()).without_ticks(),
    };
    let column = |place: usize| panel.right() + COLUMN * (place as f64 + 0.55);
    let mut scene = Scene::new(column(2) + 0.65 * COLUMN, panel.bottom() + 64.0);
    panel.grid(&mut scene);
    let zero = panel.across(0.0);
    scene.line([(zero, panel.top), (zero, panel.bottom())], INK, 1.25);
    scene.text((6.0, 16.0), headings.labels, TEXT, Align::Start);
    scene.text((panel.left, 16.0), "← better", TEXT, Align::Start);
    scene.text((panel.right(), 16.0), "worse →", TEXT, Align::End);
    for (place, word) in (1..).zip(headings.words) {
        scene.text((column(place), 16.0), word, TEXT, Align::Middle);
    }
    let middle = f64::from(scene.width) / 2.0;
    for (line, drop) in headings.axis.into_iter().zip([34.0, 52.0]) {
        scene.text((middle, panel.bottom() + drop), line, 12.0, Align::Middle);
    }

    for (place, row) in rows.iter().enumerate() {
        let y = panel.top + ROW_HEIGHT * (place as f64 + 0.5);
        scene.text((6.0, y), &row.label, TEXT, Align::Start);
        for (place, word) in (1..).zip(&row.words) {
            scene.text((column(place), y), &word.text, TEXT, Align::Middle);
        }
        if row.value.is_finite() {
            let [figure, ..] = signed(row.value, row.intervals[0]);
            scene.text((column(0) + 0.4 * COLUMN, y), &figure, TEXT, Align::End);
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
