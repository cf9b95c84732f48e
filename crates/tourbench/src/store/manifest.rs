//! `experiment.json`: what a folder's experiment is, and the mark that the folder is ours.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::files;
use crate::model::{Experiment, InstanceEntry, MethodEntry};
use crate::spec::MAX_TRIALS;

pub(super) const FILE: &str = "experiment.json";
const FORMAT: &str = "tourbench-results";
/// The newest version of the folder's format, which docs/results.md describes.
const NEWEST_VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Stamp {
    format: String,
    version: u32,
}

#[derive(Serialize)]
struct Manifest<'a> {
    #[serde(flatten)]
    stamp: Stamp,
    #[serde(flatten)]
    experiment: &'a Experiment,
}

/// The oldest version that can hold `experiment`, so that older releases open all that they can
/// read rightly.
fn version(experiment: &Experiment) -> u32 {
    let is_stated = |entry: &InstanceEntry| entry.format.is_some() || entry.columns.is_some();
    let is_new = |method: &MethodEntry| !method.mode.is_plain() || method.tours.is_some();
    let needs_second = !experiment.sets.is_empty()
        || experiment.prove.is_some()
        || experiment.instances.iter().any(is_stated)
        || experiment.methods.iter().any(is_new);
    if needs_second { 2 } else { 1 }
}

pub(super) fn text(experiment: &Experiment) -> Result<String> {
    let stamp = Stamp {
        format: FORMAT.to_owned(),
        version: version(experiment),
    };
    Ok(serde_json::to_string_pretty(&Manifest { stamp, experiment })? + "\n")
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

fn parse(bytes: &[u8]) -> Result<Experiment> {
    let Stamp { format, .. } = serde_json::from_slice(bytes)?;
    ensure!(format == FORMAT, "its format is `{format}`");
    let experiment: Experiment = serde_json::from_slice(bytes)?;
    ensure!(
        (1..=MAX_TRIALS).contains(&experiment.size()),
        "it plans {} trials",
        experiment.size()
    );
    let mut free = 0;
    for set in &experiment.sets {
        let left = experiment.instances.len().saturating_sub(set.first);
        ensure!(
            set.first >= free && (1..=left).contains(&set.count),
            "the set {} is invalid",
            set.name
        );
        free = set.members().end;
    }
    for (index, instance) in experiment.instances.iter().enumerate() {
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
