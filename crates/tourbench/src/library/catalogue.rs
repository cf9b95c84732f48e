//! The optimal and best known lengths of TSPLIB's instances, and of five other collections.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;
use tourbench_core::{Instance, Metric};

/// What a row leaves out is as TSPLIB has it, or else as in all other collections.
#[derive(Debug, Deserialize)]
pub struct Entry {
    pub name: String,
    #[serde(default = "tsplib")]
    pub collection: String,
    /// `tsp` or `atsp`.
    #[serde(rename = "type", default = "symmetric")]
    pub kind: String,
    pub cities: usize,
    #[serde(default = "rounded")]
    pub weights: String,
    #[serde(alias = "optimum")]
    pub length: i64,
    #[serde(default)]
    pub status: Status,
    /// Empty if it is not known. No file is then taken for this instance.
    pub fingerprint: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    #[default]
    Proved,
    /// A shorter tour may exist.
    BestKnown,
}

fn tsplib() -> String {
    "TSPLIB".to_owned()
}

fn symmetric() -> String {
    "tsp".to_owned()
}

fn rounded() -> String {
    "EUC_2D".to_owned()
}

impl Entry {
    /// Its length, if that is proved to be optimal.
    pub fn optimum(&self) -> Option<i64> {
        (self.status == Status::Proved).then_some(self.length)
    }

    /// Its length, if that is not.
    pub fn best_known(&self) -> Option<i64> {
        (self.status == Status::BestKnown).then_some(self.length)
    }
}

/// TSPLIB's instances, which are all proved and can be fetched.
pub static ENTRIES: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("../../../../instances/catalogue.csv")));
static OTHERS: LazyLock<Vec<Entry>> =
    LazyLock::new(|| parse(include_str!("../../../../instances/beyond-tsplib.csv")));

fn parse(table: &str) -> Vec<Entry> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    reader
        .deserialize()
        .collect::<Result<_, _>>()
        .expect("the built-in catalogue is valid")
}

/// The entries of every collection, TSPLIB's first.
pub fn all() -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter().chain(&*OTHERS)
}

/// Those of TSPLIB.
pub fn names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().map(|entry| entry.name.as_str())
}

/// TSPLIB's instance of this name.
pub fn named(name: &str) -> Option<&'static Entry> {
    named_anywhere(name).filter(|entry| entry.collection == tsplib())
}

/// The instance of this name in any collection.
pub fn named_anywhere(name: &str) -> Option<&'static Entry> {
    all().find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
}

/// An optimum is only ever found this way, because people edit copies of instances and leave their
/// names.
pub fn identify(fingerprint: &str) -> Option<&'static Entry> {
    static KNOWN: LazyLock<HashMap<&str, &Entry>> = LazyLock::new(|| {
        let known = all().filter(|entry| !entry.fingerprint.is_empty());
        known.map(|entry| (&*entry.fingerprint, entry)).collect()
    });
    KNOWN.get(fingerprint).copied()
}

/// The instance that an unrounded one would be, if its distances were rounded.
pub fn identify_rounded(instance: &Instance) -> Option<&'static Entry> {
    if instance.metric() != Some(Metric::Unrounded) {
        return None;
    }
    let rounded = Instance::from_points(instance.points().to_vec(), Metric::Euclidean);
    identify(&rounded.ok()?.fingerprint())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_entries_share_a_name_or_a_fingerprint() {
        for entry in all() {
            assert!(std::ptr::eq(named_anywhere(&entry.name).unwrap(), entry));
            let found = identify(&entry.fingerprint).map(|found| &found.name);
            let is_known = !entry.fingerprint.is_empty();
            assert_eq!(found, is_known.then_some(&entry.name));
        }
    }

    #[test]
    fn a_best_known_length_is_no_optimum() {
        let optimum = |name| named_anywhere(name).unwrap().optimum();
        let optima = ["berlin52", "QA194", "bm33708"].map(optimum);
        assert_eq!(optima, [Some(7542), Some(9352), None]);
    }
}
