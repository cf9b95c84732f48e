//! Columns that a header does not show as they are: an index without a heading, and two coordinates
//! in one cell.

use std::collections::HashSet;
use std::iter::once;

use super::headings::{Roles, mentioned_roles, stated_column, words};
use crate::formats::layout::Role;
use crate::formats::number::{counts_up, is_number};
use crate::formats::sheet::{Opening, Row, Sheet};
use crate::formats::{Columns, Problem, quote};

/// Headings of a column that holds whole positions, without saying in which order.
const POSITIONS: [&str; 10] = [
    "coord", "koord", "coörd", "position", "location", "gps", "geo", "point", "wkt", "standort",
];

/// R and pandas leave the column of row names without a heading, so that every heading seems one
/// too far left.
pub(super) fn head_the_index(sheet: &mut Sheet, header: usize, stated: &Columns) {
    let (top, rows) = (&sheet.rows[header], &sheet.rows[header + 1..]);
    if rows.len() < 2 || rows.iter().any(|row| row.width() != top.width() + 1) {
        return;
    }
    let cells = |column| rows.iter().map(move |row| row.cell(column));
    let is_text = |column| !cells(column).any(is_number);
    // Otherwise it is the last column that lacks a heading.
    let is_index = match Roles::of(top, stated).at(0) {
        _ if rows.iter().all(|row| row.opening == Opening::Quote) && !is_text(0) => true,
        // R parts its cells with spaces, and quotes every heading and row name.
        None if sheet.is_spaced()
            && sheet.rows[header..]
                .iter()
                .all(|row| row.opening == Opening::Quote) =>
        {
            true
        }
        Some(role) if role.is_coordinate() => counts_up(cells(0)) || is_text(0),
        _ => counts_up(cells(0)) && (counts_up(cells(1)) || is_text(1)),
    };
    if is_index && HashSet::<&str>::from_iter(cells(0)).len() == rows.len() {
        sheet.rows[header] = top.with_cells(once("").chain(top.cells()));
    }
}

/// The same for pandas' columns that have no names, and are headed 0, 1, ….
pub(super) fn head_the_index_of_numbers(sheet: &mut Sheet) {
    let [top, rows @ ..] = &sheet.rows[..] else {
        return;
    };
    let is_under = |row: &Row| row.width() == top.width() + 1;
    if top.width() > 1
        && top.cell(0) == "0"
        && counts_up(top.cells())
        && rows.iter().all(is_under)
        && counts_up(rows.iter().map(|row| row.cell(0)))
    {
        sheet.rows[0] = top.with_cells(once("").chain(top.cells()));
    }
}

/// A column with two coordinates in each cell.
pub(super) struct Pair {
    column: usize,
    roles: [Role; 2],
    /// Whether nothing but custom tells the order.
    is_assumed: bool,
}

pub(super) fn pair_column(header: &Row, below: &Row, stated: &Columns) -> Option<Pair> {
    let stated_at = |column| {
        let here = stated
            .iter()
            .filter(|(_, wanted)| stated_column(header, wanted) == Some(column));
        Vec::from_iter(here.map(|(role, _)| role))
    };
    (0..header.width()).find_map(|column| {
        let cell = below.cell(column);
        let heading = header.cell(column);
        let halves = split(cell).filter(|_| split(heading).is_none())?;
        let is_whole = halves.iter().all(|half| half.parse::<i64>().is_ok());
        let mut roles = mentioned_roles(heading);
        roles.retain(|role| role.is_coordinate());
        let is_position = |word: &String| POSITIONS.iter().any(|stem| word.starts_with(stem));
        let (roles, is_assumed) = match (&stated_at(column)[..], &roles[..]) {
            (&[first, second], _) | (_, &[first, second]) if first != second => {
                ([first, second], false)
            }
            // Well-known text puts east first, and so does JSON that follows GeoJSON.
            _ if cell.to_uppercase().starts_with("POINT") => {
                ([Role::Longitude, Role::Latitude], true)
            }
            _ if words(heading).iter().any(is_position) && !is_whole => {
                ([Role::Latitude, Role::Longitude], true)
            }
            _ if below.numbers() < 2 && header.numbers() == 0 => ([Role::X, Role::Y], true),
            _ => return None,
        };
        Some(Pair {
            column,
            roles,
            is_assumed,
        })
    })
}

/// Gives each of the two coordinates a column of its own, after the others. Its heading is its
/// role.
pub(super) fn split_pair(sheet: &mut Sheet, header: usize, stated: &mut Columns) {
    let [top, below, ..] = &sheet.rows[header..] else {
        return;
    };
    let pair = pair_column(top, below, stated);
    let Some(pair) = pair.filter(|_| !Roles::of(top, stated).name_the_data()) else {
        return;
    };
    if pair.is_assumed {
        let [first, second] = pair.roles;
        let cause = format!(
            "{} was read as {first}, then {second}: to be sure, head it `lat, lon`, `lon, lat` \
             or `x, y`",
            quote(top.cell(pair.column))
        );
        sheet.warnings.push(Problem::at(top.line, cause));
    }
    let width = top.width();
    let headings = pair.roles.map(|role| role.to_string());
    for (role, number) in pair.roles.into_iter().zip(width + 1..) {
        stated.restate(role, number);
    }
    for (index, row) in sheet.rows[header..].iter_mut().enumerate() {
        let cell = row.cell(pair.column);
        let added = match index {
            0 => [&*headings[0], &*headings[1]],
            _ => split(cell).unwrap_or([cell, ""]),
        };
        let kept = (0..width.max(row.width())).map(|column| {
            if column == pair.column {
                ""
            } else {
                row.cell(column)
            }
        });
        *row = row.with_cells(kept.chain(added));
    }
}

/// The two numbers of `48.2, 16.4`, `(48.2 16.4)`, `48,2; 16,4` or `POINT (16.4 48.2)`.
fn split(cell: &str) -> Option<[&str; 2]> {
    let inner = cell.split_once('(').map_or(cell, |(_, inner)| inner);
    let inner = inner.trim_matches(['[', ']', ')', ' ']);
    let separators = [";", "/", ", ", " ", ","].into_iter();
    let mut halves = separators.filter_map(|separator| inner.split_once(separator));
    let (first, second) = halves.next().filter(|_| !is_number(cell))?;
    let pair = [first.trim(), second.trim()];
    pair.iter().all(|half| is_number(half)).then_some(pair)
}
