//! From a spec and its options to a plan and the place of its results.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use tourbench_core::Registry;

use super::observer::{Observer, warn};
use crate::analysis::fairness::Starvation;
use crate::files::safe_name;
use crate::model::{Experiment, Job, Method, Source};
use crate::plan::{Plan, Shard};
use crate::platform::memory;
use crate::render::count;
use crate::spec::Spec;
use crate::store::{Fact, Folder, Trials};

/// How to run an experiment. The default runs all that is missing, on every core.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The results folder, in place of `results/NAME`.
    pub out: Option<PathBuf>,
    /// The master seed, in place of the spec's.
    pub seed: Option<u64>,
    /// How many trials run at once.
    pub threads: Option<usize>,
    /// Run this part only, and write no report.
    pub shard: Option<Shard>,
    /// Discard the folder's stored trials first.
    pub fresh: bool,
    /// Run again the timed trials that were kept waiting for a processor, and keep the others.
    pub redo_starved: bool,
    /// Raising this drops the trials in progress and ends the run. The finished ones stay stored.
    pub interrupt: Arc<AtomicBool>,
}

impl RunOptions {
    /// Whether `job` falls to this run.
    pub(super) fn includes(&self, job: Job, experiment: &Experiment) -> bool {
        self.shard.is_none_or(|shard| shard.runs(job, experiment))
    }

    /// The trials that are not yet solved and fall to this run.
    pub(super) fn jobs(&self, stored: &Trials) -> Vec<Job> {
        let is_included = |&job: &Job| self.includes(job, &stored.experiment);
        stored.unsolved().filter(is_included).collect()
    }

    /// The stored trials that this run is to replace.
    pub(super) fn withdrawals(&self, trials: &Trials) -> Vec<(Job, Fact)> {
        let experiment = &trials.experiment;
        let methods = experiment.method_ids().filter(|_| self.redo_starved);
        let starved = methods.flat_map(|method| Starvation::new(trials, method).starved);
        let withdrawal = |job: Job| {
            let solution = &trials.cell(job.instance, job.method).solved[&job.trial];
            (job, Fact::withdrawing(solution))
        };
        starved
            .filter(|&job| self.includes(job, experiment))
            .map(withdrawal)
            .collect()
    }
}

/// A plan, and the folder that it is to run into.
pub(super) struct Setup {
    pub(super) plan: Plan,
    pub(super) out: PathBuf,
}

impl Setup {
    pub(super) fn new(
        mut spec: Spec,
        options: &RunOptions,
        registry: &Registry,
        observer: &dyn Observer,
    ) -> Result<Self> {
        spec.seed = options.seed.unwrap_or(spec.seed);
        let by_name = Path::new("results").join(safe_name(&spec.name));
        let out = options.out.clone().unwrap_or(by_name);
        // A `resolved.toml` lies in its folder, and may be run into another.
        for folder in spec
            .base
            .iter()
            .chain([&out])
            .flat_map(|dir| Folder::open(dir))
        {
            let methods = folder.experiment.methods.iter();
            let programs = methods.filter_map(|method| method.source.program());
            spec.stored_commands
                .extend(programs.map(<[String]>::to_vec));
        }
        warn(observer, too_many_jobs(&spec, options));
        let mut plan = Plan::new(spec, registry)?;
        if !options.fresh {
            keep_stored_revisions(&mut plan, &out)?;
            super::imports::watch_edited(&mut plan, &out)?;
        }
        warn(observer, plan.warnings.iter().cloned());
        Ok(Self { plan, out })
    }

    /// The stored trials that this run would start from. Changes nothing.
    pub(super) fn stored(&self, options: &RunOptions) -> Result<Trials> {
        let stored = Folder::preview(&self.out, &self.plan.experiment)?;
        Ok(match options.fresh {
            true => Trials::empty(stored.experiment),
            false => stored,
        })
    }

    /// Fails if a trial that falls to this run needs more memory than this machine can give.
    pub(super) fn check_memory(&self, options: &RunOptions) -> Result<()> {
        // Reading the journal takes long, and is seldom needed.
        let mut needs = self.plan.needs.iter();
        if needs.all(|need| memory::has_room_for(need.bytes)) {
            return Ok(());
        }
        self.plan.check_memory(options.jobs(&self.stored(options)?))
    }
}

pub(super) fn too_many_jobs(spec: &Spec, options: &RunOptions) -> Option<String> {
    let cores = std::thread::available_parallelism().ok()?.get();
    let jobs = options.threads.unwrap_or_else(rayon::current_num_threads);
    let is_timed = spec
        .methods
        .iter()
        .any(|method| method.budget.time.is_some());
    (is_timed && jobs > cores).then(|| {
        format!(
            "{jobs} jobs on {} will slow down the trials that have a time limit: use --jobs {cores}",
            count(cores, "core")
        )
    })
}

/// A method whose trials `out` holds in full keeps the revision that they were run at, so that an
/// upgrade alone runs nothing. If it lacks any, all are run at the program's revision, because one
/// method's figures never mix two.
fn keep_stored_revisions(plan: &mut Plan, out: &Path) -> Result<()> {
    let Ok(folder) = Folder::open(out) else {
        return Ok(());
    };
    let mut as_stored = plan.experiment.clone();
    for method in &mut as_stored.methods {
        let same = |old: &&Method| {
            let mut at_old_revision = method.clone();
            at_old_revision.source = old.source.clone();
            let algorithm = method.source.algorithm();
            algorithm.is_some() && algorithm == old.source.algorithm() && at_old_revision == **old
        };
        if let Some(old) = folder.experiment.methods.iter().find(same) {
            method.source = old.source.clone();
        }
    }
    if as_stored == plan.experiment || !folder.has_journal() {
        return Ok(());
    }
    let trials = Folder::preview(out, &as_stored)?;
    let unfinished = BTreeSet::from_iter(trials.unsolved().map(|job| job.method));
    for (index, method) in plan.experiment.methods.iter_mut_enumerated() {
        let Source::BuiltIn {
            revision: stored, ..
        } = as_stored.methods[index].source
        else {
            continue;
        };
        let current = plan.solvers[&index].revision();
        if stored == current {
            continue;
        }
        let consequence = if unfinished.contains(&index) {
            "it lacks trials, so all of them run again, and the stored ones are set aside"
        } else {
            method.source = as_stored.methods[index].source.clone();
            "its stored trials stand, and --fresh runs them again"
        };
        plan.warnings.push(format!(
            "{} was run at revision {stored}, and this program has revision {current}: \
             {consequence}",
            method.label
        ));
    }
    Ok(())
}
