//! Writes a folder's tables, charts and page from its stored trials.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Error;
use super::observer::{Observer, warn};
use crate::analysis::Analysis;
use crate::analysis::optima::refuse_contradictions;
use crate::analysis::units::UnitSummary;
use crate::model::MethodId;
use crate::model::Unit;
use crate::paper;
use crate::plan::Instances;
use crate::render::terminal::Coloured;
use crate::report::{Detail, PAGE};
use crate::store::{Folder, Trials};

/// A report that has been written. It displays as its ranking, its verdict and its cautions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The page, `report.html`. The other files stand beside it.
    pub page: PathBuf,
    /// One row for each instance or set and each method, as in `summary.csv`.
    pub summary: Vec<SummaryRow>,
    /// How many trials have failed.
    pub failed: usize,
    /// How many have not been run.
    pub missing: usize,
    brief: Coloured,
    verbose: Coloured,
}

impl Report {
    pub(crate) fn text(&self, detail: Detail) -> &Coloured {
        match detail {
            Detail::Brief => &self.brief,
            Detail::Verbose => &self.verbose,
        }
    }
}

/// One method on one instance. An error is in percent above the optimum, or else the best known
/// length, or else the best length found. It is `None` if no trial was solved. On a set, the length
/// and the errors are means over its members.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SummaryRow {
    /// The instance's name.
    pub instance: String,
    /// The method's label.
    pub method: String,
    /// How many trials ended with a valid tour.
    pub solved: usize,
    /// How many ended without one.
    pub failed: usize,
    /// The shortest length.
    pub best: Option<f64>,
    /// The error of that length.
    pub best_error_pct: Option<f64>,
    /// The mean error of the solved trials.
    pub mean_error_pct: Option<f64>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.brief.fmt(f)
    }
}

/// Writes every table, chart and page of the results folder `dir` again.
pub fn report(dir: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    Folder::open(dir)
        .and_then(|folder| rebuild(&folder, observer))
        .map_err(Error)
}

/// Gathers shards that ran into the separate folders `dirs` in `out`, and writes the report there.
pub fn merge(dirs: &[PathBuf], out: &Path, observer: &dyn Observer) -> Result<Report, Error> {
    let merge = || {
        let parts: Vec<Folder> = dirs
            .iter()
            .map(|dir| Folder::open(dir))
            .collect::<Result<_>>()?;
        rebuild(&Folder::merge(&parts, out)?, observer)
    };
    merge().map_err(Error)
}

fn rebuild(folder: &Folder, observer: &dyn Observer) -> Result<Report> {
    let trials = Trials::load(folder)?;
    // A copy of the tables without their journal, as in a git checkout, must not be replaced by
    // empty ones.
    let tables_only = !folder.has_journal() && folder.path.join("summary.csv").exists();
    ensure!(
        !tables_only,
        "{} has tables but no journal to make them from: run its experiment",
        folder.path.display()
    );
    let instances = folder.instances();
    let faults = instances.faults().into_iter();
    warn(
        observer,
        faults.map(|fault| format!("{fault}; its tour is not drawn")),
    );
    publish(folder, trials, &instances, observer)
}

pub(super) fn publish(
    folder: &Folder,
    trials: Trials,
    instances: &Instances,
    observer: &dyn Observer,
) -> Result<Report> {
    warn_of_damage(observer, &trials);
    refuse_contradictions(&trials)?;
    let analysis = &Analysis::new(&trials);
    let document = paper::document(analysis, instances);
    document.write(folder)?;

    let cells = analysis.experiment.unit_cells();
    let report = Report {
        page: folder.path.join(PAGE),
        summary: cells
            .map(|(unit, method)| summary_row(analysis, unit, method))
            .collect(),
        failed: analysis.trials.failed(),
        missing: analysis.trials.missing(),
        brief: document.terminal(Detail::Brief),
        verbose: document.terminal(Detail::Verbose),
    };
    // Nobody needs to wait while many trials are freed one by one.
    rayon::spawn(move || drop(trials));
    Ok(report)
}

pub(super) fn warn_of_damage(observer: &dyn Observer, trials: &Trials) {
    let skipped = |damage| format!("{damage}, and is skipped; the other records stand");
    warn(observer, trials.damage.iter().map(skipped));
}

fn summary_row(analysis: &Analysis, unit: Unit, method: MethodId) -> SummaryRow {
    let summary = UnitSummary::new(&analysis.errors, unit, method);
    let finite = |figure: f64| figure.is_finite().then_some(figure);

    SummaryRow {
        instance: unit.name(analysis.experiment).to_owned(),
        method: analysis.label(method).to_owned(),
        solved: summary.counts.solved,
        failed: summary.counts.failed,
        best: finite(summary.best.value),
        best_error_pct: finite(summary.errors.best),
        mean_error_pct: finite(summary.errors.mean),
    }
}
