//! Runs the trials that a folder lacks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use tourbench_core::Registry;

use super::observer::{Event, Observer, warn};
use super::prove::bound_instances;
use super::repeat::replay_afresh;
use super::report::{Report, publish};
use super::setup::{RunOptions, Setup};
use super::{Error, queue};
use crate::analysis::optima::refuse_contradictions;
use crate::model::{Ending, Job};
use crate::paper;
use crate::plan::Plan;
use crate::render::count;
use crate::run::{Finished, execute, on_threads};
use crate::spec::Spec;
use crate::store::{Access, Folder, Provenance, RESOLVED, Recorder, Trials, cell_keys, log_name};

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The results folder.
    pub folder: PathBuf,
    /// Whether [`RunOptions::interrupt`] ended it. Running it again carries on from the stored
    /// trials.
    pub interrupted: bool,
    /// How many of this run's trials failed.
    pub failed: usize,
    /// How many of the experiment's trials have not been run, by this run or any other.
    pub missing: usize,
    /// The report, which neither a shard nor an interrupted run writes.
    pub report: Option<Report>,
}

/// Runs the experiment in the TOML file `spec`, or carries on with it, and writes its report.
pub fn run(
    spec: &Path,
    registry: &Registry,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    on_threads(options.threads, || {
        let setup = Setup::new(Spec::read(spec)?, options, registry, observer)?;
        // This is how a Slurm task runs, and it must not drop the trials of the tasks before it.
        if options.shard.is_some() && spec == setup.out.join(RESOLVED) {
            ensure!(
                !Folder::holds_another(&setup.out, &setup.plan.experiment),
                "a file or the program has changed since the experiment was set up: submit its \
                 spec again"
            );
        }
        run_plan(setup, options, observer)
    })
    .map_err(Error)
}

/// As [`run`], for a spec that is held as `text`. Its relative paths start from the folder `base`.
/// Messages call it `spec`, and so is the experiment called unless the text has a `name`.
///
/// ```
/// # use tourbench::{Registry, experiment::{self, RunOptions, Silent}};
/// # let scratch = tempfile::tempdir()?;
/// # let (data, mut options) = (scratch.path(), RunOptions::default());
/// # options.out = Some(data.join("results"));
/// std::fs::write(data.join("square.csv"), "x,y\n0,0\n0,9\n9,9\n9,0")?;
/// let spec = "instances = ['square.csv']\nmethods = ['nn']";
/// let outcome = experiment::run_text(spec, data, &Registry::builtin(), &options, &Silent)?;
/// assert_eq!(outcome.report.unwrap().summary[0].best, Some(36.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn run_text(
    text: &str,
    base: &Path,
    registry: &Registry,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    on_threads(options.threads, || {
        let mut spec = Spec::parse(text, Path::new("spec"))?;
        spec.base = Some(base.to_owned());
        let setup = Setup::new(spec, options, registry, observer)?;
        run_plan(setup, options, observer)
    })
    .map_err(Error)
}

/// Runs the experiment of Prasad, Singh and Pankaj (2019), whose spec and instances are built in.
pub fn reproduce(
    registry: &Registry,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Outcome, Error> {
    on_threads(options.threads, || {
        let setup = Setup::new(paper::spec()?, options, registry, observer)?;
        run_plan(setup, options, observer)
    })
    .map_err(Error)
}

fn run_plan(setup: Setup, options: &RunOptions, observer: &dyn Observer) -> Result<Outcome> {
    setup.check_memory(options)?;
    let folder = prepare_folder(&setup, options, observer)?;
    let Setup { plan, out } = setup;
    let experiment = &plan.experiment;
    let mut trials = Trials::load(&folder)?;
    if options.redo_starved {
        folder.note(options.withdrawals(&trials))?;
        trials = trials.refreshed(&folder)?;
    }
    let jobs = options.jobs(&trials);
    observer.observe(Event::Planned {
        name: &experiment.name,
        to_run: jobs.len(),
        stored: trials.solved(),
    });

    // Bounds come first, so that a wrong optimum stops the run before its trials.
    bound_instances(&folder, &trials, options, observer)?;
    trials = trials.refreshed(&folder)?;
    refuse_contradictions(&trials)?;

    let mut failed = 0;
    if !jobs.is_empty() {
        let provenance = Provenance::current();
        warn(observer, other_builds(&trials, &provenance));
        let recorder = Recorder::start(&folder, trials, provenance)?;
        let ran = run_jobs(&plan, &jobs, &folder, &recorder, options, observer);
        let stored = recorder.finish();
        (failed, trials) = (ran?, stored?);
    }
    if !options.interrupt.load(Ordering::Relaxed) {
        replay_afresh(&plan, &folder, &trials, &jobs, options, observer)?;
        trials = trials.refreshed(&folder)?;
    }
    let mut outcome = Outcome {
        folder: out,
        interrupted: options.interrupt.load(Ordering::Relaxed),
        failed,
        missing: trials.missing(),
        report: None,
    };
    if outcome.interrupted {
        return Ok(outcome);
    }
    ensure!(
        !folder.is_taken(),
        "another version of this spec was run into {} meanwhile: the trials are stored, so run \
         the one that you want again, or give each its own --out",
        folder.path.display()
    );
    if options.shard.is_none() {
        outcome.report = Some(publish(&folder, trials, &folder.instances(), observer)?);
    }
    Ok(outcome)
}

/// Claims the folder for the plan, and empties it if the run is to be fresh.
fn prepare_folder(setup: &Setup, options: &RunOptions, observer: &dyn Observer) -> Result<Folder> {
    let Setup { plan, out } = setup;
    ensure!(
        !(options.fresh && options.shard.is_some()),
        "a shard cannot be fresh, as it would discard the other shards' trials"
    );
    if let Ok(old) = Folder::open(out)
        && (options.fresh || old.experiment != plan.experiment)
    {
        // A folder that has left its cluster has no queue to ask.
        queue::refuse_if_queued(&queue::queued(out).unwrap_or_default())?;
        if !options.fresh {
            warn(observer, set_aside(&old, plan));
        }
    }
    let access = match options.shard {
        Some(_) => Access::Shared,
        None => Access::Alone,
    };
    let folder = Folder::for_plan(out, plan, access)?;
    if options.fresh {
        folder.discard_trials()?;
    }
    Ok(folder)
}

/// A warning if the plan has no place for some of what `old` was running.
fn set_aside(old: &Folder, plan: &Plan) -> Option<String> {
    if !old.has_journal() {
        return None;
    }
    let kept = BTreeSet::from_iter(cell_keys(&plan.experiment));
    let old = &old.experiment;
    let mut dropped = Vec::new();
    for (cell, key) in old.cells().zip(cell_keys(old)) {
        if !kept.contains(&key) {
            dropped.push(cell);
        }
    }
    let &(instance, method) = dropped.first()?;
    Some(format!(
        "the experiment has changed in {}, such as {} on {}: their stored trials are set aside",
        count(dropped.len(), "cell"),
        old.methods[method].label,
        old.instances[instance].name
    ))
}

fn other_builds(stored: &Trials, provenance: &Provenance) -> Vec<String> {
    let others = stored
        .builds()
        .into_iter()
        .filter(|&build| *build != provenance.build);
    others
        .map(|build| {
            format!("some stored trials are from another build, {build}: --fresh runs them again")
        })
        .collect()
}

/// Stores each trial as it ends, and returns how many failed.
fn run_jobs(
    plan: &Plan,
    jobs: &[Job],
    folder: &Folder,
    recorder: &Recorder,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<usize> {
    let experiment = &plan.experiment;
    let failures = AtomicUsize::new(0);
    observer.observe(Event::Started { trials: jobs.len() });
    let ran = execute(
        plan,
        &folder.instances(),
        jobs,
        &options.interrupt,
        |Finished { job, ending, log }| {
            let mut log_file = None;
            if let Some(log) = log {
                let name = log_name(experiment, job);
                folder.write(&name, &log)?;
                log_file = Some(folder.path.join(name));
            }
            let mut failure = None;
            if let Ending::Failed(cause) = &ending {
                failures.fetch_add(1, Ordering::Relaxed);
                let see = log_file
                    .as_ref()
                    .map_or(String::new(), |log| format!(" (see {})", log.display()));
                failure = Some(format!("{}: {cause}{see}", experiment.describe(job)));
            }
            recorder.record(job, ending)?;
            observer.observe(Event::TrialEnded {
                method: &experiment.methods[job.method].label,
                failure: failure.as_deref(),
                log: log_file.as_deref(),
            });
            Ok(())
        },
    );
    observer.observe(Event::Finished);
    ran?;
    Ok(failures.into_inner())
}
