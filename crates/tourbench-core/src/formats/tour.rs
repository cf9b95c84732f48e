//! Tour files: TSPLIB's, or a bare list of city numbers.

use std::fmt::Write;

use super::number::whole;
use super::text::{Item, lines};
use super::tsplib::{Outline, is_tsplib};
use super::{Problem, decode, quote};
use crate::{City, Instance};

/// Reads a tour of `instance`, and checks that it visits every city once.
///
/// Cities count from 1, or from 0 if there is a 0. The list may repeat its first city at the end.
pub fn read_tour(bytes: &[u8], instance: &Instance) -> Result<Vec<City>, Problem> {
    let text = decode(bytes)?.text;
    let size = instance.size();
    let mut ids = if is_tsplib(&text) {
        tsplib_ids(&text, size)?
    } else {
        bare_ids(&text)?
    };
    if let Some(end) = ids.iter().position(|&(_, id)| id == -1) {
        if let Some(&(line, _)) = ids[end..].iter().find(|&&(_, id)| id != -1) {
            return Err(Problem::at(
                line,
                "a second tour starts here: keep one tour in a file",
            ));
        }
        ids.truncate(end);
    }
    if ids.len() == size + 1 && ids[0].1 == ids[size].1 {
        ids.pop();
    }
    let first_id = i64::from(ids.iter().all(|&(_, id)| id != 0));
    let mut seen_on = vec![0; size];
    let mut tour = Vec::with_capacity(size);
    for (line, id) in ids {
        let Some(city) = usize::try_from(id.saturating_sub(first_id))
            .ok()
            .filter(|&city| city < size)
        else {
            let last = size as i64 - 1 + first_id;
            return Err(Problem::at(
                line,
                format!("there is no city {id}: they run from {first_id} to {last}"),
            ));
        };
        if let first @ 1.. = std::mem::replace(&mut seen_on[city], line) {
            return Err(Problem::at(
                line,
                format!("city {id} is visited twice, first on line {first}"),
            ));
        }
        tour.push(city as City);
    }
    match seen_on.iter().position(|&line| line == 0) {
        None => Ok(tour),
        Some(city) => {
            let (id, found) = (city as i64 + first_id, tour.len());
            Err(Problem::new(format!(
                "the tour has {found} of the instance's {size} cities: city {id} is missing"
            )))
        }
    }
}

fn tsplib_ids(text: &str, size: usize) -> Result<Vec<(usize, i64)>, Problem> {
    let outline = Outline::parse(text)?;
    let section = outline.require_section("TOUR_SECTION")?;
    match outline.field("DIMENSION") {
        Some(declared) if whole(&declared.value) != Some(size as i64) => {
            let cause = format!(
                "this tour is for {} cities but the instance has {size}: check that the files belong together",
                quote(&declared.value)
            );
            Err(Problem::at(declared.line, cause))
        }
        _ => section.items().map(id).collect(),
    }
}

/// Lines of words above the list are its title or header.
fn bare_ids(text: &str) -> Result<Vec<(usize, i64)>, Problem> {
    lines(text)
        .filter(|row| !row.text.starts_with('#') && !row.text.eq_ignore_ascii_case("EOF"))
        .skip_while(|row| {
            row.text
                .trim_start_matches('"')
                .starts_with(char::is_alphabetic)
        })
        .flat_map(|row| row.split(|c| c.is_whitespace() || ",;[]()\"".contains(c)))
        .map(id)
        .collect()
}

fn id(Item { line, text }: Item) -> Result<(usize, i64), Problem> {
    whole(text)
        .map(|id| (line, id))
        .ok_or_else(|| Problem::at(line, format!("{} is not a city's number", quote(text))))
}

/// A tour as a TSPLIB file. Control characters in `name` and `comment` become spaces.
pub fn write_tour(tour: &[City], name: &str, comment: &str) -> String {
    let breaks = |c: char| c.is_control() || c == '\u{2028}' || c == '\u{2029}';
    let name = name.replace(breaks, " ");
    let comment = comment.replace(breaks, " ");
    let size = tour.len();
    let mut text = format!(
        "NAME : {name}\nCOMMENT : {comment}\nTYPE : TOUR\nDIMENSION : {size}\nTOUR_SECTION\n"
    );
    for &city in tour {
        let _ = writeln!(text, "{}", u64::from(city) + 1);
    }
    text + "-1\nEOF\n"
}
