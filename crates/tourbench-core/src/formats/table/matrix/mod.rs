//! Tables of distances, whole or as one triangle.
//!
//! The other triangle may be empty or NaN, and the diagonal may be missing. With labels on both
//! sides, other columns, totals and remarks are left out, and a column of numbers that has no row
//! brings a warning.

mod labelled;
mod shape;

use super::{Evidence, Fit, MaybeFit, Table, count};
use crate::formats::number::{Mark, Number, is_number};
use crate::formats::sheet::{Row, Sheet};
use crate::formats::weights::Weights;
use crate::formats::{InstanceFile, Problem, quote};

pub(in crate::formats) const ZERO_TRIANGLE: &str = "one triangle of the matrix is all zeros: \
    for symmetric distances, fill it in or leave it empty";

/// The cells of a matrix in a sheet. A triangle without its diagonal lacks the first city's row or
/// column.
pub(in crate::formats) struct Block<'a> {
    pub(in crate::formats) rows: &'a [Row],
    /// 1 if the first city has no row.
    pub(in crate::formats) absent_rows: usize,
    /// The column of each city.
    pub(in crate::formats) columns: Vec<Option<usize>>,
}

/// A matrix that has been found.
struct Found<'a> {
    block: Block<'a>,
    /// What stands above it and its labels.
    above: &'a [Row],
    names: Vec<String>,
    warnings: Vec<Problem>,
    /// A fault that does not speak against this format.
    fault: Option<Problem>,
}

pub(super) fn fit<'a>(table: &'a Table) -> MaybeFit<'a> {
    if !table.request.layout.columns.is_empty() {
        return Err("a matrix has no columns to state".to_owned());
    }
    let (evidence, found) = match labelled::find(&table.sheet) {
        Some(found) => (Evidence::Labels, found),
        None => shape::find(table)?,
    };
    let as_what = format!("a matrix of {} cities", found.block.columns.len());
    Ok(Fit::new(evidence, as_what, || read(table, found)))
}

/// Takes out sentences that stand above, among or below wide rows of numbers, even if they hold a
/// number or two.
pub(super) fn drop_remarks(sheet: &mut Sheet) {
    let Some(usual) = sheet
        .rows
        .get(sheet.rows.len() / 2 + 1)
        .filter(|_| !sheet.is_structured())
    else {
        return;
    };
    let (numbers, is_named) = (usual.numbers(), !is_value(usual.cell(0)));
    let first_line = sheet.first_data().map_or(0, |first| sheet.rows[first].line);
    let is_remark = |row: &Row| {
        let mut after_number = row.cells().skip_while(|cell| !is_number(cell));
        let is_sentence = !is_named || after_number.any(|cell| !is_value(cell));
        // Words alone above the data may be its labels.
        let is_label =
            row.line < first_line && (row.numbers() == 0 || count::declared(row).is_some());
        is_sentence && 2 * row.numbers() < numbers && !is_label
    };
    if numbers >= 5 {
        sheet
            .rows
            .retain(|row| is_value(row.cell(0)) || !is_remark(row));
    }
}

fn read(table: &Table, found: Found) -> Result<InstanceFile, Problem> {
    if let Some(fault) = found.fault {
        return Err(fault);
    }
    let block = found.block;
    count::check(found.above.last(), block.columns.len(), "cities")?;
    let columns = || block.columns.iter().flatten();
    let cells = block
        .rows
        .iter()
        .flat_map(|row| columns().map(|&column| row.item(column)));
    let mark = table.sheet.mark(cells)?;
    let weights = block.weights(|cell| mark.number(cell))?;
    if weights.has_one_zero_triangle() {
        return Err(Problem::at(block.rows[0].line, ZERO_TRIANGLE));
    }
    let mut file = InstanceFile::new(weights.into_instance()?, "a matrix");
    if !found.names.is_empty() {
        file.reading += " with labels";
    }
    (file.names, file.warnings) = (found.names, found.warnings);
    Ok(file)
}

impl Block<'_> {
    fn row(&self, city: usize) -> Option<&Row> {
        self.rows.get(city.checked_sub(self.absent_rows)?)
    }

    fn cell(&self, from: usize, to: usize) -> &str {
        let place = self.row(from).zip(self.columns[to]);
        place.map_or("", |(row, column)| row.cell(column))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.columns.len()).flat_map(|high| (0..high).map(move |low| (low, high)))
    }

    fn is_blank_above(&self) -> bool {
        self.pairs()
            .all(|(low, high)| is_blank(self.cell(low, high)))
    }

    fn is_blank_below(&self) -> bool {
        self.pairs()
            .all(|(low, high)| is_blank(self.cell(high, low)))
    }

    /// The distances. A blank triangle mirrors the other.
    pub(in crate::formats) fn weights(
        &self,
        number: impl Fn(&str) -> Option<Number>,
    ) -> Result<Weights, Problem> {
        let size = self.columns.len();
        let mut weights = Weights::new(size)?;
        let (blank_above, blank_below) = (self.is_blank_above(), self.is_blank_below());
        for from in 0..size {
            for to in (0..size).filter(|&to| to != from) {
                let is_mirrored = if to > from { blank_above } else { blank_below };
                let (row, column) = if is_mirrored { (to, from) } else { (from, to) };
                let weight = number(self.cell(row, column)).filter(|weight| weight.value >= 0.0);
                weights.set(from, to, weight.ok_or_else(|| self.fault(row, column))?);
            }
        }
        Ok(weights)
    }

    fn fault(&self, from: usize, to: usize) -> Problem {
        let found = match self.cell(from, to) {
            "" => "missing".to_owned(),
            cell => quote(cell),
        };
        let cause = format!(
            "the distance from city {} to city {} is {found}: give a number, 0 or more (a large \
             one forbids the edge)",
            from + 1,
            to + 1
        );
        Problem::at(self.row(from).unwrap_or(&self.rows[0]).line, cause)
    }
}

/// Whether a cell holds what people put in the half of a matrix that they leave out.
fn is_blank(cell: &str) -> bool {
    let blanks = ["", "-", "–", "—", "na", "n/a", "nan"];
    blanks.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether a cell holds what people put on a diagonal.
pub(super) fn is_filler(cell: &str) -> bool {
    let is_sign = ["x", "inf", "infinity", "∞"]
        .iter()
        .any(|sign| cell.eq_ignore_ascii_case(sign));
    let is_zero = || {
        cell.starts_with(['0', '-', '+', '.'])
            && Mark::Point.parse(&cell.replace(',', ".")) == Some(0.0)
    };
    is_blank(cell) || is_sign || is_zero()
}

/// Whether a cell is a distance, or stands in for one.
fn is_value(cell: &str) -> bool {
    is_number(cell) || is_filler(cell)
}
