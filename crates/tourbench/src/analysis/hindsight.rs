//! Comparisons that were declared when their results had been seen.

use std::collections::BTreeSet;

use crate::model::{Experiment, Method, MethodId};
use crate::store::Trials;

/// The declared pairs whose trials existed, with this seed and on some of these instances, before
/// they were declared.
pub fn chosen_afterwards(trials: &Trials) -> Vec<[MethodId; 2]> {
    let experiment = &trials.experiment;
    let instances = BTreeSet::from_iter(experiment.instances.iter().map(|it| &it.fingerprint));
    let mut earlier = Vec::from_iter(&trials.earlier);
    earlier.retain(|old| {
        old.seed == experiment.seed
            && old
                .instances
                .iter()
                .any(|it| instances.contains(&it.fingerprint))
    });
    let mut pairs = experiment.declared();
    pairs.retain(|pair| {
        let methods = pair.map(|method| &experiment.methods[method]);
        let first_sight = earlier.iter().find_map(|old| was_declared(old, methods));
        first_sight == Some(false)
    });
    pairs
}

/// Whether `old` declared this pair, if it gave a reason to choose it: it ran both methods, or one
/// of them as a point of a sweep that nothing had singled out.
fn was_declared(old: &Experiment, pair: [&Method; 2]) -> Option<bool> {
    let [firsts, seconds] =
        pair.map(|method| Vec::from_iter(old.methods.iter().filter(|old| old.runs_like(method))));
    let is_among =
        |label: &String, methods: &[&Method]| methods.iter().any(|it| it.label == *label);
    let is_this_pair = |a, b| is_among(a, &firsts) && is_among(b, &seconds);
    if !firsts.is_empty() && !seconds.is_empty() {
        return Some(
            old.compare
                .iter()
                .any(|[a, b]| is_this_pair(a, b) || is_this_pair(b, a)),
        );
    }
    let is_one_of_many = |method: &&Method| {
        method.sweep.is_some() && !old.compare.as_flattened().contains(&method.label)
    };
    firsts
        .iter()
        .chain(&seconds)
        .any(is_one_of_many)
        .then_some(false)
}
