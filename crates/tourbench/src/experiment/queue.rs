//! Which of a folder's tasks Slurm still has.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::plan::Shard;
use crate::run::slurm;
use crate::store::Folder;

/// One line for each task that may still be in the queue: its id, a space and its shard.
const TASKS: &str = "slurm/tasks";

/// One task of a job array.
pub(super) struct Task {
    /// The array's id and the task's index, as in `1234_7`.
    pub(super) id: String,
    pub(super) shard: Shard,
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
    let active = slurm::active_tasks()?;
    let mut tasks = Vec::new();
    for line in submitted.lines() {
        if let Some((id, shard)) = line.split_once(' ')
            && let Ok(shard) = shard.parse()
            && active.contains(id)
        {
            tasks.push(Task {
                id: id.to_owned(),
                shard,
            });
        }
    }
    Ok(tasks)
}

pub(super) fn remember(folder: &Folder, tasks: &[Task]) -> Result<()> {
    let lines = tasks
        .iter()
        .map(|task| format!("{} {}\n", task.id, task.shard));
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
