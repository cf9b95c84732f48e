//! What `tourbench export` writes about an experiment.

pub mod traces;

use super::cautions::worded_and_table;
use crate::analysis::Analysis;
use crate::model::{ByMethod, MethodId};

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
}
