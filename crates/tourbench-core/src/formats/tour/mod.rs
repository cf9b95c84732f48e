//! Tour files: TSPLIB's, and the lists that solvers, pandas and people write.
//!
//! Every list that the file could be giving is tried with every numbering. If exactly one tour
//! comes of that, it is the file's.
//!
//! A list may follow a count, as Concorde's does, or a length, which brings a warning if it is
//! wrong. TSPLIB's tour files and the output of `solve --json` always mean rows, and never ids.

mod lengths;
mod lists;
mod many;

use std::collections::HashMap;
use std::fmt::Write;

use super::number::{Mark, is_number, whole};
use super::{InstanceFile, Numbering, Problem, quote};
use crate::{City, Instance};
pub use lengths::read_lengths;
use lists::{Label, List};
pub use many::{Tours, read_tours};

/// What a tour file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TourFile {
    /// The cities, counted from 0.
    pub tour: Vec<City>,
    /// How the file was read, such as "row numbers from 0, in column 2".
    pub reading: String,
    /// What the user should know about it.
    pub warnings: Vec<Problem>,
}

/// Reads a tour of `instance`, and checks that it visits every city once.
///
/// Cities count from 1, or from 0 if there is a 0. The list may repeat its first city at the end.
pub fn read_tour(bytes: &[u8], instance: &Instance) -> Result<Vec<City>, Problem> {
    let cities = Cities {
        instance,
        ids: &[],
        names: &[],
    };
    let file = cities.read(bytes, None)?;
    Ok(file.map_err(|fault| fault.problem)?.tour)
}

/// Reads a tour that may also give the cities of `file` by their ids or their names.
pub fn read_tour_of(
    bytes: &[u8],
    file: &InstanceFile,
    numbering: Option<Numbering>,
) -> Result<TourFile, Problem> {
    Cities::of(file)
        .read(bytes, numbering)?
        .map_err(|fault| fault.problem)
}

struct Cities<'a> {
    instance: &'a Instance,
    ids: &'a [String],
    names: &'a [String],
}

/// Why a list is no tour, and how many of its cities were placed before that showed.
struct Fault {
    placed: usize,
    /// Whether the list has a stop for each city.
    has_right_length: bool,
    problem: Problem,
}

impl Fault {
    /// The fault that is reported is that of the attempt which came furthest, and best one that has
    /// a line.
    fn rank(&self) -> usize {
        2 * self.placed + usize::from(self.problem.line.is_some())
    }
}

impl<'a> Cities<'a> {
    fn of(file: &'a InstanceFile) -> Self {
        // A matrix's labels may be numbers.
        let has_numbers = file.ids.is_empty() && file.names.iter().all(|name| is_number(name));
        let ids = if has_numbers { &file.names } else { &file.ids };
        Self {
            instance: &file.instance,
            ids,
            names: &file.names,
        }
    }

    /// The outer error is a file that cannot be read, and the inner one a list that is no tour.
    fn read(
        &self,
        bytes: &[u8],
        stated: Option<Numbering>,
    ) -> Result<Result<TourFile, Fault>, Problem> {
        if stated == Some(Numbering::Names) && self.names.is_empty() {
            return Err(Problem::new("the instance has no names for a tour to use"));
        }
        let has_names = !(self.names.is_empty() && self.ids.is_empty());
        let mut found: Option<(Numbering, TourFile)> = None;
        let mut faults = Vec::new();
        for list in lists::lists(bytes, self.instance.size(), has_names)? {
            for numbering in self.numberings(&list, stated) {
                match (self.place(&list.labels, numbering), &found) {
                    (Ok(tour), None) => {
                        found = Some((numbering, self.describe(tour, &list, numbering)))
                    }
                    (Ok(tour), Some((_, first)))
                        if list.is_by_row || is_same_round(&tour, &first.tour) => {}
                    (Ok(tour), Some((used, first))) => {
                        let second = self.describe(tour, &list, numbering);
                        return Err(self.ambiguity([(*used, first), (numbering, &second)]));
                    }
                    (Err(fault), _) => faults.push(fault),
                }
            }
        }
        if let Some((_, file)) = found {
            return Ok(Ok(file));
        }
        // Of equal faults the first is reported.
        let furthest = faults.into_iter().rev().max_by_key(Fault::rank);
        furthest.map(Err).ok_or(Problem::new("this is not a tour"))
    }

    fn numberings(&self, list: &List, stated: Option<Numbering>) -> Vec<Numbering> {
        let has_zero = list
            .labels
            .iter()
            .any(|label| whole(&label.text) == Some(0));
        let by_row = if has_zero {
            Numbering::FromZero
        } else {
            Numbering::FromOne
        };
        match stated {
            // Ids that only count the rows are not kept.
            Some(Numbering::Ids) if self.ids.is_empty() => vec![by_row],
            Some(stated) => vec![stated],
            None => {
                let mut numberings = vec![by_row];
                numberings.extend((!self.ids.is_empty()).then_some(Numbering::Ids));
                numberings.extend((!self.names.is_empty()).then_some(Numbering::Names));
                // Words are likelier to be names, so that fault is to be reported.
                if list.labels.first().is_some_and(|it| !is_number(&it.text)) {
                    numberings.reverse();
                }
                numberings
            }
        }
    }

    /// Turns labels into cities, each of which must be there once.
    fn place(&self, labels: &[Label], numbering: Numbering) -> Result<Vec<City>, Fault> {
        let size = self.instance.size();
        let labels = match labels {
            [first, .., last]
                if labels.len() == size + 1 && key(&first.text) == key(&last.text) =>
            {
                &labels[..size]
            }
            _ => labels,
        };
        let index = Index::new(self, numbering);
        let has_right_length = (size..=size + 1).contains(&labels.len());
        let mut seen_on = vec![None; size];
        let mut tour = Vec::with_capacity(size);
        for label in labels {
            let fault = |cause| Fault {
                placed: tour.len(),
                has_right_length,
                problem: Problem::at(label.line, cause),
            };
            let city = index.find(&label.text).map_err(fault)?;
            if let Some(first) = seen_on[city].replace(label.line) {
                let first = if first > 0 {
                    format!(", first on line {first}")
                } else {
                    String::new()
                };
                return Err(fault(format!(
                    "city {} is visited twice{first}",
                    index.show(city)
                )));
            }
            tour.push(city as City);
        }
        let Some(missing) = seen_on.iter().position(Option::is_none) else {
            return Ok(tour);
        };
        let (placed, missing) = (tour.len(), index.show(missing));
        let problem = Problem::new(format!(
            "the tour has {placed} of the instance's {size} cities: city {missing} is missing"
        ));
        Err(Fault {
            placed,
            has_right_length,
            problem,
        })
    }

    fn describe(&self, tour: Vec<City>, list: &List, numbering: Numbering) -> TourFile {
        let by = match numbering {
            Numbering::FromOne => "row numbers from 1",
            Numbering::FromZero => "row numbers from 0",
            Numbering::Ids => "the table's ids",
            Numbering::Names => "the cities' names",
        };
        let reading = format!("{by} {}", list.place).trim_end().to_owned();
        let length = self.length(&tour);
        let measured = Mark::Point.parse(&length).unwrap_or(0.0);
        let is_wrong = |claim: &&Label| {
            let (_, decimals) = claim.text.split_once('.').unwrap_or_default();
            let slack = libm::pow(0.1, decimals.len() as f64).max(1e-6 * measured);
            let claimed = Mark::Point.parse(&claim.text);
            claimed.is_some_and(|claimed| (claimed - measured).abs() >= slack)
        };
        let warning = list.claim.as_ref().filter(is_wrong).map(|claim| {
            let cause = format!(
                "{} was read as the tour's length, but the tour measures {length}",
                quote(&claim.text)
            );
            Problem::at(claim.line, cause)
        });
        TourFile {
            tour,
            reading,
            warnings: Vec::from_iter(warning),
        }
    }

    fn length(&self, tour: &[City]) -> String {
        self.instance.format_length(self.instance.tour_length(tour))
    }

    fn ambiguity(&self, tours: [(Numbering, &TourFile); 2]) -> Problem {
        let [first, second] =
            tours.map(|(_, file)| format!("{} (length {})", file.reading, self.length(&file.tour)));
        let remedy = match tours.map(|(numbering, _)| numbering) {
            [a, b] if a == b => "keep one list in the file".to_owned(),
            [a, b] => format!(
                "choose with `--numbering {a}` or `--numbering {b}` (in a spec, `numbering = \
                 \"{b}\"`)"
            ),
        };
        Problem::new(format!(
            "this can be read in two ways, as {first} or as {second}: {remedy}"
        ))
    }
}

/// Finds cities by one numbering.
enum Index<'a> {
    Rows {
        first: i64,
        size: usize,
    },
    /// A label that several cities share finds none.
    Labels {
        labels: &'a [String],
        cities: HashMap<String, Option<usize>>,
    },
}

impl<'a> Index<'a> {
    fn new(cities: &Cities<'a>, numbering: Numbering) -> Self {
        let size = cities.instance.size();
        let labels = match numbering {
            Numbering::FromOne => return Self::Rows { first: 1, size },
            Numbering::FromZero => return Self::Rows { first: 0, size },
            Numbering::Ids => cities.ids,
            Numbering::Names => cities.names,
        };
        let mut cities = HashMap::new();
        for (city, label) in labels.iter().enumerate() {
            cities
                .entry(key(label))
                .and_modify(|shared| *shared = None)
                .or_insert(Some(city));
        }
        Self::Labels { labels, cities }
    }

    fn find(&self, label: &str) -> Result<usize, String> {
        match self {
            &Self::Rows { first, size } => {
                let number = whole(label)
                    .ok_or_else(|| format!("{} is not a city's number", quote(label)))?;
                let city = usize::try_from(number.saturating_sub(first))
                    .ok()
                    .filter(|&city| city < size);
                city.ok_or_else(|| {
                    format!(
                        "there is no city {number}: they run from {first} to {}",
                        size as i64 - 1 + first
                    )
                })
            }
            Self::Labels { cities, .. } => match cities.get(&key(label)) {
                Some(&Some(city)) => Ok(city),
                Some(None) => Err(format!(
                    "several cities are called {}: use row numbers",
                    quote(label)
                )),
                None => Err(format!("no city is called {}", quote(label))),
            },
        }
    }

    fn show(&self, city: usize) -> String {
        match self {
            Self::Rows { first, .. } => (city as i64 + first).to_string(),
            Self::Labels { labels, .. } => quote(&labels[city]),
        }
    }
}

/// What labels are compared by: `7.0` is `7`, since pandas writes one for the other.
fn key(label: &str) -> String {
    whole(label).map_or_else(|| label.to_owned(), |number| number.to_string())
}

/// Whether two tours differ only in where they start.
fn is_same_round(a: &[City], b: &[City]) -> bool {
    let start = b
        .iter()
        .position(|city| Some(city) == a.first())
        .unwrap_or(0);
    a.iter().eq(b[start..].iter().chain(&b[..start]))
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
