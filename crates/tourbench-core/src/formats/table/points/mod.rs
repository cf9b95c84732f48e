//! Tables with one city in each row.
//!
//! Headings decide if there are any. One column may hold both coordinates, under a heading such as
//! `lat, lon`. Under `coordinates`, `location` or the like, it is read as latitude and then
//! longitude, and `POINT (16.4 48.2)` the other way round, both with a warning. Radians, and two
//! axes in different units, are refused.
//!
//! Two columns of numbers under other headings are x and y, with a warning.

mod find;

use super::{Evidence, Fit, MaybeFit, Table};
use crate::formats::doubts::{degrees_warning, is_off_the_globe};
use crate::formats::layout::Role;
use crate::formats::number::{Mark, counts_up};
use crate::formats::sheet::Row;
use crate::formats::{InstanceFile, Problem, quote};
use crate::{Instance, Metric};

/// Where the data is.
struct Layout {
    first_row: usize,
    width: usize,
    /// The columns of x, y and perhaps z, or of latitude and longitude.
    axes: Vec<usize>,
    is_geographic: bool,
    name: Option<usize>,
    id: Option<usize>,
    warnings: Vec<Problem>,
}

pub(super) fn fit<'a>(table: &'a Table) -> MaybeFit<'a> {
    if table.roles.name_points() {
        let read = || read(table, find::by_roles(table)?);
        return Ok(Fit::new(Evidence::Headings, "points".to_owned(), read));
    }
    let (layout, doubt) = find::by_shape(table)?;
    let rows = table.sheet.rows.len() - layout.first_row;
    let as_what = format!("{rows} points with {} coordinates", layout.axes.len());
    Ok(Fit::new(Evidence::Shape, as_what, move || match doubt {
        Some(problem) => Err(problem),
        None => read(table, layout),
    }))
}

fn axis_roles(is_geographic: bool) -> &'static [Role] {
    if is_geographic {
        &[Role::Latitude, Role::Longitude]
    } else {
        &[Role::X, Role::Y, Role::Z]
    }
}

fn read(table: &Table, layout: Layout) -> Result<InstanceFile, Problem> {
    let (above, rows) = table.sheet.rows.split_at(layout.first_row);
    let is_repeated_header = |row: &Row| {
        above
            .last()
            .is_some_and(|header| row.cells().eq(header.cells()) && row.numbers() == 0)
    };
    let rows = || rows.iter().filter(|row| !is_repeated_header(row));
    let coordinates = rows().flat_map(|row| layout.axes.iter().map(|&column| row.item(column)));
    let mark = table.sheet.mark(coordinates)?;
    let mut points = Vec::new();
    points
        .try_reserve_exact(rows().count())
        .map_err(|_| Problem::no_memory("so many cities"))?;
    for row in rows() {
        points.push(point(row, &layout, mark)?);
    }
    let mut warnings = layout.warnings;
    if let Some(last) = rows().next_back() {
        warnings.extend(check_for_total(&points, last)?);
    }
    if layout.is_geographic {
        let at_zero = rows().zip(&points).filter(|(_, point)| **point == [0.0; 3]);
        warnings.extend(failed_geocodes(at_zero.map(|(row, _)| row)));
    } else if let ([x, y], false) = (&layout.axes[..], table.roles.name_points()) {
        warnings.extend(degrees_warning(&points, [*x, *y]));
    }
    let metric = if layout.is_geographic {
        Metric::GreatCircle
    } else {
        table.request.plane_metric()
    };
    let cells = |column: usize| rows().map(move |row| row.cell(column));
    // Running numbers say no more than the rows' own.
    let id = layout.id.filter(|&column| !counts_up(cells(column)));
    let name = layout
        .name
        .filter(|&column| cells(column).any(|cell| !cell.is_empty()));
    let labels = |column| cells(column).map(str::to_owned).collect();
    let roles = axis_roles(layout.is_geographic).iter().copied();
    let mut used = Vec::from_iter(roles.zip(layout.axes));
    used.extend(name.map(|column| (Role::Name, column)));
    used.extend(id.map(|column| (Role::Id, column)));
    let instance = Instance::from_points(points, metric)?;
    let mut file = table.file(instance, "a table of points", &used);
    file.names = name.map(labels).unwrap_or_default();
    file.ids = id.map(labels).unwrap_or_default();
    file.warnings.extend(warnings);
    Ok(file)
}

fn point(row: &Row, layout: &Layout, mark: Mark) -> Result<[f64; 3], Problem> {
    let fault = |cause: String| Problem::at(row.line, cause);
    if row.width() > layout.width {
        return Err(fault(format!(
            "this row has {} cells but the table has {} columns: give every column a header, \
             and put any value that holds the delimiter in quotation marks",
            row.width(),
            layout.width
        )));
    }
    let mut point = [0.0; 3];
    for (value, &column) in point.iter_mut().zip(&layout.axes) {
        let cell = row.cell(column);
        let number = mark.number(cell).ok_or_else(|| {
            let found = if cell.is_empty() {
                "nothing".to_owned()
            } else {
                quote(cell)
            };
            let column = column + 1;
            fault(format!(
                "column {column} must hold a finite number, but holds {found}: correct \
                 it, or delete the row"
            ))
        })?;
        *value = number.coordinate_on(row.line)?;
    }
    if layout.is_geographic && is_off_the_globe(&point) {
        let [latitude, longitude, _] = point;
        let remedy = "use decimal degrees, and check the columns' order";
        return Err(fault(format!(
            "latitude {latitude}, longitude {longitude} is not on the globe: {remedy}"
        )));
    }
    Ok(point)
}

/// Latitude 0, longitude 0 is in the Atlantic, and is what many programs write for an unknown
/// place.
fn failed_geocodes<'a>(mut at_zero: impl Iterator<Item = &'a Row>) -> Option<Problem> {
    let first = at_zero.next()?;
    let places = match at_zero.count() {
        0 => "this place is".to_owned(),
        more => format!("this place and {more} more are"),
    };
    let cause = format!(
        "{places} at latitude 0, longitude 0, which often means that an address was not found: \
         correct the row, or delete it"
    );
    Some(Problem::at(first.line, cause))
}

/// A last row that adds up the others is refused if it says so, and brings a warning if chance is
/// unlikely.
fn check_for_total(points: &[[f64; 3]], row: &Row) -> Result<Option<Problem>, Problem> {
    let Some((last, others)) = points.split_last().filter(|(last, _)| **last != [0.0; 3]) else {
        return Ok(None);
    };
    let adds_up = |axis: usize| {
        let sum: f64 = others.iter().map(|point| point[axis]).sum();
        (sum - last[axis]).abs() <= 1e-6 * sum.abs()
    };
    let problem = (0..3).all(adds_up).then(|| {
        Problem::at(
            row.line,
            "this row adds up the others: if it is no city, delete it",
        )
    });
    let says_so = row.cells().any(|cell| {
        ["total", "sum"]
            .iter()
            .any(|word| cell.to_lowercase().contains(word))
    });
    match problem {
        Some(problem) if says_so => Err(problem),
        problem => Ok(problem.filter(|_| others.len() >= 5)),
    }
}
