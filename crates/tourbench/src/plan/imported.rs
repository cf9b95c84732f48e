//! Tours that were computed elsewhere.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use tourbench_core::City;
use tourbench_core::formats::{Numbering, Problem, Tours, read_tours};

use super::survey::Input;
use crate::files;
use crate::model::{ByInstance, Experiment, Job, Unit};
use crate::spec::EACH_INSTANCE;

/// A tour, or why the file's is none.
type Tour = Result<Vec<City>, String>;

#[derive(Default)]
pub struct Imported {
    /// The absolute folder that the path is relative to.
    pub directory: PathBuf,
    /// For each instance, one for all its trials or one for each.
    tours: ByInstance<Vec<Tour>>,
    /// The SHA-256 of each file.
    pub(super) files: BTreeMap<String, String>,
    /// For each file, a line on how it was read.
    pub(super) readings: Vec<[String; 2]>,
    pub(super) warnings: Vec<String>,
}

impl Imported {
    pub fn tour(&self, job: Job) -> &Tour {
        match &self.tours[job.instance][..] {
            [only] => only,
            several => &several[job.trial as usize - 1],
        }
    }

    /// Reads one file for the whole experiment, or with the placeholder one for each set and other
    /// instance.
    pub(super) fn read(
        path: &str,
        directory: &Path,
        numbering: Option<Numbering>,
        experiment: &Experiment,
        inputs: &[Input],
    ) -> Result<Self> {
        let mut imported = Self {
            directory: directory.to_owned(),
            ..Self::default()
        };
        let units = Vec::from_iter(experiment.units());
        let per_file = if path.contains(EACH_INSTANCE) {
            1
        } else {
            units.len()
        };
        for units in units.chunks(per_file) {
            let name = path.replace(EACH_INSTANCE, units[0].name(experiment));
            let bytes = files::read(&directory.join(&name))?;
            let locate = |problem: &Problem| files::locate(&name, problem);
            let tours = match units {
                &[Unit::Instance(index)] => {
                    let input = inputs
                        .iter()
                        .find(|input| input.first == index)
                        .context("the instance has no file")?;
                    Tours::of_one(&bytes, &input.file()?, numbering)
                }
                _ => {
                    let instances = units.iter().flat_map(|unit| unit.instances());
                    let sizes =
                        Vec::from_iter(instances.map(|index| experiment.instances[index].cities));
                    read_tours(&bytes, &sizes, numbering)
                }
            };
            let hint = if units.len() > 1 {
                format!(". For a file for each set or instance, put {EACH_INSTANCE} in the path")
            } else {
                String::new()
            };
            let tours = tours.map_err(|problem| anyhow!("{}{hint}", locate(&problem)))?;
            imported
                .readings
                .push([name.to_string(), tours.reading.clone()]);
            imported.warnings.extend(tours.warnings.iter().map(locate));
            let (found, trials) = (tours.per_instance, experiment.trials as usize);
            ensure!(
                found == 1 || found >= trials,
                "{name} has {found} tours for each instance, but there are {trials} trials: set \
                 `trials = {found}`, or give more tours"
            );
            if found > trials {
                imported.warnings.push(format!(
                    "{name} has {found} tours for each instance, and only the first {trials} \
                     count: set `trials = {found}` for all"
                ));
            }
            imported
                .tours
                .extend(tours.each.chunks(found).map(<[Tour]>::to_vec));
            imported.files.insert(name, files::digest(bytes));
        }
        Ok(imported)
    }
}
