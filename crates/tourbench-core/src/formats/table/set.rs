//! Tables with one instance in each row: `x1 y1 x2 y2 …`, and perhaps `output` and a tour.

use super::{Evidence, Fit, Table, Verdict, count};
use crate::Set;
use crate::formats::number::{counts_up, is_number, whole};
use crate::formats::sheet::Row;
use crate::formats::{Problem, SetFile, quote};

/// A row with fewer numbers is more likely a city with several properties.
const TELLING_WIDTH: usize = 10;

/// The number of cells before the tour.
fn width(row: &Row) -> usize {
    let tour = row.cells().position(|cell| cell == "output");
    tour.unwrap_or(row.width())
}

pub(super) fn fit<'a>(table: &'a Table) -> Verdict<'a> {
    let why_not = || "a set has `x1 y1 x2 y2 …` in each row".to_owned();
    let (above, rows) = table
        .sheet
        .rows
        .split_at(table.sheet.first_data().ok_or_else(why_not)?);
    let first = &rows[0];
    let numbers = width(first);
    let has_tours = numbers < first.width();
    let is_stated = table.request.layout.format.is_some();
    let is_even_diagonal =
        rows.len() > 1 && (0..rows.len().min(numbers)).all(|at| rows[at].cell(at) == first.cell(0));
    let looks_so = numbers >= 6
        && numbers.is_multiple_of(2)
        && first.cells().take(numbers).all(is_number)
        && !is_even_diagonal
        && !(rows.len() > 1 && counts_up(rows.iter().map(|row| row.cell(0))));
    let is_telling = || {
        numbers >= TELLING_WIDTH
            && above.iter().all(|row| row.width() < numbers)
            && first
                .cells()
                .all(|cell| whole(cell).is_none() || cell.contains('.'))
            && rows.iter().all(|row| row.width() == numbers)
    };
    let evidence = match () {
        () if has_tours => Evidence::Headings,
        () if looks_so && is_telling() => Evidence::Shape,
        () if looks_so || is_stated => Evidence::Possible,
        () => return Err(why_not()),
    };
    let as_what = format!(
        "a set of {} instances of {} points",
        rows.len(),
        numbers / 2
    );
    Ok(Fit::new(evidence, as_what, move || {
        count::check(above.last(), rows.len(), "instances")?;
        read(table, rows)
    }))
}

fn read(table: &Table, rows: &[Row]) -> Result<SetFile, Problem> {
    let cells = |row| (0..width(row)).map(move |column| Row::item(row, column));
    let mark = table.sheet.mark(rows.iter().flat_map(cells))?;
    let mut set = Set::of_points(2, table.request.plane_metric());
    set.reserve(rows.len(), rows.iter().map(width).sum())?;
    let mut values = Vec::new();
    for row in rows {
        values.clear();
        let fault = |cause| Problem::at(row.line, cause);
        for cell in cells(row) {
            let number = mark.number(cell.text).ok_or_else(|| {
                fault(format!(
                    "{} is not a finite number: correct it",
                    quote(cell.text)
                ))
            })?;
            values.push(
                number
                    .coordinate()
                    .map_err(|problem| fault(problem.message))?,
            );
        }
        if values.is_empty() || !values.len().is_multiple_of(2) {
            return Err(fault(format!(
                "{} numbers are not pairs of x and y: correct the line",
                values.len()
            )));
        }
        set.push(&values);
    }
    let mut file = SetFile::new(set, "points in the plane, an instance in each row");
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let is_only_odd_one = rows.len() > 2
        && rows[..rows.len() - 1]
            .iter()
            .all(|row| width(row) == width(first));
    if is_only_odd_one && width(last) < width(first) {
        let cause =
            "this instance is smaller than all the others: check that the file was not cut short";
        file.warnings.push(Problem::at(last.line, cause));
    }
    Ok(file)
}
