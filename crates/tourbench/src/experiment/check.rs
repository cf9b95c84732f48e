//! The regression gate.

use std::path::Path;

use anyhow::{Result, ensure};

use super::Error;
use super::observer::{Observer, warn};
use crate::analysis::gate;
use crate::model::{Budget, Experiment, Method};
use crate::store::Folder;

/// How a folder's results stand against a baseline's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// How many cells the baseline has.
    pub compared: usize,
    /// How many of them are better now.
    pub improved: usize,
    /// A sentence on each that is worse or missing.
    pub regressions: Vec<String>,
}

impl Check {
    /// Whether nothing has regressed.
    pub fn passed(&self) -> bool {
        self.regressions.is_empty()
    }
}

/// Compares the results folder `dir` with `baseline`, the `summary.csv` of an earlier run. A cell's
/// % best error may be worse by `tolerance` percentage points.
pub fn check(
    dir: &Path,
    baseline: &Path,
    tolerance: f64,
    observer: &dyn Observer,
) -> Result<Check, Error> {
    compare(dir, baseline, tolerance, observer).map_err(Error)
}

fn compare(dir: &Path, baseline: &Path, tolerance: f64, observer: &dyn Observer) -> Result<Check> {
    ensure!(
        tolerance >= 0.0,
        "the tolerance must be 0 or more, not {tolerance}"
    );
    let mut warnings = Vec::new();
    let old = gate::read(baseline, &mut warnings)?;
    let summary = dir.join("summary.csv");
    ensure!(
        summary.exists(),
        "there is no {}: run the experiment, or `tourbench report`, first",
        summary.display()
    );
    let new = gate::read(&summary, &mut warnings)?;
    let verdict = gate::compare(&old, &new, tolerance);
    warn(observer, warnings.into_iter().chain(verdict.warnings));
    if Folder::open(dir).is_ok_and(|folder| has_time_limit(&folder.experiment)) {
        let advice = "these trials have a time limit, so their best lengths change from run to \
                      run: `tourbench diff OLD NEW` allows for that";
        warn(observer, [advice.to_owned()]);
    }
    ensure!(
        verdict.compared > 0,
        "{} has no % best error to compare with: give a summary.csv",
        baseline.display()
    );
    Ok(Check {
        compared: verdict.compared,
        improved: verdict.improved,
        regressions: verdict.regressions,
    })
}

/// The limit that a program gets by default is only there to end a hang.
fn has_time_limit(experiment: &Experiment) -> bool {
    let is_limited = |method: &Method| match method.budget.time {
        Some(Budget::PROGRAM_TIME) => method.source.program().is_none(),
        limit => limit.is_some(),
    };
    experiment.methods.iter().any(is_limited)
}
