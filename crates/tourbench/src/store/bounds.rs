//! The bounds on each instance's optimum. They have a journal of their own, within that of the
//! trials.

use std::collections::HashMap;

use anyhow::Result;

use super::journal::{self, Entry};
use super::{BoundsRecord, Folder};
use crate::model::{ByInstance, InstanceId};

impl BoundsRecord {
    /// Whether it stands for a run with the limit `work`. More work could not have bettered a
    /// proof.
    fn serves(&self, work: u32) -> bool {
        self.work == work || (self.work < work && self.lower == self.upper)
    }
}

/// The bounds of each instance that should have some and does. The first record that serves stands.
pub(super) fn load(
    folder: &Folder,
    damage: &mut Vec<String>,
) -> Result<ByInstance<Option<Box<BoundsRecord>>>> {
    let experiment = &folder.experiment;
    let mut by_fingerprint = HashMap::new();
    if let Some(proving) = experiment.prove {
        for path in journal::files(&folder.bounds_dir())? {
            damage.extend(journal::scan(&path, |entry| {
                if let Entry::Bounds(record) = entry
                    && record.serves(proving.work)
                {
                    by_fingerprint
                        .entry(record.fingerprint.clone())
                        .or_insert(record);
                }
            })?);
        }
    }
    let of_instance = |instance: InstanceId| {
        let record = by_fingerprint.get(&experiment.instances[instance].fingerprint)?;
        experiment
            .needs_bounds(instance)
            .then(|| Box::new(record.clone()))
    };
    Ok(experiment.instance_ids().map(of_instance).collect())
}
