//! A spec's `[published]`: a paper's table, and which of our methods its rows stand for.

use anyhow::Result;

use super::document::{Node, Place};
use super::methods::{MethodSpec, labels_of};
pub use crate::published::{Quantity, Statistic};

#[derive(Debug)]
pub struct PublishedSpec {
    pub file: String,
    pub citation: String,
    pub statistic: Statistic,
    pub unit: Quantity,
    /// How many trials stand behind each of their cells, if not as many as ours.
    pub trials: Option<u32>,
    /// Whether each figure has all its digits, so that no zeros are to be put back.
    pub as_printed: bool,
    pub rows: Vec<RowSpec>,
    pub place: Place,
}

/// Their name for a method, and ours for each reading of it.
#[derive(Debug)]
pub struct RowSpec {
    pub name: String,
    pub labels: Vec<String>,
    pub place: Place,
}

impl PublishedSpec {
    pub(super) fn parse(node: &Node, methods: &[MethodSpec]) -> Result<Self> {
        let [file, citation, statistic, unit, trials, as_printed, rows] = node.fields([
            "file",
            "citation",
            "statistic",
            "unit",
            "trials",
            "as_printed",
            "rows",
        ])?;
        let lacks = |line: &str| {
            node.place
                .error(format!("`published` needs a line such as {line}"))
        };
        let file = file.ok_or_else(|| lacks("file = \"their-table.csv\""))?;
        let statistic = statistic.ok_or_else(|| lacks("statistic = \"mean\" or \"best\""))?;
        let unit = unit.ok_or_else(|| lacks("unit = \"length\" or \"error_pct\""))?;
        let citation = citation.ok_or_else(|| lacks("citation = \"Author (year), Table 1\""))?;
        let mut specs = Vec::new();
        for row in rows.map_or(Ok(&[][..]), Node::entries)? {
            let labels = labels_of(row, methods)?;
            specs.push(RowSpec {
                name: row.spelling.clone(),
                labels,
                place: row.place.clone(),
            });
        }
        Ok(Self {
            file: file.name()?,
            citation: citation.name()?,
            statistic: statistic.word()?,
            unit: unit.word()?,
            trials: trials
                .map(|trials| trials.value("a whole number, 1 or more", |&trials| trials > 0))
                .transpose()?,
            as_printed: as_printed.map_or(Ok(false), Node::flag)?,
            rows: specs,
            place: file.place.clone(),
        })
    }
}
