//! Runs the trials of a spec and stores nothing, as a tuner's objective function needs.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};

use tourbench_core::Registry;

use super::Error;
use super::observer::{Event, Observer, warn};
use super::setup::{RunOptions, too_many_jobs};
use crate::analysis::Analysis;
use crate::model::Ending;
use crate::plan::{Instances, Plan};
use crate::report::trial_tables;
use crate::run::{Finished, execute, on_threads};
use crate::spec::Spec;
use crate::store::Trials;

/// What a run would write into `trials.csv` and `timed/trials.csv`.
pub struct Evaluation {
    pub tables: [Vec<u8>; 2],
    pub failed: usize,
}

/// There is no evaluation if it was interrupted.
pub fn evaluate(
    spec: &Path,
    registry: &Registry,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<Option<Evaluation>, Error> {
    on_threads(options.threads, || {
        let spec = Spec::read(spec)?;
        warn(observer, too_many_jobs(&spec, options));
        let plan = Plan::new(spec, registry)?;
        warn(observer, plan.warnings.iter().cloned());

        let experiment = &plan.experiment;
        let jobs = Vec::from_iter(experiment.jobs());
        let trials = Mutex::new(Trials::empty(experiment.clone()));
        let keep = |Finished { job, ending, .. }| {
            let failure = match &ending {
                Ending::Failed(cause) => Some(format!("{}: {cause}", experiment.describe(job))),
                Ending::Solved(_) => None,
            };
            observer.observe(Event::TrialEnded {
                method: &experiment.methods[job.method].label,
                failure: failure.as_deref(),
                log: None,
            });
            trials
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add(job, ending);
            Ok(())
        };
        observer.observe(Event::Started { trials: jobs.len() });
        let ran = execute(
            &plan,
            &Instances::of_plan(&plan),
            &jobs,
            &options.interrupt,
            keep,
        );
        observer.observe(Event::Finished);
        ran?;

        if options.interrupt.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let trials = trials.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Some(Evaluation {
            tables: trial_tables(&Analysis::new(&trials)),
            failed: trials.failed(),
        }))
    })
    .map_err(Error)
}
