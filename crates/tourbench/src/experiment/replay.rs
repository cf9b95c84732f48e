//! Runs stored trials again, to see that they come out the same.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use tourbench_core::{Instance, Registry, Rng, Solver};

use super::observer::{Event, Observer, warn};
use crate::model::{ByMethod, Ending, Experiment, Job, Method, Solution, Source};
use crate::plan::Instances;
use crate::platform::memory;
use crate::run;

/// What a replay must match.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Signature {
    length: i64,
    iterations: Option<u64>,
    /// Older folders have none.
    evaluations: Option<u64>,
    tour_checksum: u32,
}

impl Signature {
    fn fits(self, replayed: &Solution) -> bool {
        let evaluations = self.evaluations.and(replayed.evaluations);
        self == Self {
            evaluations,
            ..Self::of(replayed)
        }
    }

    pub(super) fn of(solution: &Solution) -> Self {
        let bytes: Vec<u8> = solution
            .tour
            .iter()
            .flat_map(|city| city.to_le_bytes())
            .collect();
        Self {
            length: solution.length,
            iterations: solution.iterations,
            evaluations: solution.evaluations,
            tour_checksum: crc32fast::hash(&bytes),
        }
    }
}

pub(super) struct Replays {
    pub(super) count: usize,
    /// Each that came out differently.
    pub(super) faults: Vec<String>,
}

/// Replays up to `size` of the `stored` trials.
pub(super) fn replay(
    experiment: &Experiment,
    stored: BTreeMap<Job, Signature>,
    size: usize,
    instances: &Instances,
    registry: &Registry,
    observer: &dyn Observer,
) -> Result<Replays> {
    let mut solvers = ByMethod::new();
    for method in &experiment.methods {
        let solver = solver_of(method, registry).unwrap_or_else(|cause| {
            let label = &method.label;
            let warning = format!("{label} cannot be replayed by this program: {cause}");
            warn(observer, [warning]);
            None
        });
        solvers.push(solver);
    }
    let replayable = stored
        .keys()
        .copied()
        .filter(|job| solvers[job.method].is_some());
    let mut sample = sample(experiment, replayable.collect(), size);

    let bytes_of = |job: Job| {
        let instance = instances.glance(job.instance).ok()?;
        let stop = experiment.stop(job.instance, job.method);
        Some(solvers[job.method].as_ref()?.memory(&instance, stop))
    };
    let mut largest = 0;
    sample.retain(|&job| {
        let bytes = bytes_of(job).unwrap_or(0);
        if let Err(cause) = memory::require(bytes) {
            let trial = experiment.describe(job);
            let warning = format!("{trial} cannot be replayed on this machine: {cause}");
            warn(observer, [warning]);
            return false;
        }
        largest = largest.max(bytes);
        true
    });

    observer.observe(Event::Started {
        trials: sample.len(),
    });
    let replay_one = |&job: &Job| {
        let solver = solvers[job.method].as_deref()?;
        let instance = &*instances.get(job.instance).ok()?;
        let seed = experiment.trial_seed(job);
        let ending = run::solve(experiment, job, seed, solver, instance, &Arc::default());
        observer.observe(Event::TrialEnded {
            method: &experiment.methods[job.method].label,
            failure: None,
            log: None,
        });
        let fault = difference(&ending, stored[&job], instance)?;
        Some(format!("{}: {fault}", experiment.describe(job)))
    };
    let faults = run::on_threads_that_fit(largest, || {
        Ok(sample.par_iter().filter_map(replay_one).collect())
    });
    observer.observe(Event::Finished);
    Ok(Replays {
        count: sample.len(),
        faults: faults?,
    })
}

/// Only an algorithm without a time limit is replayed.
fn solver_of(method: &Method, registry: &Registry) -> Result<Option<Arc<dyn Solver>>> {
    let (name, revision) = match &method.source {
        Source::BuiltIn {
            algorithm,
            revision,
        } if method.budget.time.is_none() => (algorithm, *revision),
        _ => return Ok(None),
    };
    let solver = registry.configure(name, &method.settings())?.solver;
    ensure!(
        solver.revision() == revision,
        "it was run at revision {revision} of {name}, and this program has revision {}, which gives \
         other tours for the same seeds",
        solver.revision()
    );
    Ok(Some(solver))
}

/// Up to `size` of `jobs` at random, taking from each method in turn.
fn sample(experiment: &Experiment, mut jobs: Vec<Job>, size: usize) -> Vec<Job> {
    Rng::new(experiment.seed).shuffle(&mut jobs);
    let mut taken = ByMethod::from(vec![0; experiment.methods.len()]);
    let mut by_turn = BTreeMap::new();
    for job in jobs {
        taken[job.method] += 1;
        by_turn.insert((taken[job.method], job.method), job);
    }
    by_turn.into_values().take(size).collect()
}

fn difference(replayed: &Ending, stored: Signature, instance: &Instance) -> Option<String> {
    match replayed {
        Ending::Solved(solution) if stored.fits(solution) => None,
        Ending::Solved(solution) => Some(format!(
            "its replay is not the stored trial (length {}, stored {})",
            instance.format_length(solution.length),
            instance.format_length(stored.length)
        )),
        Ending::Failed(cause) => Some(format!("its replay failed: {cause}")),
    }
}
