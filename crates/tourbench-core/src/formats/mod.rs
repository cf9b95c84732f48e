//! Reading and writing files: TSPLIB problems, tables of points, distances or edges, workbooks,
//! JSON, NumPy's arrays, plain pickles, and tours.
//!
//! ```
//! use tourbench_core::formats::{ReadOptions, read_instance};
//!
//! let file = read_instance(b"x;y\n0;0\n0,5;0\n0,5;0,5\n0;0,5\n", ReadOptions::default())?;
//! let length = file.instance.tour_length(&[0, 1, 2, 3]);
//! assert_eq!(file.instance.format_length(length), "2");
//! # Ok::<(), tourbench_core::formats::Problem>(())
//! ```

mod array;
mod binary;
mod doubts;
mod fence;
mod json;
mod layout;
mod number;
mod pickle;
mod recover;
mod sheet;
mod table;
mod text;
mod tour;
mod tsplib;
mod weights;
mod workbook;

use std::fmt;

use crate::{Instance, InvalidInstance, Metric, Set};
pub use layout::{Columns, Format, Layout, Numbering};
pub use tour::{TourFile, read_tour, read_tour_of, write_tour};
pub use tsplib::write_tsplib;
use workbook::Workbook;

// For the harness only: these are not part of the stable interface.
#[doc(hidden)]
pub use {
    fence::unfence,
    recover::{recover, recover_set},
    sheet::{Grid, GridRow, grid, grid_under},
    text::{MAX_FILE_BYTES, Text, decode, decode_under},
    tour::{Tours, read_lengths, read_tours},
    tsplib::is_written_coarsely,
    workbook::sheet_as_csv,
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
        Self::at(0, message)
    }

    /// Line 0 stands for none, as for an item of JSON or of an array.
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self {
            line: (line > 0).then_some(line),
            message: message.into(),
        }
    }

    fn too_many_rows(rows: usize) -> Self {
        let limit = Instance::MAX_CITIES;
        Self::new(format!(
            "{rows} rows are more than the limit of {limit} cities or edges"
        ))
    }

    fn archive_too_large() -> Self {
        Self::new("the archive unpacks to more than the limit of 1 GiB")
    }

    fn no_memory(what: &str) -> Self {
        Self::new(format!("there is not enough memory for {what}"))
    }

    fn matrix_too_large(size: usize) -> Self {
        let limit = Instance::MAX_MATRIX_CITIES;
        Self::new(format!(
            "{size} cities are more than the limit of {limit} for a matrix: give their \
             coordinates instead"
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
    /// The cities' own ids, or nothing if the file gives none but running numbers.
    pub ids: Vec<String>,
    /// How the file was read, such as "a matrix with labels".
    pub reading: String,
    /// What the user should know about how the file was read.
    pub warnings: Vec<Problem>,
}

/// What the file of a set holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SetFile {
    /// The instances, in the file's order.
    pub set: Set,
    /// How the file was read.
    pub reading: String,
    /// What the user should know about how the file was read.
    pub warnings: Vec<Problem>,
}

/// What a file turned out to hold.
#[derive(Clone, Debug)]
pub enum Contents {
    /// One instance.
    One(InstanceFile),
    /// A set of instances.
    Set(SetFile),
}

impl InstanceFile {
    #[doc(hidden)]
    pub fn new(instance: Instance, reading: impl Into<String>) -> Self {
        Self {
            instance,
            names: Vec::new(),
            ids: Vec::new(),
            reading: reading.into(),
            warnings: Vec::new(),
        }
    }
}

impl SetFile {
    fn new(set: Set) -> Self {
        let is_halved =
            |values: &[f64]| weights::has_one_zero_triangle(values.len().isqrt(), values);
        // A refusal, as for one matrix, would close the folders that hold such a set.
        let warning = set.matrices().position(is_halved).map(|index| {
            Problem::new(format!(
                "one triangle of member {} is all zeros, and is read as edges of no length: for \
                 symmetric distances, fill it in",
                index + 1
            ))
        });
        Self {
            reading: format!("a set of {}", set.kind()),
            set,
            warnings: Vec::from_iter(warning),
        }
    }
}

impl From<InstanceFile> for Contents {
    fn from(file: InstanceFile) -> Self {
        Self::One(file)
    }
}

impl From<SetFile> for Contents {
    fn from(file: SetFile) -> Self {
        Self::Set(file)
    }
}

impl Contents {
    /// The one instance, which may be the only member of a set.
    pub fn into_one(self) -> Result<InstanceFile, Problem> {
        match self {
            Self::One(file) => Ok(file),
            Self::Set(SetFile {
                set,
                reading,
                warnings,
            }) if set.count() == 1 => Ok(InstanceFile {
                warnings,
                ..InstanceFile::new(set.member(0)?, reading)
            }),
            Self::Set(file) => Err(Problem::new(format!(
                "this is a set of {} instances, where one is needed: list it among the \
                 `instances` of a spec",
                file.set.count()
            ))),
        }
    }

    fn warnings(&mut self) -> &mut Vec<Problem> {
        match self {
            Self::One(file) => &mut file.warnings,
            Self::Set(file) => &mut file.warnings,
        }
    }

    fn found_in(mut self, origin: &str) -> Self {
        let (Self::One(InstanceFile { reading, .. }) | Self::Set(SetFile { reading, .. })) =
            &mut self;
        *reading = format!("{reading}, from {origin}");
        self
    }
}

/// All that the user has said about a file.
#[derive(Clone, Copy)]
struct Request<'a> {
    options: ReadOptions,
    layout: &'a Layout,
}

impl Request<'_> {
    fn allows(self, format: Format) -> bool {
        self.layout.format.is_none_or(|stated| stated == format)
    }

    /// The metric of coordinates that come without one.
    fn plane_metric(self) -> Metric {
        match self.options.distances {
            Some(Distances::Rounded) => Metric::Euclidean,
            _ => Metric::Unrounded,
        }
    }
}

/// Reads one instance in any format. The content tells which, never the file's name.
pub fn read_instance(bytes: &[u8], options: ReadOptions) -> Result<InstanceFile, Problem> {
    read(bytes, options, &Layout::default())?.into_one()
}

/// Reads an instance or a set, as `layout` states or else as the content tells.
pub fn read(bytes: &[u8], options: ReadOptions, layout: &Layout) -> Result<Contents, Problem> {
    let request = Request { options, layout };
    let bytes = text::gunzip(bytes)?;
    if let Some(workbook) = Workbook::open(&bytes)? {
        let chosen = workbook.choose(|csv| read(csv, options, layout))?;
        let mut contents = chosen
            .value
            .found_in(&format!("sheet {}", quote(&chosen.sheet)));
        contents.warnings().extend(chosen.warnings);
        return Ok(contents);
    }
    let mut contents = match array::Array::find(&bytes, &["locs"])? {
        Some(array) => array.read(request)?,
        None if pickle::is_pickle(&bytes) => {
            json::read_rows(&pickle::to_json(&bytes)?, request)?.found_in("a pickle")
        }
        None => read_text(&bytes, request)?,
    };
    let (metric, warnings) = match &contents {
        Contents::One(InstanceFile { instance, .. }) => {
            (instance.metric(), doubts::about(instance))
        }
        Contents::Set(file) => (
            file.set.metric(),
            doubts::about(&file.set.untabulated_member(0)?),
        ),
    };
    if options.distances.is_some() && !matches!(metric, Some(Metric::Euclidean | Metric::Unrounded))
    {
        return Err(Problem::new(
            "only Euclidean distances can be rounded or unrounded: leave that option out",
        ));
    }
    contents.warnings().extend(warnings);
    if matches!(contents, Contents::Set(_)) && !layout.columns.is_empty() {
        let cause = "a set has no columns to state, so they were not used: leave them out";
        contents.warnings().push(Problem::new(cause));
    }
    Ok(contents)
}

fn read_text(bytes: &[u8], request: Request) -> Result<Contents, Problem> {
    let text::Decoded { text, warning } = text::Decoded::new(bytes)?;
    let text = unfence(&text)?;
    let is_json = json::is_json(&text);
    let mut contents = if request.layout.format == Some(Format::Tsplib)
        || (!is_json && tsplib::is_tsplib(&text))
    {
        if !request.allows(Format::Tsplib) || !request.layout.columns.is_empty() {
            return Err(Problem::new(
                "this is a TSPLIB file, which states its own layout: leave out the format and \
                 the columns",
            ));
        }
        tsplib::read(&text, request.options, number::Mark::number)?.into()
    } else if is_json {
        json::read(&text, request)?
    } else {
        table::read(sheet::Sheet::parse(&text)?, request)?
    };
    // A wrongly guessed encoding can spoil only names.
    if matches!(&contents, Contents::One(file) if !file.names.is_empty()) {
        contents.warnings().extend(warning);
    }
    Ok(contents)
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
