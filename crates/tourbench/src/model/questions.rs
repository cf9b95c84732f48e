//! What an experiment asks besides which method is better.

use std::collections::BTreeMap;

use crate::published::{Figure, Quantity, Statistic};

/// A paper's figures, matched with the experiment's methods and instances.
#[derive(Clone, Debug, PartialEq)]
pub struct Published {
    pub citation: String,
    pub statistic: Statistic,
    pub unit: Quantity,
    /// How many trials stand behind each figure.
    pub trials: u32,
    /// In the order of their table.
    pub rows: Vec<PublishedRow>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PublishedRow {
    /// Their name for the method.
    pub name: String,
    /// Our label for each reading of it.
    pub labels: Vec<String>,
    /// By our name for the instance or the set.
    pub figures: BTreeMap<String, Figure>,
}

/// Something that a paper says of a method, which may hold under some readings of it and not under
/// others.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub text: String,
    /// The label of each reading.
    pub method: Vec<String>,
    /// Its rivals. Without any, the claim is that it is as good as its published row.
    pub beats: Vec<String>,
    pub by: Measure,
}

/// What it means to beat a rival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// To have a lower error, averaged over the instances.
    Error,
    /// To be the best, alone or not, on more instances.
    Instances,
}

/// Points of sweeps that have a name of their own.
#[derive(Clone, Debug, PartialEq)]
pub struct Highlight {
    pub name: String,
    pub labels: Vec<String>,
}

/// Instances without a known optimum are to be bounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proving {
    /// The limit for each instance.
    pub work: u32,
}

/// A question about the paper, which adds its own tables to the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Study {
    Paper,
    Luck,
    Readings,
    Rounding,
}
