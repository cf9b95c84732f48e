//! A line above a table that gives its size, such as `7`, `7 2`, `7 x 7` or `n = 7`.

use crate::formats::Problem;
use crate::formats::number::{is_number, whole};
use crate::formats::sheet::Row;

const WORDS: [&str; 11] = [
    "n",
    "size",
    "count",
    "dimension",
    "cities",
    "points",
    "nodes",
    "vertices",
    "edges",
    "number",
    "of",
];

/// The one or two numbers of a line that holds nothing but a size.
pub(super) fn declared(row: &Row) -> Option<Vec<usize>> {
    let mut numbers = Vec::new();
    let words = row
        .cells()
        .flat_map(|cell| cell.split([' ', '\t', ',', ';', ':', '=', '×', 'x']));
    for word in words.filter(|word| !word.is_empty()) {
        if is_number(word) && numbers.len() < 2 {
            numbers.push(
                usize::try_from(whole(word)?)
                    .ok()
                    .filter(|&size| size > 0)?,
            );
        } else if !WORDS.contains(&word.to_lowercase().as_str()) {
            return None;
        }
    }
    (!numbers.is_empty() && !row.is_comment()).then_some(numbers)
}

/// Fails if `row` declares a size, and its first number is not the number of `things` that were
/// found.
pub(super) fn check(row: Option<&Row>, found: usize, things: &str) -> Result<(), Problem> {
    match row.and_then(|row| Some((row.line, declared(row)?[0]))) {
        Some((line, declared)) if declared != found => Err(mismatch(line, declared, found, things)),
        _ => Ok(()),
    }
}

pub(super) fn mismatch(line: usize, declared: usize, found: usize, things: &str) -> Problem {
    let remedy = "correct the table, or delete this line if it is no count";
    Problem::at(
        line,
        format!("{declared} {things} are declared but {found} were found: {remedy}"),
    )
}
