//! Which of a folder's tasks Slurm still has.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;

use anyhow::{Result, ensure};

use crate::plan::Shard;
use crate::run::slurm;
use crate::store::Folder;

/// One line for each task that may still be in the queue: its id, its shard and any cluster, with
/// spaces between.
const TASKS: &str = "slurm/tasks";

/// One task of a job array.
pub(super) struct Task {
    /// The array's id and the task's index, as in `1234_7`.
    pub(super) id: String,
    pub(super) shard: Shard,
    /// Ids are unique only within a cluster. `None` is the local one.
    pub(super) cluster: Option<String>,
}

impl Task {
    pub(super) fn array(&self) -> Option<&str> {
        let (array, _index) = self.id.split_once('_')?;
        Some(array)
    }
}

/// The folder's tasks that are still waiting or running.
pub(super) fn queued(out: &Path) -> Result<Vec<Task>> {
    let Ok(submitted) = std::fs::read_to_string(out.join(TASKS)) else {
        return Ok(Vec::new());
    };
    let mut queues = BTreeMap::new();
    let mut tasks = Vec::new();
    for line in submitted.lines() {
        let mut words = line.split_whitespace();
        let (Some(id), Some(Ok(shard))) = (words.next(), words.next().map(str::parse)) else {
            continue;
        };
        let cluster = words.next();
        let active = match queues.entry(cluster) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(slurm::active_tasks(cluster)?),
        };
        if active.contains(id) {
            tasks.push(Task {
                id: id.to_owned(),
                shard,
                cluster: cluster.map(str::to_owned),
            });
        }
    }
    Ok(tasks)
}

pub(super) fn remember(folder: &Folder, tasks: &[Task]) -> Result<()> {
    let lines = tasks
        .iter()
        .map(|Task { id, shard, cluster }| match cluster {
            Some(cluster) => format!("{id} {shard} {cluster}\n"),
            None => format!("{id} {shard}\n"),
        });
    folder.write(TASKS, String::from_iter(lines).as_bytes())
}

/// Tasks read the folder's spec as they start, so it must not change under them.
pub(super) fn refuse_if_queued(tasks: &[Task]) -> Result<()> {
    ensure!(
        tasks.is_empty(),
        "tasks of this folder are still in the queue: wait for them, or end them with scancel"
    );
    Ok(())
}
