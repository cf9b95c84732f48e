//! Charts. Each is a function from numbers to a [`Scene`], which can then be drawn as SVG or PNG.

mod axes;
mod boxes;
mod intervals;
mod lines;
mod medium;
mod pdf;
mod published;
mod ranks;
mod scene;
mod series;

mod sweep;
mod tour;

pub use boxes::{Sample, boxes};
pub use intervals::{Difference, Headings, differences};
pub use lines::{Scale, against_size, convergence, distribution, ecdf};
pub use medium::Medium;
pub use published::{Captions, Mark, MarkedRow, beside_published, with_enlargement};
pub use ranks::{Ranked, critical_difference};
pub use scene::Scene;
pub use series::{Look, Point, Series, Style};

pub use sweep::{Reading, specification_curve};
pub use tour::tour;

pub struct Chart {
    /// Where its files go in the folder, without an extension.
    pub path: String,
    pub caption: String,
    pub scene: Scene,
}

impl Chart {
    pub fn new(path: impl Into<String>, caption: impl Into<String>, scene: Scene) -> Self {
        Self {
            path: path.into(),
            caption: caption.into(),
            scene,
        }
    }
}
