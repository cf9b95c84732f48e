//! Runs trials.

mod external;
mod meter;
mod process;
mod scratch;
pub mod slurm;
mod threads;
mod trial;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use rayon::prelude::*;

use tourbench_core::{City, Improvement, Instance, Run, Solver};

use crate::model::{Ending, Experiment, Job, Solution, Source, Stopped};
use crate::plan::{Instances, Plan};
use scratch::Scratch;
pub use threads::{lending_threads, on_threads, on_threads_that_fit};
use trial::Trial;

/// A trial that has ended, with the program's output if it was a command that failed.
pub struct Finished {
    pub job: Job,
    pub ending: Ending,
    pub log: Option<Vec<u8>>,
}

/// Runs `jobs` on the current thread pool, or on fewer threads if so many trials do not fit into
/// memory together, and hands each to `keep` as it ends.
///
/// Raising `interrupt` drops the trials in progress, because a trial that was cut short is not the
/// planned one. An error from `keep` ends the run.
pub fn execute(
    plan: &Plan,
    instances: &Instances,
    jobs: &[Job],
    interrupt: &Arc<AtomicBool>,
    keep: impl Fn(Finished) -> Result<()> + Sync,
) -> Result<()> {
    Scratch::clear_abandoned();
    let workers = worker::Pool::default();
    let running = || !interrupt.load(Ordering::Relaxed);
    let run_all = || {
        jobs.iter()
            .take_while(|_| running())
            .par_bridge()
            .try_for_each(|&job| {
                let (instance, seed) = (
                    instances.get(job.instance)?,
                    plan.experiment.trial_seed(job),
                );
                let finished = attempt(plan, job, seed, &instance, &workers, interrupt)?;
                if running() { keep(finished) } else { Ok(()) }
            })
    };
    let needs = plan.needs.iter();
    let to_meet = needs.filter(|need| jobs.iter().any(|job| job.method == need.method));
    let largest = to_meet.map(|need| need.bytes).max().unwrap_or(0);
    on_threads_that_fit(largest, run_all)
}

/// Runs one trial of any kind of method.
fn attempt(
    plan: &Plan,
    job: Job,
    seed: u32,
    instance: &Instance,
    workers: &worker::Pool,
    interrupt: &Arc<AtomicBool>,
) -> Result<Finished> {
    let experiment = &plan.experiment;
    let trial = || Trial::new(experiment, job, seed, instance, interrupt);
    let without_log = |ending| Finished {
        job,
        ending,
        log: None,
    };
    match experiment.methods[job.method].source {
        Source::BuiltIn { .. } => {
            let solver = &*plan.solvers[&job.method];
            Ok(without_log(solve(
                experiment, job, seed, solver, instance, interrupt,
            )))
        }
        Source::Command { sigterm, .. } => {
            let watch = if sigterm {
                external::run_until_told
            } else {
                external::run_to_its_end
            };
            external::solve(trial(), &plan.programs[&job.method], watch)
        }
        Source::Worker { .. } | Source::Function { .. } => {
            workers.solve(trial(), &plan.programs[&job.method])
        }
        Source::Tours { .. } => Ok(without_log(import(
            plan.imported[&job.method].tour(job),
            instance,
        ))),
    }
}

/// Runs one trial with this seed. A worker or a function gets a process that has run no other.
pub fn alone(
    plan: &Plan,
    job: Job,
    seed: u32,
    instance: &Instance,
    interrupt: &Arc<AtomicBool>,
) -> Result<Finished> {
    attempt(
        plan,
        job,
        seed,
        instance,
        &worker::Pool::default(),
        interrupt,
    )
}

/// Measures a tour that was computed elsewhere. It has no time, which is stored as 0.
fn import(tour: &Result<Vec<City>, String>, instance: &Instance) -> Ending {
    let measured = tour.clone().and_then(|tour| match instance.measure(&tour) {
        Ok(length) => Ok((tour, length)),
        Err(invalid) => Err(invalid.to_string()),
    });
    match measured {
        Err(cause) => Ending::Failed(format!("its tour is invalid: {cause}")),
        Ok((tour, length)) => Ending::Solved(Solution {
            length,
            iterations: None,
            evaluations: None,
            usage: None,
            earlier_trials: 0,
            versions: Default::default(),
            stop: Stopped::Imported,
            elapsed: Duration::ZERO,
            trace: vec![Improvement::new(Duration::ZERO, 0, length)],
            tour,
        }),
    }
}

/// Runs one trial of a solver in this process. A panic or an invalid tour fails that trial alone.
pub fn solve(
    experiment: &Experiment,
    job: Job,
    seed: u32,
    solver: &dyn Solver,
    instance: &Instance,
    interrupt: &Arc<AtomicBool>,
) -> Ending {
    let stop = experiment.stop(job.instance, job.method);
    let search = || {
        Run::new(stop)
            .interruptible(interrupt.clone())
            .solve(solver, instance, seed.into())
    };
    let never_sleeps = experiment.methods[job.method].is_ours();
    let (result, usage) =
        meter::on_this_thread(never_sleeps, || catch_unwind(AssertUnwindSafe(search)));
    match result {
        Ok(Ok(outcome)) => Ending::Solved(Solution {
            usage,
            ..outcome.into()
        }),
        Ok(Err(invalid)) => Ending::Failed(invalid.to_string()),
        Err(panic) => {
            let message = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Ending::Failed(format!(
                "the solver panicked: {}",
                message.unwrap_or("no message")
            ))
        }
    }
}
