//! Reading and writing files: TSPLIB problems and tours, tables of points, and distance matrices.
//!
//! ```
//! use tourbench_core::formats::{ReadOptions, read_instance};
//!
//! let file = read_instance(b"x;y\n0;0\n0,5;0\n0,5;0,5\n0;0,5\n", ReadOptions::default())?;
//! let length = file.instance.tour_length(&[0, 1, 2, 3]);
//! assert_eq!(file.instance.format_length(length), "2");
//! # Ok::<(), tourbench_core::formats::Problem>(())
//! ```

mod fence;
mod number;
mod sheet;
mod table;
mod text;
mod tour;
mod tsplib;

use std::fmt;

use crate::{Instance, InvalidInstance, Metric};
pub use tour::{read_tour, write_tour};
pub use tsplib::write_tsplib;

// For the harness only: these are not part of the stable interface.
#[doc(hidden)]
pub use {
    fence::unfence,
    sheet::{Grid, GridRow, grid},
    text::{MAX_FILE_BYTES, Text, decode},
    tsplib::is_written_coarsely,
};

/// An error in a file, or a warning about one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The line, counted from 1, if one line is at fault.
    pub line: Option<usize>,
    /// The cause and the remedy.
    pub message: String,
}

impl Problem {
    fn new(message: impl Into<String>) -> Self {
        Self {
            line: None,
            message: message.into(),
        }
    }

    fn at(line: usize, message: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            message: message.into(),
        }
    }

    fn too_many_rows(rows: usize) -> Self {
        let limit = Instance::MAX_CITIES;
        Self::new(format!(
            "{rows} rows are more than the limit of {limit} cities or edges"
        ))
    }

    fn matrix_too_large(size: usize) -> Self {
        let limit = Instance::MAX_MATRIX_CITIES;
        Self::new(format!(
            "{size} cities are more than the limit of {limit} for a matrix: give their coordinates instead"
        ))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Problem {}

impl From<InvalidInstance> for Problem {
    fn from(error: InvalidInstance) -> Self {
        Self::new(error.to_string())
    }
}

/// How straight-line distances are measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distances {
    /// To the nearest whole number, as TSPLIB does.
    Rounded,
    /// Without rounding, as plain tables of points are by default.
    Unrounded,
}

/// Choices in reading an instance.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides the format's own rule for Euclidean distances.
    pub distances: Option<Distances>,
    /// The instance is only for measuring tours, so fixed edges bring a warning and not an error.
    pub measuring_only: bool,
}

/// What an instance file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InstanceFile {
    /// The instance.
    pub instance: Instance,
    /// The cities' names, or nothing if the file gives none.
    pub names: Vec<String>,
    /// What the user should know about how the file was read.
    pub warnings: Vec<Problem>,
}

/// Reads a TSPLIB problem, a table of points or a distance matrix. The content tells which, never the file's name.
pub fn read_instance(bytes: &[u8], options: ReadOptions) -> Result<InstanceFile, Problem> {
    let bytes = text::unpack(bytes)?;
    let text::Decoded { text, warning } = text::Decoded::new(&bytes)?;
    let text = unfence(&text)?;
    let mut file = if tsplib::is_tsplib(&text) {
        tsplib::read(&text, options)?
    } else {
        table::read(&text, options)?
    };
    let instance = &file.instance;
    let euclidean = matches!(
        instance.metric(),
        Some(Metric::Euclidean | Metric::Unrounded)
    );
    if options.distances.is_some() && !euclidean {
        return Err(Problem::new(
            "only Euclidean distances can be rounded or unrounded: leave that option out",
        ));
    }
    // A wrongly guessed encoding can spoil only names.
    if !file.names.is_empty() {
        file.warnings.extend(warning);
    }
    file.warnings.extend(rounding_warning(instance));
    file.warnings.extend(globe_warning(instance));
    Ok(file)
}

fn is_off_the_globe([latitude, longitude, _]: &[f64; 3]) -> bool {
    latitude.abs() > 90.0 || longitude.abs() > 360.0
}

fn globe_warning(instance: &Instance) -> Option<Problem> {
    if instance.metric()? != Metric::Geo {
        return None;
    }
    let city = 1 + instance.points().iter().position(is_off_the_globe)?;
    Some(Problem::new(format!(
        "city {city} is not on the globe: GEO takes latitude, then longitude, as degrees.minutes"
    )))
}

/// Warns if the cities lie so close that a typical edge of a good tour is shorter than one unit.
fn rounding_warning(instance: &Instance) -> Option<Problem> {
    let remedy = match instance.metric()? {
        Metric::Euclidean => {
            "use `--distances unrounded` (in a spec, `distances = \"unrounded\"`) or scale them up"
        }
        Metric::Ceiling | Metric::Manhattan | Metric::Maximum | Metric::Att => {
            "scale the coordinates up"
        }
        _ => return None,
    };
    let span = crate::instance::extent(instance.points())
        .into_iter()
        .fold(0.0, f64::max);
    let message = format!(
        "the cities span only {span}, so rounding to whole numbers erases their distances: {remedy}"
    );
    (span > 0.0 && span < (instance.size() as f64).sqrt()).then(|| Problem::new(message))
}

/// Quotes a piece of the user's file for a message, cut short and without control characters.
fn quote(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = characters.by_ref().take(40).collect();
    let ellipsis = if characters.next().is_some() {
        "…"
    } else {
        ""
    };
    format!("`{shown}{ellipsis}`")
}
