//! Finds the rows and the columns that hold the cities, by their headings or by their shape.

use std::collections::HashSet;

use super::{Layout, axis_roles};
use crate::formats::layout::Role;
use crate::formats::number::{counts_up, is_number, whole};
use crate::formats::sheet::Row;
use crate::formats::table::headings::unit;
use crate::formats::table::{COLUMNS_REMEDY, Table, count};
use crate::formats::{Problem, quote};

/// Takes the columns that the header or the user names.
pub(super) fn by_roles(table: &Table) -> Result<Layout, Problem> {
    let (roles, rows) = (&table.roles, &table.sheet.rows);
    let is_geographic = roles.has([Role::Latitude, Role::Longitude]);
    let axes = Vec::from_iter(
        axis_roles(is_geographic)
            .iter()
            .filter_map(|&role| roles.column(role)),
    );
    let is_city =
        |row: &Row| axes.iter().all(|&column| is_number(row.cell(column))) && !row.is_comment();
    let mut warnings = Vec::new();
    let first_row = match table.header {
        Some(header) => {
            check_header(table, &rows[header], &axes)?;
            warnings.extend(check_above_header(rows, header, is_city)?);
            header + 1
        }
        None => {
            let first = rows.iter().position(is_city).unwrap_or(0);
            let first = first + usize::from(is_pandas_header(&rows[first]));
            let (first, warning) = skip_size_line(table, first)?;
            warnings.extend(warning.or_else(|| doubtful_title(&rows[..first])));
            first
        }
    };
    let width = table.header_row().map_or(usize::MAX, Row::width);
    let has_text = |&column: &usize| {
        let cell = rows.get(first_row).map_or("", |row| row.cell(column));
        !axes.contains(&column) && !cell.is_empty() && !is_number(cell)
    };
    let first_width = rows.get(first_row).map_or(0, Row::width);
    let name = roles
        .column(Role::Name)
        .or_else(|| (0..first_width).find(has_text));
    // A first column of whole numbers under a heading such as `customer` is as good as one headed
    // `id`.
    let is_numbered = !axes.contains(&0)
        && rows[first_row..]
            .iter()
            .all(|row| whole(row.cell(0)).is_some());
    let id = roles.column(Role::Id).or(is_numbered.then_some(0));
    Ok(Layout {
        first_row,
        width,
        axes,
        is_geographic,
        name,
        id,
        warnings,
    })
}

fn check_header(table: &Table, header: &Row, axes: &[usize]) -> Result<(), Problem> {
    let roles = &table.roles;
    let is_doubled = |column: &&usize| {
        roles
            .at(**column)
            .is_some_and(|role| roles.columns(role).count() > 1)
    };
    let units =
        HashSet::<String>::from_iter(axes.iter().filter_map(|&column| unit(header.cell(column))));
    let cause = if roles.has([Role::X, Role::Y]) && roles.has([Role::Latitude, Role::Longitude]) {
        "there are both x/y and latitude/longitude columns: remove one pair, or state it, as in \
         `--columns x=x,y=y` (in a spec, `columns = { x = \"x\", y = \"y\" }`)"
            .to_owned()
    } else if let Some(&column) = axes.iter().find(is_doubled) {
        format!(
            "two columns are headed like {}: remove one, or choose with `--columns`",
            quote(header.cell(column))
        )
    } else if units.len() > 1 {
        "the coordinates have different units: give them in one".to_owned()
    } else if roles.has([Role::Latitude, Role::Longitude]) && !units.is_empty() {
        "latitude and longitude are read in degrees: convert them, or head them `x` and `y`"
            .to_owned()
    } else {
        return Ok(());
    };
    Err(Problem::at(header.line, cause))
}

/// Above the header stand titles, a count, or other blocks with headings of their own. A city there
/// is a mistake.
fn check_above_header(
    rows: &[Row],
    header: usize,
    is_city: impl Fn(&Row) -> bool,
) -> Result<Option<Problem>, Problem> {
    let mut warning = None;
    let mut block_width = 0;
    for (index, row) in rows[..header].iter().enumerate() {
        if row.numbers() == 0 {
            block_width = row.width();
        }
        if row.width() == block_width {
            continue;
        }
        let found = rows[header + 1..]
            .iter()
            .filter(|row| row.numbers() > 0)
            .count();
        match count::declared(row) {
            Some(size) if size[0] == found => {}
            Some(_) if index + 1 == header && !is_city(row) => {
                count::check(Some(row), found, "cities")?
            }
            _ if is_city(row) && row.width() != rows[header].width() => {
                warning = warning.or_else(|| doubtful_title(&rows[index..=index]));
            }
            _ if is_city(row) => {
                let line = rows[header].line;
                let cause = format!(
                    "this looks like a city, but the header is on line {line}: put that first"
                );
                return Err(Problem::at(row.line, cause));
            }
            _ => {}
        }
    }
    Ok(warning)
}

/// Whether this is what pandas writes above an index and columns that have no names.
fn is_pandas_header(row: &Row) -> bool {
    row.width() > 2
        && row.cell(0).is_empty()
        && row.cell(1) == "0"
        && counts_up(row.cells().skip(1))
}

/// Where the cities begin, given the first row that looks like one: that may be a size such as
/// `7 2`.
fn skip_size_line(table: &Table, first: usize) -> Result<(usize, Option<Problem>), Problem> {
    let (above, rows) = table.sheet.rows.split_at(first);
    if table.sheet.is_structured() {
        return Ok((first, None));
    }
    // Two numbers under two headings are a block of their own, such as a fleet's size and capacity.
    let is_block = |at: usize| match &table.sheet.rows[..=at] {
        [.., top, row] => top.numbers() == 0 && top.width() == 2 && row.width() == 2,
        _ => false,
    };
    let size = rows.first().and_then(count::declared);
    if let (Some(&[declared, second]), [top, next, _, _, ..]) = (size.as_deref(), rows) {
        let is_narrower = rows[1..].iter().all(|row| row.width() > top.width());
        let has_fraction = |row: &Row| row.cells().any(|cell| cell.contains(['.', ',']));
        let stands_out = second == 2 && !has_fraction(top) && rows[1..].iter().all(has_fraction);
        if is_narrower || (stands_out && declared > 2) {
            if !is_block(first) {
                count::check(Some(top), rows.len() - 1, "cities")?;
            }
            return Ok((first + 1, None));
        }
        if [declared, second] == [rows.len() - 1, next.width()] {
            let cause = "this line was read as the table's size: if it is a city, put the header \
                         `x y` above it";
            return Ok((first + 1, Some(Problem::at(top.line, cause))));
        }
    }
    let is_count =
        |row: &Row| row.width() < rows.first().map_or(0, Row::width) || row.numbers() < row.width();
    if above.last().is_some_and(is_count) && !is_block(first - 1) {
        count::check(above.last(), rows.len(), "cities")?;
    }
    Ok((first, None))
}

/// Without a header, a faulty city can pass for a title.
fn doubtful_title(above: &[Row]) -> Option<Problem> {
    let has_numbers = |row: &Row| row.numbers() > 0 || row.words().numbers() > 1;
    let is_doubtful = |row: &&Row| {
        has_numbers(row)
            && row.line > 0
            && !row.is_comment()
            && count::declared(row).is_none()
            && !is_pandas_header(row)
    };
    let cause = "this line was skipped as a title: if it is a city, correct it";
    above
        .iter()
        .find(is_doubtful)
        .map(|row| Problem::at(row.line, cause))
}

/// Takes two or three columns of numbers as coordinates, beside names or running numbers. The
/// second result is a fault that does not speak against this format.
pub(super) fn by_shape(table: &Table) -> Result<(Layout, Option<Problem>), String> {
    let all = &table.sheet.rows;
    let data = table
        .sheet
        .first_data()
        .ok_or("no row has two coordinates")?;
    let has_index = is_pandas_header(&all[data]) && data + 1 < all.len();
    let (first_row, mut warnings, mut fault) =
        match skip_size_line(table, data + usize::from(has_index)) {
            Ok((first_row, warning)) => (first_row, Vec::from_iter(warning), None),
            Err(problem) => (
                data + usize::from(all[data].width() < all[all.len() - 1].width()),
                Vec::new(),
                Some(problem),
            ),
        };
    let rows = &all[first_row..];
    let (first, width) = (&rows[0], rows[0].width());
    let (mut axes, texts): (Vec<usize>, Vec<usize>) =
        (0..width).partition(|&column| is_number(first.cell(column)));
    let leading = || {
        rows.iter()
            .map(|row| row.cell(axes.first().copied().unwrap_or(0)))
    };
    let is_whole = leading().all(|cell| whole(cell).is_some());
    let is_numbered = axes.len() > 2
        && (has_index || counts_up(leading()) || table.roles.column(Role::Id) == Some(axes[0]));
    let id = is_numbered.then(|| axes.remove(0));
    if !(axes.len() == 2 || (axes.len() == 3 && (is_numbered || !is_whole))) {
        let count = axes.len();
        return Err(format!(
            "of {count} columns of numbers it is not clear which are coordinates, so \
             {COLUMNS_REMEDY}"
        ));
    }
    let header = all[..first_row]
        .last()
        .filter(|row| row.width() == width && row.numbers() == 0);
    warnings.extend(doubtful_axes(&axes, header, first));
    if let Some(header) = header
        && table.request.layout.format.is_none()
    {
        fault = fault.or_else(|| other_quantities(&axes, header, rows));
    }
    if first_row == data {
        fault = fault.or_else(|| unclear_top(table, first_row));
    }
    warnings.extend(doubtful_title(&all[..first_row]));
    let name = table.roles.column(Role::Name).or(texts.first().copied());
    let layout = Layout {
        first_row,
        width,
        axes,
        is_geographic: false,
        name,
        id,
        warnings,
    };
    Ok((layout, fault))
}

/// Says which columns were taken, unless two bare ones left no choice.
fn doubtful_axes(axes: &[usize], header: Option<&Row>, first: &Row) -> Option<Problem> {
    let &[x, y] = axes else {
        let cause = format!("three columns were read as x, y and z: to choose, {COLUMNS_REMEDY}");
        return Some(Problem::at(first.line, cause));
    };
    let header = header?;
    let [x, y] = [x, y].map(|column| quote(header.cell(column)));
    let remedy = "on the globe, call them `latitude` and `longitude`";
    Some(Problem::at(
        header.line,
        format!("{x} and {y} were read as x and y: {remedy}"),
    ))
}

/// Whole numbers beside other columns are counts or codes, such as postcodes, if their headings are
/// words of their own. Headings such as `V1` and `V2` say nothing.
fn other_quantities(axes: &[usize], header: &Row, rows: &[Row]) -> Option<Problem> {
    let [x, y] = [axes[0], axes[1]].map(|column| header.cell(column));
    let differences = x.chars().zip(y.chars()).filter(|(a, b)| a != b).count();
    let are_placeholders = x.len() == y.len() && differences <= 1;
    let is_whole = |&column: &usize| rows.iter().all(|row| whole(row.cell(column)).is_some());
    if are_placeholders || header.width() == axes.len() || !axes.iter().all(is_whole) {
        return None;
    }
    let (first, second) = (axes[0] + 1, axes[1] + 1);
    let cause = format!(
        "there are no coordinates, only whole numbers under {} and {}: add columns `latitude` and \
         `longitude`. If these are coordinates, say so with `--columns x={first},y={second}` (in a \
         spec, `columns = {{ x = {first}, y = {second} }}`)",
        quote(x),
        quote(y)
    );
    Some(Problem::at(header.line, cause))
}

/// Finds a row at the top that could be a city as well as a header.
fn unclear_top(table: &Table, first_row: usize) -> Option<Problem> {
    let (above, rows) = table.sheet.rows.split_at(first_row);
    let first = &rows[0];
    let (row, cause) = match above.last() {
        _ if table.sheet.is_structured() => return None,
        None if first.cell(0) == "0"
            && first.cells().all(|cell| cell.len() == 1)
            && counts_up(first.cells()) =>
        {
            (
                first,
                "this row could be a city or the column numbers that pandas writes",
            )
        }
        Some(row)
            if row.numbers() > 0
                && row.width() == first.width()
                && !row.is_comment()
                && count::declared(row).is_none() =>
        {
            (row, "this is neither a city nor a header")
        }
        _ => return None,
    };
    Some(Problem::at(
        row.line,
        format!("{cause}: correct it, {COLUMNS_REMEDY}"),
    ))
}
