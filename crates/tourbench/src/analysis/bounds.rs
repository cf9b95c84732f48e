//! What the bounds of `prove` say about optima and errors.

use anyhow::{Result, bail};

use super::describe::mean;
use super::{Analysis, Reference};
use crate::model::Unit;
use crate::store::Trials;

/// The shortest length that is known on an instance: a trial's, or that of the tour which came with
/// its bounds.
pub(super) fn shortest(trials: &Trials, instance: usize) -> Option<i64> {
    let methods = 0..trials.experiment.methods.len();
    let of_trials = Reference::best_found(trials, instance, methods).map(|best| best.length);
    let upper = trials.bounds[instance].as_ref().map(|bounds| bounds.upper);
    of_trials.into_iter().chain(upper).min()
}

/// The optimum, if some tour meets the lower bound.
pub(super) fn proved_optimum(trials: &Trials, instance: usize) -> Option<i64> {
    let lower = trials.bounds[instance].as_ref()?.lower;
    shortest(trials, instance).filter(|&length| length == lower)
}

/// With `prove`, a sentence on each stated optimum or stored bound that cannot be true.
pub fn contradictions(trials: &Trials) -> Vec<String> {
    let contradiction = |instance: usize| {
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
        Some(_) => (0..trials.bounds.len()).filter_map(contradiction).collect(),
        None => Vec::new(),
    }
}

pub fn refuse_contradictions(trials: &Trials) -> Result<()> {
    match &contradictions(trials)[..] {
        [] => Ok(()),
        all => bail!("{}", all.join("\n")),
    }
}

impl Analysis {
    /// No tour of the instance is shorter than this. It is known only with `prove`.
    pub fn lower_bound(&self, instance: usize) -> Option<i64> {
        let experiment = self.experiment();
        if experiment.needs_bounds(instance) {
            return Some(self.trials.bounds[instance].as_ref()?.lower);
        }
        experiment.prove.and(experiment.instances[instance].optimum)
    }

    pub fn shortest(&self, instance: usize) -> Option<i64> {
        shortest(&self.trials, instance)
    }

    pub fn is_proved(&self, instance: usize) -> bool {
        proved_optimum(&self.trials, instance).is_some()
    }

    /// The least and the most that a method's true mean error can be, over the instances of `unit`
    /// that it solved.
    pub fn error_range(&self, unit: Unit, method: usize) -> [f64; 2] {
        let against = |optimum: fn(&Self, usize) -> Option<i64>| {
            let solved = unit
                .instances()
                .filter(|&instance| self.summary(instance, method).is_some());
            mean(solved.map(|instance| {
                let Some(length) = optimum(self, instance) else {
                    return f64::NAN;
                };
                let reference = Reference {
                    length,
                    is_optimum: false,
                };
                let trials = self.trials.cell(instance, method).solved.values();
                mean(trials.map(|trial| reference.error(trial.length)))
            }))
        };
        [against(Self::shortest), against(Self::lower_bound)]
    }
}
