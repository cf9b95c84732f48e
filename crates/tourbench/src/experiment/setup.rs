//! From a spec and its options to a plan and the place of its results.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use tourbench_core::Registry;

use super::observer::{Observer, warn};
use crate::files::safe_name;
use crate::plan::{Experiment, Job, Plan, Shard};
use crate::spec::Spec;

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
    /// Raising this drops the trials in progress and ends the run. The finished ones stay stored.
    pub interrupt: Arc<AtomicBool>,
}

impl RunOptions {
    /// Whether `job` falls to this run.
    pub(super) fn includes(&self, job: Job, experiment: &Experiment) -> bool {
        self.shard.is_none_or(|shard| shard.runs(job, experiment))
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
        let plan = Plan::new(spec, registry)?;
        warn(observer, plan.warnings.iter().cloned());
        Ok(Self { plan, out })
    }
}
