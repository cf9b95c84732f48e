//! A file of the report, which is rendered only when it is wanted.

use std::borrow::Cow;

use anyhow::Result;
use tourbench_core::formats::write_tour;

use crate::analysis::Analysis;
use crate::files::safe_name;
use crate::model::{SetEntry, Unit};
use crate::render::charts::Chart;
use crate::render::table::Table;
use crate::store::Best;

pub(super) struct Output<'a> {
    pub(super) path: String,
    pub(super) render: Box<dyn Fn() -> Result<Vec<u8>> + Send + Sync + 'a>,
}

impl<'a> Output<'a> {
    pub(super) fn new(
        path: impl Into<String>,
        render: impl Fn() -> Result<Vec<u8>> + Send + Sync + 'a,
    ) -> Self {
        Self {
            path: path.into(),
            render: Box::new(render),
        }
    }

    pub(super) fn of_table(table: Cow<'a, Table>) -> [Self; 3] {
        let file = |extension: &str, render: fn(&Table) -> Vec<u8>| {
            let table = table.clone();
            Self::new(format!("{}.{extension}", table.path), move || {
                Ok(render(&table))
            })
        };
        [
            file("csv", Table::csv),
            file("md", |table| table.for_readers().markdown().into_bytes()),
            file("tex", |table| table.for_readers().latex().into_bytes()),
        ]
    }

    pub(super) fn of_chart(Chart { path, scene, .. }: &'a Chart) -> [Self; 2] {
        [
            Self::new(format!("{path}.svg"), || Ok(scene.svg()?.into_bytes())),
            Self::new(format!("{path}.png"), || scene.png()),
        ]
    }

    /// The best tours of a method on a set, if it has any.
    pub(super) fn of_tours(
        analysis: &'a Analysis,
        set: &'a SetEntry,
        method: usize,
    ) -> Option<Self> {
        analysis
            .cells_of(Unit::Set(set), method)
            .find(|cell| cell.best.is_some())?;
        let path = format!(
            "tours/{}/{}.tours",
            safe_name(analysis.label(method)),
            safe_name(&set.name)
        );
        Some(Self::new(path, move || {
            Ok(super::sets::tours(analysis, set, method))
        }))
    }

    /// The best tour of a cell, if it has one.
    pub(super) fn of_tour(analysis: &'a Analysis, instance: usize, method: usize) -> Option<Self> {
        let Best {
            length,
            trial,
            tour,
        } = analysis.trials.cell(instance, method).best.as_ref()?;
        let (entry, label) = (
            &analysis.experiment().instances[instance],
            analysis.label(method),
        );
        let comment = format!(
            "length {}, by {label} in trial {trial}",
            entry.format(*length)
        );
        let path = format!("tours/{}/{}.tour", safe_name(label), safe_name(&entry.name));
        Some(Self::new(path, move || {
            Ok(write_tour(tour, &entry.name, &comment).into_bytes())
        }))
    }
}
