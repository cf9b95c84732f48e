//! The published table and the claims in `experiment.json`.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{named, word};
use crate::{model, published};

#[derive(Serialize, Deserialize)]
pub struct Published {
    citation: String,
    statistic: String,
    unit: String,
    trials: u32,
    rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
struct Row {
    name: String,
    labels: Vec<String>,
    figures: BTreeMap<String, Figure>,
}

#[derive(Serialize, Deserialize)]
struct Figure {
    digits: i64,
    decimals: u8,
    #[serde(default)]
    unprinted: u8,
}

impl Published {
    pub fn of(table: model::Published) -> Self {
        let figure = |(name, figure): (String, published::Figure)| {
            let published::Figure {
                digits,
                decimals,
                unprinted,
            } = figure;
            (
                name,
                Figure {
                    digits,
                    decimals,
                    unprinted,
                },
            )
        };
        let row = |row: model::PublishedRow| Row {
            name: row.name,
            labels: row.labels,
            figures: row.figures.into_iter().map(figure).collect(),
        };
        Self {
            citation: table.citation,
            statistic: word(table.statistic),
            unit: word(table.unit),
            trials: table.trials,
            rows: table.rows.into_iter().map(row).collect(),
        }
    }

    pub fn read(self) -> Result<model::Published> {
        let figure = |(name, figure): (String, Figure)| {
            let Figure {
                digits,
                decimals,
                unprinted,
            } = figure;
            (
                name,
                published::Figure {
                    digits,
                    decimals,
                    unprinted,
                },
            )
        };
        let row = |row: Row| model::PublishedRow {
            name: row.name,
            labels: row.labels,
            figures: row.figures.into_iter().map(figure).collect(),
        };
        Ok(model::Published {
            citation: self.citation,
            statistic: named(&self.statistic)?,
            unit: named(&self.unit)?,
            trials: self.trials,
            rows: self.rows.into_iter().map(row).collect(),
        })
    }
}

#[derive(Serialize, Deserialize)]
pub struct Claim {
    text: String,
    method: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    beats: Vec<String>,
    by: String,
}

impl Claim {
    pub fn of(claim: model::Claim) -> Self {
        Self {
            text: claim.text,
            method: claim.method,
            beats: claim.beats,
            by: word(claim.by),
        }
    }

    pub fn read(self) -> Result<model::Claim> {
        Ok(model::Claim {
            text: self.text,
            method: self.method,
            beats: self.beats,
            by: named(&self.by)?,
        })
    }
}
