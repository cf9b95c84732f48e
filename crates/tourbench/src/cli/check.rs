//! `check`: the regression gate.

use anyhow::{Result, ensure};

use super::Status;
use super::args::CheckArgs;
use super::console::{say, warn};
use crate::analysis::gate;
use crate::report::count;

pub(super) fn check(args: &CheckArgs) -> Result<Status> {
    let mut warnings = Vec::new();
    let baseline = gate::read(&args.baseline, &mut warnings)?;
    let summary = args.dir.join("summary.csv");
    ensure!(
        summary.exists(),
        "there is no {}: run the experiment, or `tourbench report`, first",
        summary.display()
    );
    let results = gate::read(&summary, &mut warnings)?;
    warn(&warnings);
    let verdict = gate::compare(&baseline, &results, args.tolerance);
    ensure!(
        verdict.compared > 0,
        "{} has no % best error to compare with: give a summary.csv",
        args.baseline.display()
    );
    verdict.regressions.iter().try_for_each(say)?;
    let (worse, cells) = (verdict.regressions.len(), count(verdict.compared, "cell"));
    let word = if worse == 0 { "Passed" } else { "FAILED" };
    say(format!(
        "{word}: of {cells}, {worse} worse or missing and {} better (tolerance {} points)",
        verdict.improved, args.tolerance
    ))?;
    Ok(Status::failed_if(worse > 0))
}
