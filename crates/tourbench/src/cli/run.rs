//! `reproduce`, `run`, `merge` and `report`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use tourbench_core::{Instance, Registry};

use super::Status;
use super::args::{PlanArgs, ReproduceArgs, RunArgs};
use super::console::{self, note, say, warn};
use crate::analysis::Analysis;
use crate::files::{safe_name, shell_word};
use crate::plan::{Job, Plan, Shard};
use crate::report::table::{Cell, Table};
use crate::report::{Report, count};
use crate::run::{Ending, Finished, execute};
use crate::spec::{PAPER, Spec};
use crate::store::{Access, Folder, Provenance, RESOLVED, Record, Trials, log_name};

pub(super) fn reproduce(args: &ReproduceArgs, registry: &Registry) -> Result<Status> {
    console::use_threads(&args.threads)?;
    let mut spec = Spec::parse(PAPER, Path::new("paper.toml"))?;
    // No file of the user's may stand in for a bundled instance.
    spec.base = None;
    let (plan, out) = make_plan(spec, &args.plan, registry)?;
    run_plan(plan, &out, None, true)
}

pub(super) fn run(args: &RunArgs, registry: &Registry) -> Result<Status> {
    console::use_threads(&args.threads)?;
    let (plan, out) = make_plan(Spec::read(&args.spec)?, &args.plan, registry)?;
    if args.dry_run {
        return show_plan(&plan, &out, args);
    }
    // This is how a Slurm task runs, and it must not drop the trials of the tasks before it.
    if args.shard.is_some() && args.spec == out.join(RESOLVED) {
        let changed = Folder::holds_another(&out, &plan.experiment);
        ensure!(
            !changed,
            "a file or the program has changed since the experiment was set up: submit its spec again"
        );
    }
    run_plan(plan, &out, args.shard, args.fresh)
}

/// The plan and its folder.
pub(super) fn make_plan(
    mut spec: Spec,
    args: &PlanArgs,
    registry: &Registry,
) -> Result<(Plan, PathBuf)> {
    spec.seed = args.seed.unwrap_or(spec.seed);
    let plan = Plan::new(spec, registry)?;
    warn(&plan.warnings);
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| Path::new("results").join(safe_name(&plan.experiment.name)));
    Ok((plan, out))
}

fn in_shard(plan: &Plan, shard: Option<Shard>) -> impl Fn(&Job) -> bool {
    move |&job| shard.is_none_or(|shard| Shard::of(job, &plan.experiment, shard.count) == shard)
}

fn run_plan(plan: Plan, out: &Path, shard: Option<Shard>, fresh: bool) -> Result<Status> {
    if let Ok(old) = Folder::open(out)
        && (fresh || old.experiment != plan.experiment)
    {
        // A folder that has left its cluster has no queue to ask.
        super::submit::refuse_if_queued(&super::submit::queued(out).unwrap_or_default())?;
        warn(&Vec::from_iter(set_aside(&old, &plan).filter(|_| !fresh)));
    }
    let folder = Folder::for_plan(
        out,
        &plan,
        if shard.is_some() {
            Access::Shared
        } else {
            Access::Alone
        },
    )?;
    if fresh {
        folder.discard_trials()?;
    }
    let stored = Trials::load(&folder)?;
    let jobs: Vec<Job> = stored.unsolved().filter(in_shard(&plan, shard)).collect();
    note(format!(
        "{}: {} to run, {} already stored",
        plan.experiment.name,
        count(jobs.len(), "trial"),
        stored.solved()
    ));

    let mut status = Status::Success;
    let trials = if jobs.is_empty() {
        stored
    } else {
        let provenance = Provenance::current();
        let others = stored
            .builds()
            .into_iter()
            .filter(|&build| *build != provenance.build);
        warn(&Vec::from_iter(others.map(|build| {
            format!("some stored trials are from another build, {build}: --fresh runs them again")
        })));
        drop(stored);
        status = run_jobs(&plan, &jobs, &folder, &provenance)?;
        if status == Status::Interrupted {
            note(
                "interrupted: the finished trials are stored, and `tourbench run` carries on from them",
            );
            return Ok(status);
        }
        Trials::load(&folder)?
    };
    let remedy =
        "the trials are stored, so run the one that you want again, or give each its own --out";
    let changed = Folder::holds_another(out, &plan.experiment);
    ensure!(
        !changed,
        "another version of this spec was run into {} meanwhile: {remedy}",
        out.display()
    );
    let Some(shard) = shard else {
        let instances: Vec<_> = plan
            .instances
            .into_iter()
            .map(|loaded| Some(loaded.file.instance))
            .collect();
        return publish(&folder, trials, &instances);
    };
    let next = format!("tourbench report {}", shell_word(&out.to_string_lossy()));
    say(format!(
        "Shard {shard} has ended, and the folder lacks {}. When all have ended, run `{next}`.",
        count(trials.missing(), "trial")
    ))?;
    Ok(status)
}

/// A warning if the plan has no place for some of what `old` was running.
fn set_aside(old: &Folder, plan: &Plan) -> Option<String> {
    let (kept, experiment) = (
        BTreeSet::from_iter(plan.experiment.cell_keys()),
        &old.experiment,
    );
    let dropped = experiment
        .cells()
        .zip(experiment.cell_keys())
        .filter(|cell| !kept.contains(&cell.1));
    let dropped = Vec::from_iter(dropped.map(|cell| cell.0));
    let &(instance, method) = dropped.first().filter(|_| old.has_journal())?;
    let (label, name) = (
        &experiment.methods[method].label,
        &experiment.instances[instance].name,
    );
    let cells = count(dropped.len(), "cell");
    Some(format!(
        "the experiment has changed in {cells}, such as {label} on {name}: their stored trials are set aside"
    ))
}

fn run_jobs(plan: &Plan, jobs: &[Job], folder: &Folder, provenance: &Provenance) -> Result<Status> {
    const MOST_FAILURES_SHOWN: usize = 10;
    let (experiment, keys) = (&plan.experiment, plan.experiment.cell_keys());
    let (interrupt, journal) = (
        console::interrupt_flag()?,
        folder.start_journal(provenance)?,
    );
    let (bar, failures) = (console::progress(jobs.len()), AtomicUsize::new(0));
    let ran = execute(plan, jobs, &interrupt, |Finished { job, ending, log }| {
        let mut see = String::new();
        if let Some(log) = log {
            let name = log_name(experiment, job);
            folder.write(&name, &log)?;
            see = format!(" (see {})", folder.path.join(name).display());
        }
        if let Ending::Failed(cause) = &ending
            && failures.fetch_add(1, Ordering::Relaxed) < MOST_FAILURES_SHOWN
        {
            bar.suspend(|| {
                note(format!(
                    "failed: {}: {cause}{see}",
                    experiment.describe(job)
                ))
            });
        }
        bar.inc(1);
        journal.append(&Record {
            cell: keys[experiment.cell(job.instance, job.method)].clone(),
            instance: experiment.instances[job.instance].name.clone(),
            method: experiment.methods[job.method].label.clone(),
            trial: job.trial,
            seed: experiment.trial_seed(job),
            result: ending,
        })
    });
    bar.finish_and_clear();
    ran.and(journal.finish())?;
    Ok(if interrupt.load(Ordering::Relaxed) {
        Status::Interrupted
    } else {
        Status::failed_if(failures.into_inner() > 0)
    })
}

pub(super) fn merge(dirs: &[PathBuf], out: &Path) -> Result<Status> {
    let parts = dirs
        .iter()
        .map(|dir| Folder::open(dir))
        .collect::<Result<Vec<_>>>()?;
    report(&Folder::merge(&parts, out)?)
}

pub(super) fn report(folder: &Folder) -> Result<Status> {
    let trials = Trials::load(folder)?;
    // A copy of the tables without their journal, as in a git checkout, must not be replaced by empty ones.
    let tables_only = !folder.has_journal() && folder.path.join("summary.csv").exists();
    ensure!(
        !tables_only,
        "{} has tables but no journal to make them from: run its experiment",
        folder.path.display()
    );
    let read = |index| {
        folder
            .instance(index)
            .inspect_err(|error| warn(&[format!("{error:#}; its tour is not drawn")]))
            .ok()
    };
    publish(
        folder,
        trials,
        &Vec::from_iter((0..folder.experiment.instances.len()).map(read)),
    )
}

fn publish(folder: &Folder, trials: Trials, instances: &[Option<Instance>]) -> Result<Status> {
    warn(&Vec::from_iter(trials.damage.iter().map(|damage| {
        format!("{damage}, and is skipped; the other records stand")
    })));
    let report = Report::new(Analysis::new(trials), instances);
    report.write(folder)?;
    say(format!(
        "{}\nThe full report is {}",
        report.terminal(),
        folder.path.join("report.html").display()
    ))?;
    Ok(Status::failed_if(report.analysis.trials.failed() > 0))
}

fn show_plan(plan: &Plan, out: &Path, args: &RunArgs) -> Result<Status> {
    let experiment = &plan.experiment;
    let stored = Folder::preview(out, experiment)?;
    let unsolved: Vec<Job> = if args.fresh {
        experiment.jobs().collect()
    } else {
        stored.unsolved().collect()
    };
    let instances = experiment.instances.iter().map(|entry| {
        let optimum = entry.optimum.map_or(Cell::text("unknown"), |optimum| {
            Cell::number(entry.format(optimum))
        });
        vec![Cell::text(&entry.name), Cell::number(entry.cities), optimum]
    });
    let table = Table::new("", "Instances", &[])
        .with_columns(["Name", "Cities", "Optimum"])
        .with_rows(instances);
    say(format!("{}\nMethods\n", table.terminal()))?;
    for method in &experiment.methods {
        say(format!("{}\n    {}", method.label, method.describe()))?;
    }
    let factors = [
        (experiment.methods.len(), "method"),
        (experiment.instances.len(), "instance"),
        (experiment.trials as usize, "trial"),
    ];
    let factors = factors
        .map(|(number, thing)| count(number, thing))
        .join(" × ");
    let to_run = unsolved
        .into_iter()
        .filter(in_shard(plan, args.shard))
        .count();
    say(format!(
        "\n{factors} = {}, master seed {}",
        count(experiment.size(), "trial"),
        experiment.seed
    ))?;
    say(format!("{to_run} would run, into {}", out.display()))?;
    Ok(Status::Success)
}
