//! Tables with one city in each row.

use super::header::{Role, pairs, roles};
use crate::formats::number::{counts_up, is_number, whole};
use crate::formats::sheet::{Row, Sheet};
use crate::formats::{Distances, InstanceFile, Problem, ReadOptions, is_off_the_globe, quote};
use crate::{Instance, Metric};

const HEADER_REMEDY: &str =
    "put a header above the data, such as `x,y`, `name,x,y,z` or `name,latitude,longitude`";

/// Where the data is.
pub(super) struct Layout {
    first_row: usize,
    width: usize,
    coordinates: Vec<usize>,
    name: Option<usize>,
    geographic: bool,
    warnings: Vec<Problem>,
}

/// Finds a header that names the coordinates. Whatever stands above it is a title.
pub(super) fn with_header(sheet: &Sheet) -> Result<Option<Layout>, Problem> {
    for (index, header) in sheet.rows.iter().enumerate().take(100) {
        let roles = roles(header, sheet.rows.get(index + 1));
        let column = |role| roles.iter().position(|&other| other == Some(role));
        let (coordinates, geographic) = match pairs(&roles) {
            (None, None) => continue,
            (Some(plane), None) => (plane.into_iter().chain(column(Role::Z)).collect(), false),
            (None, Some(globe)) => (globe, true),
            (Some(_), Some(_)) => {
                return Err(Problem::at(
                    header.line,
                    "there are both x/y and latitude/longitude columns: remove one pair",
                ));
            }
        };
        if let Some(&twice) = coordinates
            .iter()
            .find(|&&column| roles[column + 1..].contains(&roles[column]))
        {
            let cause = format!(
                "two columns are headed like {}: remove or rename one",
                quote(header.cell(twice))
            );
            return Err(Problem::at(header.line, cause));
        }
        let is_city = |row: &&Row| {
            coordinates
                .iter()
                .all(|&column| is_number(row.cell(column)))
        };
        if let Some(row) = sheet.rows[..index].iter().find(is_city) {
            let cause = format!(
                "this looks like a city, but the header is on line {}: put that first",
                header.line
            );
            return Err(Problem::at(row.line, cause));
        }
        let has_text = |&column: &usize| {
            let cell = sheet.rows.get(index + 1).map_or("", |row| row.cell(column));
            !coordinates.contains(&column) && !cell.is_empty() && !is_number(cell)
        };
        let name = column(Role::Name).or_else(|| (0..roles.len()).find(has_text));
        return Ok(Some(Layout {
            first_row: index + 1,
            width: roles.len(),
            coordinates,
            name,
            geographic,
            warnings: Vec::new(),
        }));
    }
    Ok(None)
}

/// Takes two or three columns of numbers as coordinates, beside names or running numbers.
pub(super) fn by_shape(sheet: &Sheet) -> Result<Layout, Problem> {
    let first_row = sheet.first_data().ok_or_else(|| {
        Problem::new("this is neither a TSPLIB file nor a table of points or distances: no line has two numbers")
    })?;
    let (above, rows) = (
        first_row.checked_sub(1).map(|index| &sheet.rows[index]),
        &sheet.rows[first_row..],
    );
    let (first, width) = (&rows[0], rows[0].width());
    let unclear = |cause: &str| Err(Problem::at(first.line, format!("{cause}: {HEADER_REMEDY}")));
    if first.cell(0).is_empty() && first.cells().skip(1).eq(["0", "1"]) {
        // pandas, with its index and its default column names
        return Ok(Layout {
            first_row: first_row + 1,
            width,
            coordinates: vec![1, 2],
            name: None,
            geographic: false,
            warnings: Vec::new(),
        });
    }
    if above.is_none() && (first.cells().eq(["0", "1"]) || first.cells().eq(["0", "1", "2"])) {
        return unclear("this row could be a city or the column numbers that pandas writes");
    }
    if let Some(row) = above
        .filter(|row| row.numbers() > 0 && row.width() == width && !row.cell(0).starts_with('#'))
    {
        return Err(Problem::at(
            row.line,
            format!("this is neither a city nor a header: correct it, or {HEADER_REMEDY}"),
        ));
    }
    let (mut coordinates, texts): (Vec<usize>, Vec<usize>) =
        (0..width).partition(|&column| is_number(first.cell(column)));
    let whole_numbers = rows
        .iter()
        .all(|row| whole(row.cell(coordinates[0])).is_some());
    let numbered =
        coordinates.len() > 2 && counts_up(rows.iter().map(|row| row.cell(coordinates[0])));
    if numbered {
        coordinates.remove(0);
    }
    let warning = match coordinates.len() {
        2 => above.filter(|row| row.width() == width && row.numbers() == 0).map(|header| {
            let [x, y] = [0, 1].map(|axis| quote(header.cell(coordinates[axis])));
            let cause = format!("{x} and {y} were read as x and y: on the globe, call them `latitude` and `longitude`");
            Problem::at(header.line, cause)
        }),
        3 if !whole_numbers || numbered => {
            Some(Problem::at(first.line, format!("three columns were read as x, y and z: to choose, {HEADER_REMEDY}")))
        }
        count => {
            let shape = format!("{} rows of {count} numbers", rows.len());
            return unclear(&format!(
                "{shape} are not a square matrix with matching labels, and it is not clear which are coordinates"
            ));
        }
    };
    let warnings = warning
        .into_iter()
        .chain(check_top(sheet, first_row))
        .collect();
    Ok(Layout {
        first_row,
        width,
        coordinates,
        name: texts.first().copied(),
        geographic: false,
        warnings,
    })
}

/// Without a header, a faulty city can pass for a title, and a line with the table's size for a city.
fn check_top(sheet: &Sheet, first_row: usize) -> Option<Problem> {
    let (above, rows) = sheet.rows.split_at(first_row);
    let holds = |row: &Row, numbers: &[usize]| {
        row.cells()
            .map(whole)
            .eq(numbers.iter().map(|&n| Some(n as i64)))
    };
    let is_doubtful =
        |row: &&Row| (row.numbers() > 0 || row.words().numbers() > 1) && !holds(row, &[rows.len()]);
    if let Some(row) = above
        .iter()
        .filter(|row| !row.is_comment())
        .find(is_doubtful)
    {
        return Some(Problem::at(
            row.line,
            "this line was skipped as a title: if it is a city, correct it",
        ));
    }
    let cause = "this row was read as a city: if it gives the table's size, delete it";
    holds(&rows[0], &[rows.len() - 1, 2]).then(|| Problem::at(rows[0].line, cause))
}

pub(super) fn read(
    sheet: &Sheet,
    layout: Layout,
    options: ReadOptions,
) -> Result<InstanceFile, Problem> {
    let mark = sheet.mark(
        sheet.rows[layout.first_row..]
            .iter()
            .flat_map(|row| layout.coordinates.iter().map(|&column| row.item(column))),
    )?;
    let header = layout
        .first_row
        .checked_sub(1)
        .map(|index| &sheet.rows[index]);
    let is_repeated_header = |row: &Row| {
        header.is_some_and(|header| row.cells().eq(header.cells()) && row.numbers() == 0)
    };
    let (mut points, mut names) = (Vec::new(), Vec::new());
    for row in sheet.rows[layout.first_row..]
        .iter()
        .filter(|row| !is_repeated_header(row))
    {
        if row.width() > layout.width {
            let cause = format!(
                "this row has {} cells but the table has {} columns",
                row.width(),
                layout.width
            );
            return Err(Problem::at(
                row.line,
                format!(
                    "{cause}: give every column a header, and put any value that holds the delimiter in quotation marks"
                ),
            ));
        }
        let mut point = [0.0; 3];
        for (value, &column) in point.iter_mut().zip(&layout.coordinates) {
            *value = mark.parse(row.cell(column)).ok_or_else(|| {
                let found = if row.cell(column).is_empty() {
                    "nothing".to_owned()
                } else {
                    quote(row.cell(column))
                };
                let cause = format!(
                    "column {} must hold a finite number, but holds {found}",
                    column + 1
                );
                Problem::at(row.line, format!("{cause}: correct it, or delete the row"))
            })?;
        }
        if layout.geographic && is_off_the_globe(&point) {
            let cause = format!(
                "latitude {}, longitude {} is not on the globe",
                point[0], point[1]
            );
            return Err(Problem::at(
                row.line,
                format!("{cause}: use decimal degrees, and check the columns' order"),
            ));
        }
        points.push(point);
        names.extend(layout.name.map(|column| row.cell(column).to_owned()));
    }
    let doubt = check_for_total(&points, &sheet.rows[sheet.rows.len() - 1])?;
    let metric = match options.distances {
        _ if layout.geographic => Metric::GreatCircle,
        Some(Distances::Rounded) => Metric::Euclidean,
        _ => Metric::Unrounded,
    };
    Ok(InstanceFile {
        instance: Instance::from_points(points, metric)?,
        names,
        warnings: layout.warnings.into_iter().chain(doubt).collect(),
    })
}

/// A last row that adds up the others is refused if it says so, and brings a warning if chance is unlikely.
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
