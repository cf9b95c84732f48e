//! How a series looks. Its marker alone tells it from the others, so a chart survives greyscale and colour blindness.

use super::scene::{Align, Colour, PAPER, Scene, Xy, text_width};
use crate::report::words::elide;

/// From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
const COLOURS: [Colour; 10] = [
    (0, 0, 0),
    (213, 94, 0),
    (0, 114, 178),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (51, 34, 136),
    (136, 34, 85),
    (128, 128, 40),
];

/// Each marker's corners, the depth of the notches between them, and its turn as a share of the gap between corners.
const OUTLINES: [(u32, f64, f64); 7] = [
    (12, 1.0, 0.0),
    (4, 1.0, 0.5),
    (3, 1.0, 0.0),
    (4, 1.0, 0.0),
    (3, 1.0, 0.5),
    (5, 0.45, 0.0),
    (4, 0.35, 0.5),
];

const LEGEND_TEXT: f64 = 12.0;
const LEGEND_LINE: f64 = 20.0;
const LONGEST_LABEL: usize = 44;

#[derive(Clone, Copy)]
pub(super) struct Style(pub(super) usize);

impl Style {
    pub(super) fn colour(self) -> Colour {
        COLOURS[self.0 % COLOURS.len()]
    }

    /// Filled and hollow markers alternate, and a shape comes round again with the other filling. A hollow marker is
    /// larger, so that a filled one at the same place shows inside it.
    pub(super) fn marker(self, scene: &mut Scene, (x, y): Xy) {
        let (corners, notch, turn) = OUTLINES[self.0 % OUTLINES.len()];
        let hollow = self.0 % 2 == 1;
        let radius = match corners {
            12 => 3.4,
            _ if notch < 1.0 => 5.6,
            _ => 4.8,
        } * if hollow { 1.2 } else { 1.0 };
        let point = |step: u32| {
            let angle = std::f64::consts::TAU * (f64::from(step) / 2.0 + turn) / f64::from(corners);
            let radius = if step % 2 == 1 {
                radius * notch
            } else {
                radius
            };
            (x + radius * libm::sin(angle), y - radius * libm::cos(angle))
        };
        let outline: Vec<Xy> = (0..=2 * corners)
            .step_by(if notch < 1.0 { 1 } else { 2 })
            .map(point)
            .collect();
        if hollow {
            scene.area(outline.clone(), PAPER, 1.0);
            scene.line(outline, self.colour(), 1.3);
        } else {
            scene.area(outline, self.colour(), 1.0);
        }
    }

    /// A line with a marker on every `spacing`th point. Series are staggered, so that their markers do not pile up.
    pub(super) fn curve(self, scene: &mut Scene, points: &[Xy], spacing: usize) {
        scene.line(points, self.colour(), 1.3);
        let first = (self.0 * 3 % spacing).min(points.len().saturating_sub(1));
        points
            .iter()
            .rev()
            .skip(first)
            .step_by(spacing)
            .for_each(|&at| self.marker(scene, at));
    }
}

/// A column of labels, which stands beside the panels so that it hides no data.
pub(super) struct Legend<'a>(pub(super) Vec<(Style, &'a str)>);

impl Legend<'_> {
    pub(super) fn size(&self) -> Xy {
        let widest = self
            .0
            .iter()
            .map(|entry| text_width(&elide(entry.1, LONGEST_LABEL), LEGEND_TEXT))
            .fold(0.0, f64::max);
        (widest + 48.0, self.0.len() as f64 * LEGEND_LINE)
    }

    pub(super) fn draw(&self, scene: &mut Scene, (left, top): Xy) {
        for (index, &(style, label)) in self.0.iter().enumerate() {
            let y = top + (index as f64 + 0.5) * LEGEND_LINE;
            scene.line([(left, y), (left + 28.0, y)], style.colour(), 1.3);
            style.marker(scene, (left + 14.0, y));
            scene.text(
                (left + 35.0, y),
                &elide(label, LONGEST_LABEL),
                LEGEND_TEXT,
                Align::Start,
            );
        }
    }
}
