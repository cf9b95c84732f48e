//! Where a chart is to stand, and what that means for its layout.

use super::scene::{Align, PAPER, Scene, text_width};
use crate::render::words::elide;

/// The width of a chart for a column. At 230 points, which is narrow for one, its smallest text of
/// 11 units is over 7 points high.
pub(super) const COLUMN_WIDTH: f64 = 340.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// As wide as it needs to be, under a title.
    Screen,
    /// In one column of a paper, whose caption stands in for the title.
    Column,
}

impl Medium {
    /// More lines than this cannot be told apart, so a chart shows the best ones.
    pub fn most_series(self) -> usize {
        self.either(20, 13)
    }

    pub fn either<T>(self, on_screen: T, in_column: T) -> T {
        match self {
            Self::Screen => on_screen,
            Self::Column => in_column,
        }
    }

    /// The lines of a text that stands under an axis.
    pub(super) fn wrap(self, text: &str) -> Vec<String> {
        let lines = textwrap::wrap(text, self.either(85, 50));
        lines.into_iter().map(String::from).collect()
    }
}

/// Shortens a label until it is at most `room` wide.
pub(super) fn fit(label: &str, size: f64, room: f64) -> String {
    let mut shorter = (4..=label.chars().count())
        .rev()
        .map(|most| elide(label, most));
    let fitting = shorter.find(|text| text_width(text, size) <= room);
    fitting.unwrap_or_else(|| label.to_owned())
}

/// The layout of a chart with a labelled row for each thing.
pub(super) struct Rows {
    /// Where the labels end and the panel may begin.
    pub(super) left: f64,
    pub(super) height: f64,
    size: f64,
    /// Whether each label has a line of its own, as a column has no room for it beside its row.
    pub(super) are_stacked: bool,
}

impl Rows {
    /// In a column, the labels may take `room` from the panel.
    pub(super) fn new<'a>(
        medium: Medium,
        labels: impl Iterator<Item = &'a str>,
        size: f64,
        room: f64,
    ) -> Self {
        let widest = labels.map(|it| text_width(it, size)).fold(0.0, f64::max);
        let are_stacked = medium == Medium::Column && widest > room;
        let (left, height) = if are_stacked {
            (0.0, 34.0)
        } else {
            (widest, 24.0)
        };
        Self {
            left,
            height,
            size,
            are_stacked,
        }
    }

    /// Writes the label of a row, and returns the height at which that row is drawn.
    pub(super) fn label(
        &self,
        scene: &mut Scene,
        label: &str,
        (x, top): (f64, f64),
        align: Align,
        row: usize,
    ) -> f64 {
        let y = top + self.height * (row as f64 + 1.0) - 12.0;
        if self.are_stacked {
            let label = fit(label, self.size, COLUMN_WIDTH - 12.0);
            // It hides the lines of the grid, which would strike through it.
            let (right, above, below) = (8.0 + text_width(&label, self.size), y - 22.0, y - 8.0);
            scene.area(
                [(0.0, above), (right, above), (right, below), (0.0, below)],
                PAPER,
                1.0,
            );
            scene.text((6.0, y - 15.0), &label, self.size, Align::Start);
        } else {
            scene.text((x, y), label, self.size, align);
        }
        y
    }
}
