//! Whether the machine gave each method the time that it was meant to have, and no more.
//!
//! A trial is *timed* if it ended at its time limit, or ended by itself after at least half of it.
//!
//! - A method is starved if timed trials that each lost over 15% of their time by waiting cost it
//!   over 5% of all its time, and are most of its trials or lost 30 ms.
//! - A program is parallel if it used over 1.3 cores, and 1.3 times as many as a rival.
//! - A trial may pass its limit by a tenth, plus an allowance for the way that it is started. A
//!   method is over time if a quarter of its trials on an instance are later than that, if the
//!   excess adds up to a tenth of all its limits, or if any trial is late by a tenth and 0.25 s.

use super::Analysis;
use super::anytime::seconds;
use super::describe::{quantile, sorted};
use super::effort::Effort;
use crate::model::{Budget, Job, MethodId, Solution, Source};
use crate::store::Trials;

/// A timed trial is starved if it lost more than this share of its time.
const STARVED_SHARE: f64 = 0.15;
/// A method is, if such trials lost this share of all its timed trials' time.
const STARVED_OVERALL: f64 = 0.05;
/// Even an idle machine holds up the odd trial, for up to this many seconds in all.
const HICCUPS: f64 = 0.03;
/// Clearly more cores are this many times as many.
const MORE_CORES: f64 = 1.3;

/// The seconds that a trial lost by waiting for a processor. The waits of several threads overlap.
fn lost(trial: &Solution) -> f64 {
    let usage = trial.usage.unwrap_or_default();
    let threads = seconds(usage.cpu + usage.waited) / seconds(trial.elapsed);
    seconds(usage.waited) / threads.max(1.0)
}

/// A method's timed trials.
#[derive(Default)]
pub struct Starvation {
    pub timed: usize,
    pub starved: Vec<Job>,
    /// Whether it is a program that ran beside other jobs. Each message between it and the harness
    /// wakes a thread, and with no core free the system often puts that beside a busy one for some
    /// milliseconds. So even an idle machine starves short trials.
    pub needs_fewer_jobs: bool,
    /// In seconds: what the starved ones lost, and what all took.
    lost: f64,
    total: f64,
}

impl Starvation {
    pub fn new(trials: &Trials, method: MethodId) -> Self {
        let is_program = trials.experiment.methods[method].source.program().is_some();
        let had_company = trials
            .writers
            .keys()
            .any(|(_, machine)| machine.threads > 1);
        let mut found = Self {
            needs_fewer_jobs: is_program && had_company,
            ..Self::default()
        };
        for instance in trials.experiment.instance_ids() {
            for (trial, solution) in trials.cell(instance, method).solved.iter() {
                if trials.experiment.is_timed(instance, method, solution) {
                    found.timed += 1;
                    found.total += seconds(solution.elapsed);
                    if lost(solution) > STARVED_SHARE * seconds(solution.elapsed) {
                        found.starved.push(Job {
                            instance,
                            method,
                            trial,
                        });
                        found.lost += lost(solution);
                    }
                }
            }
        }
        found
    }

    pub fn lost_share(&self) -> f64 {
        self.lost / self.total
    }

    pub(super) fn is_serious(&self) -> bool {
        let are_most = self.starved.len() > (self.timed / 2).max(1);
        self.lost_share() > STARVED_OVERALL && (self.lost > HICCUPS || are_most)
    }
}

/// The trial that is furthest over its limit, in seconds.
pub struct Overrun {
    pub longest: f64,
    pub limit: f64,
}

/// The seconds beyond a tenth of its limit that a method may take to start and to hand in its tour.
fn allowance(source: &Source, limit: f64) -> f64 {
    match source {
        Source::BuiltIn { .. } | Source::Tours { .. } => 0.001,
        Source::Worker { .. } | Source::Function { .. } => 0.002,
        Source::Command { sigterm: false, .. } => (limit / 2.0).clamp(0.01, 0.05),
        Source::Command { sigterm: true, .. } => 0.05,
    }
}

/// One trial may be late by chance, so it must be much later than a quarter of an instance's trials
/// need be, or than all are on average. A wait for a processor is no overrun.
pub(super) fn overrun(trials: &Trials, method: MethodId) -> Option<Overrun> {
    let experiment = &trials.experiment;
    let (mut is_over, mut worst) = (
        false,
        Overrun {
            longest: 0.0,
            limit: 1.0,
        },
    );
    let (mut total_excess, mut total_limit) = (0.0, 0.0);
    for instance in experiment.instance_ids() {
        let limit = seconds(experiment.stop(instance, method).time?);
        let allowed = 1.1 * limit + allowance(&experiment.methods[method].source, limit);
        let solved = trials.cell(instance, method).solved.values();
        let times = sorted(solved.map(|trial| seconds(trial.elapsed) - lost(trial)));
        let longest = quantile(&times, 1.0);
        is_over |= quantile(&times, 0.75) > allowed || longest > 1.1 * limit + 0.25;
        total_excess += times
            .iter()
            .map(|time| (time - allowed).max(0.0))
            .sum::<f64>();
        total_limit += limit * times.len() as f64;
        if longest / limit > worst.longest / worst.limit {
            worst = Overrun { longest, limit };
        }
    }
    (is_over || total_excess > 0.1 * total_limit).then_some(worst)
}

/// The cores that a method used, if that is clearly more than one and than a rival did: overall, or
/// else on some instance or set.
pub(super) fn extra_cores(analysis: &Analysis, method: MethodId) -> Option<f64> {
    let Analysis {
        experiment,
        trials,
        efforts,
        ..
    } = analysis;
    experiment.methods[method].source.program()?;
    // Libraries such as NumPy's keep every core busy for a moment as they load. Without a time limit
    // that gains nothing.
    let limit = experiment.methods[method].budget.time;
    let has_limit =
        efforts[method].is_timed || limit.is_some_and(|time| time != Budget::PROGRAM_TIME);
    let start_up = if has_limit { 0.0 } else { 0.25 };
    let is_clear = |own: &Effort, rival: &Effort| {
        let extra = (own.cpu_seconds - own.seconds - start_up) * own.trials as f64;
        extra > 0.05
            && own.cores() > MORE_CORES
            && (rival.cpu_seconds.is_nan() || own.cores() > MORE_CORES * rival.cores())
    };
    let pairs = analysis
        .pairs
        .iter()
        .filter(|pair| pair.methods.contains(&method));
    for rival in pairs
        .flat_map(|pair| pair.methods)
        .filter(|&rival| rival != method)
    {
        if experiment.methods[rival].is_imported() {
            continue;
        }
        let by_unit = experiment
            .units()
            .map(|unit| [method, rival].map(|of| Effort::new(trials, unit.instances(), of)));
        let mut all = [[efforts[method], efforts[rival]]]
            .into_iter()
            .chain(by_unit);
        if let Some([own, _]) = all.find(|[own, rival]| is_clear(own, rival)) {
            return Some(own.cores());
        }
    }
    None
}
