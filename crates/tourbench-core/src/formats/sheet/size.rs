//! Refuses a table that is past a limit, before its cells take any memory.

use super::{Delimiter, MOST_TITLES, Row};
use crate::formats::Problem;
use crate::formats::text::lines;
use crate::{Instance, Set};

/// Fifty times what a row of the largest matrix needs.
const MAX_LINE_BYTES: usize = 16 << 20;

/// Returns the number of lines that can hold a row.
pub(super) fn check(text: &str, delimiter: Delimiter) -> Result<usize, Problem> {
    let mut count = 0;
    let mut last = ["", ""];
    for row in lines(text) {
        if row.text.len() > MAX_LINE_BYTES {
            let cause =
                "this line is longer than the limit of 16 MiB: give each city a line of its own";
            return Err(Problem::at(row.line, cause));
        }
        if !row.text.starts_with('#') && row.text.contains(char::is_alphanumeric) {
            count += 1;
            last = [last[1], row.text];
        }
    }
    if count > Instance::MAX_MATRIX_CITIES {
        check_shape(text, delimiter, count, last)?;
    }
    Ok(count + MOST_TITLES)
}

/// A matrix is widest at its top or its bottom, where a remark may follow it.
fn check_shape(
    text: &str,
    delimiter: Delimiter,
    lines: usize,
    last: [&str; 2],
) -> Result<(), Problem> {
    let top = delimiter.records(text).map(|record| record.row);
    let top = top
        .filter(|row| row.width() > 0 && !row.is_comment())
        .take(MOST_TITLES);
    let first_data = top.enumerate().find(|(_, row)| row.is_data());
    let titles = first_data.as_ref().map_or(0, |(index, _)| *index);
    let rows = lines - titles;
    if rows > Instance::MAX_CITIES {
        return Err(Problem::too_many_rows(rows));
    }
    let first_row = first_data.map(|(_, row)| row);
    let first = first_row.as_ref().map_or(0, Row::numbers);
    let last = last.into_iter().flat_map(|line| delimiter.records(line));
    let last = last.map(|record| record.row.numbers()).max().unwrap_or(0);
    // Numbers as labels add one to a matrix's rows and to its columns, and leave the first row
    // shorter.
    let labels = usize::from(first < last);
    let size = rows.min(first.max(last));
    if size > Instance::MAX_MATRIX_CITIES && rows > Instance::MAX_MATRIX_CITIES + labels {
        return Err(Problem::matrix_too_large(size.min(rows - labels)));
    }
    // Only a set begins with a row of many fractions, and has many more rows than columns.
    let fractions = first_row
        .iter()
        .flat_map(Row::cells)
        .take_while(|cell| cell.contains('.'))
        .count();
    if titles == 0 && fractions >= 10 && fractions + 1 < rows {
        Set::check_size(rows, rows * fractions)?;
    }
    Ok(())
}
