//! Finds workers and functions whose trials depend on the trials before them.
//!
//! A process that serves many trials can keep a tour or a random generator from one to the next. So
//! a later trial is run once more in a fresh process, and what came of that is stored as a note.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use anyhow::Result;
use rayon::prelude::*;

use super::observer::{Event, Observer, warn};
use super::setup::RunOptions;
use crate::model::{Ending, Job, MethodId, Solution};
use crate::plan::Plan;
use crate::run::alone;
use crate::store::{Fact, Folder, Trials, tour_id};

/// Replays up to two trials of each method that has never had that done, or of which trials have
/// just been `run`.
pub(super) fn replay_afresh(
    plan: &Plan,
    folder: &Folder,
    trials: &Trials,
    run: &[Job],
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<()> {
    let mut jobs = Vec::new();
    for &method in plan.programs.keys() {
        let mut replays = trials
            .replays
            .iter()
            .filter(|replay| replay.job.method == method);
        let has_grown = options.shard.is_none() && run.iter().any(|job| job.method == method);
        if replays.all(|replay| has_grown && !replay.differs) {
            jobs.extend(choose(trials, method, options));
        }
    }
    if jobs.is_empty() {
        return Ok(());
    }
    observer.observe(Event::Replaying { trials: jobs.len() });
    let instances = folder.instances();
    let replay = |&job: &Job| {
        let (instance, seed) = (
            instances.get(job.instance)?,
            plan.experiment.trial_seed(job),
        );
        let differs = match alone(plan, job, seed, &instance, &options.interrupt)?.ending {
            Ending::Solved(again) => differs(trials, job, &again),
            Ending::Failed(_) if options.interrupt.load(Ordering::Relaxed) => false,
            Ending::Failed(cause) => {
                let trial = plan.experiment.describe(job);
                warn(
                    observer,
                    [format!("{trial} could not be replayed: {cause}")],
                );
                false
            }
        };
        Ok((job, Fact::Replayed { differs }))
    };
    let facts = jobs.par_iter().map(replay).collect::<Result<_>>()?;
    if !options.interrupt.load(Ordering::Relaxed) {
        folder.note(facts)?;
    }
    Ok(())
}

/// The latest trial that begins with an earlier one's result or ends with its tour, as a kept tour
/// or a shared generator would make it, and the latest of the others that the clock did not decide.
fn choose(trials: &Trials, method: MethodId, options: &RunOptions) -> Vec<Job> {
    let experiment = &trials.experiment;
    let (mut suspect, mut other) = (None, None);
    for instance in experiment.instance_ids() {
        let cell = trials.cell(instance, method);
        let (mut tours, mut lengths) = (BTreeSet::new(), BTreeSet::new());
        for (trial, solution) in cell.solved.iter() {
            let is_timed = experiment.is_timed(instance, method, solution);
            let is_copy = !tours.insert(cell.tour_ids[&trial]);
            let starts_as_copy =
                early_tour(solution).is_some_and(|length| lengths.contains(&length));
            lengths.insert(solution.length);
            let job = Job {
                instance,
                method,
                trial,
            };
            if solution.earlier_trials == 0 || !options.includes(job, experiment) {
                continue;
            }
            let candidate = Some((trial, job));
            if starts_as_copy || (is_copy && !is_timed) {
                let displaced = suspect.min(candidate).filter(|_| !is_timed);
                suspect = suspect.max(candidate);
                other = other.max(displaced);
            } else if !is_timed {
                other = other.max(candidate);
            }
        }
    }
    suspect
        .into_iter()
        .chain(other)
        .map(|(_, job)| job)
        .collect()
}

/// The length of a trial's first tour, if that came too early to depend on the clock.
fn early_tour(solution: &Solution) -> Option<i64> {
    let first = solution.trace.first()?;
    (first.elapsed < solution.elapsed / 10).then_some(first.length)
}

/// Of a trial that the clock decided, only the start can be compared.
fn differs(trials: &Trials, job: Job, again: &Solution) -> bool {
    let cell = trials.cell(job.instance, job.method);
    let stored = &cell.solved[&job.trial];
    let is_timed = |solution| {
        trials
            .experiment
            .is_timed(job.instance, job.method, solution)
    };
    if is_timed(stored) {
        return early_tour(stored) != again.trace.first().map(|first| first.length);
    }
    !is_timed(again) && tour_id(again) != cell.tour_ids[&job.trial]
}
