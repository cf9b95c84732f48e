//! Stores the trials of a run, and keeps count of them, so that the run need not read back what it
//! has just written.

use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::journal::{self, Writer};
use super::{Folder, Provenance, Record, Trials, cell_keys};
use crate::model::{Ending, Job};

pub struct Recorder<'a> {
    folder: &'a Folder,
    provenance: Provenance,
    keys: Vec<String>,
    journal: Writer,
    solved_before: usize,
    trials: Mutex<Trials>,
}

impl<'a> Recorder<'a> {
    /// `stored` are the trials that were loaded from `folder`.
    pub fn start(folder: &'a Folder, stored: Trials, provenance: Provenance) -> Result<Self> {
        Ok(Self {
            folder,
            keys: cell_keys(&folder.experiment),
            journal: Writer::create(&folder.journal_dir(), &provenance)?,
            provenance,
            solved_before: stored.solved(),
            trials: Mutex::new(stored),
        })
    }

    /// Once this returns, killing the process cannot lose the trial.
    pub fn record(&self, job: Job, ending: Ending) -> Result<()> {
        let experiment = &self.folder.experiment;
        let key = &self.keys[experiment.cell(job.instance, job.method)];
        let record = Record::new(experiment, key, job, ending);
        self.journal.append(&record)?;
        // It counts as it would be read back, with its times cut to microseconds.
        if let Some(ending) = record.into_ending() {
            let mut trials = self.trials.lock().unwrap_or_else(PoisonError::into_inner);
            if !trials.is_withdrawn(job, &ending) {
                trials.add_from(&self.provenance.machine, job, ending);
            }
        }
        Ok(())
    }

    /// Waits until every record is on the disk, and returns all the folder's trials.
    pub fn finish(self) -> Result<Trials> {
        let name = self.journal.name().to_owned();
        self.journal.finish()?;
        let mut trials = self
            .trials
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        trials.credit(self.provenance, trials.solved() - self.solved_before);
        // The order of the files decides which record of a trial stands, and another machine's clock
        // may be ahead of this one's.
        let last = journal::files(&self.folder.journal_dir())?.pop();
        if let Some(own) = last.filter(|path| path.ends_with(name)) {
            let size = journal::size(&own);
            trials.files.insert(own, size);
        }
        trials.refreshed(self.folder)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use tourbench_core::{Registry, Run, Stop};

    use super::*;
    use crate::model::Solution;
    use crate::plan::Plan;
    use crate::spec::Spec;
    use crate::store::Access;

    #[test]
    fn a_run_ends_with_the_trials_of_the_journal_whoever_wrote_them() {
        let text = "trials = 3\ninstances = ['berlin52']\nmethods = ['nn']";
        let spec = Spec::parse(text, "spec".as_ref()).unwrap();
        let plan = Plan::new(spec, &Registry::builtin()).unwrap();
        let dir = tempfile::tempdir().unwrap();
        let folder = Folder::for_plan(dir.path(), &plan, Access::Shared).unwrap();
        let jobs = Vec::from_iter(plan.experiment.jobs());
        let instance = folder.instances().get(jobs[0].instance).unwrap();
        let outcome =
            Run::new(Stop::default()).solve(&*plan.solvers[&jobs[0].method], &instance, 1);
        let solved = Ending::Solved(Solution {
            elapsed: Duration::from_nanos(1999),
            ..outcome.unwrap().into()
        });
        let start = |started: &str| {
            let provenance = Provenance {
                started: started.to_owned(),
                ..Provenance::current()
            };
            Recorder::start(&folder, Trials::load(&folder).unwrap(), provenance).unwrap()
        };
        let summary = |trials: &Trials| {
            let cell = trials.cell(jobs[0].instance, jobs[0].method);
            let credited: usize = trials.writers.values().map(|writer| writer.trials).sum();
            assert_eq!(credited, cell.solved.len());
            assert_eq!(cell.solved[&1].elapsed, Duration::from_micros(1));
            [cell.solved.len(), cell.failed.len(), cell.retried]
        };

        let alone = start("2");
        alone.record(jobs[0], solved.clone()).unwrap();
        alone
            .record(jobs[1], Ending::Failed("no tour".to_owned()))
            .unwrap();
        assert_eq!(summary(&alone.finish().unwrap()), [1, 1, 0]);

        let behind_in_time = start("1");
        behind_in_time.record(jobs[1], solved.clone()).unwrap();
        assert_eq!(summary(&behind_in_time.finish().unwrap()), [2, 0, 0]);

        let [other, idle] = ["3", "4"].map(start);
        other.record(jobs[2], solved).unwrap();
        assert_eq!(summary(&idle.finish().unwrap()), [3, 0, 0]);
    }
}
