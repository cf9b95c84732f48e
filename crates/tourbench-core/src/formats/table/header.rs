//! Finds the row that is a table's header.

use super::columns::pair_column;
use super::headings::Roles;
use crate::formats::Columns;
use crate::formats::layout::Role;
use crate::formats::sheet::{MOST_TITLES, Row, Sheet};

/// The row that names coordinates or edges. A title can use the same words, so of several above the
/// data it is the last.
pub(super) fn find_header(sheet: &Sheet, stated: &Columns) -> Option<usize> {
    let mut found = None;
    for (index, row) in sheet.rows.iter().enumerate().take(MOST_TITLES) {
        if found.is_some() && row.numbers() > 0 && !row.is_comment() {
            break;
        }
        let Some(below) = sheet.rows.get(index + 1) else {
            return found.or(Roles::of(row, stated)
                .name_points()
                .then_some(index)
                .filter(|_| row.numbers() == 0));
        };
        if is_header(sheet, row, below, stated) {
            found = Some(index);
        }
    }
    found
}

fn is_header(sheet: &Sheet, row: &Row, below: &Row, stated: &Columns) -> bool {
    let is_by_number = |(_, column): (Role, &str)| column.parse::<u16>().is_ok();
    let by_number = Roles::of(&Row::new(0, [""; 0]), stated);
    if by_number.name_the_data() && stated.iter().all(is_by_number) {
        let last = by_number.width();
        return row.numbers() == 0 && below.numbers() > 0 && row.width().min(below.width()) >= last;
    }
    let line = Vec::from_iter(row.cells()).join(" ").to_lowercase();
    let mut headings = stated.iter().filter(|&pair| !is_by_number(pair)).peekable();
    if headings.peek().is_some() && sheet.is_spaced() {
        return headings.all(|(_, heading)| line.contains(&heading.to_lowercase()))
            && row.numbers() < 2;
    }
    // Names such as `De Bilt` and `North Gate` use a header's words too, but stand beside numbers.
    let plain = Roles::plain(row);
    if row.numbers() > 0 && !plain.name_points() && row.line > 0 && stated.is_empty() {
        return false;
    }
    // NumPy writes a header as it is given, whatever the delimiter of the data.
    let words = row.words();
    let fits_by_words = sheet.is_spaced() || words.width() == below.width();
    Roles::of(row, stated).name_the_data() && (plain.name_the_data() || below.numbers() > 0)
        || (fits_by_words && below.numbers() > 0 && Roles::of(&words, stated).name_the_data())
        || pair_column(row, below, stated).is_some()
}
