//! How a caller hears of progress and warnings.

use std::path::Path;

/// Something that has happened while an experiment is run, submitted or verified.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Doubts that do not stop the work, a sentence each.
    Warnings(&'a [String]),
    /// The plan is made, and set against what the folder holds.
    #[non_exhaustive]
    Planned {
        /// The experiment's name.
        name: &'a str,
        /// The trials that will run.
        to_run: usize,
        /// The solved trials that are stored already.
        stored: usize,
    },
    /// The optima of instances begin to be bounded, as `prove` asks, or their stored bounds to be
    /// replayed.
    #[non_exhaustive]
    Bounding {
        /// How many.
        instances: usize,
    },
    /// One of those has its bounds.
    Bounded,
    /// Trials begin to run, or to be replayed.
    #[non_exhaustive]
    Started {
        /// How many.
        trials: usize,
    },
    /// One of them has ended.
    #[non_exhaustive]
    TrialEnded {
        /// The label of its method.
        method: &'a str,
        /// If it failed: which trial it was, the cause, and where its log is.
        failure: Option<&'a str>,
        /// The file with what its program printed, if that was kept.
        log: Option<&'a Path>,
    },
    /// The last of them has ended, or they were interrupted.
    Finished,
    /// Stored trials of workers and functions are run once more in fresh processes, to see that they
    /// come out the same.
    #[non_exhaustive]
    Replaying {
        /// How many.
        trials: usize,
    },
    /// The trials that are neither stored nor queued are about to go to Slurm.
    #[non_exhaustive]
    Submitting {
        /// The experiment's name.
        name: &'a str,
        /// How many trials those are.
        trials: usize,
        /// How many tasks share them.
        tasks: usize,
        /// The folder's tasks that are in the queue already.
        queued: usize,
    },
    /// Slurm has accepted a job array.
    #[non_exhaustive]
    ArraySubmitted {
        /// Its job id.
        id: &'a str,
        /// Its size.
        tasks: usize,
    },
}

/// Hears of each [`Event`], from whichever thread it happens on. A closure that takes an `Event` is
/// one.
pub trait Observer: Sync {
    /// The work waits for this to return.
    fn observe(&self, event: Event);
}

impl<F: Fn(Event) + Sync> Observer for F {
    fn observe(&self, event: Event) {
        self(event);
    }
}

/// An observer that ignores everything, warnings included.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Observer for Silent {
    fn observe(&self, _: Event) {}
}

pub(crate) fn warn(observer: &dyn Observer, warnings: impl IntoIterator<Item = String>) {
    let warnings: Vec<String> = warnings.into_iter().collect();
    if !warnings.is_empty() {
        observer.observe(Event::Warnings(&warnings));
    }
}
