//! The parts of an experiment whose sets are so large that they decide its answers.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Experiment, InstanceId};

/// A set, or all the instances that are listed by themselves.
pub struct Part {
    /// Its place among the sets.
    pub set: Option<usize>,
    pub instances: Vec<InstanceId>,
    /// Whether it is one of the sets that decide.
    pub is_dominant: bool,
}

/// There are none unless the sets that are over twice the size of another part together hold most
/// of the instances.
pub fn if_dominated(experiment: &Experiment) -> Vec<Part> {
    let mut by_set: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for instance in experiment.instance_ids() {
        by_set
            .entry(experiment.set_of(instance))
            .or_default()
            .push(instance);
    }
    let smallest = by_set.values().map(Vec::len).min().unwrap_or(0);
    let part = |(set, instances): (Option<usize>, Vec<InstanceId>)| Part {
        is_dominant: set.is_some() && instances.len() > 2 * smallest,
        set,
        instances,
    };
    let mut parts = Vec::from_iter(by_set.into_iter().map(part));
    if 2 * dominant_instances(&parts).len() <= experiment.instances.len() {
        parts.clear();
    }
    parts
}

pub fn dominant_instances(parts: &[Part]) -> BTreeSet<InstanceId> {
    let dominant = parts.iter().filter(|part| part.is_dominant);
    dominant.flat_map(|part| &part.instances).copied().collect()
}
