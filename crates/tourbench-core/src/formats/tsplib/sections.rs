//! The data of a TSPLIB problem: coordinates and weights.

use std::ops::Range;

use super::ReadNumber;
use super::outline::{Field, Section, items};
use crate::formats::number::{Mark, not_a_number, whole};
use crate::formats::text::Item;
use crate::formats::weights::Weights;
use crate::formats::{Problem, quote};
use crate::instance::Point;

/// Reads `size` rows of a city's number and its coordinates. The rows may come in any order.
pub(super) fn points(
    section: &Section,
    size: usize,
    axes: usize,
    number: ReadNumber,
) -> Result<Vec<Point>, Problem> {
    let found = section.rows().count();
    let miscount = || {
        let cause = format!("DIMENSION declares {size} cities but {found} were found");
        Problem::at(section.line, format!("{cause}: correct it, or the list"))
    };
    if found < size {
        return Err(miscount());
    }
    let coordinates = section.rows().flat_map(|row| items(row).skip(1));
    let mark = Mark::infer(coordinates, Mark::Point)?;
    let counts_from_zero = section.rows().any(|row| city_number(row) == Some(0));
    let first_id = i64::from(!counts_from_zero);
    let mut points = vec![[0.0; 3]; found];
    let mut seen_on = vec![0; found];
    for row in section.rows() {
        let Some(id) = city_number(row).filter(|_| items(row).count() == axes + 1) else {
            let expected = format!("a city's number and {axes} coordinates, with spaces between");
            let cause = format!("expected {expected}, not {}", quote(row.text));
            return Err(Problem::at(row.line, cause));
        };
        let index = usize::try_from(id.saturating_sub(first_id)).unwrap_or(usize::MAX);
        if index >= found {
            let cause = format!("city {id} is out of range: number the cities from 1 to {size}");
            return Err(Problem::at(row.line, cause));
        }
        if let first @ 1.. = std::mem::replace(&mut seen_on[index], row.line) {
            let cause = format!("city {id} is also on line {first}: give each city its own number");
            return Err(Problem::at(row.line, cause));
        }
        for (value, item) in points[index].iter_mut().zip(items(row).skip(1)) {
            let number = number(mark, item.text).ok_or_else(|| not_a_number(item))?;
            *value = number.coordinate_on(item.line)?;
        }
    }
    if found > size {
        return Err(miscount());
    }
    Ok(points)
}

fn city_number(row: Item) -> Option<i64> {
    whole(items(row).next()?.text)
}

/// Reads a matrix in any of the nine layouts, and gives it in full.
pub(super) fn weights(
    section: &Section,
    size: usize,
    layout: &Field,
    number: ReadNumber,
) -> Result<Weights, Problem> {
    let columns = listed_columns(layout)?;
    let needed: usize = (0..size).map(|row| columns(row, size).len()).sum();
    let found = section.items().count();
    if needed != found {
        let cause = format!(
            "{} for {size} cities needs {needed} weights but {found} were found: \
             check DIMENSION and EDGE_WEIGHT_FORMAT",
            layout.value
        );
        return Err(Problem::at(section.line, cause));
    }
    let mark = Mark::infer(section.items(), Mark::Point)?;
    let is_triangle = layout.value != "FULL_MATRIX";
    let mut weights = Weights::new(size)?;
    let mut items = section.items();
    for row in 0..size {
        for (column, item) in columns(row, size).zip(&mut items) {
            if row == column {
                continue;
            }
            let weight = number(mark, item.text).ok_or_else(|| not_a_number(item))?;
            if weight.value < 0.0 {
                let remedy = "add a constant to every weight";
                let cause = format!("the weight {} is negative: {remedy}", item.text);
                return Err(Problem::at(item.line, cause));
            }
            weights.set(row, column, weight);
            if is_triangle {
                weights.set(column, row, weight);
            }
        }
    }
    Ok(weights)
}

/// The columns that a layout lists for a row of a matrix of some size.
type ListedColumns = fn(row: usize, size: usize) -> Range<usize>;

fn listed_columns(layout: &Field) -> Result<ListedColumns, Problem> {
    // A triangle by columns lists the same numbers as the opposite triangle by rows.
    Ok(match layout.value.as_str() {
        "FULL_MATRIX" => |_, size| 0..size,
        "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        other => {
            let remedy = "use FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW";
            let cause = format!("weight format {} is not supported: {remedy}", quote(other));
            return Err(Problem::at(layout.line, cause));
        }
    })
}
