//! Hands an experiment to Slurm: job arrays for the shards that lack trials, then a job that writes
//! the report.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tourbench_core::Registry;

use super::Error;
use super::observer::{Event, Observer};
use super::queue::{self, Task};
use super::setup::{RunOptions, Setup};
use crate::files::shell_word;
use crate::model::Job;
use crate::plan::Shard;
use crate::run::slurm::{self, Batch, Submitted};
use crate::spec::Spec;
use crate::store::{Access, Folder, Trials};

const MOST_DEFAULT_TASKS: usize = 100;
const ARRAY_SCRIPT: &str = "slurm/run.sh";
const REPORT_SCRIPT: &str = "slurm/report.sh";

/// How to submit an experiment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SubmitOptions {
    /// The results folder, in place of `results/NAME`.
    pub out: Option<PathBuf>,
    /// The master seed, in place of the spec's.
    pub seed: Option<u64>,
    /// How many array tasks share the trials, in place of one for each method and instance, up to
    /// 100.
    pub tasks: Option<u32>,
    /// The most tasks of one array that run at once.
    pub at_once: Option<u32>,
    /// Options for `sbatch`, such as `--time=2:00:00`.
    pub sbatch_args: Vec<String>,
    /// As in [`RunOptions`]. A dry run leaves those trials out.
    pub redo_starved: bool,
    /// Submit nothing and write nothing, but return what would be submitted.
    pub dry_run: bool,
}

/// What [`submit`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Submission {
    /// The jobs are in the queue.
    #[non_exhaustive]
    Queued {
        /// The results folder.
        folder: PathBuf,
        /// The id of the job that writes the report when the others have ended.
        report_job: String,
    },
    /// The scripts and the `sbatch` commands of a dry run.
    DryRun(String),
}

/// Submits the trials of the TOML file `spec` that are neither stored nor queued.
///
/// The jobs call `program`, which must be `tourbench`, or your own program that hands `registry` to
/// [`crate::main`].
pub fn submit(
    spec: &Path,
    program: &Path,
    registry: &Registry,
    options: &SubmitOptions,
    observer: &dyn Observer,
) -> Result<Submission, Error> {
    let run = RunOptions {
        out: options.out.clone(),
        seed: options.seed,
        ..RunOptions::default()
    };
    Spec::read(spec)
        .and_then(|spec| Setup::new(spec, &run, registry, observer))
        .and_then(|setup| submit_plan(&setup, program, options, observer))
        .map_err(Error)
}

fn submit_plan(
    setup: &Setup,
    program: &Path,
    options: &SubmitOptions,
    observer: &dyn Observer,
) -> Result<Submission> {
    let Setup { plan, out } = setup;
    let mut batch = Batch::new(program, out, options.sbatch_args.clone())?;
    let array_size = match batch.max_array_size() {
        Err(_) if options.dry_run => slurm::DEFAULT_ARRAY_SIZE,
        size => size?,
    };
    if !Folder::open(out).is_ok_and(|folder| folder.experiment == plan.experiment) {
        queue::refuse_if_queued(&queue::queued(out)?)?;
    }
    if options.dry_run {
        let shards = lacking_shards(setup, &queue::queued(out)?, options, observer)?;
        return Ok(Submission::DryRun(transcript(
            &batch,
            shards.chunks(array_size),
            options,
        )));
    }

    let folder = Folder::for_plan(out, plan, Access::Alone)?;
    if options.redo_starved {
        let run = RunOptions {
            redo_starved: true,
            ..RunOptions::default()
        };
        folder.note(run.withdrawals(&Trials::load(&folder)?))?;
    }
    // The queue is read before the journal, so a task that ends in between is not submitted again.
    let mut tasks = queue::queued(out)?;
    let shards = lacking_shards(setup, &tasks, options, observer)?;
    folder.write(ARRAY_SCRIPT, batch.array_script().as_bytes())?;
    folder.write(REPORT_SCRIPT, batch.report_script().as_bytes())?;
    for array in shards.chunks(array_size) {
        batch.keep_to(last_cluster(&tasks));
        let Submitted { id, cluster } =
            slurm::sbatch(&batch.array_arguments(array, options.at_once))?;
        for (index, &shard) in array.iter().enumerate() {
            tasks.push(Task {
                id: format!("{id}_{index}"),
                shard,
                cluster: cluster.clone(),
            });
        }
        queue::remember(&folder, &tasks)?;
        observer.observe(Event::ArraySubmitted {
            id: &id,
            tasks: array.len(),
        });
    }
    Ok(Submission::Queued {
        folder: out.clone(),
        report_job: submit_report(&mut batch, &tasks)?,
    })
}

/// Submits the job that waits for `tasks` and writes the report, and returns its id.
fn submit_report(batch: &mut Batch, tasks: &[Task]) -> Result<String> {
    let cluster = last_cluster(tasks);
    batch.keep_to(cluster);
    let on_cluster = tasks
        .iter()
        .filter(|task| task.cluster.as_deref() == cluster);
    let arrays = on_cluster
        .filter_map(Task::array)
        .map(str::to_owned)
        .collect();
    Ok(slurm::sbatch(&batch.report_arguments(&arrays))?.id)
}

fn last_cluster(tasks: &[Task]) -> Option<&str> {
    tasks.last()?.cluster.as_deref()
}

/// The shards that have a trial or a bound which is neither stored nor in one of the `queued`
/// tasks.
fn lacking_shards(
    setup: &Setup,
    queued: &[Task],
    options: &SubmitOptions,
    observer: &dyn Observer,
) -> Result<Vec<Shard>> {
    let experiment = &setup.plan.experiment;
    let count = options
        .tasks
        .unwrap_or(experiment.cells().count().min(MOST_DEFAULT_TASKS) as u32);
    ensure!(count > 0, "the trials need at least one task");
    let stored = Folder::preview(&setup.out, experiment)?;
    let is_unqueued = |&job: &Job| !queued.iter().any(|task| task.shard.runs(job, experiment));
    let trials = stored.unsolved().filter(is_unqueued).count();
    let jobs = stored
        .unsolved()
        .chain(stored.unbounded().map(Job::first_on));
    let shards: BTreeSet<Shard> = jobs
        .filter(is_unqueued)
        .map(|job| Shard::of(job, experiment, count))
        .collect();
    observer.observe(Event::Submitting {
        name: &experiment.name,
        trials,
        tasks: shards.len(),
        queued: queued.len(),
    });
    Ok(shards.into_iter().collect())
}

/// The scripts, and the commands that would submit them.
fn transcript<'a>(
    batch: &Batch,
    arrays: impl Iterator<Item = &'a [Shard]>,
    options: &SubmitOptions,
) -> String {
    let sbatch = |arguments: Vec<String>| {
        let words: Vec<String> = arguments.iter().map(|word| shell_word(word)).collect();
        format!("sbatch {}", words.join(" "))
    };
    let mut lines = vec![
        format!("# {ARRAY_SCRIPT}\n{}", batch.array_script()),
        format!("# {REPORT_SCRIPT}\n{}", batch.report_script()),
    ];
    let mut ids = BTreeSet::new();
    for (number, array) in (1..).zip(arrays) {
        lines.push(sbatch(batch.array_arguments(array, options.at_once)));
        ids.insert(format!("ARRAY{number}"));
    }
    lines.push(sbatch(batch.report_arguments(&ids)));
    lines.join("\n")
}
