//! The specification curve (Simonsohn, Simmons and Nelson, 2020): a sweep's results in order, over
//! its choices.

use super::axes::{Axis, Panel};
use super::scene::{Align, Colour, FAINT, GREY, INK, Scene, text_width};

use crate::render::words::elide;

const PICKED: Colour = (213, 94, 0);
const ROW_HEIGHT: f64 = 17.0;

/// A parameter and one of its values.
type Choice<'a> = [&'a str; 2];

/// One point of a sweep.
pub struct Reading<'a> {
    /// It is not drawn unless it is a number.
    pub error: f64,
    pub choices: Vec<Choice<'a>>,
    /// What it is picked out as, if anything.
    pub name: Option<String>,
}

/// `readings` are in the order in which they are drawn, and `choices` in that of the rows below
/// them.
pub fn specification_curve(
    readings: &[Reading],
    choices: &[Choice],
    published: Option<f64>,
    [title, y_label]: [&str; 2],
) -> Scene {
    let captions: Vec<String> = choices
        .iter()
        .map(|[key, value]| elide(&format!("{key} = {value}"), 40))
        .collect();
    let errors = readings.iter().map(|reading| reading.error);
    let panel = Panel {
        left: captions
            .iter()
            .map(|caption| text_width(caption, 11.0))
            .fold(50.0, f64::max)
            + 20.0,
        top: 36.0,
        width: (24.0 * readings.len() as f64).clamp(360.0, 760.0),
        height: 260.0,
        x: Axis::numbered(readings.len()).without_ticks(),
        y: Axis::up_to(errors.chain(published), 6.0),
    };
    // A gap parts the values of one parameter from those of the next.
    let mut rows = Vec::new();
    let mut bottom = panel.bottom() + 10.0;
    for group in choices.chunk_by(|[a, _], [b, _]| a == b) {
        rows.extend((1..=group.len()).map(|row| bottom + ROW_HEIGHT * row as f64));
        bottom += ROW_HEIGHT * group.len() as f64 + 8.0;
    }
    let mut scene = Scene::new(panel.right() + 110.0, bottom + 14.0);
    panel.frame(&mut scene, title, y_label);
    for (caption, &y) in captions.iter().zip(&rows) {
        scene.line([(panel.left, y), (panel.right(), y)], FAINT, 1.0);
        scene.text((panel.left - 6.0, y), caption, 11.0, Align::End);
    }
    if let Some(published) = published {
        let y = panel.up(published);
        scene.line([(panel.left, y), (panel.right(), y)], GREY, 1.5);
        let caption = format!("Published: {published:.2}");
        scene.text((panel.right() + 6.0, y), &caption, 11.0, Align::Start);
    }

    let rows = Vec::from_iter(choices.iter().copied().zip(rows));
    draw_readings(&mut scene, &panel, readings, &rows);
    scene
}

/// `rows` has the height at which each choice is marked.
fn draw_readings(scene: &mut Scene, panel: &Panel, readings: &[Reading], rows: &[(Choice, f64)]) {
    let bottom = rows.last().map_or(panel.bottom(), |&(_, y)| y + 4.0);
    let radius = (0.4 * panel.width / readings.len() as f64).clamp(0.75, 3.5);
    let mut named = 0.0;
    for (place, reading) in (1..).zip(readings) {
        let x = panel.across(f64::from(place));
        let colour = if reading.name.is_some() { PICKED } else { INK };
        if let Some(name) = &reading.name {
            let y = panel.top + 8.0 + 15.0 * (named % 8.0);
            scene.line([(x, y - 6.0), (x, bottom)], PICKED, 0.75);
            let (shift, align) = if x < panel.centre() {
                (5.0, Align::Start)
            } else {
                (-5.0, Align::End)
            };
            scene.text((x + shift, y), &elide(name, 36), 11.0, align);
            named += 1.0;
        }
        if reading.error.is_finite() {
            scene.dot((x, panel.up(reading.error)), colour, radius);
        }
        for (choice, y) in rows {
            if reading.choices.contains(choice) {
                scene.dot((x, *y), colour, radius);
            }
        }
    }
}
