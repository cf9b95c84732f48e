//! The optima of TSPLIB's instances, and of two from the DIMACS Challenge.

use std::sync::LazyLock;

use serde::Deserialize;
use tourbench_core::{Instance, Metric};

#[derive(Debug, Deserialize)]
pub struct Entry {
    pub name: String,
    /// `tsp` or `atsp`.
    #[serde(rename = "type")]
    pub kind: String,
    pub cities: usize,
    pub weights: String,
    pub optimum: i64,
    pub fingerprint: String,
}

/// TSPLIB's instances.
pub static ENTRIES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("../../../../instances/catalogue.csv")));
static DIMACS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("../../../../instances/dimacs.csv")));

fn parse(table: &str) -> Vec<Entry> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    reader
        .deserialize()
        .collect::<Result<_, _>>()
        .expect("the built-in catalogue is valid")
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().map(|entry| entry.name.as_str())
}

pub fn named(name: &str) -> Option<&'static Entry> {
    ENTRIES
        .iter()
        .find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
}

/// An optimum is only ever found this way, because people edit copies of instances and leave their
/// names.
pub fn identify(fingerprint: &str) -> Option<&'static Entry> {
    ENTRIES
        .iter()
        .chain(&*DIMACS)
        .find(|entry| entry.fingerprint == fingerprint)
}

/// The TSPLIB instance that an unrounded one would be, if its distances were rounded.
pub fn identify_rounded(instance: &Instance) -> Option<&'static Entry> {
    let points =
        (instance.metric() == Some(Metric::Unrounded)).then(|| instance.points().to_vec())?;
    identify(
        &Instance::from_points(points, Metric::Euclidean)
            .ok()?
            .fingerprint(),
    )
}
