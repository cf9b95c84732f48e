//! What `tourbench export` writes about an experiment.

pub mod ioh;
pub mod traces;

use std::collections::BTreeMap;

use super::cautions::worded_and_table;
use crate::analysis::Analysis;
use crate::model::{ByMethod, MethodId};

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
        let (worded, table) = worded_and_table(analysis);
        let sentences = worded.into_iter().map(|it| it.detail).collect();
        let kinds = |method: MethodId| {
            let mut kinds = Vec::new();
            for row in &table.rows {
                let (kind, about) = (row[0].text.as_str(), row[1].text.as_str());
                if ["", analysis.label(method)].contains(&about) && !kinds.contains(&kind) {
                    kinds.push(kind);
                }
            }
            kinds.join(" ")
        };
        let kinds = analysis.experiment.method_ids().map(kinds).collect();
        Self { sentences, kinds }
    }

    /// A text file of `paragraphs`, and then the cautions.
    fn readme(&self, paragraphs: Vec<String>) -> Vec<u8> {
        let cautions = self.sentences.iter().map(|it| format!("Caution: {it}"));
        let filled = |paragraph: String| textwrap::fill(&paragraph, 100) + "\n";
        let paragraphs = Vec::from_iter(paragraphs.into_iter().chain(cautions).map(filled));
        paragraphs.join("\n").into_bytes()
    }
}
