//! `verify`: shows that a folder's results are what they claim to be.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use rayon::prelude::*;
use tourbench_core::{Instance, Registry, Rng};

use super::Status;
use super::args::VerifyArgs;
use super::console::{self, say, warn};
use crate::analysis::Analysis;
use crate::plan::{Experiment, Job};
use crate::report::verify::Comparison;
use crate::report::{Report, count};
use crate::run::{self, Ending, Solution};
use crate::store::{Folder, Record, Trials};

/// What a replay must match: the length, the iterations and a checksum of the tour.
type Signature = (i64, Option<u64>, u32);

pub(super) fn verify(args: &VerifyArgs, registry: &Registry) -> Result<Status> {
    const MOST_SHOWN: usize = 50;
    console::use_threads(&args.threads)?;
    let folder = Folder::open(&args.dir)?;
    let experiment = &folder.experiment;
    let mut faults = Vec::new();
    let read = |index| {
        folder
            .instance(index)
            .inspect_err(|error| faults.push(format!("{error:#}")))
            .ok()
    };
    let instances: Vec<Option<Instance>> = (0..experiment.instances.len()).map(read).collect();

    let mut signatures: BTreeMap<Job, Signature> = BTreeMap::new();
    let trials = Trials::load_with(&folder, |job, record| {
        if let (Ending::Solved(solution), Some(instance)) =
            (&record.result, &instances[job.instance])
        {
            let fault = check_record(experiment, job, record, solution, instance);
            faults.extend(fault.map(|fault| format!("{}: {fault}", experiment.describe(job))));
            signatures.entry(job).or_insert_with(|| signature(solution));
        }
    })?;
    let measured = signatures.len();
    // Damage that a later run has made good costs nothing.
    if trials.missing() > 0 {
        faults.extend(trials.damage.iter().cloned())
    } else {
        warn(&trials.damage)
    }
    if trials.solved() == 0 {
        faults.push("the folder holds no solved trial".to_owned());
    }
    let missing = trials.missing();
    let Comparison {
        compared,
        skipped,
        differences,
    } = Report::new(Analysis::new(trials), &instances).compare(&folder)?;
    let stale = !differences.is_empty();
    faults.extend(differences);

    let sample = sample(
        experiment,
        signatures,
        if args.all { usize::MAX } else { args.sample },
    );
    let (replayed, mismatches) = replay(experiment, &sample, &instances, registry);
    faults.extend(mismatches);

    faults.iter().take(MOST_SHOWN).try_for_each(say)?;
    let word = if faults.is_empty() {
        "Verified".to_owned()
    } else {
        format!("FAILED with {}", count(faults.len(), "fault"))
    };
    let (tours, files, replays) = (
        count(measured, "tour"),
        count(compared, "file"),
        count(replayed, "trial"),
    );
    say(format!(
        "{word}: measured {tours}, compared {files} with the trials, and replayed {replays}"
    ))?;
    if missing > 0 {
        say(format!(
            "The run is unfinished: it lacks {}",
            count(missing, "trial")
        ))?;
    }
    if skipped > 0 {
        say(format!(
            "Not compared: {} that another version wrote",
            count(skipped, "file")
        ))?;
    }
    if stale || skipped > 0 {
        say("`tourbench report` writes the tables and tours again from the stored trials")?;
    }
    Ok(Status::failed_if(!faults.is_empty()))
}

fn check_record(
    experiment: &Experiment,
    job: Job,
    record: &Record,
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
        Ok(length) if solution.trace.last().map(|point| point.2) != Some(length) => {
            Some(format!("its trace does not end at its length, {stored}"))
        }
        Ok(_) => (record.seed != experiment.trial_seed(job))
            .then(|| format!("{} is not its seed", record.seed)),
    }
}

fn signature(solution: &Solution) -> Signature {
    let bytes: Vec<u8> = solution
        .tour
        .iter()
        .flat_map(|city| city.to_le_bytes())
        .collect();
    (
        solution.length,
        solution.iterations,
        crc32fast::hash(&bytes),
    )
}

/// Up to `size` repeatable trials, taking from each method in turn.
fn sample(
    experiment: &Experiment,
    signatures: BTreeMap<Job, Signature>,
    size: usize,
) -> Vec<(Job, Signature)> {
    let mut trials: Vec<_> = signatures
        .into_iter()
        .filter(|(job, _)| experiment.methods[job.method].is_repeatable())
        .collect();
    Rng::new(experiment.seed).shuffle(&mut trials);
    let mut taken = vec![0; experiment.methods.len()];
    let turn = |trial: (Job, Signature)| {
        taken[trial.0.method] += 1;
        (taken[trial.0.method], trial)
    };
    let mut turns: Vec<_> = trials.into_iter().map(turn).collect();
    turns.sort_by_key(|turn| turn.0);
    turns.into_iter().take(size).map(|turn| turn.1).collect()
}

/// How many trials were replayed, and each that came out differently.
fn replay(
    experiment: &Experiment,
    sample: &[(Job, Signature)],
    instances: &[Option<Instance>],
    registry: &Registry,
) -> (usize, Vec<String>) {
    let solvers = experiment.methods.iter().map(|method| {
        let settings: Vec<_> = method
            .params
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()))
            .collect();
        let configured = registry.configure(method.algorithm.as_ref()?, &settings);
        configured
            .inspect_err(|error| {
                warn(&[format!(
                    "{} cannot be replayed by this program: {error}",
                    method.label
                )])
            })
            .ok()
    });
    let solvers: Vec<_> = solvers.collect();
    let bar = console::progress(sample.len());
    let replay_one = |&(job, stored): &(Job, Signature)| {
        let (method, instance) = (
            solvers[job.method].as_ref()?,
            instances[job.instance].as_ref()?,
        );
        let ending = run::solve(experiment, job, &*method.solver, instance, &Arc::default());
        bar.inc(1);
        let fault = match ending {
            Ending::Solved(solution) if signature(&solution) == stored => return Some(None),
            Ending::Solved(solution) => {
                let [new, old] =
                    [solution.length, stored.0].map(|length| instance.format_length(length));
                format!("its replay is not the stored trial (length {new}, stored {old})")
            }
            Ending::Failed(cause) => format!("its replay failed: {cause}"),
        };
        Some(Some(format!("{}: {fault}", experiment.describe(job))))
    };
    let outcomes: Vec<Option<String>> = sample.par_iter().filter_map(replay_one).collect();
    bar.finish_and_clear();
    (outcomes.len(), outcomes.into_iter().flatten().collect())
}
