//! The lists of cities that a tour file could be giving. Which of them is a tour is settled
//! elsewhere.

use crate::formats::array::{Array, show_shape};
use crate::formats::json::Json;
use crate::formats::number::{Mark, Number, counts_up, is_number, whole};
use crate::formats::sheet::{Row, Sheet};
use crate::formats::text::{Decoded, Item, lines, unpack};
use crate::formats::tsplib::{Outline, is_tsplib};
use crate::formats::{Problem, quote, unfence};

/// The keys under which JSON and NumPy's archives hold tours.
pub(super) const KEYS: [&str; 5] = ["tours", "tour", "actions", "route", "order"];
/// Headings of a column that gives each city's place in the tour.
const POSITIONS: [&str; 8] = [
    "position", "pos", "rank", "step", "order", "sequence", "seq", "visit",
];

/// A city as the file gives it.
#[derive(Clone)]
pub(super) struct Label {
    pub(super) line: usize,
    pub(super) text: String,
}

impl From<Item<'_>> for Label {
    fn from(item: Item) -> Self {
        Self {
            line: item.line,
            text: item.text.to_owned(),
        }
    }
}

#[derive(Default)]
pub(super) struct List {
    pub(super) labels: Vec<Label>,
    /// Where in the file the list is, if it is not all of it.
    pub(super) place: String,
    /// A length that the file gives above the list.
    pub(super) claim: Option<Label>,
    /// Whether the format says that numbers are rows, and not ids.
    pub(super) is_by_row: bool,
}

impl List {
    fn of<L: Into<Label>>(labels: impl IntoIterator<Item = L>) -> Self {
        Self {
            labels: labels.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    fn at(self, place: impl Into<String>) -> Self {
        Self {
            place: place.into(),
            ..self
        }
    }
}

/// The lists in a file that could be a tour of `size` cities. Only a file that has names is
/// searched for them.
pub(super) fn lists(bytes: &[u8], size: usize, has_names: bool) -> Result<Vec<List>, Problem> {
    let bytes = unpack(bytes)?;
    if let Some(array) = Array::find(&bytes, &KEYS)? {
        return from_array(&array, size).map(|list| vec![list]);
    }
    let text = Decoded::new(&bytes)?.text;
    let text = unfence(&text)?;
    // Even with a line of text for each city, a tour is far shorter.
    if text.len() > 1000 * size + (1 << 20) {
        return Err(Problem::new(format!(
            "this file is far too large for a tour of {size} cities"
        )));
    }
    if is_tsplib(&text) {
        return from_tsplib(&text, size).map(|list| vec![list]);
    }
    if text.trim_start().starts_with('{') {
        return from_json(&text).map(|list| vec![list]);
    }
    let rows = Vec::from_iter(
        lines(&text)
            .filter(|row| !row.text.starts_with('#') && !row.text.eq_ignore_ascii_case("EOF")),
    );
    let mut lists = numbers(&rows, size)?;
    if has_names {
        lists.extend(names(&rows, size));
    }
    if rows.len() >= size
        && let Ok(sheet) = Sheet::parse(&text)
    {
        lists.extend(columns(&sheet, size)?);
    }
    Ok(lists)
}

fn from_array(array: &Array, size: usize) -> Result<List, Problem> {
    let label = |number: Number| Label::from(Item::new(0, &number.to_string()));
    match array.shape[..] {
        [length] if length <= 2 * size => Ok(List::of((0..length).map(|at| label(array.at([at]))))),
        [1, length] if length <= 2 * size => {
            Ok(List::of((0..length).map(|at| label(array.at([0, at])))))
        }
        _ => Err(Problem::new(format!(
            "an array of shape {} is not one tour of {size} cities",
            show_shape(&array.shape)
        ))),
    }
}

fn from_tsplib(text: &str, size: usize) -> Result<List, Problem> {
    let outline = Outline::parse(text)?;
    let section = outline.require_section("TOUR_SECTION")?;
    if let Some(declared) = outline
        .field("DIMENSION")
        .filter(|field| whole(&field.value) != Some(size as i64))
    {
        let cause = format!(
            "this tour is for {} cities but the instance has {size}: check that the files belong \
             together",
            quote(&declared.value)
        );
        return Err(Problem::at(declared.line, cause));
    }
    let list = List::of(until_end(section.items().collect())?);
    Ok(List {
        is_by_row: true,
        ..list
    })
}

/// The list that a JSON object has under one of `keys`.
pub(super) fn list_under<'a>(object: Json<'a>, keys: &[&str]) -> Result<Json<'a>, Problem> {
    let mut values = keys.iter().filter_map(|key| object.get(key));
    values.find(|value| value.is_list()).ok_or_else(|| {
        let keys = keys.join("`, `");
        Problem::new(format!(
            "this JSON object has no list under a known key: use one of `{keys}`"
        ))
    })
}

fn from_json(text: &str) -> Result<List, Problem> {
    let root = Json::parse(text)?;
    let tour = list_under(root, &KEYS)?;
    let list = List::of(tour.items().into_iter().map(|item| Label {
        line: 0,
        text: item.cell().into_owned(),
    }));
    // This is how `solve --json` tells its own output.
    let is_by_row = root.get("instance").is_some() && root.get("method").is_some();
    Ok(List { is_by_row, ..list })
}

/// A tour ends at `-1`, if there is one.
fn until_end(mut items: Vec<Item>) -> Result<Vec<Item>, Problem> {
    let is_end = |item: &Item| whole(item.text) == Some(-1);
    let end = items.iter().position(is_end).unwrap_or(items.len());
    if let Some(more) = items[end..].iter().find(|item| !is_end(item)) {
        return Err(Problem::at(
            more.line,
            "a second tour starts here: keep one tour in a file",
        ));
    }
    items.truncate(end);
    Ok(items)
}

pub(super) fn words(row: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    let words = row.split(|c| c.is_whitespace() || ",;[]()\"'>→".contains(c));
    let trimmed = words.map(|word| Item::new(word.line, word.text.trim_end_matches('-')));
    trimmed.filter(|word| !word.text.is_empty())
}

/// The lines without the words round the list.
fn without_titles<'a>(rows: &[Item<'a>], size: usize) -> Vec<Item<'a>> {
    let mut rows = Vec::from(rows);
    let is_title = |row: &Item| {
        row.text
            .trim_start_matches(['"', ','])
            .starts_with(char::is_alphabetic)
    };
    let mut titles = rows.iter().take_while(|row| is_title(row)).count();
    // In `Tour: 1 2 3`, only the first words are a title.
    for (index, row) in rows.iter_mut().enumerate().take(titles) {
        if let Some((_, rest)) = row.text.rsplit_once([':', '='])
            && words(Item::new(0, rest)).count() >= size.max(2)
        {
            row.text = rest;
            titles = index;
            break;
        }
    }
    let mut rows = &rows[titles..];
    // So is a last line such as `Cost 297`.
    if let [rest @ .., last] = rows
        && is_title(last)
        && words(*last).filter(|word| is_number(word.text)).count() < 2
    {
        rows = rest;
    }
    rows.to_vec()
}

/// All the numbers under the titles, and the same without a count or a length in front.
fn numbers(rows: &[Item], size: usize) -> Result<Vec<List>, Problem> {
    let rows = &without_titles(rows, size)[..];
    let all =
        |rows: &[Item<'_>]| until_end(rows.iter().copied().flat_map(words).collect()).map(List::of);
    let mut lists = vec![all(rows)?];
    if let [length, cities @ ..] = &lists[0].labels[..]
        && is_number(&length.text)
        && whole(&length.text).is_none()
        && cities.len() >= size
    {
        let claim = Some(length.clone());
        lists.push(List {
            claim,
            ..List::of(cities.to_vec()).at("after a length")
        });
    }
    if let [first, rest @ ..] = rows
        && !rest.is_empty()
    {
        let top = Vec::from_iter(words(*first));
        let list = all(rest)?;
        if let Some(edges) = edges(rest, size).or_else(|| edges(rows, size)) {
            lists.push(edges);
        } else if (1..=2).contains(&top.len())
            && lists[0].labels.len() > size
            && top.iter().all(|word| is_number(word.text))
        {
            let is_repeat =
                list.labels.iter().any(|label| label.text == top[0].text) && top.len() == 1;
            // pandas heads a list with `0`. Any other city up there is a city too many, unless it
            // stands apart.
            if whole(top[0].text) == Some(size as i64) || first.text == "0" {
                lists.push(list.at("under its first line"));
            } else if !is_repeat || rest.len() < size {
                let claim = Mark::Point.parse(top[0].text).map(|_| top[0].into());
                lists.push(List {
                    claim,
                    ..list.at("under a length")
                });
            }
        }
    }
    Ok(lists)
}

/// Rows of two cities and perhaps their distance, each going on from where the last one ended.
fn edges(rows: &[Item], size: usize) -> Option<List> {
    let ends = |&row| match Vec::from_iter(words(row))[..] {
        [from, to] | [from, to, _] => Some([from, to]),
        _ => None,
    };
    let edges: Vec<[Item; 2]> = rows
        .iter()
        .map(ends)
        .collect::<Option<_>>()
        .filter(|_| rows.len() == size)?;
    let is_chain = (0..size).all(|at| edges[at][1].text == edges[(at + 1) % size][0].text);
    (is_chain && size > 2).then(|| List::of(edges.iter().map(|edge| edge[0])).at("as edges"))
}

/// Names may hold spaces and commas, so each way of parting them gives a list.
fn names(rows: &[Item], size: usize) -> Vec<List> {
    let unquoted = |item: Item| {
        let text = item
            .text
            .trim()
            .trim_start_matches('[')
            .trim_end_matches([']', ','])
            .trim();
        let inner = ['"', '\'']
            .iter()
            .find_map(|&mark| text.strip_prefix(mark)?.strip_suffix(mark));
        Label {
            line: item.line,
            text: inner.map_or(text.to_owned(), |inner| inner.replace("\"\"", "\"")),
        }
    };
    let mut lists = Vec::new();
    for separator in ["\n", ",", "\", \"", ";", "\t", "->", "→", " - "] {
        // The quotation marks at both ends of this separator belong to the names.
        let bare = |text| {
            if separator.starts_with('"') {
                str::trim_matches(text, ['[', ']', '"'])
            } else {
                text
            }
        };
        // Up to two lines may be a title and a header.
        for rows in (0..=2).filter_map(|titles| rows.get(titles..)) {
            let parts = rows.iter().flat_map(|row| {
                row.text
                    .split(separator)
                    .map(|text| Item::new(row.line, bare(text)))
            });
            let list = List::of(parts.map(unquoted).filter(|label| !label.text.is_empty()));
            if lists.is_empty() || (size..=size + 1).contains(&list.labels.len()) {
                lists.push(list);
            }
        }
    }
    lists.retain(|list| !list.labels.iter().all(|label| is_number(&label.text)));
    lists
}

/// Each column of a table with a row for each stop, except one that only counts the rows.
fn columns(sheet: &Sheet, size: usize) -> Result<Vec<List>, Problem> {
    let width = sheet.rows.last().map_or(0, Row::width);
    let is_header = |row: &Row| row.numbers() == 0 || row.cell(0).is_empty() || row.width() < width;
    let spare = &sheet.rows[..sheet.rows.len().saturating_sub(size)];
    let titles = spare.iter().take_while(|row| is_header(row)).count();
    let (above, rows) = sheet.rows.split_at(titles);
    if width < 2 || rows.iter().any(|row| row.width() < 2) {
        return Ok(Vec::new());
    }
    // A header that is short of a cell lacks the first.
    let heading = |column: usize| match above.last() {
        Some(top) if column + top.width() >= width => top.cell(column + top.width() - width),
        _ => "",
    };
    let is_position = |column| POSITIONS.contains(&heading(column).to_lowercase().as_str());
    let counts = |column| counts_up(rows.iter().map(|row| row.cell(column)));
    if let Some(column) = (0..width).find(|&column| is_position(column) && !counts(column))
        && (0..width)
            .any(|other| other != column && !heading(other).is_empty() && !is_position(other))
    {
        let cause = format!(
            "{} seems to give each city's place in the tour: sort the rows by it",
            quote(heading(column))
        );
        return Err(Problem::new(cause));
    }
    let mut columns = Vec::from_iter((0..width).filter(|&column| !counts(column)));
    // A tour in the cities' own order counts up too, beside the index.
    if (0..width).filter(|&column| counts(column)).count() > 1 {
        columns.extend((0..width).rfind(|&column| counts(column)));
    }
    let list = |column: usize| {
        List::of(rows.iter().map(|row| row.item(column))).at(format!("in column {}", column + 1))
    };
    Ok(columns.into_iter().map(list).collect())
}
