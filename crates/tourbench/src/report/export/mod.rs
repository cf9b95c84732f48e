//! What `tourbench export` writes about an experiment.

pub mod ioh;
mod methodology;
pub mod paper;
pub mod traces;

use std::collections::BTreeMap;

use super::cautions::worded;
use crate::analysis::Analysis;
use crate::model::{ByMethod, Experiment, MethodId};
use crate::render::count;

/// The files of an export, by their paths in it.
pub type Files = BTreeMap<String, Vec<u8>>;

/// An experiment's cautions, in the forms that exports carry.
pub struct Cautions {
    pub sentences: Vec<String>,
    /// The kinds of those that name a method or name none, with spaces between.
    kinds: ByMethod<String>,
}

impl Cautions {
    pub fn new(analysis: &Analysis) -> Self {
        let cautions = worded(analysis);
        let kinds = |method: MethodId| {
            let mut kinds = Vec::new();
            for caution in &cautions {
                let applies = caution.methods.is_empty() || caution.methods.contains(&method);
                if applies && !kinds.contains(&caution.kind) {
                    kinds.push(caution.kind);
                }
            }
            kinds.join(" ")
        };
        Self {
            kinds: analysis.experiment.method_ids().map(kinds).collect(),
            sentences: cautions.into_iter().map(|it| it.detail).collect(),
        }
    }

    /// A text file of `paragraphs`, and then the cautions.
    fn readme(&self, paragraphs: Vec<String>) -> Vec<u8> {
        let cautions = self.sentences.iter().map(|it| format!("Caution: {it}"));
        let filled = |paragraph: String| textwrap::fill(&paragraph, 100) + "\n";
        let paragraphs = Vec::from_iter(paragraphs.into_iter().chain(cautions).map(filled));
        paragraphs.join("\n").into_bytes()
    }
}

/// What a reviewer reads first. `rerun` is the part of the experiment that `resolved.toml` has.
pub fn archive_readme(
    experiment: &Experiment,
    rerun: &Experiment,
    remarks: &[String],
    cautions: &Cautions,
) -> Vec<u8> {
    let mut commands =
        "    tourbench verify .                          # measure every tour, replay trials"
            .to_owned();
    if !rerun.methods.is_empty() {
        commands += "\n    tourbench run resolved.toml --out ../again  # run the experiment anew";
    }
    let paragraphs = [
        format!(
            "The experiment {}: {} on {}, with {} each. Open report.html for the results.",
            experiment.name,
            count(experiment.methods.len(), "method"),
            count(experiment.instances.len(), "instance"),
            count(experiment.trials as usize, "trial")
        ),
        format!(
            "To check them, install tourbench {} or later, and run this in the unpacked folder:",
            env!("CARGO_PKG_VERSION")
        ),
        commands,
        "`verify` runs none of the author's programs, but `run` does. The files that those methods \
         name are in programs/, but other programs and packages are not. Built-in methods without \
         a time limit give the same tours again."
            .to_owned(),
        "The trials are in journal/ and trials.csv, and the instances in instances/ unless they \
         are generated. Names of users and machines have been replaced, and absolute paths cut to \
         their last part. Tours, times and seeds are as they were stored."
            .to_owned(),
    ];
    cautions.readme([&paragraphs, remarks].concat())
}
