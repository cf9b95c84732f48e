//! Finds where in a sheet a matrix lies, if it holds one.

use super::{Layout, blank_halves, is_blank};
use crate::formats::Problem;
use crate::formats::number::{Mark, counts_up, is_number, whole};
use crate::formats::sheet::{Row, Sheet};

/// Finds a header whose labels are also those of the rows below it.
pub(in crate::formats::table) fn labelled(sheet: &Sheet) -> Result<Option<Layout>, Problem> {
    for (index, header) in sheet.rows.iter().enumerate().take(100) {
        let rows = &sheet.rows[index + 1..];
        // Aligned text and R leave out the corner cell.
        let Some(corner @ (0 | 1)) = header
            .width()
            .checked_sub(rows.len())
            .filter(|_| rows.len() >= 2)
        else {
            continue;
        };
        let across: Vec<String> = header.cells().skip(corner).map(str::to_lowercase).collect();
        let down: Vec<String> = rows.iter().map(|row| row.cell(0).to_lowercase()).collect();
        let numbered = counts_up(header.cells().skip(corner));
        if header.numbers() >= 2
            && !(sheet.first_data() == Some(index) && are_labels(header, corner, numbered, rows))
        {
            continue;
        }
        if across == down {
            let names = rows
                .iter()
                .map(|row| row.cell(0).to_owned())
                .filter(|_| !numbered)
                .collect();
            let cause = "this row and the first column were read as labels: if they are distances, put 0 in the corner";
            let fractional = header
                .cells()
                .any(|cell| is_number(cell) && whole(cell).is_none());
            let warning = fractional.then(|| Problem::at(header.line, cause));
            let (first_row, size) = (index + 1, rows.len());
            return Ok(Some(Layout {
                first_row,
                first_column: 1,
                size,
                absent: [0, 0],
                names,
                warning,
            }));
        }
        if down.iter().all(|label| across.contains(label)) {
            let cause = "the rows and the columns list the cities in different orders: sort both the same way";
            return Err(Problem::at(header.line, cause));
        }
    }
    Ok(None)
}

/// Whether a first row of numbers labels the columns. A symmetric matrix without labels also has its first row as its
/// first column, but then its corner is on the diagonal.
fn are_labels(header: &Row, corner: usize, numbered: bool, rows: &[Row]) -> bool {
    match header.cell(0) {
        _ if corner == 0 => rows.iter().all(|row| row.width() == header.width() + 1),
        "" => {
            numbered
                || (1..)
                    .zip(rows)
                    .any(|(index, row)| !row.cell(index).is_empty())
        }
        cell => !is_number(cell) && !is_filler(cell),
    }
}

/// Whether a cell holds what people put on a diagonal.
fn is_filler(cell: &str) -> bool {
    is_blank(cell)
        || ["x", "inf", "infinity", "∞"].contains(&cell.to_lowercase().as_str())
        || Mark::Point.parse(&cell.replace(',', ".")) == Some(0.0)
}

/// Finds a square or a triangle of numbers, perhaps with labels on one side only.
pub(in crate::formats::table) fn by_shape(sheet: &Sheet) -> Result<Option<Layout>, Problem> {
    let Some(data) = sheet.first_data() else {
        return Ok(None);
    };
    let named = !is_number(sheet.rows[data].cell(0)) && !is_filler(sheet.rows[data].cell(0));
    let (rows, columns) = (
        &sheet.rows[data..],
        sheet.rows[data..]
            .iter()
            .map(|row| row.width())
            .max()
            .unwrap_or(0),
    );
    let indexed =
        columns > 4 && columns == rows.len() + 1 && counts_up(rows.iter().map(|row| row.cell(0)));
    let first_column =
        usize::from(named || (indexed && (1..).zip(rows).all(|(at, row)| is_filler(row.cell(at)))));
    let widest = columns - first_column;
    let first_row = top_row(sheet, data, first_column, widest);
    let rows = &sheet.rows[first_row..];
    let cell =
        |from: usize, to: usize| rows.get(from).map_or("", |row| row.cell(first_column + to));
    let empty_diagonal = (0..rows.len()).all(|index| is_filler(cell(index, index)));
    if !(widest - 1..=widest).contains(&rows.len()) || (widest <= 3 && !empty_diagonal) {
        return Ok(None);
    }
    let [lower, upper] = blank_halves(widest, cell);
    // The last row of an upper triangle may be blank, and so absent.
    if rows.len() < widest && !(upper && empty_diagonal) {
        return Ok(None);
    }
    let mirrored = (0..widest).all(|index| cell(index, 0) == cell(0, index));
    let numbered = counts_up((0..widest).map(|index| cell(index, 0)));
    if widest == 2 || (widest <= 4 && numbered && !(mirrored && empty_diagonal)) {
        let remedy =
            "put a header such as `x,y` above points, or label the rows and columns of a matrix";
        return Err(Problem::at(
            rows[0].line,
            format!("this could be a list of points or a matrix: {remedy}"),
        ));
    }
    // A blank diagonal leaves a triangle without its first row, or without its first column.
    let absent = [lower, upper].map(|is_triangle| usize::from(is_triangle && !empty_diagonal));
    if absent != [0, 0] && (0..widest).all(|index| cell(index, index) == cell(0, 0)) {
        let cause =
            "this triangle's edge could be its diagonal or distances: give it a diagonal of zeros";
        return Err(Problem::at(rows[0].line, cause));
    }
    let size = widest + absent[0].max(absent[1]);
    let names =
        Some(names(sheet, first_row, named, absent[0] == 1)).filter(|names| names.len() == size);
    let cause = "this row and the first column were read as distances: if they are labels, empty the corner cell";
    let like_labels =
        first_column == 0 && widest > 3 && mirrored && counts_up(rows[0].cells().skip(1));
    let warning = like_labels.then(|| Problem::at(rows[0].line, cause));
    Ok(Some(Layout {
        first_row,
        first_column,
        size,
        absent,
        names: names.unwrap_or_default(),
        warning,
    }))
}

/// The labels down the side, or else along the top. If the first city has no distances, its label stands alone.
fn names(
    sheet: &Sheet,
    first_row: usize,
    down_the_side: bool,
    first_is_alone: bool,
) -> Vec<String> {
    let above = sheet.rows[..first_row]
        .last()
        .filter(|row| row.numbers() == 0);
    if !down_the_side {
        return above
            .iter()
            .flat_map(|header| header.cells())
            .map(str::to_owned)
            .collect();
    }
    let alone = above.filter(|row| first_is_alone && row.width() == 1);
    alone
        .into_iter()
        .chain(&sheet.rows[first_row..])
        .map(|row| row.cell(0).to_owned())
        .collect()
}

/// Where the distances begin, given the first row with two numbers. A lower triangle starts with rows of fewer, and
/// pandas with a row of column numbers.
fn top_row(sheet: &Sheet, data: usize, first_column: usize, widest: usize) -> usize {
    if sheet.rows.len() - data == widest + 1 && widest > 3 && counts_up(sheet.rows[data].cells()) {
        return data + 1;
    }
    let is_triangle = sheet.rows[data].numbers() < widest;
    let leads_into = |pair: &&[Row]| {
        let (row, next) = (&pair[0], &pair[1]);
        let mut cells = row.cells().skip(first_column).peekable();
        let fits = (next.width() - 1..=next.width()).contains(&row.width())
            && row.numbers() < next.numbers();
        is_triangle
            && fits
            && cells.peek().is_some()
            && cells.all(|cell| is_number(cell) || is_filler(cell))
    };
    data - sheet.rows[..=data]
        .windows(2)
        .rev()
        .take_while(leads_into)
        .count()
}
