//! A text table as plain cells, for tables that are not instances.

use std::iter::repeat_n;

use super::{Delimiter, Sheet};
use crate::formats::number::{Mark, is_number};
use crate::formats::text::{Decoded, Item, gunzip, unpack};
use crate::formats::{Problem, Workbook, unfence};

/// The cells of a text table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grid {
    /// Titles, the header and the data, without blank lines, ruled lines or comments among the
    /// data.
    pub rows: Vec<GridRow>,
    /// What the user should know about how the file was read.
    pub warnings: Vec<Problem>,
    /// The decimal mark, or why the file does not settle it.
    mark: Result<Mark, Problem>,
}

/// A row of a [`Grid`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GridRow {
    /// The line, counted from 1.
    pub line: usize,
    /// Trimmed. [`grid`] gives them up to the last that is not empty.
    pub cells: Vec<String>,
}

impl Grid {
    /// Reads a cell, or a part of one, with the file's decimal mark. It gives `None` for what is no
    /// number, and an error for one such as `1,234` if the file does not show how it is meant.
    pub fn number(&self, text: &str) -> Result<Option<f64>, Problem> {
        let text = text.trim();
        match (&self.mark, Mark::Point.parse(text), Mark::Comma.parse(text)) {
            (Ok(mark), ..) => Ok(mark.parse(text)),
            (Err(problem), Some(a), Some(b)) if a != b => Err(problem.clone()),
            (Err(_), a, b) => Ok(a.or(b)),
        }
    }
}

/// Splits a text table in any encoding and with any delimiter, Markdown's tables and fences
/// included.
///
/// Where spaces part the cells, a cell keeps its several words if it is quoted, if the columns are
/// lined up, or if two spaces stand between all cells.
///
/// Of a workbook, it gives the one sheet that has a row with a number beside another cell.
pub fn grid(bytes: &[u8]) -> Result<Grid, Problem> {
    let has_figure = |row: &GridRow| {
        let is_figure = |cell: &String| {
            cell.split([' ', '%', '±', '(', '*'])
                .next()
                .is_some_and(is_number)
        };
        row.cells
            .iter()
            .skip_while(|cell| cell.is_empty())
            .skip(1)
            .any(is_figure)
    };
    let bytes = gunzip(bytes)?;
    let Some(workbook) = Workbook::open(&bytes)? else {
        return split(&unpack(&bytes)?);
    };
    let mut chosen = workbook.choose(|csv| match split(csv)? {
        grid if grid.rows.iter().any(has_figure) => Ok(grid),
        _ => Err(Problem::new("no row has figures")),
    })?;
    chosen.value.warnings.append(&mut chosen.warnings);
    Ok(chosen.value)
}

fn split(bytes: &[u8]) -> Result<Grid, Problem> {
    let Decoded { text, warning } = Decoded::new(bytes)?;
    let text = unfence(&text)?;
    let mut sheet = Sheet::parse(&text)?;
    if sheet.is_spaced() {
        keep_words_together(&mut sheet);
    }
    // Numbers such as those in `3,5 %` and `1.25 ± 0.5` are evidence too, but those in a title are
    // not.
    let rows = sheet.rows.iter().filter(|row| row.width() > 1);
    let cells = rows.flat_map(|row| (0..row.width()).map(|column| row.item(column)));
    let words = cells.flat_map(|cell| cell.split(|c| c.is_whitespace() || "%±()*".contains(c)));
    let is_numeral = |word: &Item| is_number(word.text) && !word.text.ends_with(['.', ',']);
    let mark = sheet.mark(words.filter(is_numeral));
    let rows = sheet.rows.iter().map(|row| GridRow {
        line: row.line,
        cells: row.cells().map(str::to_owned).collect(),
    });
    Ok(Grid {
        rows: rows.collect(),
        warnings: sheet.warnings.into_iter().chain(warning).collect(),
        mark,
    })
}

/// Splits a table that a program wrote, at the delimiter of the first line that has the lower-case
/// `heading`. Unlike [`grid`], this guesses nothing from the data and leaves out only blank rows: a
/// name may begin with `#`, and a row that is cut short differs from one that ends in empty cells.
pub fn grid_under(heading: &str, text: &str) -> Result<Vec<GridRow>, Problem> {
    let text = unfence(text)?;
    let header = text
        .lines()
        .find(|line| line.to_lowercase().contains(heading));
    let named = |byte| {
        Delimiter::ALL
            .into_iter()
            .find(|&it| it as u8 == byte && byte != b' ')
    };
    let delimiter = header.and_then(|header| header.bytes().find_map(named));
    let records = delimiter.unwrap_or(Delimiter::Comma).records(&text);
    let rows = records
        .filter(|record| record.row.width() > 0)
        .map(|record| {
            let cells = record.row.cells().chain(repeat_n("", record.padding));
            GridRow {
                line: record.row.line,
                cells: cells.map(str::to_owned).collect(),
            }
        });
    Ok(rows.collect())
}

fn keep_words_together(sheet: &mut Sheet) {
    // The table begins at the first row from which the rest lines up, and has at least half of the
    // rows.
    for top in 0..sheet.rows.len().div_ceil(2).min(20) {
        let rows = &sheet.rows[top..];
        if let Some(cut) = sheet
            .cut_by_position(rows)
            .or_else(|| sheet.cut_by_gaps(rows))
        {
            sheet.rows.splice(top.., cut);
            return;
        }
    }
}
