//! Tables with one instance in each row: `x1 y1 x2 y2 …` or a matrix, and perhaps `output` and a
//! tour.
//!
//! Without `output`, a table is taken for a set if all its rows have the same ten or more
//! fractional numbers, and it could not as well be a square matrix. The number of cities in the
//! tours tells points in the plane from points in space and from matrices. Without tours, the rows
//! are matrices if each has one value all along its diagonal.

use super::{Evidence, Fit, MaybeFit, Table, count};
use crate::Set;
use crate::formats::number::{counts_up, is_number, not_a_number, whole};
use crate::formats::sheet::{Row, Sheet};
use crate::formats::{Problem, Request, SetFile};

/// A row with fewer numbers is more likely a city with several properties.
const TELLING_WIDTH: usize = 10;

/// The number of cells before the tour.
fn width(row: &Row) -> usize {
    let tour = row.cells().position(|cell| cell == "output");
    tour.unwrap_or(row.width())
}

/// What the numbers of a row are.
#[derive(Clone, Copy, PartialEq)]
enum Member {
    Points { axes: usize },
    Matrix,
}

impl Member {
    const PLANE: Self = Self::Points { axes: 2 };

    /// How many cities the numbers of `row` would be, if they come out even.
    fn cities(self, row: &Row) -> Option<usize> {
        let numbers = width(row);
        match self {
            Self::Points { axes } => numbers.is_multiple_of(axes).then_some(numbers / axes),
            Self::Matrix => Some(numbers.isqrt()).filter(|size| size * size == numbers),
        }
    }

    /// Whether the numbers come out even, and as many cities as the row's tour has, if it has one.
    fn suits(self, row: &Row) -> bool {
        let stops = stops(row);
        self.cities(row)
            .is_some_and(|cities| cities > 0 && [0, cities, cities + 1].contains(&stops))
    }

    /// The likeliest kind of member that no stored tour refutes.
    fn of(rows: &[Row]) -> Result<Self, Problem> {
        let mut kinds = vec![Self::PLANE];
        if rows.iter().all(has_diagonal) {
            kinds.insert(0, Self::Matrix);
        }
        if stops(&rows[0]) > 0 {
            kinds.extend([Self::Points { axes: 3 }, Self::Matrix]);
        }
        let mut furthest = 0;
        for member in kinds {
            match rows.iter().position(|row| !member.suits(row)) {
                Some(misfit) => furthest = furthest.max(misfit),
                None => return Ok(member),
            }
        }
        let row = &rows[furthest];
        let cause = match (width(row), stops(row)) {
            (numbers, 0) => format!("{numbers} numbers are not pairs of x and y: correct the line"),
            (numbers, stops) => format!(
                "a tour of {stops} stops does not suit the {numbers} numbers before it: correct \
                 the line, and check that the file was not cut short"
            ),
        };
        Err(Problem::at(row.line, cause))
    }
}

/// The length of the list after `output`.
fn stops(row: &Row) -> usize {
    row.cells().skip(width(row) + 1).map_while(whole).count()
}

/// Whether the numbers of a row are a square with the same one all along its diagonal.
fn has_diagonal(row: &Row) -> bool {
    let is_even = |size: usize| (1..size).all(|at| row.cell(at * (size + 1)) == row.cell(0));
    Member::Matrix
        .cities(row)
        .is_some_and(|size| size > 2 && is_even(size))
}

pub(super) fn fit<'a>(table: &'a Table) -> MaybeFit<'a> {
    let why_not = || "a set has `x1 y1 x2 y2 …` in each row".to_owned();
    let (above, rows) = table
        .sheet
        .rows
        .split_at(table.sheet.first_data().ok_or_else(why_not)?);
    let first = &rows[0];
    let numbers = width(first);
    let has_tours = numbers < first.width();
    let is_stated = table.request.layout.format.is_some();
    let is_even_diagonal =
        rows.len() > 1 && (0..rows.len().min(numbers)).all(|at| rows[at].cell(at) == first.cell(0));
    let looks_so = numbers >= 6
        && (numbers.is_multiple_of(2) || has_diagonal(first))
        && first.cells().take(numbers).all(is_number)
        && !is_even_diagonal
        && !(rows.len() > 1 && counts_up(rows.iter().map(|row| row.cell(0))));
    let is_telling = || {
        numbers >= TELLING_WIDTH
            && above.iter().all(|row| row.width() < numbers)
            && first
                .cells()
                .all(|cell| whole(cell).is_none() || cell.contains('.'))
            && rows.iter().all(|row| row.width() == numbers)
    };
    let evidence = match () {
        () if has_tours => Evidence::Headings,
        () if looks_so && is_telling() => Evidence::Shape,
        () if looks_so || is_stated => Evidence::Possible,
        () => return Err(why_not()),
    };
    let member = Member::of(rows);
    let each = match member {
        Ok(Member::Matrix) => format!("{} cities", numbers.isqrt()),
        Ok(Member::Points { axes }) => format!("{} points", numbers / axes),
        Err(_) => format!("{} points", numbers / 2),
    };
    let as_what = format!("a set of {} instances of {each}", rows.len());
    Ok(Fit::new(evidence, as_what, move || {
        count::check(above.last(), rows.len(), "instances")?;
        read(&table.sheet, rows, member?, table.request)
    }))
}

/// Reads the rows as pairs of x and y, whatever speaks against that.
pub(in crate::formats) fn read_pairs(sheet: &Sheet, request: Request) -> Option<Set> {
    let rows = &sheet.rows[sheet.first_data()?..];
    Some(read(sheet, rows, Member::PLANE, request).ok()?.set)
}

fn read(sheet: &Sheet, rows: &[Row], member: Member, request: Request) -> Result<SetFile, Problem> {
    let cells = |row| (0..width(row)).map(move |column| Row::item(row, column));
    let mark = sheet.mark(rows.iter().flat_map(cells))?;
    let mut set = match member {
        Member::Points { axes } => Set::of_points(axes, request.plane_metric()),
        Member::Matrix => Set::of_matrices(),
    };
    set.reserve(rows.len(), rows.iter().map(width).sum())?;
    let mut values = Vec::new();
    for row in rows {
        values.clear();
        for cell in cells(row) {
            let number = mark.number(cell.text).ok_or_else(|| not_a_number(cell))?;
            values.push(number.coordinate_on(row.line)?);
        }
        set.push(&values);
    }
    let mut file = SetFile::new(set);
    file.reading += ", an instance in each row";
    let (first, last) = (&rows[0], &rows[rows.len() - 1]);
    let is_only_odd_one = rows.len() > 2
        && rows[..rows.len() - 1]
            .iter()
            .all(|row| width(row) == width(first));
    if is_only_odd_one && width(last) < width(first) {
        let cause =
            "this instance is smaller than all the others: check that the file was not cut short";
        file.warnings.push(Problem::at(last.line, cause));
    }
    Ok(file)
}
