//! Which of a method's trials are independent of each other.
//!
//! Trials that find the same tour from different seeds are independent, and each counts. A tour
//! that is only repeated counts once, from whichever city it starts, even if the other method
//! varies.
//!
//! | method | a repeated tour is |
//! | --- | --- |
//! | built in, or a Rust solver | a new observation |
//! | a program whose tours vary on some instance, never because of the clock | a new observation |
//! | any other program | a copy, since the program may ignore its seed |
//! | imported tours | a copy, so they meet only the other method's first trial |
//!
//! Dropping copies gives rare results more weight, so each test is also made with them, and the
//! larger p-value stands. A single draw can still win on few instances. It beats all n seeded
//! trials of the other method with a chance of 1/(n + 1). If it does so on every instance where
//! they differ, or loses to all, the p-value here is twice the product of those chances.

use std::collections::BTreeSet;

use crate::model::{ByMethod, MethodId, Source};
use crate::store::{Cell, Trials};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Draws {
    /// It draws nothing, so one trial shows all that it will ever do on an instance.
    Fixed,
    /// Each trial is a draw of its own, even if it finds the same tour as another.
    Seeded,
    /// A program that has not shown that it uses its seed, or a file with several tours for an
    /// instance. A tour that it repeats may be one draw.
    Doubtful,
    /// An instance's only imported tour is one draw, however many trials hold it.
    Imported,
}

impl Draws {
    pub fn of_each(trials: &Trials) -> ByMethod<Self> {
        let methods = trials.experiment.method_ids();
        methods.map(|method| Self::of(trials, method)).collect()
    }

    fn of(trials: &Trials, method: MethodId) -> Self {
        let experiment = &trials.experiment;
        // The clock alone can make tours differ.
        let is_timed = |instance| {
            let mut solved = trials.cell(instance, method).solved.values();
            solved.any(|trial| experiment.is_timed(instance, method, trial))
        };
        let is_untimed = !experiment.instance_ids().any(is_timed);
        let (entry, varies) = (&experiment.methods[method], varies(trials, method));
        match entry.source {
            _ if !varies && is_untimed && entry.is_deterministic() => Self::Fixed,
            Source::BuiltIn { .. } => Self::Seeded,
            Source::Tours { .. } if varies => Self::Doubtful,
            Source::Tours { .. } => Self::Imported,
            _ if varies && is_untimed => Self::Seeded,
            _ => Self::Doubtful,
        }
    }

    pub(super) fn can_be_copies(self) -> bool {
        matches!(self, Self::Doubtful | Self::Imported)
    }

    /// A number that a trial shares with its copies, if it can have any.
    pub(super) fn id(self, cell: &Cell, trial: u32) -> Option<u64> {
        match self {
            Self::Fixed | Self::Seeded => None,
            Self::Doubtful => cell.tour_ids.get(&trial).copied(),
            Self::Imported => Some(0),
        }
    }
}

/// Whether a method's trials give more than one tour on some instance.
pub(super) fn varies(trials: &Trials, method: MethodId) -> bool {
    let tours = |instance| BTreeSet::from_iter(trials.cell(instance, method).tour_ids.values());
    let mut instances = trials.experiment.instance_ids();
    instances.any(|instance| tours(instance).len() > 1)
}
