//! Files with one tour for each instance of a set.

use super::Cities;
use super::lists::{KEYS, words};
use crate::City;
use crate::formats::array::{Array, show_shape};
use crate::formats::json::{Json, is_json};
use crate::formats::number::whole;
use crate::formats::text::{Decoded, Item, lines, unpack};
use crate::formats::{InstanceFile, Numbering, Problem, quote, unfence};

/// What stands for a number that no city has.
const NO_CITY: City = City::MAX;

/// What a file gives for each of some instances. Its shape is right, but a list in it may be no
/// tour.
#[derive(Clone, Debug)]
pub struct Tours {
    /// Each tour's cities, counted from 0, or why it is no tour.
    pub each: Vec<Result<Vec<City>, String>>,
    /// How the file was read.
    pub reading: String,
    /// What the user should know about it.
    pub warnings: Vec<Problem>,
}

impl Tours {
    /// Reads the tour of a single instance, in any format.
    pub fn of_one(
        bytes: &[u8],
        file: &InstanceFile,
        numbering: Option<Numbering>,
    ) -> Result<Self, Problem> {
        match Cities::of(file).read(bytes, numbering)? {
            Ok(file) => Ok(Self {
                each: vec![Ok(file.tour)],
                reading: format!("a tour, by {}", file.reading),
                warnings: file.warnings,
            }),
            Err(fault) if fault.has_right_length => Ok(Self {
                each: vec![Err(fault.problem.to_string())],
                reading: "a list of cities that is no tour".to_owned(),
                warnings: Vec::new(),
            }),
            Err(fault) => Err(fault.problem),
        }
    }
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

/// Reads a tour for each of the instances whose numbers of cities are `sizes`: as an array, as
/// JSON, or one on each line.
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
    let each = rows
        .into_iter()
        .zip(sizes)
        .map(|(row, &size)| tour(row, size, first));
    Ok(Tours {
        each: each.collect(),
        reading: format!("a tour for each instance, by row numbers from {first}"),
        warnings: Vec::new(),
    })
}

fn fits(length: usize, size: usize) -> bool {
    (size..=size + 1).contains(&length)
}

fn from_array(array: &Array, sizes: &[usize]) -> Result<Vec<Vec<City>>, Problem> {
    let (count, length) = match array.shape[..] {
        [count, length] if count == sizes.len() && sizes.iter().all(|&size| fits(length, size)) => {
            (count, length)
        }
        _ => {
            let needed = show_shape(&[sizes.len(), sizes.first().copied().unwrap_or(0)]);
            let found = show_shape(&array.shape);
            return Err(Problem::new(format!(
                "the array has the shape {found}, but one tour for each instance needs {needed}"
            )));
        }
    };
    let city = |index| {
        let value = array.at(index).value;
        if value >= 0.0 && value.fract() == 0.0 {
            value as City
        } else {
            NO_CITY
        }
    };
    Ok((0..count)
        .map(|row| (0..length).map(|column| city([row, column])).collect())
        .collect())
}

/// The text for each instance: the items of a JSON list, or the lines under any titles.
pub(super) fn texts<'a>(text: &'a str, keys: &[&str]) -> Vec<Item<'a>> {
    let mut rows = Vec::from_iter(lines(text).filter(|row| !row.text.starts_with('#')));
    if is_json(text)
        && let Ok(root) = Json::parse(text)
    {
        let list = keys.iter().find_map(|key| root.get(key)).unwrap_or(root);
        rows = list
            .items()
            .into_iter()
            .map(|tour| Item::new(0, tour.text()))
            .collect();
    }
    let titles = rows
        .iter()
        .take_while(|row| {
            row.text.starts_with(char::is_alphabetic) && !row.text.starts_with("output")
        })
        .count();
    rows.split_off(titles)
}

fn from_text(text: &str, sizes: &[usize]) -> Result<Vec<Vec<City>>, Problem> {
    let rows = texts(text, &KEYS);
    if rows.len() != sizes.len() {
        let (found, needed) = (rows.len(), sizes.len());
        return Err(Problem::new(format!(
            "there are {found} tours for {needed} instances: give one on each line, without a \
             header of numbers"
        )));
    }
    let mut tours = Vec::with_capacity(rows.len());
    for (number, (row, &size)) in (1..).zip(rows.iter().zip(sizes)) {
        let fault = |cause| Problem {
            line: Some(row.line).filter(|&line| line > 0),
            message: format!("tour {number} {cause}"),
        };
        // A set's own file gives each tour after the coordinates.
        let listed = row
            .text
            .split_once("output")
            .map_or(row.text, |(_, tour)| tour);
        let mut tour = Vec::with_capacity(size + 1);
        for word in words(Item::new(row.line, listed)) {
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
