//! Files with one or several tours for each instance of a set.

use super::Cities;
use super::lists::{KEYS, list_under, words};
use crate::City;
use crate::formats::array::{Array, show_shape};
use crate::formats::json::{Json, is_json};
use crate::formats::number::{counts_up, whole};
use crate::formats::text::{Decoded, Item, lines, unpack};
use crate::formats::{InstanceFile, Numbering, Problem, quote, unfence};

/// What stands for a number that no city has.
const NO_CITY: City = City::MAX;

/// What a file gives for each of some instances. Its shape is right, but a list in it may be no
/// tour.
#[derive(Clone, Debug)]
pub struct Tours {
    /// Each tour's cities, counted from 0, or why it is no tour. Those of an instance are together.
    pub each: Vec<Result<Vec<City>, String>>,
    /// How many each instance has.
    pub per_instance: usize,
    /// How the file was read.
    pub reading: String,
    /// What the user should know about it.
    pub warnings: Vec<Problem>,
}

impl Tours {
    /// Reads the tour of a single instance, in any format, or several as [`read_tours`] does.
    pub fn of_one(
        bytes: &[u8],
        file: &InstanceFile,
        numbering: Option<Numbering>,
    ) -> Result<Self, Problem> {
        let (single, size) = (Self::single(bytes, file, numbering), file.instance.size());
        if single.is_ok() || !holds_several(bytes, size).unwrap_or(false) {
            return single;
        }
        if numbering.is_none() && !Cities::of(file).ids.is_empty() {
            return Err(Problem::new(
                "several tours are read by row numbers, but the instance has ids too: if these are \
                 row numbers, set `numbering = \"from-0\"` or `\"from-1\"`",
            ));
        }
        read_tours(bytes, &[size], numbering)
    }

    fn single(
        bytes: &[u8],
        file: &InstanceFile,
        numbering: Option<Numbering>,
    ) -> Result<Self, Problem> {
        match Cities::of(file).read(bytes, numbering)? {
            Ok(file) => Ok(Self {
                each: vec![Ok(file.tour)],
                per_instance: 1,
                reading: format!("a tour, by {}", file.reading),
                warnings: file.warnings,
            }),
            Err(fault) if fault.has_right_length => Ok(Self {
                each: vec![Err(fault.problem.to_string())],
                per_instance: 1,
                reading: "a list of cities that is no tour".to_owned(),
                warnings: Vec::new(),
            }),
            Err(fault) => Err(fault.problem),
        }
    }
}

/// Whether a file begins with a list of `size` cities, and has further ones.
fn holds_several(bytes: &[u8], size: usize) -> Result<bool, Problem> {
    let bytes = unpack(bytes)?;
    if let Some(array) = Array::find(&bytes, &KEYS)? {
        return Ok(
            matches!(array.shape[..], [.., count, length] if count > 1 && fits(length, size)),
        );
    }
    let text = Decoded::new(&bytes)?.text;
    let text = unfence(&text)?;
    Ok(match tour_texts(&text, 1)?[..] {
        [first, _, ..] => {
            fits(stops(first).count(), size) && stops(first).all(|stop| whole(stop.text).is_some())
        }
        _ => false,
    })
}

/// Counts the cities of `row` from 0 in place of `first`, if it is a tour.
fn tour(mut row: Vec<City>, size: usize, first: City) -> Result<Vec<City>, String> {
    if row.len() == size + 1 && row[0] == row[size] {
        row.pop();
    }
    let mut seen = vec![false; size];
    for (place, number) in (1..).zip(&mut row) {
        let Some(seen) = number
            .checked_sub(first)
            .and_then(|city| seen.get_mut(city as usize))
        else {
            let last = size as City - 1 + first;
            return Err(format!(
                "stop {place} is no city: they run from {first} to {last}"
            ));
        };
        if std::mem::replace(seen, true) {
            return Err(format!(
                "city {number} is visited twice, counting from {first}"
            ));
        }
        *number -= first;
    }
    Ok(row)
}

/// Reads equally many tours for each of the instances whose numbers of cities are `sizes`: as an
/// array, as JSON, or one on each line.
pub fn read_tours(
    bytes: &[u8],
    sizes: &[usize],
    numbering: Option<Numbering>,
) -> Result<Tours, Problem> {
    let bytes = unpack(bytes)?;
    let rows = match Array::find(&bytes, &KEYS)? {
        Some(array) => from_array(&array, sizes)?,
        None => from_text(&unfence(&Decoded::new(&bytes)?.text)?, sizes)?,
    };
    // The majority decides, so that one faulty tour fails alone.
    let with_zero = rows.iter().filter(|row| row.contains(&0)).count();
    let first = match numbering {
        None => City::from(2 * with_zero < rows.len()),
        Some(Numbering::FromZero) => 0,
        Some(Numbering::FromOne) => 1,
        Some(other) => {
            return Err(Problem::new(format!(
                "tours of several instances are numbered `from-0` or `from-1`, not by `{other}`"
            )));
        }
    };
    let per_instance = rows.len() / sizes.len();
    let each = rows.into_iter().enumerate();
    let each = each.map(|(at, row)| tour(row, sizes[at / per_instance], first));
    let tours = match per_instance {
        1 => "a tour".to_owned(),
        count => format!("{count} tours"),
    };
    Ok(Tours {
        each: each.collect(),
        per_instance,
        reading: format!("{tours} for each instance, by row numbers from {first}"),
        warnings: Vec::new(),
    })
}

fn fits(length: usize, size: usize) -> bool {
    (size..=size + 1).contains(&length)
}

fn from_array(array: &Array, sizes: &[usize]) -> Result<Vec<Vec<City>>, Problem> {
    let [count, several, length] = match array.shape[..] {
        [several, length] if sizes.len() == 1 => [1, several, length],
        [count, length] => [count, 1, length],
        [count, several, length] => [count, several, length],
        _ => [0; 3],
    };
    if count != sizes.len() || !sizes.iter().all(|&size| fits(length, size)) {
        let (count, size) = (sizes.len(), sizes.first().copied().unwrap_or(0));
        return Err(Problem::new(format!(
            "the array has the shape {}, but one tour for each instance needs ({count}, {size}), \
             and several need ({count}, trials, {size})",
            show_shape(&array.shape)
        )));
    }
    let city = |row: usize, stop| {
        let value = match array.shape.len() {
            2 => array.at([row, stop]).value,
            _ => array.at([row / several, row % several, stop]).value,
        };
        if value >= 0.0 && value.fract() == 0.0 {
            value as City
        } else {
            NO_CITY
        }
    };
    Ok((0..count * several)
        .map(|row| (0..length).map(|stop| city(row, stop)).collect())
        .collect())
}

/// The text for each instance: the items of a JSON list, or the lines under any titles.
pub(super) fn texts<'a>(text: &'a str, keys: &[&str]) -> Result<Vec<Item<'a>>, Problem> {
    let mut rows = Vec::from_iter(lines(text).filter(|row| !row.text.starts_with('#')));
    if is_json(text)
        && let Ok(root) = Json::parse(text)
    {
        let list = if root.is_list() {
            root
        } else {
            list_under(root, keys)?
        };
        rows = Vec::from_iter(list.items().iter().map(|item| Item::new(0, item.text())));
    }
    let titles = rows
        .iter()
        .take_while(|row| {
            row.text.starts_with(char::is_alphabetic) && !row.text.starts_with("output")
        })
        .count();
    Ok(rows.split_off(titles))
}

/// The tours in the text for one instance: those of a JSON list of lists, or else itself.
fn nested(row: Item<'_>) -> Vec<Item<'_>> {
    let lists = Json::parse(row.text).map(Json::items).unwrap_or_default();
    if lists.is_empty() || !lists.iter().all(|list| list.is_list()) {
        return vec![row];
    }
    Vec::from_iter(lists.iter().map(|list| Item::new(row.line, list.text())))
}

/// The text of each tour, with those of an instance together.
fn tour_texts(text: &str, instances: usize) -> Result<Vec<Item<'_>>, Problem> {
    let groups = Vec::from_iter(texts(text, &KEYS)?.into_iter().map(nested));
    // More lines than instances would not tell which belong together, unless all do.
    if groups.is_empty() || (groups.len() != instances && instances > 1) {
        return Err(Problem::new(format!(
            "there are {} tours for {instances} instances: give one on each line, without a \
             header of numbers. Several for each instance go in an array or in JSON",
            groups.len()
        )));
    }
    if let Some(odd) = groups
        .iter()
        .position(|group| group.len() != groups[0].len())
    {
        return Err(Problem::new(format!(
            "instances 1 and {} have {} and {} tours: give each the same number",
            odd + 1,
            groups[0].len(),
            groups[odd].len()
        )));
    }
    Ok(groups.concat())
}

/// A set's own file gives each tour after the coordinates.
fn stops(row: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    let listed = row
        .text
        .split_once("output")
        .map_or(row.text, |(_, tour)| tour);
    words(Item::new(row.line, listed))
}

/// pandas heads its rows with 0, 1, 2 and so on, which looks like a tour. A JSON list has no header.
fn may_be_header(row: Item) -> bool {
    !row.text.starts_with('[') && counts_up(words(row).map(|word| word.text))
}

fn from_text(text: &str, sizes: &[usize]) -> Result<Vec<Vec<City>>, Problem> {
    let rows = tour_texts(text, sizes.len())?;
    // With more instances, a header shows in the number of lines.
    if let ([first, _, ..], [_]) = (&rows[..], sizes)
        && may_be_header(*first)
    {
        return Err(Problem::at(
            first.line,
            "this may be a tour in the cities' own order, or a header that numbers the columns. \
             Remove a header (in pandas, `header=False`), or move a tour to a later line",
        ));
    }
    let sizes = sizes
        .iter()
        .flat_map(|size| std::iter::repeat_n(size, rows.len() / sizes.len()));
    let mut tours = Vec::with_capacity(rows.len());
    for (number, (row, &size)) in (1..).zip(rows.iter().zip(sizes)) {
        let fault = |cause| Problem::at(row.line, format!("tour {number} {cause}"));
        let mut tour = Vec::with_capacity(size + 1);
        for word in stops(*row) {
            let city = whole(word.text).ok_or_else(|| {
                fault(format!(
                    "holds {}, which is not a city's number",
                    quote(word.text)
                ))
            })?;
            tour.push(City::try_from(city).unwrap_or(NO_CITY));
        }
        if !fits(tour.len(), size) {
            return Err(fault(format!(
                "has {} stops, but its instance has {size} cities",
                tour.len()
            )));
        }
        tours.push(tour);
    }
    Ok(tours)
}
