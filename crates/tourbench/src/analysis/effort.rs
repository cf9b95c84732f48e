//! What each method spent, and whether two methods spent alike.
//!
//! Different limits are accepted if the evaluations agree within a tenth. Equal iterations are not
//! accepted if the method that used them up did under a third of the other's work. Work is measured
//! in evaluations if both count them, and otherwise in time. The report on built-in methods cannot
//! go by time, so there two different algorithms are unequal whenever one does not count.

use tourbench_core::StopReason;

use super::anytime::seconds;
use super::describe::mean;
use crate::model::{Budget, InstanceId, Method, MethodId, Solution, Stopped};
use crate::store::Trials;

/// Equal iterations are unequal effort if one method's work is this many times the other's.
const SEVERAL_TIMES: f64 = 3.0;
/// Different limits are equal effort if the evaluations differ by no more than this factor.
const ALIKE: f64 = 1.1;
/// Times that are closer than this many seconds may differ by the harness's own work.
const NOISE: f64 = 0.005;

/// Means over a method's solved trials. One that some trial does not tell is not a number.
#[derive(Clone, Copy)]
pub struct Effort {
    pub trials: usize,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub evaluations: f64,
    /// Whether the clock may have decided any tour.
    pub is_timed: bool,
    /// Whether any trial used up its iterations.
    is_out_of_iterations: bool,
    /// What can have limited its tours. Imported ones have no known budget.
    pub budget: Option<Budget>,
}

impl Effort {
    pub fn new(
        trials: &Trials,
        instances: impl IntoIterator<Item = InstanceId>,
        method: MethodId,
    ) -> Self {
        let (experiment, entry) = (&trials.experiment, &trials.experiment.methods[method]);
        let (mut solved, mut is_timed) = (Vec::new(), false);
        for instance in instances {
            for trial in trials.cell(instance, method).solved.values() {
                is_timed |= experiment.is_timed(instance, method, trial);
                solved.push(trial);
            }
        }
        let average = |pick: fn(&Solution) -> Option<f64>| {
            mean(solved.iter().map(|trial| pick(trial).unwrap_or(f64::NAN)))
        };
        let mut budget = entry.search_budget();
        if let Some(budget) = &mut budget
            && entry.source.program().is_some()
            && !is_timed
        {
            // This limit is only there to end a hang.
            budget.time.take_if(|time| *time == Budget::PROGRAM_TIME);
        }
        // A command does not say how far it went.
        let is_cut = |trial: &&Solution| {
            entry.reads_tsplib() || trial.stop == Stopped::By(StopReason::Iterations)
        };
        Self {
            trials: solved.len(),
            seconds: average(|trial| Some(seconds(trial.elapsed))),
            cpu_seconds: average(|trial| Some(seconds(trial.usage?.cpu))),
            evaluations: average(|trial| Some(trial.evaluations? as f64)),
            is_timed,
            is_out_of_iterations: entry.budget.iterations.is_some() && solved.iter().any(is_cut),
            budget,
        }
    }

    /// How many processors it kept busy.
    pub fn cores(&self) -> f64 {
        self.cpu_seconds / self.seconds
    }
}

/// Whether a lead of either method may come from its budget.
///
/// The answer for two repeatable methods does not rest on the clock, so that their report has the
/// same bytes on every run.
pub(super) fn are_unequal(methods: [&Method; 2], [first, second]: [&Effort; 2]) -> bool {
    let ratio = first.evaluations / second.evaluations;
    let given = methods.map(|method| {
        (
            Budget {
                at_optimum: false,
                ..method.budget
            },
            method.is_imported(),
        )
    });
    if given[0] != given[1] && first.budget != second.budget {
        let are_alike = (1.0 / ALIKE..=ALIKE).contains(&ratio);
        return !are_alike || first.is_timed || second.is_timed;
    }
    let ratio = if ratio.is_finite() {
        ratio
    } else if methods.iter().all(|method| method.is_repeatable()) {
        let are_unlike = methods[0].source.algorithm() != methods[1].source.algorithm();
        return are_unlike && first.is_out_of_iterations && second.is_out_of_iterations;
    } else {
        (first.seconds + NOISE) / (second.seconds + NOISE)
    };
    // More iterations would not help a method that ended by itself.
    let thriftier = if ratio < 1.0 { first } else { second };
    thriftier.is_out_of_iterations && ratio.max(1.0 / ratio) >= SEVERAL_TIMES
}
