//! What a proof may spend: time, or work that is counted alike on every machine.

use std::cell::Cell;
use std::time::Duration;

use super::Prover;
use crate::{Run, Stop};

/// Each part of a proof reckons its work in steps of about a nanosecond, so a unit is about a
/// millisecond.
const STEPS_PER_UNIT: u64 = 1_000_000;

/// The budget is used up, or the user has interrupted.
#[derive(Debug)]
pub(super) struct Spent;

pub(super) struct Budget<'a> {
    limits: &'a Prover,
    steps: Cell<u64>,
    /// Watches the clock and the interrupt flag.
    watch: Run,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limits: &'a Prover) -> Self {
        Self {
            limits,
            steps: Cell::new(0),
            watch: run_within(limits, Stop::default(), limits.time),
        }
    }

    /// Counts `steps` for each of `items`, and says whether to go on.
    pub(super) fn spend(&self, items: usize, steps: u64) -> Result<(), Spent> {
        let total = self.steps.get() + items as u64 * steps;
        self.steps.set(total);
        let out_of_work = self.limits.work.is_some_and(|work| self.work() >= work);
        if out_of_work || self.watch.should_stop() {
            return Err(Spent);
        }
        Ok(())
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// The units of work done so far.
    pub(super) fn work(&self) -> u64 {
        self.steps() / STEPS_PER_UNIT
    }

    /// How much of the budget is gone, from 0 to 1.
    pub(super) fn share_used(&self) -> f64 {
        let done = self.steps() as f64 / STEPS_PER_UNIT as f64;
        let of_work = self.limits.work.map_or(0.0, |work| done / work as f64);
        of_work.max(self.watch.budget_used(0.0)).min(1.0)
    }

    pub(super) fn steps_left(&self) -> u64 {
        let limit = self
            .limits
            .work
            .unwrap_or(u64::MAX)
            .saturating_mul(STEPS_PER_UNIT);
        limit.saturating_sub(self.steps())
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        self.watch.time_left()
    }

    /// A run that stops when the time is up or the user interrupts.
    pub(super) fn watch(&self) -> &Run {
        &self.watch
    }

    /// A run for a solver, which also stops when it has taken `share` of the time that is left.
    pub(super) fn run(&self, stop: Stop, share: f64) -> Run {
        let time = self.time_left().map(|left| left.mul_f64(share));
        run_within(self.limits, stop, time)
    }
}

fn run_within(limits: &Prover, stop: Stop, time: Option<Duration>) -> Run {
    let run = Run::new(Stop { time, ..stop });
    match &limits.interrupt {
        Some(flag) => run.interruptible(flag.clone()),
        None => run,
    }
}
