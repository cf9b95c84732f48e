//! Rows of cells, before anything is known about their meaning.
//!
//! Between spaces, headings and names may have several words. They are told apart by the columns'
//! alignment, by wider gaps or by their words, and the table is refused if the coordinates could be
//! in several places. A line such as `7`, `7 2` or `n = 7` above the data is a count, and a wrong
//! one is refused.

mod aligned;
mod delimiter;
mod grid;
mod row;
mod size;

use super::number::{Mark, is_number};
use super::text::Item;
use super::{Problem, quote};
pub(super) use delimiter::Delimiter;
use delimiter::Record;
pub use grid::{Grid, GridRow, grid, grid_under};
pub(super) use row::{Opening, Row};

/// How far down a header, or the first row of data, is looked for.
pub(super) const MOST_TITLES: usize = 100;

/// The rows that are not blank, without comments among the data and without empty columns on the
/// left.
pub(super) struct Sheet<'a> {
    pub(super) rows: Vec<Row>,
    pub(super) warnings: Vec<Problem>,
    origin: Origin<'a>,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    Text {
        text: &'a str,
        delimiter: Delimiter,
    },
    /// JSON or an array. It has no titles or comments, so where its data begins is known.
    Structured {
        first_data: usize,
    },
}

impl<'a> Sheet<'a> {
    /// Finds the delimiter, and leaves out what only decorates the table.
    pub(super) fn parse(text: &'a str) -> Result<Self, Problem> {
        let delimiter = Delimiter::of(text);
        let lines = size::check(text, delimiter)?;
        let mut sheet = Self::split(text, delimiter, Vec::with_capacity(lines))?;
        sheet.strip_markup(delimiter);
        if sheet.rows.is_empty() {
            return Err(Problem::new("the file is empty"));
        }
        if delimiter == Delimiter::Semicolon {
            sheet.warnings.extend(check_points(&sheet.rows));
        }
        Ok(sheet)
    }

    /// Splits the text at a given delimiter, and puts its rows into `rows`.
    pub(super) fn split(
        text: &'a str,
        delimiter: Delimiter,
        mut rows: Vec<Row>,
    ) -> Result<Self, Problem> {
        for Record { row, raw, .. } in delimiter.records(text) {
            if raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
                let cause = "a quotation mark here is never closed: close it or remove it";
                return Err(Problem::at(row.line, cause));
            }
            if row.width() > 0 {
                rows.push(row);
            }
        }
        let warnings = Vec::from_iter(settle_comments(&mut rows)?);
        remove_margin(&mut rows);
        let origin = Origin::Text { text, delimiter };
        Ok(Self {
            rows,
            warnings,
            origin,
        })
    }

    /// A sheet whose rows are numbered from 1 in place of lines. Its header, if it has one, is row
    /// 0.
    pub(super) fn structured(rows: Vec<Row>) -> Self {
        let has_header = rows.first().is_some_and(|row| row.line == 0);
        let origin = Origin::Structured {
            first_data: usize::from(has_header),
        };
        Self {
            rows,
            warnings: Vec::new(),
            origin,
        }
    }

    /// Removes ruled lines, a last `EOF`, and Markdown's emphasis.
    fn strip_markup(&mut self, delimiter: Delimiter) {
        self.rows.retain(|row| !row.is_rule());
        self.rows.pop_if(|row| row.cells().eq(["EOF"]));
        if delimiter != Delimiter::Bar {
            return;
        }
        // Single dashes are a rule only under the header. Elsewhere they are a row of a triangular
        // matrix.
        if self
            .rows
            .get(1)
            .is_some_and(|row| row.cells().all(|cell| cell == "-"))
        {
            self.rows.remove(1);
        }
        for row in &mut self.rows {
            if row.cells().any(|cell| cell != without_emphasis(cell)) {
                *row = row.with_cells(row.cells().map(without_emphasis));
            }
        }
    }

    fn delimiter(&self) -> Option<Delimiter> {
        match self.origin {
            Origin::Text { delimiter, .. } => Some(delimiter),
            Origin::Structured { .. } => None,
        }
    }

    pub(super) fn is_structured(&self) -> bool {
        self.delimiter().is_none()
    }

    /// Whether spaces part the cells, so that a cell of two words has been cut in two.
    pub(super) fn is_spaced(&self) -> bool {
        self.delimiter() == Some(Delimiter::Space)
    }

    /// The index of the first row of data. In text, that is the first with two numbers that is not
    /// a comment.
    pub(super) fn first_data(&self) -> Option<usize> {
        match self.origin {
            Origin::Text { .. } => self.rows.iter().position(Row::is_data),
            Origin::Structured { first_data } => {
                (first_data < self.rows.len()).then_some(first_data)
            }
        }
    }

    /// The lines that some of the sheet's rows were split from, with their indentation.
    pub(super) fn source(&self, rows: &[Row]) -> impl Iterator<Item = &'a str> {
        let mut lines = match self.origin {
            Origin::Text { text, .. } => text.lines(),
            Origin::Structured { .. } => "".lines(),
        };
        let mut next = 1;
        rows.iter().map(move |row| {
            let line = lines.nth(row.line.saturating_sub(next));
            next = row.line + 1;
            line.unwrap_or_default().trim_end()
        })
    }

    /// The decimal mark of some of the sheet's cells.
    pub(super) fn mark<'c>(&self, cells: impl Iterator<Item = Item<'c>>) -> Result<Mark, Problem> {
        let usual = match self.delimiter() {
            Some(Delimiter::Semicolon) => Mark::Comma,
            _ => Mark::Point,
        };
        Mark::infer(cells.filter(|cell| !cell.text.is_empty()), usual)
    }
}

fn without_emphasis(cell: &str) -> &str {
    let inner = |mark| cell.strip_prefix(mark)?.strip_suffix(mark);
    ["**", "__", "*", "`"]
        .into_iter()
        .find_map(inner)
        .unwrap_or(cell)
}

fn remove_margin(rows: &mut Vec<Row>) {
    let filled = rows
        .iter()
        .filter(|row| row.cells().filter(|cell| !cell.is_empty()).nth(1).is_some());
    let margins = filled.map(|row| row.cells().take_while(|cell| cell.is_empty()).count());
    if let Some(margin @ 1..) = margins.min() {
        for row in rows.iter_mut() {
            *row = row.with_cells(row.cells().skip(margin));
        }
        rows.retain(|row| row.width() > 0);
    }
}

/// Where semicolons part the cells, points often part the thousands.
fn check_points(rows: &[Row]) -> Option<Problem> {
    let cells = rows
        .iter()
        .flat_map(|row| (0..row.width()).map(|column| row.item(column)));
    let mut marked = cells.filter(|cell| cell.text.contains(['.', ',']) && is_number(cell.text));
    let example = marked.clone().next()?;
    let cause = format!(
        "{} was read with a decimal point: if that separates thousands, remove it",
        quote(example.text)
    );
    marked
        .all(|cell| !cell.text.contains(',') && Mark::Comma.parse(cell.text).is_some())
        .then(|| Problem::at(example.line, cause))
}

/// Above the data, a `#` line may be NumPy's header, and loses its `#`. Among the data it is a
/// comment, unless every row starts so. A comment that looks like data brings a warning, or an
/// error if it could be a city's name.
fn settle_comments(rows: &mut Vec<Row>) -> Result<Option<Problem>, Problem> {
    let Some(first) = rows.iter().position(Row::is_data) else {
        for row in rows.iter_mut().filter(|row| row.is_comment()) {
            row.opening = Opening::Plain;
        }
        return Ok(None);
    };
    let width = rows[first].width();
    let mut warning = None;
    let is_like_data = |row: &&Row| row.is_comment() && row.width() == width && row.numbers() >= 2;
    if let Some(row) = rows.iter().find(is_like_data) {
        if !is_number(rows[first].cell(0)) {
            let remedy = "delete the line if it is a comment, or put the name in quotation marks";
            let cause = format!(
                "{} could be a name or a comment: {remedy}",
                quote(row.cell(0))
            );
            return Err(Problem::at(row.line, cause));
        }
        let cause = "this was skipped as a comment: if it is data, remove the `#`";
        warning = Some(Problem::at(row.line, cause));
    }
    for row in &mut rows[..first] {
        if row.is_comment() && row.cell(0) == "#" && row.width() > width {
            *row = row.with_cells(row.cells().skip(1));
        }
    }
    let first_line = rows[first].line;
    rows.retain(|row| !row.is_comment() || row.line < first_line);
    Ok(warning)
}
