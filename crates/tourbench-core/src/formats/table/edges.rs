//! Tables with two cities and their distance in each row.

use std::collections::HashMap;

use super::{Evidence, Fit, MaybeFit, Table, count};
use crate::Instance;
use crate::formats::layout::Role;
use crate::formats::number::{Mark, Number, counts_up, is_number, whole};
use crate::formats::sheet::Row;
use crate::formats::weights::Weights;
use crate::formats::{InstanceFile, Problem, quote};

/// The rows of an edge list, and its columns.
#[derive(Clone, Copy)]
struct Layout<'a> {
    /// The row above the edges that may give their number.
    above: Option<&'a Row>,
    rows: &'a [Row],
    ends: [usize; 2],
    distance: usize,
}

pub(super) fn fit<'a>(table: &'a Table) -> MaybeFit<'a> {
    let roles = &table.roles;
    let Some((from, to)) = roles.column(Role::From).zip(roles.column(Role::To)) else {
        return by_shape(table);
    };
    // Coordinates beside `from` and `to` make those a time window.
    let evidence = if roles.name_points() {
        Evidence::Shape
    } else {
        Evidence::Headings
    };
    let read = move || read(table, by_roles(table, [from, to])?);
    Ok(Fit::new(evidence, "a list of edges".to_owned(), read))
}

/// Takes the columns that the header or the user names.
fn by_roles<'a>(table: &'a Table, ends: [usize; 2]) -> Result<Layout<'a>, Problem> {
    let all = &table.sheet.rows;
    let stated = table.roles.column(Role::Distance);
    let has_distance =
        |row: &Row| stated.map_or(row.width() > 2, |column| is_number(row.cell(column)));
    let first = match table.header {
        Some(header) => header + 1,
        None => all.iter().position(has_distance).unwrap_or(0),
    };
    let (above, rows) = all.split_at(first);
    Ok(Layout {
        above: above.iter().rfind(|row| row.numbers() > 0),
        rows,
        ends,
        distance: distance_column(table, rows.first(), ends)?,
    })
}

/// The one column that is headed as a distance, or else the one that has numbers.
fn distance_column(table: &Table, first: Option<&Row>, ends: [usize; 2]) -> Result<usize, Problem> {
    let first = first.ok_or_else(|| Problem::new("there are no edges under the header"))?;
    let mut columns = Vec::from_iter(table.roles.columns(Role::Distance));
    if columns.is_empty() {
        let has_index = table.header_row().is_some_and(|top| top.cell(0).is_empty());
        columns.extend(usize::from(has_index)..first.width());
        columns.retain(|&column| !ends.contains(&column) && is_number(first.cell(column)));
    }
    let remedy = "state it, as in `--columns distance=3` (in a spec, `columns = { distance = 3 }`)";
    let cause = match columns[..] {
        [column] => return Ok(column),
        [] => "no column holds the edges' distances".to_owned(),
        [a, b, ..] => format!(
            "both {} and {} could hold the distances",
            table.title(a),
            table.title(b)
        ),
    };
    Err(Problem::at(first.line, format!("{cause}: {remedy}")))
}

/// Without headings, it takes three columns whose first two pair every city with every other.
fn by_shape<'a>(table: &'a Table) -> MaybeFit<'a> {
    let all = &table.sheet.rows;
    let is_edge = |row: &Row| {
        let is_label = |cell: &str| !cell.is_empty() && (!is_number(cell) || whole(cell).is_some());
        row.width() == 3 && is_label(row.cell(0)) && is_label(row.cell(1)) && is_number(row.cell(2))
    };
    let mut first = all.iter().position(is_edge).unwrap_or(all.len());
    // pandas heads a stacked matrix with `level_0,level_1,0`.
    first += usize::from(all.get(first).is_some_and(|row| row.cell(0) == "level_0"));
    let (above, rows) = all.split_at(first);
    if rows.is_empty()
        || !rows.iter().all(is_edge)
        || above.iter().any(|row| row.is_data() && row.width() > 2)
    {
        return Err("an edge list has two cities and a distance in each row".to_owned());
    }
    let layout = Layout {
        above: above.iter().rfind(|row| row.numbers() > 0),
        rows,
        ends: [0, 1],
        distance: 2,
    };
    let size = Cities::of(layout).map_or(usize::MAX, |cities| cities.labels.len());
    let pairs = size.saturating_mul(size - 1) / 2;
    let has_loop =
        |row: &Row| row.cell(0) == row.cell(1) && Mark::Point.parse(row.cell(2)) != Some(0.0);
    let is_complete = (pairs..=size.saturating_mul(size)).contains(&rows.len())
        && size > 2
        && !rows.iter().any(has_loop);
    let is_declared = layout.above.and_then(count::declared) == Some(vec![size, rows.len()]);
    let is_named = rows.iter().all(|row| row.numbers() == 1);
    let evidence = match counts_up(rows.iter().map(|row| row.cell(0))) {
        _ if is_declared || is_named => Evidence::Pattern,
        true if is_complete => Evidence::Possible,
        false if is_complete && rows.len() == 3 => Evidence::Shape,
        false if is_complete => Evidence::Pattern,
        _ if table.request.layout.format.is_some() => Evidence::Possible,
        _ => return Err("an edge list has a row for every pair of cities".to_owned()),
    };
    let as_what = format!("{} edges", rows.len());
    Ok(Fit::new(evidence, as_what, move || read(table, layout)))
}

/// The cities in order of first mention, unless they are numbered from 0 or 1.
struct Cities<'a> {
    labels: Vec<&'a str>,
    index: HashMap<&'a str, usize>,
    are_numbered: bool,
}

impl<'a> Cities<'a> {
    fn of(layout: Layout<'a>) -> Result<Self, Problem> {
        let mut labels = Vec::new();
        let mut index = HashMap::new();
        for label in layout
            .rows
            .iter()
            .flat_map(|row| layout.ends.map(|column| row.cell(column)))
        {
            if index.insert(label, 0).is_none() {
                labels.push(label);
            }
            if labels.len() > Instance::MAX_MATRIX_CITIES {
                let limit = Instance::MAX_MATRIX_CITIES;
                return Err(Problem::new(format!(
                    "the edges join more than the limit of {limit} cities for a matrix"
                )));
            }
        }
        let mut sorted = labels.clone();
        sorted.sort_by_key(|label| whole(label));
        let are_numbered = counts_up(sorted.iter().copied());
        if are_numbered {
            labels = sorted;
        }
        index.extend(labels.iter().copied().zip(0..));
        Ok(Self {
            labels,
            index,
            are_numbered,
        })
    }
}

/// A distance, and the line that gives it.
#[derive(Clone, Copy)]
struct Listed {
    distance: Number,
    line: usize,
}

fn read(table: &Table, layout: Layout) -> Result<InstanceFile, Problem> {
    let cities = Cities::of(layout)?;
    let size = cities.labels.len();
    check_count(layout, size)?;
    let listed = list(table, layout, &cities)?;
    // An edge stands for both directions, unless the list shows that directions differ.
    let differs = |(&[from, to], edge): (&[usize; 2], &Listed)| {
        listed
            .get(&[to, from])
            .is_some_and(|back| back.distance != edge.distance)
    };
    let is_directed = listed.iter().any(differs);
    let distance = |from, to| {
        listed
            .get(&[from, to])
            .or(listed.get(&[to, from]).filter(|_| !is_directed))
    };
    let pairs = || {
        (0..size)
            .flat_map(|from| (0..size).map(move |to| (from, to)))
            .filter(|(from, to)| from != to)
    };
    if let Some((from, to)) = pairs().find(|&(from, to)| distance(from, to).is_none()) {
        let [from, to] = [from, to].map(|city| quote(cities.labels[city]));
        let remedy = "list every pair of cities (a large distance forbids the edge)";
        return Err(Problem::new(format!(
            "there is no edge from {from} to {to}: {remedy}"
        )));
    }
    let mut weights = Weights::new(size)?;
    for (from, to) in pairs() {
        if let Some(edge) = distance(from, to) {
            weights.set(from, to, edge.distance);
        }
    }
    let used = [
        (Role::From, layout.ends[0]),
        (Role::To, layout.ends[1]),
        (Role::Distance, layout.distance),
    ];
    let mut file = table.file(weights.into_instance()?, "a list of edges", &used);
    if !cities.are_numbered {
        file.names = cities.labels.into_iter().map(str::to_owned).collect();
    }
    Ok(file)
}

/// A line above the edges gives the number of cities, that of edges, or both.
fn check_count(layout: Layout, cities: usize) -> Result<(), Problem> {
    let edges = layout.rows.len();
    match layout
        .above
        .and_then(|row| Some((row.line, count::declared(row)?)))
    {
        Some((line, declared)) if declared.len() == 2 && declared[1] != edges => {
            Err(count::mismatch(line, declared[1], edges, "edges"))
        }
        Some((_, declared)) if declared == [edges] => Ok(()),
        _ => count::check(layout.above, cities, "cities"),
    }
}

/// The edges by their two cities.
fn list(
    table: &Table,
    layout: Layout,
    cities: &Cities,
) -> Result<HashMap<[usize; 2], Listed>, Problem> {
    let mark = table
        .sheet
        .mark(layout.rows.iter().map(|row| row.item(layout.distance)))?;
    let width = table.header_row().map_or(usize::MAX, Row::width);
    let mut listed = HashMap::new();
    for row in layout.rows {
        let labels = layout.ends.map(|column| row.cell(column));
        let ends = labels.map(|label| cities.index[label]);
        let distance = mark
            .number(row.cell(layout.distance))
            .filter(|distance| distance.value >= 0.0);
        let is_sound = !labels.contains(&"") && row.width() <= width;
        let distance = match distance {
            _ if is_sound && ends[0] == ends[1] => continue,
            Some(distance) if is_sound => distance,
            _ => {
                let cause =
                    "an edge needs two cities and a distance of 0 or more, each in its column";
                return Err(Problem::at(row.line, cause));
            }
        };
        let first: &Listed = listed.entry(ends).or_insert(Listed {
            distance,
            line: row.line,
        });
        if first.distance != distance {
            let cause = format!(
                "this edge has another distance on line {}: keep one",
                first.line
            );
            return Err(Problem::at(row.line, cause));
        }
    }
    Ok(listed)
}
