//! The experiment of Prasad, Singh and Pankaj (2019), and the studies that each answer one question
//! about it. A study puts a section in front of the usual report, and changes none of its figures.

mod luck;
mod readings;
mod replication;
mod rounding;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;

use crate::analysis::Analysis;
use crate::model::{Published, PublishedRow, Study};
use crate::plan::{BUNDLED, BUNDLED_NAME, Instances};
use crate::published::Table;
use crate::render::section::Shown;
use crate::report::{self, Document, Material};
use crate::spec::Spec;

/// The paper's experiment.
pub fn spec() -> Result<Spec> {
    let text = include_str!("../../../../experiments/paper.toml");
    let mut spec = Spec::parse(text, Path::new("paper.toml"))?;
    // No file of the user's may stand in for a bundled instance.
    spec.base = None;
    Ok(spec)
}

/// The report of any experiment, which opens with its study if it has one.
pub fn document<'a>(analysis: &'a Analysis, instances: &'a Instances) -> Document<'a> {
    let mut material = Material::new(analysis, instances);
    let Some(study) = analysis.experiment.study else {
        return Document::new(&material, Vec::new());
    };
    let table = analysis
        .experiment
        .published
        .clone()
        .unwrap_or_else(table_1_3);
    material.name_after(&table);
    material.main = Shown::OnPage;
    let mut opening = vec![match study {
        Study::Paper => replication::section(&material, &table),
        Study::Luck => luck::section(&material, &table),
        Study::Readings => readings::section(analysis),
        Study::Rounding => rounding::section(&material, &table_1_3()),
    }];
    if study == Study::Paper && analysis.experiment.published.is_none() {
        opening.push(report::published::section(&material, &table));
    }
    Document::new(&material, opening)
}

/// Table 1.3, whole, with the labels that the paper's spec gives its rows.
fn table_1_3() -> Published {
    read_table_1_3().expect("the paper's spec lists the rows of its table in order")
}

fn read_table_1_3() -> Option<Published> {
    let spec = spec().ok()?.published?;
    let table = Table::read(BUNDLED, BUNDLED_NAME, spec.unit, |name| name == "berlin52").ok()?;
    let mut rows = Vec::new();
    for (row, series) in spec.rows.into_iter().zip(&table.series) {
        if row.name != series.heading.text {
            return None;
        }
        let mut figures = BTreeMap::new();
        for (instance, name) in table.instances.iter().enumerate() {
            figures.insert(name.clone(), series.runs(instance).ok()?.pop()?);
        }
        rows.push(PublishedRow {
            name: row.name,
            labels: row.labels,
            figures,
        });
    }
    Some(Published {
        citation: spec.citation,
        statistic: spec.statistic,
        unit: spec.unit,
        trials: spec.trials?,
        rows,
    })
}
