//! Splits delimited text into rows of cells, whatever the delimiter.

use csv::StringRecord;

use crate::formats::number::{Mark, is_number};
use crate::formats::text::{Item, lines};
use crate::formats::{Problem, quote};

/// In order of preference. A space stands for any run of white space.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// How much of a file is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) struct Row {
    pub(super) line: usize,
    cells: StringRecord,
    /// The number of cells up to the last that is not empty.
    pub(super) width: usize,
    /// Whether the line starts with a `#` outside quotes.
    pub(super) hashed: bool,
}

impl Row {
    /// The trimmed text in a column, which is empty beyond the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.width).map(|column| self.cell(column))
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells().filter(|cell| is_number(cell)).count()
    }

    /// The row as it is when split at every kind of delimiter.
    pub(super) fn words(&self) -> Self {
        let words = self
            .cells()
            .flat_map(|cell| cell.split(DELIMITERS.map(char::from)));
        Self::new(
            self.line,
            words.filter(|word| !["", "#"].contains(word)).collect(),
            self.hashed,
        )
    }

    fn new(line: usize, cells: StringRecord, hashed: bool) -> Self {
        let width = (0..cells.len())
            .rfind(|&column| !cells[column].trim().is_empty())
            .map_or(0, |last| last + 1);
        // A spreadsheet's `#N/A` or `#DIV/0!` is a cell gone wrong, and no comment.
        let is_error = |cell: &str| {
            cell == "#N/A" || (cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase))
        };
        let hashed = hashed && !cells.get(0).is_some_and(is_error);
        Self {
            line,
            cells,
            width,
            hashed,
        }
    }

    fn without_cells(&self, count: usize) -> Self {
        Self::new(
            self.line,
            self.cells.iter().skip(count).collect(),
            self.hashed,
        )
    }
}

/// The rows that are not blank, without comments among the data and without empty columns on the left.
pub(super) struct Sheet {
    pub(super) rows: Vec<Row>,
    pub(super) warnings: Vec<Problem>,
    delimiter: u8,
}

impl Sheet {
    pub(super) fn parse(text: &str) -> Result<Self, Problem> {
        let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let delimiter = DELIMITERS
            .into_iter()
            .rev()
            .filter(|&delimiter| sample.contains(char::from(delimiter)))
            .max_by_key(|&delimiter| score(sample, delimiter))
            .unwrap_or(b',');
        let mut rows = split(text, delimiter)?;
        if rows.is_empty() {
            return Err(Problem::new("the file is empty"));
        }
        let mut warnings = Vec::from_iter(settle_comments(&mut rows)?);
        warnings.extend((delimiter == b';').then(|| check_points(&rows)).flatten());
        let filled = rows
            .iter()
            .filter(|row| row.cells().filter(|cell| !cell.is_empty()).count() > 1);
        let margin = filled
            .map(|row| row.cells().take_while(|cell| cell.is_empty()).count())
            .min()
            .unwrap_or(0);
        if margin > 0 {
            rows = rows
                .iter()
                .map(|row| row.without_cells(margin))
                .filter(|row| row.width > 0)
                .collect();
        }
        Ok(Self {
            rows,
            warnings,
            delimiter,
        })
    }

    /// The index of the first row of data: the first with two numbers that is not a comment.
    pub(super) fn first_data(&self) -> Option<usize> {
        self.rows
            .iter()
            .position(|row| row.numbers() >= 2 && !row.hashed)
    }

    /// The decimal mark of the given columns in the rows from `first` on.
    pub(super) fn mark(&self, first: usize, columns: &[usize]) -> Result<Mark, Problem> {
        let cells = self.rows[first..].iter().flat_map(|row| {
            columns
                .iter()
                .map(|&column| Item::new(row.line, row.cell(column)))
        });
        Mark::infer(
            cells.filter(|cell| !cell.text.is_empty()),
            if self.delimiter == b';' {
                Mark::Comma
            } else {
                Mark::Point
            },
        )
    }
}

/// Where semicolons part the cells, points often part the thousands.
fn check_points(rows: &[Row]) -> Option<Problem> {
    let cells = rows
        .iter()
        .flat_map(|row| row.cells().map(move |cell| (row.line, cell)));
    let mut marked = cells.filter(|(_, cell)| cell.contains(['.', ',']) && is_number(cell));
    let (line, example) = marked.clone().next()?;
    let cause = format!(
        "{} was read with a decimal point: if that separates thousands, remove it",
        quote(example)
    );
    marked
        .all(|(_, cell)| !cell.contains(',') && Mark::Comma.parse(cell).is_some())
        .then(|| Problem::at(line, cause))
}

/// A delimiter is right if it gives many rows with two numbers, and few other cells among them.
fn score(sample: &str, delimiter: u8) -> (usize, isize) {
    let sample = sample
        .rsplit_once('\n')
        .filter(|_| sample.len() + 4 > SAMPLE_BYTES)
        .map_or(sample, |whole| whole.0);
    let rows = records(sample, delimiter);
    let data = rows.iter().map(|row| {
        (
            row.0.numbers(),
            row.0.cells().filter(|cell| !cell.is_empty()).count(),
        )
    });
    data.filter(|row| row.0 >= 2)
        .fold((0, 0), |(rows, junk), (numbers, cells)| {
            (rows + 1, junk - (cells - numbers) as isize)
        })
}

fn split(text: &str, delimiter: u8) -> Result<Vec<Row>, Problem> {
    let mut rows = Vec::new();
    for (row, raw) in records(text, delimiter) {
        if raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(Problem::at(
                row.line,
                "a quotation mark here is never closed: close it or remove it",
            ));
        }
        if row.width > 0 {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Each record with its own text.
fn records(text: &str, delimiter: u8) -> Vec<(Row, &str)> {
    if delimiter == b' ' {
        return lines(text)
            .map(|Item { line, text: raw }| (Row::new(line, words(raw), raw.starts_with('#')), raw))
            .collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut records, mut cells, mut start, mut line) = (Vec::new(), StringRecord::new(), 0, 1);
    while reader.read_record(&mut cells).unwrap_or(false) {
        let end = reader.position().byte() as usize;
        let read = text.get(start..end).unwrap_or_default();
        let raw = read.trim_start_matches('\n');
        let row = Row::new(
            line + read.len() - raw.len(),
            cells.clone(),
            raw.trim_start().starts_with('#'),
        );
        records.push((row, raw));
        (start, line) = (end, line + read.matches('\n').count());
    }
    records
}

/// Splits at white space, but not inside quotes. No-break spaces belong to numbers.
fn words(line: &str) -> StringRecord {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(index, part)| part.split(move |c| index % 2 == 0 && matches!(c, ' ' | '\t')))
        .filter(|word| !word.is_empty())
        .collect()
}

/// Above the data, a `#` line may be numpy's header and loses its `#`. Among the data it is a comment, unless every
/// row starts so, or it could be a city whose name does. One that looks like any other row brings a warning.
fn settle_comments(rows: &mut Vec<Row>) -> Result<Option<Problem>, Problem> {
    let Some(first) = rows
        .iter()
        .position(|row| row.numbers() >= 2 && !row.hashed)
    else {
        rows.iter_mut().for_each(|row| row.hashed = false);
        return Ok(None);
    };
    let (width, named) = (rows[first].width, !is_number(rows[first].cell(0)));
    let like_data = rows
        .iter()
        .find(|row| row.hashed && row.width == width && row.numbers() >= 2);
    let warning = like_data.map(|row| {
        Problem::at(
            row.line,
            "this was skipped as a comment: if it is data, remove the `#`",
        )
    });
    if let Some(row) = like_data.filter(|_| named) {
        let remedy = "delete the line if it is a comment, or put the name in quotation marks";
        return Err(Problem::at(
            row.line,
            format!(
                "{} could be a name or a comment: {remedy}",
                quote(row.cell(0))
            ),
        ));
    }
    for row in rows[..first]
        .iter_mut()
        .filter(|row| row.hashed && row.cell(0) == "#" && row.width > width)
    {
        *row = row.without_cells(1);
    }
    let first_line = rows[first].line;
    rows.retain(|row| !row.hashed || row.line < first_line);
    Ok(warning)
}
