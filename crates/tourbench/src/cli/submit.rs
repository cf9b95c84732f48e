//! `submit`: job arrays for the shards that lack trials, then a job that writes the report.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, ensure};
use tourbench_core::Registry;

use super::Status;
use super::args::SubmitArgs;
use super::console::{note, say};
use crate::files::shell_word;
use crate::plan::Shard;
use crate::report::count;
use crate::run::slurm::{self, Batch};
use crate::spec::Spec;
use crate::store::{Access, Folder};

/// One line for each task that may still be in the queue: its id, a space and its shard.
const TASKS: &str = "slurm/tasks";
const MOST_DEFAULT_TASKS: usize = 100;

pub(super) fn submit(args: SubmitArgs, registry: &Registry) -> Result<Status> {
    let (plan, out) = super::run::make_plan(Spec::read(&args.spec)?, &args.plan, registry)?;
    let experiment = &plan.experiment;
    let batch = Batch::new(&std::env::current_exe()?, &out, args.sbatch_args)?;
    let array_size = match slurm::max_array_size() {
        Err(_) if args.dry_run => slurm::DEFAULT_ARRAY_SIZE,
        size => size?,
    };
    if !Folder::open(&out).is_ok_and(|folder| folder.experiment == *experiment) {
        refuse_if_queued(&queued(&out)?)?;
    }
    let folder = (!args.dry_run)
        .then(|| Folder::for_plan(&out, &plan, Access::Alone))
        .transpose()?;

    // The queue is read before the journal, so a task that ends in between is not submitted again.
    let mut tasks = queued(&out)?;
    let shard_count = args
        .tasks
        .unwrap_or(experiment.cells().count().min(MOST_DEFAULT_TASKS) as u32);
    let covered = |job| {
        tasks
            .iter()
            .any(|(_, shard)| Shard::of(job, experiment, shard.count) == *shard)
    };
    let jobs: Vec<_> = Folder::preview(&out, experiment)?
        .unsolved()
        .filter(|&job| !covered(job))
        .collect();
    let numbers: BTreeSet<u32> = jobs
        .iter()
        .map(|&job| Shard::of(job, experiment, shard_count).number)
        .collect();
    let shards: Vec<Shard> = numbers
        .into_iter()
        .map(|number| Shard {
            number,
            count: shard_count,
        })
        .collect();
    note(format!(
        "{}: {} to run in {}, beside {} in the queue",
        experiment.name,
        count(jobs.len(), "trial"),
        count(shards.len(), "task"),
        tasks.len()
    ));

    let scripts = [
        ("slurm/run.sh", batch.array_script()),
        ("slurm/report.sh", batch.report_script()),
    ];
    let Some(folder) = folder else {
        let command = |arguments: Vec<String>| {
            Vec::from_iter(arguments.iter().map(|word| shell_word(word))).join(" ")
        };
        scripts
            .iter()
            .try_for_each(|(name, script)| say(format!("# {name}\n{script}")))?;
        let mut arrays = BTreeSet::new();
        for (number, chunk) in (1..).zip(shards.chunks(array_size)) {
            say(format!(
                "sbatch {}",
                command(batch.array_arguments(chunk, args.at_once))
            ))?;
            arrays.insert(format!("ARRAY{number}"));
        }
        say(format!(
            "sbatch {}",
            command(batch.report_arguments(&arrays))
        ))?;
        return Ok(Status::Success);
    };
    scripts
        .iter()
        .try_for_each(|(name, script)| folder.write(name, script.as_bytes()))?;
    for chunk in shards.chunks(array_size) {
        let id = slurm::sbatch(&batch.array_arguments(chunk, args.at_once))?;
        tasks.extend(
            chunk
                .iter()
                .enumerate()
                .map(|(index, &shard)| (format!("{id}_{index}"), shard)),
        );
        folder.write(
            TASKS,
            String::from_iter(
                tasks
                    .iter()
                    .map(|(task, shard)| format!("{task} {shard}\n")),
            )
            .as_bytes(),
        )?;
        say(format!(
            "Submitted array {id} with {}",
            count(chunk.len(), "task")
        ))?;
    }
    let arrays = tasks
        .iter()
        .filter_map(|(task, _)| Some(task.split_once('_')?.0.to_owned()))
        .collect();
    let id = slurm::sbatch(&batch.report_arguments(&arrays))?;
    say(format!(
        "Submitted job {id}, which will write {}",
        out.join("report.html").display()
    ))?;
    Ok(Status::Success)
}

/// Tasks read the folder's spec as they start, so it must not change under them.
pub(super) fn refuse_if_queued(tasks: &[(String, Shard)]) -> Result<()> {
    ensure!(
        tasks.is_empty(),
        "tasks of this folder are still in the queue: wait for them, or end them with scancel"
    );
    Ok(())
}

/// The folder's tasks that are still waiting or running.
pub(super) fn queued(out: &Path) -> Result<Vec<(String, Shard)>> {
    let Ok(submitted) = std::fs::read_to_string(out.join(TASKS)) else {
        return Ok(Vec::new());
    };
    let active = slurm::active_tasks()?;
    let tasks = submitted
        .lines()
        .filter_map(|line| line.split_once(' '))
        .filter(|task| active.contains(task.0));
    Ok(tasks
        .filter_map(|(task, shard)| Some((task.to_owned(), shard.parse().ok()?)))
        .collect())
}
