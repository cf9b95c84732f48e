//! The trials of two folders as one experiment, which is only ever held in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Trials;
use crate::model::{Experiment, InstanceId, Method, MethodId, SetEntry};

/// What follows a method's label, to tell which folder it is from.
const SIDES: [&str; 2] = ["old", "new"];

impl Trials {
    /// The `pairs` of an old and a new method on the instances that both folders have, with as many
    /// trials as both plan. Also gives the ids that those methods have there.
    pub fn join(mut sides: [Self; 2], pairs: &[[MethodId; 2]]) -> (Self, Vec<[MethodId; 2]>) {
        let shared = shared_instances(sides.each_ref().map(|side| &side.experiment));
        let mut experiment = on_instances(&sides, &shared);
        let mut ids = BTreeMap::new();
        let mut id_of = |side: usize, id: MethodId| {
            let method = &sides[side].experiment.methods[id];
            let label = format!("{} ({})", method.label, SIDES[side]);
            let add = || {
                experiment.methods.push_and_get_key(Method {
                    label,
                    ..method.clone()
                })
            };
            *ids.entry((side, id)).or_insert_with(add)
        };
        let pairs = Vec::from_iter(
            pairs
                .iter()
                .map(|&[old, new]| [id_of(0, old), id_of(1, new)]),
        );

        let mut joined = Self::empty(experiment);
        for (instance, at) in joined.experiment.instance_ids().zip(&shared) {
            let bounds = [1, 0].map(|side| sides[side].bounds[at[side]].take());
            joined.bounds[instance] = bounds.into_iter().flatten().next();
            for (&(side, from), &method) in &ids {
                let mut cell = std::mem::take(sides[side].cell_mut(at[side], from));
                cell.keep_first(joined.experiment.trials);
                *joined.cell_mut(instance, method) = cell;
            }
        }
        for (&(side, from), &method) in &ids {
            let processors = sides[side].processors.remove(&from);
            joined
                .processors
                .extend(processors.map(|names| (method, names)));
            for mut replay in sides[side]
                .replays
                .iter()
                .copied()
                .filter(|it| it.job.method == from)
            {
                if let Some(place) = shared.iter().position(|at| at[side] == replay.job.instance) {
                    (replay.job.instance, replay.job.method) = (place.into(), method);
                    joined.replays.push(replay);
                }
            }
        }
        // The two folders are meant to be of different builds, but each of one only.
        for side in sides.into_iter().filter(|side| side.builds().len() > 1) {
            joined.writers.extend(side.writers);
        }
        (joined, pairs)
    }
}

/// Each instance of both, by its old and its new id, in the new order.
fn shared_instances([old, new]: [&Experiment; 2]) -> Vec<[InstanceId; 2]> {
    let olds = old.instances.iter_enumerated().rev();
    let olds = BTreeMap::from_iter(olds.map(|(id, entry)| (&entry.fingerprint, id)));
    let mut seen = BTreeSet::new();
    let mut shared = Vec::new();
    for (id, entry) in new.instances.iter_enumerated() {
        if let Some(&old) = olds
            .get(&entry.fingerprint)
            .filter(|&&old| seen.insert(old))
        {
            shared.push([old, id]);
        }
    }
    shared
}

/// An experiment of the `shared` instances, with their new names and sets, and no methods yet.
fn on_instances(sides: &[Trials; 2], shared: &[[InstanceId; 2]]) -> Experiment {
    let [old, new] = sides.each_ref().map(|side| &side.experiment);
    let mut experiment = Experiment {
        trials: old.trials.min(new.trials),
        ..Experiment::default()
    };
    for &[was, now] in shared {
        let mut entry = new.instances[now].clone();
        entry.optimum = entry.optimum.or(old.instances[was].optimum);
        entry.best_known = entry.best_known.or(old.instances[was].best_known);
        Arc::make_mut(&mut experiment.instances).push(entry);
    }
    for set in &new.sets {
        let place = |id| shared.partition_point(|at| at[1] < id);
        let (first, end) = (place(set.first), place(set.range().end));
        if first < end {
            experiment.sets.push(SetEntry {
                first: first.into(),
                count: end - first,
                ..set.clone()
            });
        }
    }
    experiment
}
