//! How a series looks. Its marker alone tells it from the others, so a chart survives greyscale and
//! colour blindness.

use super::axes::Panel;
use super::medium::{COLUMN_WIDTH, fit};
use super::scene::{Align, Colour, Dashes, PAPER, Scene, Xy, text_width};

/// From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
const COLOURS: [Colour; 13] = [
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
    (120, 120, 120),
    (17, 119, 51),
    (170, 68, 153),
];

/// One for each colour.
const DASHES: [Dashes; COLOURS.len()] = [
    &[],
    &[6.0, 2.5],
    &[1.3, 2.0],
    &[7.0, 2.0, 1.3, 2.0],
    &[12.0, 3.0],
    &[3.0, 2.0],
    &[7.0, 2.0, 1.3, 2.0, 1.3, 2.0],
    &[1.3, 4.5],
    &[10.0, 2.0, 4.0, 2.0],
    &[5.0, 5.0],
    &[1.3, 1.5, 1.3, 5.0],
    &[14.0, 2.0, 1.3, 2.0],
    &[4.0, 1.5, 4.0, 6.0],
];

/// The shape of a marker.
#[derive(Clone, Copy)]
struct Outline {
    corners: u32,
    /// How far out the notches between the corners reach, where 1 means no notch.
    notch: f64,
    /// As a share of the angle between two corners.
    turn: f64,
}

impl Outline {
    const fn new(corners: u32, notch: f64, turn: f64) -> Self {
        Self {
            corners,
            notch,
            turn,
        }
    }
}

const OUTLINES: [Outline; 7] = [
    Outline::new(12, 1.0, 0.0),
    Outline::new(4, 1.0, 0.5),
    Outline::new(3, 1.0, 0.0),
    Outline::new(4, 1.0, 0.0),
    Outline::new(3, 1.0, 0.5),
    Outline::new(5, 0.45, 0.0),
    Outline::new(4, 0.35, 0.5),
];

const LEGEND_TEXT: f64 = 12.0;
const LEGEND_LINE: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style(usize);

impl Style {
    /// A style for each label, which depends on the label alone unless two want the same colour.
    /// The `known` labels want the colours in turn, and win such a clash. With more labels than
    /// colours, the first ones all differ, and the next ones take the colours again.
    pub fn deal(labels: &[&str], known: &[&str]) -> Vec<Self> {
        let count = COLOURS.len();
        let wish = |label: &str| match known.iter().position(|&name| name == label) {
            Some(place) => place,
            None => known.len() + crc32fast::hash(label.as_bytes()) as usize / 2,
        };
        let mut styles = Vec::new();
        for (round, labels) in labels.chunks(count).enumerate() {
            let mut waiting = labels.to_vec();
            waiting.sort_by_key(|&label| (wish(label), label));
            // All get their first wish, if it is free, before any gets a second.
            let mut owners = vec![None; count];
            for step in 0..count {
                waiting.retain(|&label| {
                    *owners[(wish(label) + step) % count].get_or_insert(label) != label
                });
            }
            for &label in labels {
                let colour = owners.iter().position(|&owner| owner == Some(label));
                styles.push(Self(round * count + colour.unwrap_or(0)));
            }
        }
        styles
    }

    pub(super) fn colour(self) -> Colour {
        COLOURS[self.0 % COLOURS.len()]
    }

    fn line(self, scene: &mut Scene, points: Vec<Xy>) {
        scene.dashed(points, self.colour(), 1.3, DASHES[self.0 % DASHES.len()]);
    }

    /// Filled and hollow markers alternate, and a shape comes round again with the other filling. A
    /// hollow marker is larger, so that a filled one at the same place shows inside it.
    pub(super) fn marker(self, scene: &mut Scene, (x, y): Xy) {
        let Outline {
            corners,
            notch,
            turn,
        } = OUTLINES[self.0 % OUTLINES.len()];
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
}

/// How a series appears in every chart that has it.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub(super) style: Style,
    pub label: &'a str,
}

impl<'a> Look<'a> {
    pub fn new(style: Style, label: &'a str) -> Self {
        Self { style, label }
    }

    pub fn named(self, label: &'a str) -> Self {
        Self { label, ..self }
    }

    fn draw_key(self, scene: &mut Scene, (left, y): Xy) {
        self.style.line(scene, vec![(left, y), (left + 28.0, y)]);
        self.style.marker(scene, (left + 14.0, y));
        scene.text((left + 35.0, y), self.label, LEGEND_TEXT, Align::Start);
    }
}

/// A value that is not finite is not drawn.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// A band or a bar round `y`.
    pub range: [f64; 2],
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        let range = [f64::NAN; 2];
        Self { x, y, range }
    }

    pub fn within(self, range: [f64; 2]) -> Self {
        Self { range, ..self }
    }
}

#[derive(Clone)]
pub struct Series<'a> {
    pub look: Look<'a>,
    pub points: Vec<Point>,
}

impl<'a> Series<'a> {
    pub fn new(look: Look<'a>, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().collect();
        Self { look, points }
    }

    /// A line with a marker on every `spacing`th point.
    pub(super) fn draw(&self, scene: &mut Scene, panel: &Panel, spacing: usize) {
        let places = self.places(panel);
        self.look.style.line(scene, places.clone());
        self.mark(scene, &places, spacing);
    }

    /// The same for a share that rises from 0, and stays level from each point to the next.
    pub(super) fn draw_steps(&self, scene: &mut Scene, panel: &Panel, spacing: usize) {
        let (places, mut level, mut corners) = (self.places(panel), panel.up(0.0), Vec::new());
        for &(x, y) in &places {
            corners.extend([(x, level), (x, y)]);
            level = y;
        }
        corners.push((panel.right(), level));
        corners.dedup();
        self.look.style.line(scene, corners);
        self.mark(scene, &places, spacing);
    }

    fn places(&self, panel: &Panel) -> Vec<Xy> {
        let known = self.points.iter().filter(|at| at.y.is_finite());
        known.map(|at| panel.at(at.x, at.y)).collect()
    }

    /// Series are staggered, so that their markers do not pile up.
    fn mark(&self, scene: &mut Scene, places: &[Xy], spacing: usize) {
        let style = self.look.style;
        let first = (style.0 * 5 % spacing).min(places.len().saturating_sub(1));
        for &at in places.iter().rev().skip(first).step_by(spacing) {
            style.marker(scene, at);
        }
    }
}

/// A column of labels, which stands beside the panels so that it hides no data.
pub(super) struct Legend<'a>(pub(super) &'a [Series<'a>]);

impl Legend<'_> {
    pub(super) fn width(&self) -> f64 {
        let widths = self
            .0
            .iter()
            .map(|it| text_width(it.look.label, LEGEND_TEXT));
        widths.fold(0.0, f64::max) + 48.0
    }

    pub(super) fn height(&self) -> f64 {
        self.0.len() as f64 * LEGEND_LINE
    }

    pub(super) fn draw(&self, scene: &mut Scene, (left, top): Xy) {
        for (index, series) in self.0.iter().enumerate() {
            let y = top + (index as f64 + 0.5) * LEGEND_LINE;
            series.look.draw_key(scene, (left, y));
        }
    }

    /// How many labels fit side by side in a column.
    fn abreast(&self) -> usize {
        ((COLUMN_WIDTH / self.width()) as usize).clamp(1, self.0.len().max(1))
    }

    pub(super) fn height_in_column(&self) -> f64 {
        self.0.len().div_ceil(self.abreast()) as f64 * LEGEND_LINE
    }

    pub(super) fn draw_in_column(&self, scene: &mut Scene, top: f64) {
        let width = self.width().min(COLUMN_WIDTH);
        let margin = (COLUMN_WIDTH - self.abreast() as f64 * width) / 2.0 + 6.0;
        for (row, line) in self.0.chunks(self.abreast()).enumerate() {
            for (place, Series { look, .. }) in line.iter().enumerate() {
                let at = (
                    margin + place as f64 * width,
                    top + (row as f64 + 0.5) * LEGEND_LINE,
                );
                let label = fit(look.label, LEGEND_TEXT, COLUMN_WIDTH - 48.0);
                look.named(&label).draw_key(scene, at);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_keeps_its_style_whatever_its_rank_and_its_rivals() {
        let known = ["nn", "sa", "ils"];
        let first = Style::deal(&["mine", "ils"], &known);
        let second = Style::deal(&["ils", "nn", "mine"], &known);
        assert_eq!(first, [second[2], second[0]]);
    }

    #[test]
    fn no_colour_comes_twice_until_all_are_used() {
        let labels = Vec::from_iter((0..30).map(|number| format!("method-{number}")));
        let styles = Style::deal(&Vec::from_iter(labels.iter().map(String::as_str)), &[]);
        for (place, style) in styles.iter().enumerate() {
            assert!(!styles[..place].contains(style));
        }
        let colours = styles[..COLOURS.len()].iter().map(|style| style.colour());
        assert_eq!(
            std::collections::BTreeSet::from_iter(colours).len(),
            COLOURS.len()
        );
    }
}
