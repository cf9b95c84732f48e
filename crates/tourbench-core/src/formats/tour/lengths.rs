//! Files with the length of a tour for each instance of a set.

use super::many::texts;
use crate::formats::array::{Array, show_shape};
use crate::formats::number::Mark;
use crate::formats::text::{Decoded, unpack};
use crate::formats::{Problem, quote};

/// What an archive or a JSON object may call them.
const KEYS: [&str; 4] = ["lengths", "length", "costs", "cost"];

/// Reads a length for each of `count` instances: as an array, as JSON, or one on each line.
pub fn read_lengths(bytes: &[u8], count: usize) -> Result<Vec<f64>, Problem> {
    let bytes = unpack(bytes)?;
    let lengths = match Array::find(&bytes, &KEYS)? {
        Some(array) => from_array(&array)?,
        None => from_text(&Decoded::new(&bytes)?.text)?,
    };
    if lengths.len() != count {
        return Err(Problem::new(format!(
            "there are {} lengths for {count} instances: give one for each, in the set's order",
            lengths.len()
        )));
    }
    match lengths
        .iter()
        .position(|length| !(0.0..=1e18).contains(length))
    {
        None => Ok(lengths),
        Some(at) => Err(Problem::new(format!(
            "length {} is {}: give lengths of 0 or more, and not rewards",
            at + 1,
            lengths[at]
        ))),
    }
}

fn from_array(array: &Array) -> Result<Vec<f64>, Problem> {
    match array.shape[..] {
        [count] => Ok((0..count).map(|at| array.at([at]).value).collect()),
        [count, 1] => Ok((0..count).map(|at| array.at([at, 0]).value).collect()),
        _ => Err(Problem::new(format!(
            "the array has the shape {}: save one length for each instance, as (count,)",
            show_shape(&array.shape)
        ))),
    }
}

fn from_text(text: &str) -> Result<Vec<f64>, Problem> {
    let mut lengths = Vec::new();
    for row in texts(text, &KEYS)? {
        // With a comma, it could as well be an index and a length.
        let length = Mark::Point
            .parse(row.text)
            .filter(|_| !row.text.contains([',', ' ']));
        let Some(length) = length else {
            let remedy = "give one number on each line, such as 5.69";
            let cause = format!("{} is not a length: {remedy}", quote(row.text));
            return Err(Problem::at(row.line, cause));
        };
        lengths.push(length);
    }
    Ok(lengths)
}
