//! Bounds the optima that `prove` asks for, and checks stored bounds.

use std::sync::atomic::Ordering;

use anyhow::Result;
use rayon::prelude::*;
use tourbench_core::{Prover, Rng};

use super::observer::{Event, Observer, warn};
use super::setup::RunOptions;
use crate::model::{InstanceId, Job};
use crate::plan::Instances;
use crate::render::count;
use crate::store::{BoundsRecord, Folder, Provenance, Trials};

/// Bounds the instances that lack bounds and fall to this run, and stores each as it ends. An
/// interrupt drops those in progress, as their bounds would depend on its moment.
pub(super) fn bound_instances(
    folder: &Folder,
    stored: &Trials,
    options: &RunOptions,
    observer: &dyn Observer,
) -> Result<()> {
    let experiment = &folder.experiment;
    let falls_to_this_run =
        |&instance: &InstanceId| options.includes(Job::first_on(instance), experiment);
    let lacking: Vec<InstanceId> = stored.unbounded().filter(falls_to_this_run).collect();
    let Some(proving) = experiment.prove.filter(|_| !lacking.is_empty()) else {
        return Ok(());
    };
    observer.observe(Event::Bounding {
        instances: lacking.len(),
    });
    let journal = folder.start_bounds_journal(&Provenance::current())?;
    let (instances, revision) = (folder.instances(), Prover::revision());
    let prover = Prover::default()
        .within_work(proving.work.into())
        .interruptible(options.interrupt.clone());
    let running = || !options.interrupt.load(Ordering::Relaxed);
    let bound = |&instance: &InstanceId| -> Result<()> {
        let bounds = prover.bound(&*instances.get(instance)?);
        if running() {
            let entry = &experiment.instances[instance];
            journal.append(&BoundsRecord {
                fingerprint: entry.fingerprint.clone(),
                instance: entry.name.clone(),
                work: proving.work,
                revision: revision.clone(),
                lower: bounds.lower,
                upper: bounds.upper,
                tour: bounds.tour,
            })?;
            observer.observe(Event::Bounded);
        }
        Ok(())
    };
    let ran = lacking
        .iter()
        .take_while(|_| running())
        .par_bridge()
        .try_for_each(bound);
    ran.and(journal.finish())
}

#[derive(Default)]
pub(super) struct CheckedBounds {
    pub(super) measured: usize,
    pub(super) replayed: usize,
    pub(super) faults: Vec<String>,
}

/// Measures the tour of every stored bound, and computes up to `sample` of the bounds again.
pub(super) fn check_bounds(
    trials: &Trials,
    instances: &Instances,
    sample: usize,
    observer: &dyn Observer,
) -> CheckedBounds {
    let mut checked = CheckedBounds::default();
    let (mut replayable, revision) = (Vec::new(), Prover::revision());
    for (index, record) in trials.bounds.iter_enumerated() {
        if let Some(record) = record.as_deref()
            && let Ok(instance) = instances.glance(index)
        {
            checked.measured += 1;
            if instance.measure(&record.tour) != Ok(record.upper) {
                let name = &trials.experiment.instances[index].name;
                checked.faults.push(format!(
                    "the upper bound of {name} is not the length of its tour"
                ));
            }
            replayable.extend((record.revision == revision).then_some((index, record)));
        }
    }
    let older = checked.measured - replayable.len();
    warn(
        observer,
        (older > 0).then(|| {
            format!(
                "the lower bounds of {} are from another revision, and cannot be replayed by \
                 this program",
                count(older, "instance")
            )
        }),
    );
    Rng::new(trials.experiment.seed).shuffle(&mut replayable);
    replayable.truncate(sample);
    checked.replayed = replayable.len();
    if checked.replayed > 0 {
        observer.observe(Event::Bounding {
            instances: checked.replayed,
        });
    }
    let replay = |&(index, record): &(InstanceId, &BoundsRecord)| {
        let bounds = Prover::default()
            .within_work(record.work.into())
            .bound(&*instances.get(index).ok()?);
        observer.observe(Event::Bounded);
        let entry = &trials.experiment.instances[index];
        let [replayed, stored] = [[bounds.lower, bounds.upper], [record.lower, record.upper]]
            .map(|lengths| lengths.map(|length| entry.format(length)).join(" to "));
        (replayed != stored).then(|| {
            format!(
                "the bounds of {} replay as {replayed}, but are stored as {stored}",
                entry.name
            )
        })
    };
    checked
        .faults
        .par_extend(replayable.par_iter().filter_map(replay));
    checked
}
