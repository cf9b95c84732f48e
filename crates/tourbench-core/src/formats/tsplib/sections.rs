//! The data of a TSPLIB problem: coordinates and weights.

use std::ops::Range;

use super::outline::{Section, items};
use crate::formats::number::{Mark, whole};
use crate::formats::{Problem, quote};
use crate::instance::Point;

/// Reads `size` rows of a city's number and its coordinates. The rows may come in any order.
pub(super) fn points(section: &Section, size: usize, axes: usize) -> Result<Vec<Point>, Problem> {
    let found = section.rows.len();
    let miscount = || {
        let cause = format!(
            "DIMENSION declares {size} cities but {found} were found: correct it, or the list"
        );
        Problem::at(section.line, cause)
    };
    if found < size {
        return Err(miscount());
    }
    let coordinates = section
        .rows
        .iter()
        .flat_map(|&(line, row)| items(row).skip(1).map(move |item| (line, item)));
    let mark = Mark::infer(coordinates, Mark::Point)?;
    let first_id = i64::from(
        !section
            .rows
            .iter()
            .any(|row| items(row.1).next().and_then(whole) == Some(0)),
    );
    let (mut points, mut seen_on) = (vec![[0.0; 3]; found], vec![0; found]);
    for &(line, row) in &section.rows {
        let mut items = items(row);
        let id = items
            .next()
            .and_then(whole)
            .filter(|_| self::items(row).count() == axes + 1)
            .ok_or_else(|| {
                let cause = format!(
                    "expected a city's number and {axes} coordinates, with spaces between, not {}",
                    quote(row)
                );
                Problem::at(line, cause)
            })?;
        let Some(index) = usize::try_from(id.saturating_sub(first_id))
            .ok()
            .filter(|&index| index < found)
        else {
            return Err(Problem::at(
                line,
                format!("city {id} is out of range: number the cities from 1 to {size}"),
            ));
        };
        if let first @ 1.. = std::mem::replace(&mut seen_on[index], line) {
            return Err(Problem::at(
                line,
                format!("city {id} is also on line {first}: give each city its own number"),
            ));
        }
        for (value, item) in points[index].iter_mut().zip(items) {
            *value = mark.parse(item).ok_or_else(|| not_a_number(line, item))?;
        }
    }
    if found > size {
        Err(miscount())
    } else {
        Ok(points)
    }
}

/// Reads a matrix in any of the nine layouts, and gives it in full.
pub(super) fn weights(
    section: &Section,
    size: usize,
    (line, layout): (usize, String),
) -> Result<Vec<f64>, Problem> {
    // A triangle by columns lists the same numbers as the opposite triangle by rows.
    let columns: fn(usize, usize) -> Range<usize> = match layout.as_str() {
        "FULL_MATRIX" => |_, size| 0..size,
        "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        _ => {
            let remedy = "use FULL_MATRIX, or a triangle such as UPPER_ROW or LOWER_DIAG_ROW";
            return Err(Problem::at(
                line,
                format!(
                    "weight format {} is not supported: {remedy}",
                    quote(&layout)
                ),
            ));
        }
    };
    let (needed, found) = (
        (0..size).map(|row| columns(row, size).len()).sum::<usize>(),
        section.items().count(),
    );
    if needed != found {
        let cause =
            format!("{layout} for {size} cities needs {needed} weights but {found} were found");
        return Err(Problem::at(
            section.line,
            format!("{cause}: check DIMENSION and EDGE_WEIGHT_FORMAT"),
        ));
    }
    let mark = Mark::infer(section.items(), Mark::Point)?;
    let mut weights = vec![0.0; size * size];
    let cells = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
    for ((row, column), (line, item)) in cells
        .zip(section.items())
        .filter(|((row, column), _)| row != column)
    {
        let weight = mark.parse(item).ok_or_else(|| not_a_number(line, item))?;
        if weight < 0.0 {
            return Err(Problem::at(
                line,
                format!("the weight {item} is negative: add a constant to every weight"),
            ));
        }
        weights[row * size + column] = weight;
        if layout != "FULL_MATRIX" {
            weights[column * size + row] = weight;
        }
    }
    Ok(weights)
}

fn not_a_number(line: usize, item: &str) -> Problem {
    Problem::at(
        line,
        format!("{} is not a finite number: correct it", quote(item)),
    )
}
