//! The experiments that a folder held before its present one. They tell what had been seen when a
//! comparison was declared. The same seed gives the same trials again, so they outlast `--fresh`.

use anyhow::Result;

use super::{Folder, Trials, manifest};
use crate::files;
use crate::model::Experiment;

pub(super) const FILES: &str = "journal/earlier/*.json";

impl Folder {
    /// Keeps the experiment, with only the methods that have results, before another replaces it.
    pub(super) fn keep_as_earlier(&self) -> Result<()> {
        // A study's comparisons are its paper's, which were made before any of our trials.
        if self.experiment.study.is_some() {
            return Ok(());
        }
        let trials = Trials::load(self)?;
        let mut seen = self.experiment.clone();
        let mut methods = self.experiment.method_ids();
        let has_tour = |method| {
            self.experiment
                .instance_ids()
                .any(|at| trials.cell(at, method).best.is_some())
        };
        seen.methods
            .retain(|_| methods.next().is_some_and(has_tour));
        if seen.methods.is_empty() {
            return Ok(());
        }
        self.add_earlier(&seen)
    }

    pub fn add_earlier(&self, seen: &Experiment) -> Result<()> {
        let text = manifest::text(seen)?;
        let (place, hash) = (self.matching(FILES)?.len() + 1, files::digest(&text));
        self.write(
            &FILES.replace('*', &format!("{place:06}-{}", &hash[..8])),
            text.as_bytes(),
        )
    }

    /// The oldest first. They matter only to an experiment that declares comparisons.
    pub(super) fn earlier(&self, damage: &mut Vec<String>) -> Result<Vec<Experiment>> {
        let mut earlier = Vec::new();
        if !self.experiment.compare.is_empty() {
            for path in self.matching(FILES)? {
                match manifest::parse(&files::read(&path)?) {
                    Ok(experiment) => earlier.push(experiment),
                    Err(_) => damage.push(format!("{}: the file is damaged", path.display())),
                }
            }
        }
        Ok(earlier)
    }
}
