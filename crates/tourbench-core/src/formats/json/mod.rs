//! JSON: lists of points or distances, records, GeoJSON, and the replies of routing services.
//!
//! Each is turned into the rows of a table, and read as any other table is.

mod geojson;
mod tree;

use std::borrow::Cow;
use std::iter::once;

use super::array::read_stack;
use super::layout::Role;
use super::number::Mark;
use super::sheet::{Row, Sheet};
use super::text::{Item, lines};
use super::{Contents, Format, Layout, Problem, Request, quote, table};
use crate::{Instance, Set};
use geojson::{geographic_rows, geojson_objects, is_geojson};
use tree::Entry;
pub(super) use tree::Json;

/// More keys than this in all the records together are a matrix's labels, or a mistake.
const MOST_KEYS: usize = Instance::MAX_MATRIX_CITIES;

/// The lists in a routing service's reply that only describe its matrix.
const ABOUT_THE_MATRIX: [&str; 4] = ["sources", "destinations", "hints", "fallback_speed_cells"];

/// Replies that are not read, each known by a key.
const OTHER_REPLIES: [(&str, &str); 7] = [
    (
        "origin_addresses",
        "a reply of Google's Distance Matrix API",
    ),
    ("sources_to_targets", "a reply of Valhalla's matrix service"),
    ("resourceSets", "a reply of Bing Maps"),
    ("matrixId", "a reply of HERE's matrix service"),
    ("routes", "a routing service's reply with routes"),
    ("trips", "a routing service's reply with trips"),
    ("arcs", "TopoJSON"),
];

/// Whether the text opens as JSON does, and not as a title such as `[draft]`.
pub(super) fn is_json(text: &str) -> bool {
    let mut characters = text.chars().filter(|c| !c.is_whitespace());
    let (first, second) = (characters.next(), characters.next());
    let is_closed = text.trim_end().ends_with([']', '}']);
    match (first, second) {
        (Some('['), Some('[' | '{' | '(')) | (Some('{'), Some('"')) => true,
        (Some('[' | '{'), _) => is_closed,
        _ => false,
    }
}

pub(super) fn read(text: &str, request: Request) -> Result<Contents, Problem> {
    refuse_lists_on_lines(text)?;
    let text = mended(text);
    let root = Json::parse(&text)?;
    if let Some(objects) = geojson_objects(root) {
        let sheet = Sheet::structured(geographic_rows(&objects)?);
        return Ok(table::read_structured(sheet, request)?.found_in("GeoJSON"));
    }
    if root.is_object() {
        return read_object(root, request);
    }
    Ok(read_list(root, None, request)?.found_in("a JSON list"))
}

/// Reads the lists that another format was turned into.
pub(super) fn read_rows(text: &str, request: Request) -> Result<Contents, Problem> {
    read_list(Json::parse(text)?, None, request)
}

fn refuse_lists_on_lines(text: &str) -> Result<(), Problem> {
    let is_list = |row: Item| {
        row.text.starts_with('[') && row.text.matches('[').count() == row.text.matches(']').count()
    };
    if lines(text).nth(1).is_none() || !lines(text).all(is_list) {
        return Ok(());
    }
    Err(Problem::new(format!(
        "each line is a list of its own, which is not read: remove the brackets and quotation \
         marks. If a line is an instance with a name and an optimum, keep only its coordinates, \
         `x1 y1 x2 y2 …`, and use {}",
        Format::Set.option()
    )))
}

/// Makes JSON of two near relations: a record on each line, and Python's list of points in round
/// brackets.
fn mended(text: &str) -> Cow<'_, str> {
    let is_record = |row: Item| row.text.starts_with('{') && row.text.ends_with('}');
    if lines(text).nth(1).is_some() && lines(text).all(is_record) {
        let records = Vec::from_iter(text.trim_end().lines().map(str::trim_end)).join("\n");
        Cow::Owned(format!("[{}]", records.replace("}\n", "},\n")))
    } else if text.contains('(') && !text.contains('"') {
        Cow::Owned(text.replace('(', "[").replace(')', "]"))
    } else {
        Cow::Borrowed(text)
    }
}

fn read_object(root: Json, request: Request) -> Result<Contents, Problem> {
    let entries = root.entries();
    let get = |key: &str| {
        entries
            .iter()
            .find(|entry| entry.key == key)
            .map(|entry| entry.value)
    };

    if let Some((_, name)) = OTHER_REPLIES.iter().find(|(key, _)| get(key).is_some()) {
        return Err(Problem::new(format!(
            "this is {name}, which is not read: save the distances as a list of rows, or the \
             places as points"
        )));
    }
    if get("sources") != get("destinations") {
        let remedy = "ask the routing service for the distances between all the places";
        return Err(Problem::new(format!(
            "the sources are not the destinations: {remedy}"
        )));
    }
    let Some(table) = choose_table(&entries, request)? else {
        return read_keyed(&entries, request);
    };
    let mut layout = request.layout.clone();
    if layout.columns.get(Role::Distance) == Some(&table.key) {
        layout = Layout {
            format: Some(Format::Matrix),
            ..Layout::default()
        };
    }
    let request = Request {
        layout: &layout,
        ..request
    };
    // With `orient="split"`, pandas keeps the header beside the data.
    let contents = read_list(table.value, get("columns"), request)?;
    Ok(contents.found_in(&format!("{} in JSON", quote(&table.key))))
}

fn read_keyed(entries: &[Entry], request: Request) -> Result<Contents, Problem> {
    let mut contents = table::read_structured(Sheet::structured(keyed_rows(entries)?), request)?;
    if matches!(&contents, Contents::One(file) if !file.instance.is_symmetric()) {
        let cause = "each outer key was read as the city that its distances start from: from \
                     pandas, write `to_json(orient=\"index\")`, since its default is the other \
                     way round";
        contents.warnings().push(Problem::new(cause));
    }
    Ok(contents.found_in("a JSON object"))
}

/// The entry that holds a list of rows, such as a routing service's `distances`.
fn choose_table<'e, 'a>(
    entries: &'e [Entry<'a>],
    request: Request,
) -> Result<Option<&'e Entry<'a>>, Problem> {
    let is_data =
        |entry: &&Entry| entry.value.is_table() && !ABOUT_THE_MATRIX.contains(&entry.key.as_str());
    let tables = Vec::from_iter(entries.iter().filter(is_data));
    let stated = request.layout.columns.get(Role::Distance);
    if let Some(table) = tables
        .iter()
        .find(|table| Some(table.key.as_str()) == stated)
    {
        return Ok(Some(table));
    }
    match tables[..] {
        [] => Ok(None),
        [table] => Ok(Some(table)),
        [first, second, ..] => Err(Problem::new(format!(
            "both {} and {} could be the data: keep one, or choose a matrix with `--columns \
             distance=KEY` (in a spec, `columns = {{ distance = \"KEY\" }}`)",
            quote(&first.key),
            quote(&second.key)
        ))),
    }
}

fn read_list(list: Json, header: Option<Json>, request: Request) -> Result<Contents, Problem> {
    let items = list.items();
    let Some(&first) = items.first().filter(|_| list.is_table()) else {
        let remedy = "write points as [[x, y], …], or distances as a list of rows";
        return Err(Problem::new(format!(
            "this holds no list of rows: {remedy}"
        )));
    };
    if first.is_table() && request.allows(Format::Set) {
        return read_set(&items, request);
    }
    if first.get("originIndex").is_some() || first.get("destinationIndex").is_some() {
        let remedy = "save the distances as a list of rows";
        return Err(Problem::new(format!(
            "this is a reply of Google's Routes API, which is not read: {remedy}"
        )));
    }
    let mut rows = Vec::new();
    if first.is_object() {
        rows = record_rows(items.into_iter().map(fields))?;
    } else {
        let has_words = |header: &Json| header.cell().contains(char::is_alphabetic);
        let header = header.filter(has_words).map(|header| (0, header));
        for (number, item) in header.into_iter().chain((1..).zip(items)) {
            rows.push(Row::new(number, item.items().into_iter().map(Json::cell)));
        }
    }
    table::read_structured(Sheet::structured(rows), request)
}

fn read_set(members: &[Json], request: Request) -> Result<Contents, Problem> {
    let first = members[0].items();
    let (rows, columns) = (first.len(), first[0].items().len());
    Set::check_size(members.len(), members.len().saturating_mul(rows * columns))?;
    let mut values = Vec::new();
    for (number, member) in (1..).zip(members) {
        let fault = || {
            let shape = format!("{rows} lists of {columns} numbers");
            Problem::new(format!(
                "member {number} of the set is not {shape}, as the first begins"
            ))
        };
        for row in member.items() {
            let start = values.len();
            for item in row.items() {
                values.push(
                    Mark::Point
                        .number(&item.cell())
                        .ok_or_else(fault)?
                        .coordinate()?,
                );
            }
            if values.len() != start + columns {
                return Err(fault());
            }
        }
        if values.len() != number * rows * columns {
            return Err(fault());
        }
    }
    let value =
        |[member, row, column]: [usize; 3]| Ok(values[(member * rows + row) * columns + column]);
    read_stack([members.len(), rows, columns], value, request).map(Contents::Set)
}

/// The rows of a list of records, with each number of an inner list in a cell of its own.
pub(super) fn flat_records(text: &str) -> Option<Vec<Row>> {
    let text = mended(text);
    let records = Json::parse(&text).ok()?.items();
    let mut rows = record_rows(records.into_iter().map(fields)).ok()?;
    for row in &mut rows {
        let cells = row.cells().flat_map(|cell| match cell.strip_prefix('[') {
            Some(list) => Vec::from_iter(list.split([',', ']'])),
            None => vec![cell],
        });
        *row = row.with_cells(cells);
    }
    Some(rows)
}

/// The entries of a record. Those of an object inside it get keys such as `location.lat`, and a
/// GeoJSON point gets one that tells the order of its coordinates.
fn fields(record: Json) -> Vec<Entry> {
    let mut fields = Vec::new();
    for outer in record.entries() {
        if !outer.value.is_object() {
            fields.push(outer);
            continue;
        }
        let is_geometry = is_geojson(outer.value);
        for Entry { key, value } in outer.value.entries() {
            let key = if is_geometry && key == "coordinates" {
                format!("{} lon, lat", outer.key)
            } else {
                format!("{}.{key}", outer.key)
            };
            fields.push(Entry { key, value });
        }
    }
    fields
}

/// A header of all the keys, in order of first mention, and a row for each record.
fn record_rows<'a>(records: impl Iterator<Item = Vec<Entry<'a>>>) -> Result<Vec<Row>, Problem> {
    let mut keys: Vec<String> = Vec::new();
    let mut rows = Vec::new();
    for (number, record) in (1..).zip(records) {
        let mut cells = vec![Cow::Borrowed(""); keys.len()];
        for (place, Entry { key, value }) in record.into_iter().enumerate() {
            let usual = (keys.get(place) == Some(&key)).then_some(place);
            match usual.or_else(|| keys.iter().position(|known| *known == key)) {
                Some(column) => cells[column] = value.cell(),
                None if keys.len() > MOST_KEYS => {
                    return Err(Problem::new(format!(
                        "the records have more than the limit of {MOST_KEYS} keys"
                    )));
                }
                None => {
                    keys.push(key);
                    cells.push(value.cell());
                }
            }
        }
        rows.push(Row::new(number, cells));
    }
    rows.insert(0, Row::new(0, keys));
    Ok(rows)
}

/// Reads an object whose keys are either the table's headings or its cities' names.
fn keyed_rows(entries: &[Entry]) -> Result<Vec<Row>, Problem> {
    let lists = Vec::from_iter(
        entries
            .iter()
            .filter(|entry| entry.value.is_list() || entry.value.is_object()),
    );
    let header = Row::new(0, lists.iter().map(|entry| &entry.key));
    if table::is_header(&header) {
        return transposed(header, &lists);
    }
    if lists.is_empty() || lists.len() < entries.len() {
        let expected =
            "a list of points, a matrix, columns such as `x` and `y`, or a place under each name";
        return Err(Problem::new(format!(
            "this JSON object does not hold {expected}"
        )));
    }
    let mut rows = if entries[0].value.is_object() {
        record_rows(entries.iter().map(|entry| fields(entry.value)))?
    } else {
        let row = |(number, entry): (usize, &Entry)| {
            Row::new(number, entry.value.items().into_iter().map(Json::cell))
        };
        (1..).zip(entries).map(row).collect()
    };
    for row in &mut rows {
        let name = row
            .line
            .checked_sub(1)
            .map_or("name", |index| &entries[index].key);
        *row = row.with_cells(once(name).chain(row.cells()));
    }
    // A name that is a number must not pass for a coordinate.
    if let [first, ..] = &rows[..]
        && first.line > 0
        && first.width() == 3
    {
        rows.insert(0, Row::new(0, ["name", "x", "y"]));
    }
    Ok(rows)
}

/// Turns columns into rows. pandas writes each column as an object, with the index as its keys.
fn transposed(header: Row, columns: &[&Entry]) -> Result<Vec<Row>, Problem> {
    let index = |column: Json| Vec::from_iter(column.entries().into_iter().map(|entry| entry.key));
    let mut cells: Vec<Vec<Json>> = Vec::new();
    for column in columns {
        let mut values = column.value.items();
        values.extend(column.value.entries().iter().map(|entry| entry.value));
        if cells
            .first()
            .is_some_and(|first| first.len() != values.len())
            || index(column.value) != index(columns[0].value)
        {
            let (first, other) = (quote(&columns[0].key), quote(&column.key));
            return Err(Problem::new(format!(
                "{first} and {other} do not list the same cities"
            )));
        }
        cells.push(values);
    }
    let row = |at: usize| Row::new(at + 1, cells.iter().map(|column| column[at].cell()));
    Ok(once(header).chain((0..cells[0].len()).map(row)).collect())
}
