//! Shows that a folder's results are what they claim to be.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use tourbench_core::{Instance, Registry};

use super::Error;
use super::observer::{Observer, warn};
use super::prove::check_bounds;
use super::replay::{Signature, replay};
use crate::analysis::Analysis;
use crate::analysis::optima::contradictions;
use crate::model::{Ending, Experiment, Job, Solution};
use crate::paper;
use crate::plan::Instances;
use crate::run::on_threads;
use crate::store::{Folder, Trials};

/// How thoroughly to verify.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The most trials to replay, and the most bounds, 30 by default. `usize::MAX` replays all that
    /// are repeatable.
    pub sample: usize,
    /// How many trials are replayed at once, in place of one for each core.
    pub threads: Option<usize>,
}

impl Default for VerifyOptions {
    fn default() -> Self {
        Self {
            sample: 30,
            threads: None,
        }
    }
}

/// What [`verify`] looked at, and what it found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// A sentence on each thing that is not as it claims to be.
    pub faults: Vec<String>,
    /// How many stored tours were measured.
    pub measured: usize,
    /// How many generated files were compared with what the trials give.
    pub compared: usize,
    /// How many were not, because another version wrote them.
    pub skipped: usize,
    /// Whether [`report`](super::report()) would change any of the files.
    pub stale: bool,
    /// How many trials were replayed.
    pub replayed: usize,
    /// How many instances had their bounds computed again.
    pub replayed_bounds: usize,
    /// How many that `prove` asks for have no bounds yet, which is no fault.
    pub missing_bounds: usize,
    /// How many of the experiment's trials have not been run, which is no fault.
    pub missing: usize,
}

impl Verification {
    /// Whether no fault was found.
    pub fn passed(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Measures every tour of the results folder `dir` again, checks its tables against its trials, and
/// replays some.
pub fn verify(
    dir: &Path,
    registry: &Registry,
    options: &VerifyOptions,
    observer: &dyn Observer,
) -> Result<Verification, Error> {
    on_threads(options.threads, || {
        verify_folder(&Folder::open(dir)?, registry, options.sample, observer)
    })
    .map_err(Error)
}

fn verify_folder(
    folder: &Folder,
    registry: &Registry,
    sample: usize,
    observer: &dyn Observer,
) -> Result<Verification> {
    let experiment = &folder.experiment;
    let instances = folder.instances();
    let mut found = Verification {
        faults: instances.faults(),
        ..Verification::default()
    };

    let mut signatures = BTreeMap::new();
    let trials = Trials::load_with(folder, |job, seed, ending| {
        if let Ending::Solved(solution) = ending
            && let Ok(instance) = instances.glance(job.instance)
        {
            if let Some(fault) = check_record(experiment, job, seed, solution, &instance) {
                found
                    .faults
                    .push(format!("{}: {fault}", experiment.describe(job)));
            }
            signatures
                .entry(job)
                .or_insert_with(|| Signature::of(solution));
        }
    })?;
    let bounds = check_bounds(&trials, &instances, sample, observer);
    found.faults.extend(bounds.faults);
    found.measured = signatures.len() + bounds.measured;
    found.replayed_bounds = bounds.replayed;
    found.missing_bounds = trials.unbounded().count();
    found.missing = trials.missing();
    // A damaged record is no fault once a later run has stored its trial again.
    if found.missing + found.missing_bounds > 0 {
        found.faults.extend(trials.damage.clone());
    } else {
        warn(observer, trials.damage.clone());
    }
    for replay in trials.replays.iter().filter(|replay| replay.differs) {
        let trial = experiment.describe(replay.job);
        found.faults.push(format!(
            "{trial}: it gave another tour when the run replayed it in a fresh process"
        ));
    }
    if trials.solved() == 0 {
        found
            .faults
            .push("the folder holds no solved trial".to_owned());
    }

    compare_files(folder, trials, &instances, &mut found)?;

    let replays = replay(
        experiment, signatures, sample, &instances, registry, observer,
    )?;
    found.replayed = replays.count;
    found.faults.extend(replays.faults);
    Ok(found)
}

fn compare_files(
    folder: &Folder,
    trials: Trials,
    instances: &Instances,
    found: &mut Verification,
) -> Result<()> {
    let contradictions = contradictions(&trials);
    if !contradictions.is_empty() {
        // Such a run writes no report, so there are no files to compare.
        found.faults.extend(contradictions);
        return Ok(());
    }
    let files = paper::document(&Analysis::new(&trials), instances).compare(folder)?;
    found.compared = files.compared;
    found.skipped = files.skipped;
    found.stale = files.skipped > 0 || !files.differences.is_empty();
    found.faults.extend(files.differences);
    Ok(())
}

fn check_record(
    experiment: &Experiment,
    job: Job,
    seed: u32,
    solution: &Solution,
    instance: &Instance,
) -> Option<String> {
    let stored = instance.format_length(solution.length);
    match instance.measure(&solution.tour) {
        Err(invalid) => Some(invalid.to_string()),
        Ok(length) if length != solution.length => Some(format!(
            "the stored length is {stored}, but its tour measures {}",
            instance.format_length(length)
        )),
        Ok(length) if solution.trace.last().map(|point| point.length) != Some(length) => {
            Some(format!("its trace does not end at its length, {stored}"))
        }
        Ok(_) => (seed != experiment.trial_seed(job)).then(|| format!("{seed} is not its seed")),
    }
}
