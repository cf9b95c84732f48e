//! `experiment.json`: what a folder's experiment is, and the mark that the folder is ours.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::files;
use crate::plan::Experiment;
use crate::spec::MAX_TRIALS;

pub(super) const FILE: &str = "experiment.json";
const FORMAT: &str = "tourbench-results";
/// The newest version of the folder's format, which docs/results.md describes.
const NEWEST_VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Manifest<E> {
    format: String,
    version: u32,
    #[serde(flatten)]
    experiment: E,
}

/// The oldest version that can hold `experiment`, so that older releases open all that they can read rightly.
fn version(experiment: &Experiment) -> u32 {
    let mut methods = experiment.methods.iter();
    if methods.all(|method| method.mode.is_plain()) {
        1
    } else {
        2
    }
}

pub(super) fn text(experiment: &Experiment) -> Result<String> {
    Ok(serde_json::to_string_pretty(&Manifest {
        format: FORMAT.to_owned(),
        version: version(experiment),
        experiment,
    })? + "\n")
}

/// The outer error is a newer format, which must not be touched. The inner one says why this is no manifest.
pub(super) fn read(dir: &Path) -> Result<Result<Experiment>> {
    let path = dir.join(FILE);
    let bytes = match files::read(&path) {
        Ok(bytes) => bytes,
        Err(error) => return Ok(Err(error)),
    };
    if let Ok(stamp) = serde_json::from_slice::<Manifest<serde_json::Value>>(&bytes)
        && stamp.format == FORMAT
    {
        refuse_newer(stamp.version, &path)?;
    }
    Ok(parse(&bytes).with_context(|| format!("{} is damaged or not tourbench's", path.display())))
}

fn parse(bytes: &[u8]) -> Result<Experiment> {
    let Manifest::<Experiment> {
        format, experiment, ..
    } = serde_json::from_slice(bytes)?;
    ensure!(format == FORMAT, "its format is `{format}`");
    ensure!(
        (1..=MAX_TRIALS).contains(&experiment.size()),
        "it plans {} trials",
        experiment.size()
    );
    for instance in &experiment.instances {
        let plain_file = Path::new(&instance.file)
            .file_name()
            .is_some_and(|name| *name == *instance.file);
        ensure!(
            plain_file && instance.decimals < 100,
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
        "{file} has format version {version}, which is newer than this tourbench reads ({NEWEST_VERSION}): upgrade tourbench"
    );
    Ok(())
}
