//! Every number and every caution that the stored trials give, with one small type for each
//! question. A value that is not defined, such as an error against an optimum of 0, is not finite.

mod answer;
pub mod anytime;
pub mod cautions;
pub mod change;
pub mod claims;
pub mod describe;
mod draws;
pub mod effects;
pub mod effort;
mod errors;
pub mod fairness;
mod friedman;
pub mod gate;
mod hindsight;
pub mod marks;
pub mod optima;
mod paired;
pub mod pairs;
pub mod parts;
mod power;
pub mod published;
mod rank_sum;
mod ranking;
#[cfg(test)]
mod simulations;
mod span;
pub mod sweeps;
pub mod units;
pub mod verdict;
pub mod whole_row;
mod wilcoxon;

use crate::model::{ByMethod, Experiment, MethodId};
use crate::store::Trials;
pub use answer::{Answer, Objection};
use effort::Effort;
pub use errors::{Errors, Reference, ReferenceKind, Summary};
pub use pairs::{Pair, Question, Role};
pub use ranking::{Ranking, Standing};
pub use span::Span;

/// The level below which a corrected p-value counts as a detected difference.
pub const ALPHA: f64 = 0.05;

/// The answers that most others build on.
pub struct Analysis<'a> {
    pub experiment: &'a Experiment,
    pub trials: &'a Trials,
    pub errors: Errors<'a>,
    pub ranking: Ranking,
    pub pairs: Vec<Pair>,
    /// On the common instances.
    pub efforts: ByMethod<Effort>,
}

impl<'a> Analysis<'a> {
    pub fn new(trials: &'a Trials) -> Self {
        Self::with(trials, |errors, ranking| {
            pairs::compare(trials, &errors.references, &ranking.methods)
        })
    }

    /// One that compares these pairs and no others.
    pub fn of_pairs(trials: &'a Trials, wanted: Vec<[MethodId; 2]>) -> Self {
        Self::with(trials, |errors, _| {
            pairs::family(trials, &errors.references, wanted, Role::Undeclared)
        })
    }

    fn with(trials: &'a Trials, pairs: impl FnOnce(&Errors, &Ranking) -> Vec<Pair>) -> Self {
        let errors = Errors::new(trials);
        let ranking = Ranking::new(&errors);
        let effort = |method| Effort::new(trials, ranking.common.iter().copied(), method);
        Self {
            experiment: &trials.experiment,
            trials,
            pairs: pairs(&errors, &ranking),
            efforts: trials.experiment.method_ids().map(effort).collect(),
            errors,
            ranking,
        }
    }

    pub fn label(&self, method: MethodId) -> &'a str {
        &self.experiment.methods[method].label
    }
}
