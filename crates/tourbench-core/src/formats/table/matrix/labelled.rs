//! Finds a matrix by the labels along its top and down its side.

use std::collections::HashMap;

use super::{Block, Found, is_filler, is_value};
use crate::formats::number::{counts_up, is_number, whole};
use crate::formats::sheet::{MOST_TITLES, Row, Sheet};
use crate::formats::{Problem, quote};

/// Labels of a row or a column that sums up the others.
const TOTALS: [&str; 7] = [
    "total",
    "totals",
    "sum",
    "summe",
    "gesamt",
    "grand total",
    "all",
];

pub(super) fn find<'a>(sheet: &'a Sheet) -> Option<Found<'a>> {
    let data = sheet.first_data()?;
    // The labels are in the first column, in the second if the first numbers the rows, or in a
    // later one of text.
    let first = &sheet.rows[data];
    let texts = (2..first.width()).filter(|&column| !is_value(first.cell(column)));
    let sides = Vec::from_iter([0, 1].into_iter().chain(texts.take(3)));
    (0..=data.min(MOST_TITLES))
        .find_map(|header| sides.iter().find_map(|&side| under(sheet, header, side)))
}

/// The matrix whose top labels are in the row `header` and whose side labels are in the column
/// `side`.
fn under<'a>(sheet: &'a Sheet, header: usize, side: usize) -> Option<Found<'a>> {
    let (top, below) = (&sheet.rows[header], &sheet.rows[header + 1..]);
    // Remarks and a row of totals may follow.
    let is_city = |row: &Row| {
        top.cells().any(|label| same(label, row.cell(side))) && !is_total(row.cell(side))
    };
    let size = 1 + below.iter().take(top.width()).rposition(is_city)?;
    let (rows, rest) = below.split_at(size);
    let has_corner = !lacks_corner(top, rows, side);
    let shift = usize::from(!has_corner);
    let columns = match_labels(
        top,
        has_corner.then_some(side),
        rows.iter().map(|row| row.cell(side)),
    )?;
    let is_numbered = counts_up(rows.iter().map(|row| row.cell(side)));
    let stray = rest
        .iter()
        .find(|row| row.numbers() > 1 && !is_total(row.cell(side)));
    if size < 2 || (top.numbers() >= 2 && (stray.is_some() || !are_labels(top, has_corner, rows))) {
        return None;
    }
    let could_be_city = |&column: &usize| {
        let is_index = column == side || (column == 0 && side == 1);
        !(is_index || top.cell(column).is_empty() || is_total(top.cell(column)))
    };
    let spare = spare_column(top, rows, &columns, shift).filter(could_be_city);
    // A row without a column and a column without a row are one city, spelled in two ways.
    if stray.is_some() && spare.is_some() {
        return None;
    }
    let fault = unlabelled(rows, stray, side, top.width().max(side + 1) + shift);
    let columns = columns
        .into_iter()
        .map(|column| Some(column + shift))
        .collect();
    let names = rows
        .iter()
        .filter(|_| !is_numbered)
        .map(|row| row.cell(side).to_owned());
    Some(Found {
        block: Block {
            rows,
            absent_rows: 0,
            columns,
        },
        above: &sheet.rows[..header],
        names: names.collect(),
        warnings: warnings(top, spare),
        fault,
    })
}

fn is_total(label: &str) -> bool {
    TOTALS.contains(&label.to_lowercase().as_str())
}

/// Aligned text and R leave out the corner cell, so that the first label stands above the others'
/// column.
fn lacks_corner(top: &Row, rows: &[Row], side: usize) -> bool {
    let is_wider = |row: &Row| row.width() > top.width() && is_value(row.cell(top.width()));
    side <= 1
        && rows.iter().any(|row| same(row.cell(side), top.cell(0)))
        && (top.width() == rows.len() || rows.iter().any(is_wider))
}

fn warnings(top: &Row, spare: Option<usize>) -> Vec<Problem> {
    let mut causes = Vec::new();
    if top
        .cells()
        .any(|cell| is_number(cell) && whole(cell).is_none())
    {
        let remedy = "if they are distances, put 0 in the corner";
        causes.push(format!(
            "this row and the first column were read as labels: {remedy}"
        ));
    }
    if let Some(label) = spare.map(|column| quote(top.cell(column))) {
        let remedy = "if it is a city, add its row";
        causes.push(format!(
            "the column {label} has no row, and was left out: {remedy}"
        ));
    }
    causes
        .into_iter()
        .map(|cause| Problem::at(top.line, cause))
        .collect()
}

/// A row of distances without a label along the top, or distances from the column `end` on, which
/// has none.
fn unlabelled(rows: &[Row], stray: Option<&Row>, side: usize, end: usize) -> Option<Problem> {
    if let Some(row) = stray {
        let label = quote(row.cell(side));
        return Some(Problem::at(
            row.line,
            format!("the row {label} has no column: add it, or delete the row"),
        ));
    }
    let row = rows
        .iter()
        .find(|row| row.cells().skip(end).any(is_number))?;
    let size = rows.len();
    Some(Problem::at(
        row.line,
        format!("this row has more distances than the {size} cities: make the matrix square"),
    ))
}

fn same(a: &str, b: &str) -> bool {
    !a.is_empty()
        && a.chars()
            .flat_map(char::to_lowercase)
            .eq(b.chars().flat_map(char::to_lowercase))
}

/// The place of each label in `top`, outside its `corner`. Equal labels are matched in order.
fn match_labels<'a>(
    top: &Row,
    corner: Option<usize>,
    labels: impl Iterator<Item = &'a str>,
) -> Option<Vec<usize>> {
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    for column in (0..top.width())
        .rev()
        .filter(|&column| Some(column) != corner && !top.cell(column).is_empty())
    {
        places
            .entry(top.cell(column).to_lowercase())
            .or_default()
            .push(column);
    }
    labels
        .map(|label| places.get_mut(&label.to_lowercase())?.pop())
        .collect()
}

/// The last heading that belongs to no row, but has numbers all the way down.
fn spare_column(top: &Row, rows: &[Row], columns: &[usize], shift: usize) -> Option<usize> {
    let mut is_used = vec![false; top.width()];
    for &column in columns {
        is_used[column] = true;
    }
    (0..top.width()).rfind(|&column| {
        !is_used[column] && rows.iter().all(|row| is_number(row.cell(column + shift)))
    })
}

/// Whether a first row of numbers labels the columns. A symmetric matrix without labels also has
/// its first row as its first column, but then its corner is on the diagonal.
fn are_labels(top: &Row, has_corner: bool, rows: &[Row]) -> bool {
    if top.numbers() != rows.len() {
        return false;
    }
    match top.cell(0) {
        _ if !has_corner => rows.iter().all(|row| row.width() == top.width() + 1),
        "" => {
            counts_up(top.cells().skip(1))
                || (1..).zip(rows).any(|(at, row)| !row.cell(at).is_empty())
        }
        corner => !is_number(corner) && !is_filler(corner),
    }
}
