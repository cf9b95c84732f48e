//! Where spaces part the cells, a heading or a name of several words has been cut up. This puts it
//! together again.

use std::collections::HashSet;

use super::headings::{Roles, is_qualifier, plain_role, words};
use super::matrix::is_filler;
use crate::formats::layout::Role;
use crate::formats::number::{counts_up, is_number, whole};
use crate::formats::sheet::{Row, Sheet};
use crate::formats::{Columns, Problem, quote};

/// Words that end a heading of two, as in `CUST NO.` and `DUE DATE`. The likeliest come first.
const ENDINGS: [&str; 9] = [
    "no", "nr", "number", "num", "date", "window", "time", "id", "name",
];

/// Makes the rows from `header` down agree on their columns.
pub(super) fn fit_to_header(
    sheet: &mut Sheet,
    header: usize,
    stated: &Columns,
) -> Result<(), Problem> {
    let names_data = |row: &Row| Roles::of(row, stated).name_the_data();
    let [top, below, ..] = &sheet.rows[header..] else {
        return Ok(());
    };
    // NumPy writes a header as it is given, whatever the delimiter of the data.
    let is_uncut = top.width() == 1
        || (sheet.is_spaced() && top.cells().any(|cell| cell.contains([',', ';', '|'])));
    if is_uncut && below.width() > 1 && !names_data(top) && names_data(&top.words()) {
        sheet.rows[header] = top.words();
    } else if below.numbers() == 0 && is_under_indent(sheet, header) {
        // pandas prints the name of its index on a line of its own.
        sheet.rows.remove(header + 1);
    }
    if !sheet.is_spaced() || header + 1 == sheet.rows.len() || is_plain(sheet, header) {
        return Ok(());
    }
    let rows = &sheet.rows[header..];
    let cuts = [Sheet::cut_by_position, Sheet::cut_by_gaps].into_iter();
    if let Some(cut) = cuts
        .filter_map(|cut| cut(sheet, rows))
        .find(|cut| names_data(&cut[0]))
    {
        sheet.rows.splice(header.., cut);
        return Ok(());
    }
    let warnings = [
        join_headings(sheet, header, stated)?,
        join_cells(sheet, header, stated),
    ];
    sheet.warnings.extend(warnings.into_iter().flatten());
    Ok(())
}

/// Whether the line below `row` ends before `row` begins.
fn is_under_indent(sheet: &Sheet, row: usize) -> bool {
    let lines = Vec::from_iter(sheet.source(&sheet.rows[row..row + 2]));
    sheet.is_spaced() && lines[0].len() - lines[0].trim_start().len() >= lines[1].chars().count()
}

fn is_indented(sheet: &Sheet, row: usize) -> bool {
    sheet.is_spaced()
        && sheet
            .source(&sheet.rows[row..=row])
            .any(|line| line.starts_with(' '))
}

/// Whether each word of the header is a heading with a cell under it in every row.
fn is_plain(sheet: &Sheet, header: usize) -> bool {
    let rows = &sheet.rows[header..];
    let line = sheet.source(rows).next().unwrap_or_default();
    let by_gaps = rows[0].cut_at_gaps(line).width();
    rows.iter().all(|row| row.width() == rows[0].width())
        && !is_indented(sheet, header)
        && [1, rows[0].width()].contains(&by_gaps)
        && !rows[0].cells().any(is_unit)
}

/// Whether a word of a header is one such as `(km)` or `coord`.
fn is_unit(word: &str) -> bool {
    let qualifies = match &words(word)[..] {
        [word] => word.contains("oord") && is_qualifier(word),
        _ => false,
    };
    word.starts_with(['(', '[']) || qualifies
}

/// Joins words of the header until it is as wide as the data.
fn join_headings(
    sheet: &mut Sheet,
    header: usize,
    stated: &Columns,
) -> Result<Option<Problem>, Problem> {
    let (top, rows) = (&sheet.rows[header], &sheet.rows[header + 1..]);
    let narrowest = rows.iter().map(Row::width).min().unwrap_or(0);
    let width = rows
        .iter()
        .map(|row| joined(row, 0).width())
        .fold(narrowest, usize::max);
    let mut cells = Vec::from_iter(top.cells().map(str::to_owned));
    for (_, heading) in stated.iter() {
        join_phrase(&mut cells, heading);
    }
    join_known_words(&mut cells, width);
    let mut warning = None;
    let is_by_number = stated.iter().any(|(_, column)| is_number(column));
    match places(&cells, width, stated)[..] {
        _ if is_by_number => {}
        [] | [0] => {}
        [joins] => {
            let first = cells[..=joins].join(" ");
            cells.splice(..=joins, [first]);
            let cause = format!(
                "the header has more words than there are columns, and was read as `{}`",
                cells.join(" | ")
            );
            warning = Some(Problem::at(
                top.line,
                format!("{cause}: to be sure, part the cells with commas"),
            ));
        }
        _ => {
            let cause = format!(
                "it is not clear which words of the header belong to which of the {width} columns"
            );
            let remedy =
                "part the cells with commas, or state the columns, as in `--columns x=2,y=3`";
            return Err(Problem::at(top.line, format!("{cause}: {remedy}")));
        }
    }
    sheet.rows[header] = top.with_cells(cells);
    Ok(warning)
}

/// Joins the words of `phrase`, if they stand together.
fn join_phrase(cells: &mut Vec<String>, phrase: &str) {
    let parts = Vec::from_iter(phrase.split(' '));
    let is_here = |run: &[String]| {
        run.iter()
            .zip(&parts)
            .all(|(cell, part)| cell.eq_ignore_ascii_case(part))
    };
    if parts.len() > 1
        && let Some(at) = cells.windows(parts.len()).position(is_here)
    {
        cells.splice(at..at + parts.len(), [phrase.to_owned()]);
    }
}

/// Joins units, qualifiers and usual endings to their headings.
fn join_known_words(cells: &mut Vec<String>, width: usize) {
    let is_open = |cell: &str| cell.contains(['(', '[']) && !cell.contains([')', ']']);
    join_where(cells, 0, |left, right| {
        is_open(left) || right.starts_with(['(', '['])
    });
    let is_axis = |cell: &str| plain_role(cell).is_some_and(Role::is_coordinate);
    let qualifies =
        |cell: &str| !cell.contains(' ') && words(cell).iter().all(|word| is_qualifier(word));
    // `coord x coord y` and `x coord y coord` are both written.
    let leading = cells
        .windows(2)
        .filter(|pair| qualifies(&pair[0]) && is_axis(&pair[1]));
    if leading.count() > 1 {
        join_where(cells, width, |left, right| {
            qualifies(left) && is_axis(right)
        });
    }
    join_where(cells, width, |left, right| {
        is_axis(left) && qualifies(right)
    });
    let is_complete = |cell: &str| {
        is_axis(cell)
            || cell.contains(' ')
            || matches!(&*words(cell).concat(), "id" | "no" | "nr" | "name")
    };
    for ending in ENDINGS {
        join_where(cells, width, |left, right| {
            !is_complete(left) && words(right) == [ending]
        });
    }
}

/// Joins neighbours that belong together, from the left, while there are more than `width` cells.
fn join_where(cells: &mut Vec<String>, width: usize, belong: impl Fn(&str, &str) -> bool) {
    let mut kept: Vec<String> = Vec::with_capacity(cells.len());
    let mut spare = cells.len().saturating_sub(width);
    for cell in cells.drain(..) {
        match kept.last_mut() {
            Some(last) if spare > 0 && belong(last, &cell) => {
                last.push(' ');
                last.push_str(&cell);
                spare -= 1;
            }
            _ => kept.push(cell),
        }
    }
    *cells = kept;
}

/// How many columns further left than in the header the coordinates could be, if unknown words make
/// up the rest.
fn places(cells: &[String], width: usize, stated: &Columns) -> Vec<usize> {
    let roles = Roles::of(&Row::new(0, cells), stated);
    let axes = Vec::from_iter(
        (0..cells.len()).filter(|&column| roles.at(column).is_some_and(Role::is_coordinate)),
    );
    let (Some(&before), Some(&last)) = (axes.first(), axes.last()) else {
        return Vec::new();
    };
    let after = cells.len() - last - 1;
    let spare = cells.len().saturating_sub(width);
    // Each side keeps at least one column, and each heading that is known keeps its own.
    let known = cells[..before]
        .iter()
        .filter(|cell| plain_role(cell).is_some())
        .count();
    let most = before.saturating_sub(known.max(1)).min(spare);
    (spare.saturating_sub(after.saturating_sub(1))..=most).collect()
}

/// Joins the words of names until each row is as wide as the header.
fn join_cells(sheet: &mut Sheet, header: usize, stated: &Columns) -> Option<Problem> {
    let (above, rows) = sheet.rows.split_at_mut(header + 1);
    let top = &above[header];
    let roles = Roles::of(top, stated);
    let are_wider = |rows: &[Row]| rows.iter().all(|row| row.width() > top.width());
    let has_index = are_wider(rows)
        && counts_up(rows.iter().map(|row| row.cell(0)))
        && roles.at(0) == Some(Role::Name);
    let width = top.width() + usize::from(has_index);
    for row in rows.iter_mut().filter(|row| row.width() > width) {
        *row = joined(row, width);
    }
    // What is left are names with a number in them, such as `Depot 2`, or else a last column
    // without a heading.
    let is_text = |row: &Row, column| !is_number(row.cell(column));
    let column = (0..width).find(|&column| rows.iter().any(|row| is_text(row, column)))?;
    let has_repeats =
        HashSet::<&str>::from_iter(rows.iter().map(|row| row.cell(column))).len() < rows.len();
    if has_index
        || roles.at(column).is_some_and(Role::is_coordinate)
        || (are_wider(rows) && !has_repeats)
    {
        return None;
    }
    let mut warning = None;
    for row in rows.iter_mut().filter(|row| row.width() > width) {
        let name = column..column + 1 + row.width() - width;
        let mut cells = Vec::from_iter(row.cells().map(str::to_owned));
        let words = &cells[name.clone()];
        if words.iter().any(|word| !is_number(word))
            && words
                .iter()
                .all(|word| !is_number(word) || whole(word).is_some())
        {
            let words = words.join(" ");
            let cause = format!(
                "{} was read as one name: to be sure, put it in quotation marks",
                quote(&words)
            );
            warning.get_or_insert(Problem::at(row.line, cause));
            cells.splice(name, [words]);
            *row = row.with_cells(cells);
        }
    }
    warning
}

/// Without a header, all the words between two numbers are one name. The row above them may list
/// the same names.
pub(super) fn join_names(sheet: &mut Sheet) {
    if !sheet.is_spaced() {
        return;
    }
    let Some(first) = sheet.first_data() else {
        // In a list of edges, two names stand side by side, and only wider gaps can part them.
        if let Some(cut) = sheet.cut_by_gaps(&sheet.rows) {
            sheet.rows = cut;
        }
        return;
    };
    for row in &mut sheet.rows[first..] {
        if row
            .cells()
            .zip(row.cells().skip(1))
            .any(|(left, right)| are_words(left, right))
        {
            *row = joined(row, 0);
        }
    }
    let Some(above) = first.checked_sub(1) else {
        return;
    };
    let mut cells = Vec::from_iter(sheet.rows[above].cells().map(str::to_owned));
    for name in sheet.rows[first..]
        .iter()
        .take(cells.len())
        .map(|row| row.cell(0))
    {
        join_phrase(&mut cells, name);
    }
    sheet.rows[above] = sheet.rows[above].with_cells(cells);
}

fn are_words(left: &str, right: &str) -> bool {
    let is_word = |cell: &str| !is_number(cell) && !is_filler(cell);
    is_word(left) && is_word(right)
}

/// The row with its neighbouring words joined, until it has only `width` cells.
fn joined(row: &Row, width: usize) -> Row {
    let mut cells = Vec::from_iter(row.cells().map(str::to_owned));
    join_where(&mut cells, width, are_words);
    row.with_cells(cells)
}
