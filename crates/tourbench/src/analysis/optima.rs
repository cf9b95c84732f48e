//! What is known of optima, from the shortest tours and from the bounds of `prove`.

use anyhow::{Result, bail};

use super::describe::{Estimate, mean};
use super::units::{Length, real_length};
use super::{Errors, Reference};
use crate::library::catalogue;
use crate::model::{InstanceId, MethodId, Unit};
use crate::store::{Best, Trials};

/// The shortest tour that any of `methods` found on an instance. Ties go to the earlier method.
pub fn best_tour(
    trials: &Trials,
    instance: InstanceId,
    methods: impl IntoIterator<Item = MethodId>,
) -> Option<(&Best, MethodId)> {
    let best = |method| Some((trials.cell(instance, method).best.as_ref()?, method));
    let bests = methods.into_iter().filter_map(best);
    bests.min_by_key(|(best, _)| best.length)
}

/// The shortest length that is known on an instance: a trial's, or that of the tour which came with
/// its bounds.
pub(super) fn shortest(trials: &Trials, instance: InstanceId) -> Option<i64> {
    let best = best_tour(trials, instance, trials.experiment.method_ids());
    let upper = trials.bounds[instance].as_ref().map(|bounds| bounds.upper);
    best.iter().map(|(best, _)| best.length).chain(upper).min()
}

/// No tour of the instance is shorter than this. It is known only with `prove`.
fn lower_bound(trials: &Trials, instance: InstanceId) -> Option<i64> {
    let experiment = &trials.experiment;
    if experiment.needs_bounds(instance) {
        return Some(trials.bounds[instance].as_ref()?.lower);
    }
    experiment.prove.and(experiment.instances[instance].optimum)
}

/// The optimum, if some tour meets the lower bound.
pub(super) fn proved_optimum(trials: &Trials, instance: InstanceId) -> Option<i64> {
    let lower = trials.bounds[instance].as_ref()?.lower;
    shortest(trials, instance).filter(|&length| length == lower)
}

/// By how many percent the shortest tour beats the best known length, if it does.
pub fn gain_on_best_known(trials: &Trials, instance: InstanceId) -> Option<f64> {
    let entry = &trials.experiment.instances[instance];
    let (known, shortest) = (entry.best_known?, shortest(trials, instance)?);
    (entry.reach(shortest) < known).then(|| -Reference::unproved(known).error(shortest))
}

/// Whether the best known length is below the lower bound, or is not the catalogue's optimum.
pub(super) fn is_best_known_doubtful(trials: &Trials, instance: InstanceId) -> bool {
    let entry = &trials.experiment.instances[instance];
    let Some(known) = entry.best_known else {
        return false;
    };
    let optimum = catalogue::identify(&entry.fingerprint).and_then(catalogue::Entry::optimum);
    optimum.is_some_and(|optimum| optimum != known)
        || lower_bound(trials, instance).is_some_and(|lower| entry.reach(known) < lower)
}

/// With `prove`, a sentence on each stated optimum or stored bound that cannot be true.
pub fn contradictions(trials: &Trials) -> Vec<String> {
    let contradiction = |instance: InstanceId| {
        let entry = &trials.experiment.instances[instance];
        let (name, shortest) = (&entry.name, shortest(trials, instance)?);
        let lower = trials.bounds[instance]
            .as_ref()
            .map_or(0, |bounds| bounds.lower);
        let [shown_lower, shown_shortest] = [lower, shortest].map(|length| entry.format(length));
        if shortest < lower {
            return Some(format!(
                "{name} has a tour of length {shown_shortest}, which is below its stored bound \
                 of {shown_lower}: `tourbench verify --all` shows which is wrong"
            ));
        }
        let stated = entry.optimum?;
        let truth = match lower {
            _ if entry.reach(stated) >= lower && entry.reach(shortest) >= stated => return None,
            _ if lower == shortest => format!("it is proved to be {shown_lower}"),
            _ if lower > stated => format!("no tour is shorter than {shown_lower}"),
            _ => format!("there is a tour of length {shown_shortest}"),
        };
        Some(format!(
            "the optimum of {name} is stated as {}, but {truth}: correct or remove `optimum`, or \
             check `distances`",
            entry.format(stated)
        ))
    };
    match trials.experiment.prove {
        Some(_) => trials
            .experiment
            .instance_ids()
            .filter_map(contradiction)
            .collect(),
        None => Vec::new(),
    }
}

pub fn refuse_contradictions(trials: &Trials) -> Result<()> {
    match &contradictions(trials)[..] {
        [] => Ok(()),
        all => bail!("{}", all.join("\n")),
    }
}

/// Where the optimum of an instance lies, or the mean optimum of a set.
pub struct Optimum {
    pub lower: Length,
    pub upper: Length,
    /// Half of the 95% interval for a set's `upper`.
    pub margin: f64,
    /// Of how many instances `prove` has found the optimum, and how many it has left open.
    pub proved: usize,
    pub open: usize,
}

impl Optimum {
    pub fn new(trials: &Trials, unit: Unit) -> Self {
        let experiment = &trials.experiment;
        let real = |at| shortest(trials, at).map_or(f64::NAN, |it| real_length(experiment, at, it));
        let upper = Estimate::mean(&Vec::from_iter(unit.instances().map(real)));
        let bounded = unit.instances().filter(|&at| experiment.needs_bounds(at));
        let proved = unit
            .instances()
            .filter_map(|at| proved_optimum(trials, at))
            .count();
        Self {
            lower: Length::new(experiment, unit, |at| lower_bound(trials, at)),
            upper: Length::new(experiment, unit, |at| shortest(trials, at)),
            margin: upper.range[1] - upper.value,
            proved,
            open: bounded.count() - proved,
        }
    }
}

/// The least and the most that a method's true mean error can be, over the instances of `unit` that
/// it solved. They are rounded outwards to four decimals, which keeps the true error between them.
pub fn error_range(errors: &Errors, unit: Unit, method: MethodId) -> [f64; 2] {
    let against = |optimum: fn(&Trials, InstanceId) -> Option<i64>| {
        mean(errors.solved(unit, method).into_iter().map(|instance| {
            let Some(reference) = optimum(errors.trials, instance).map(Reference::unproved) else {
                return f64::NAN;
            };
            let solved = errors.trials.cell(instance, method).solved.values();
            mean(solved.map(|trial| reference.error(trial.length)))
        }))
    };
    let [least, most] = [against(shortest), against(lower_bound)];
    [(least * 1e4).floor() / 1e4, (most * 1e4).ceil() / 1e4]
}
