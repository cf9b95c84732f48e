//! Tables of distances, whole or as one triangle.

mod find;

use crate::Instance;
use crate::formats::sheet::Sheet;
use crate::formats::{InstanceFile, Problem, quote};
pub(super) use find::{by_shape, labelled};

/// Where the distances are. They fill the rows from `first_row` to the end.
pub(super) struct Layout {
    first_row: usize,
    /// 1 if each row starts with a label.
    first_column: usize,
    size: usize,
    /// 1 if the matrix's first row is not in the sheet, and 1 if its first column is not.
    absent: [usize; 2],
    names: Vec<String>,
    warning: Option<Problem>,
}

pub(super) fn read(sheet: &Sheet, layout: Layout) -> Result<InstanceFile, Problem> {
    let Layout {
        first_row,
        first_column,
        size,
        absent,
        names,
        warning,
    } = layout;
    if size > Instance::MAX_MATRIX_CITIES {
        return Err(Problem::new(format!(
            "{size} cities are more than the limit of {}",
            Instance::MAX_MATRIX_CITIES
        )));
    }
    let rows = &sheet.rows[first_row..];
    if let Some(row) = rows.iter().find(|row| row.width() > first_column + size) {
        let cause = format!(
            "this row has {} distances but there are {size} cities",
            row.width() - first_column
        );
        return Err(Problem::at(
            row.line,
            format!("{cause}: make the matrix square"),
        ));
    }
    let row_of = |city: usize| rows.get(city.checked_sub(absent[0])?);
    let cell = |from: usize, to: usize| {
        row_of(from)
            .zip(to.checked_sub(absent[1]))
            .map_or("", |(row, column)| row.cell(first_column + column))
    };
    let [blank_above, blank_below] = blank_halves(size, cell);
    let mark =
        sheet
            .mark(rows.iter().flat_map(|row| {
                (first_column..first_column + size).map(|column| row.item(column))
            }))?;
    let mut weights = Vec::new();
    for from in 0..size {
        for to in 0..size {
            let mirror = if to > from { blank_above } else { blank_below };
            let (row, column) = if mirror { (to, from) } else { (from, to) };
            let weight = if from == to {
                Some(0.0)
            } else {
                mark.parse(cell(row, column))
                    .filter(|&weight| weight >= 0.0)
            };
            weights.push(weight.ok_or_else(|| {
                let found = if cell(row, column).is_empty() {
                    "missing".to_owned()
                } else {
                    quote(cell(row, column))
                };
                let cause = format!(
                    "the distance from city {} to city {} is {found}",
                    row + 1,
                    column + 1
                );
                Problem::at(
                    row_of(row).unwrap_or(&rows[0]).line,
                    format!("{cause}: give a number, 0 or more (a large one forbids the edge)"),
                )
            })?);
        }
    }
    let zero_triangle = |upper| {
        (0..size).all(|a| {
            (0..a).all(|b| weights[if upper { b * size + a } else { a * size + b }] == 0.0)
        })
    };
    if size > 2 && zero_triangle(true) != zero_triangle(false) {
        let cause = "one triangle of the matrix is all zeros: for symmetric distances, fill it in or leave it empty";
        return Err(Problem::at(rows[0].line, cause));
    }
    Ok(InstanceFile {
        instance: Instance::from_matrix(size, weights)?,
        names,
        warnings: Vec::from_iter(warning),
    })
}

/// Whether a cell holds what people put in the half of a matrix that they leave out.
fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—", "na", "n/a", "nan"]
        .iter()
        .any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether everything above the diagonal of a square is blank, and whether everything below it is.
fn blank_halves<'a>(size: usize, cell: impl Fn(usize, usize) -> &'a str) -> [bool; 2] {
    let mut pairs = (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    [
        pairs.clone().all(|(a, b)| is_blank(cell(b, a))),
        pairs.all(|(a, b)| is_blank(cell(a, b))),
    ]
}
