//! `experiment.json`: what a folder's experiment is, and the mark that the folder is ours.

use std::path::Path;

use super::schema::{FORMAT, Manifest, Stamp};
use anyhow::{Context, Result, ensure};

use crate::files;
use crate::model::{Experiment, InstanceId, MAX_TRIALS};

pub(super) const FILE: &str = "experiment.json";

/// The newest version of the folder's format, which docs/reference/format.md describes.
const NEWEST_VERSION: u32 = 3;

pub(super) fn text(experiment: &Experiment) -> Result<String> {
    Ok(serde_json::to_string_pretty(&Manifest::of(experiment))? + "\n")
}

/// The outer error is a newer format, which must not be touched. The inner one says why this is no
/// manifest.
pub(super) fn read(dir: &Path) -> Result<Result<Experiment>> {
    let path = dir.join(FILE);
    let bytes = match files::read(&path) {
        Ok(bytes) => bytes,
        Err(error) => return Ok(Err(error)),
    };
    if let Ok(stamp) = serde_json::from_slice::<Stamp>(&bytes)
        && stamp.format == FORMAT
    {
        refuse_newer(stamp.version, &path)?;
    }
    Ok(parse(&bytes).with_context(|| format!("{} is damaged or not tourbench's", path.display())))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Experiment> {
    let Stamp { format, .. } = serde_json::from_slice(bytes)?;
    ensure!(format == FORMAT, "its format is `{format}`");
    let experiment = serde_json::from_slice::<Manifest>(bytes)?.into_experiment()?;
    ensure!(
        (1..=MAX_TRIALS).contains(&experiment.size()),
        "it plans {} trials",
        experiment.size()
    );
    let mut free = InstanceId::default();
    for set in &experiment.sets {
        let left = experiment.instances.len().saturating_sub(set.first.into());
        ensure!(
            set.first >= free && (1..=left).contains(&set.count),
            "the set {} is invalid",
            set.name
        );
        free = set.range().end;
    }
    for (index, instance) in experiment.instances.iter_enumerated() {
        let is_generated = experiment
            .set_of(index)
            .is_some_and(|set| experiment.sets[set].recipe.is_some());
        let plain_file = Path::new(&instance.file)
            .file_name()
            .is_some_and(|name| *name == *instance.file);
        ensure!(
            (plain_file || is_generated) && instance.decimals < 100,
            "the entry of {} is invalid",
            instance.name
        );
    }
    Ok(experiment)
}

pub(super) fn refuse_newer(version: u32, path: &Path) -> Result<()> {
    let file = path.display();
    ensure!(
        version <= NEWEST_VERSION,
        "{file} has format version {version}, which is newer than this tourbench reads \
         ({NEWEST_VERSION}): upgrade tourbench"
    );
    Ok(())
}
