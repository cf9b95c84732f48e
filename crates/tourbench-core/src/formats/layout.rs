//! What a user can state about a file, so that nothing has to be inferred.

use std::fmt;
use std::str::FromStr;

use super::Problem;
use crate::unknown_name;

/// How a file is laid out. Whatever is left out is inferred from the content.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// What the file holds.
    pub format: Option<Format>,
    /// What the columns of a table hold.
    pub columns: Columns,
}

/// What a file holds. Whether it is text, JSON or a NumPy array is always plain from its first
/// bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A TSPLIB problem.
    Tsplib,
    /// One city in each row.
    Points,
    /// In each row, the distances from one city.
    Matrix,
    /// In each row, two cities and their distance.
    Edges,
    /// One instance in each row.
    Set,
}

/// How a tour refers to its cities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// By row, counted from 1.
    FromOne,
    /// By row, counted from 0.
    FromZero,
    /// By the table's column of ids.
    Ids,
    /// By the cities' names.
    Names,
}

/// What a column of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    Name,
    Id,
    From,
    To,
    Distance,
}

/// Gives each variant the word by which users and results folders know it.
macro_rules! words {
    ($type:ident, $what:literal, $($variant:ident = $word:literal),*) => {
        impl FromStr for $type {
            type Err = Problem;

            fn from_str(text: &str) -> Result<Self, Problem> {
                match text.trim().to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(Problem::new(unknown_name($what, text, [$($word),*]))),
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $word),* })
            }
        }
    };
}

words! {
    Format, "format",
    Tsplib = "tsplib", Points = "points", Matrix = "matrix", Edges = "edges", Set = "set"
}
words! {
    Numbering, "numbering",
    FromOne = "from-1", FromZero = "from-0", Ids = "ids", Names = "names"
}
words! {
    Role, "column",
    X = "x", Y = "y", Z = "z", Latitude = "latitude", Longitude = "longitude",
    Name = "name", Id = "id", From = "from", To = "to", Distance = "distance"
}

impl Format {
    /// How a user chooses this format.
    pub(super) fn option(self) -> String {
        format!("`--format {self}` (in a spec, `format = \"{self}\"`)")
    }
}

/// Columns of a table, each given by its heading or by its number from 1. As text, it is
/// `x=East,y=3`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Columns(Vec<(Role, String)>);

impl Columns {
    /// Takes pairs such as `("x", "East")` and `("y", "3")`.
    pub fn new<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self, Problem> {
        let mut columns = Self::default();
        for (role, column) in pairs {
            let role = match role.trim() {
                "lat" => Role::Latitude,
                "lon" | "lng" => Role::Longitude,
                role => role.parse()?,
            };
            if columns.get(role).is_some() || ["", "0"].contains(&column.trim()) {
                let remedy = "give it one heading, or one number counted from 1";
                return Err(Problem::new(format!(
                    "`{role}` is not one column: {remedy}"
                )));
            }
            columns.0.push((role, column.trim().to_owned()));
        }
        columns.0.sort();
        Ok(columns)
    }

    /// Whether no column is stated.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn get(&self, role: Role) -> Option<&str> {
        self.iter()
            .find_map(|(other, column)| (other == role).then_some(column))
    }

    /// Gives a role that was stated another column.
    pub(super) fn restate(&mut self, role: Role, number: usize) {
        for (_, column) in self.0.iter_mut().filter(|(other, _)| *other == role) {
            *column = number.to_string();
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Role, &str)> {
        self.0.iter().map(|(role, column)| (*role, column.as_str()))
    }
}

impl FromStr for Columns {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let mut pairs: Vec<(&str, String)> = Vec::new();
        for part in text.split(',') {
            match (part.split_once('='), pairs.last_mut()) {
                (Some((role, column)), _) => pairs.push((role, column.to_owned())),
                // The comma was part of a heading.
                (None, Some((_, column))) => *column = format!("{column},{part}"),
                (None, None) => {
                    let example = "`x=East,y=North` or `name=1,latitude=3,longitude=2`";
                    return Err(Problem::new(format!("write columns as {example}")));
                }
            }
        }
        Self::new(pairs.iter().map(|(role, column)| (*role, column.as_str())))
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs = self.iter().map(|(role, column)| format!("{role}={column}"));
        f.write_str(&Vec::from_iter(pairs).join(","))
    }
}
