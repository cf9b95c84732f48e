//! Box plots of errors, with a row for each method.

use super::axes::{Axis, Panel};
use super::medium::{COLUMN_WIDTH, Medium, Rows};
use super::scene::{Align, INK, Scene};
use super::series::Look;
use crate::render::words::elide;

const HALF_BOX: f64 = 7.0;
/// Quartiles of fewer values than this mean little, so each value is drawn instead.
const FEWEST_FOR_A_BOX: usize = 5;

pub struct Sample<'a> {
    pub look: Look<'a>,
    pub values: Vec<f64>,
    /// The least, the three quartiles and the greatest.
    pub summary: [f64; 5],
}

pub fn boxes(medium: Medium, title: &str, samples: &[Sample], x_label: &str) -> Scene {
    let rows = Rows::new(medium, samples.iter().map(|it| it.look.label), 12.0, 120.0);
    let values = samples.iter().flat_map(|sample| &sample.values);
    let panel = Panel {
        left: rows.left + 20.0,
        top: medium.either(32.0, 2.0),
        width: medium.either(400.0, COLUMN_WIDTH - rows.left - 44.0),
        height: rows.height * samples.len() as f64 + 4.0,
        x: Axis::errors(values.copied().fold(0.0, f64::max)),
        y: Axis::numbered(samples.len()).without_ticks(),
    };
    let mut scene = Scene::new(
        medium.either(panel.right() + 24.0, COLUMN_WIDTH),
        panel.bottom() + 46.0,
    );
    panel.grid(&mut scene);
    if medium == Medium::Screen {
        scene.text((panel.left, 16.0), &elide(title, 50), 13.0, Align::Start);
    }
    scene.text(
        (panel.centre(), panel.bottom() + 33.0),
        x_label,
        12.0,
        Align::Middle,
    );
    for (
        row,
        Sample {
            look,
            values,
            summary,
        },
    ) in samples.iter().enumerate()
    {
        let y = rows.label(
            &mut scene,
            look.label,
            (panel.left - 10.0, panel.top),
            Align::End,
            row,
        );
        if values.len() < FEWEST_FOR_A_BOX {
            for &value in values {
                look.style.marker(&mut scene, (panel.across(value), y));
            }
            continue;
        }
        let [least, low, median, high, most] = summary.map(|value| panel.across(value));
        let (colour, top, bottom) = (look.style.colour(), y - HALF_BOX, y + HALF_BOX);
        for (from, to) in [(low, least), (high, most)] {
            scene.line([(from, y), (to, y)], colour, 1.3);
            scene.line([(to, y - 4.0), (to, y + 4.0)], colour, 1.3);
        }
        let outline = [
            (low, top),
            (high, top),
            (high, bottom),
            (low, bottom),
            (low, top),
        ];
        scene.area(outline, colour, 0.25);
        scene.line(outline, colour, 1.3);
        scene.line([(median, top), (median, bottom)], INK, 2.0);
    }
    scene
}
