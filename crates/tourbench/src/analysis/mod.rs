//! Every number and every caution that the stored trials give, with one small type for each
//! question. A value that is not defined, such as an error against an optimum of 0, is not finite.

mod answer;
pub mod anytime;
pub mod cautions;
pub mod claims;
pub mod describe;
mod errors;
mod friedman;
pub mod gate;
pub mod optima;
mod paired;
pub mod pairs;
pub mod published;
mod ranking;
#[cfg(test)]
mod simulations;
mod span;
pub mod sweeps;
pub mod units;
mod wilcoxon;

use crate::model::{Experiment, MethodId};
use crate::store::Trials;
pub use answer::{Answer, Objection};
pub use errors::{Errors, Reference, Summary};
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
}

impl<'a> Analysis<'a> {
    pub fn new(trials: &'a Trials) -> Self {
        let errors = Errors::new(trials);
        let ranking = Ranking::new(&errors);
        Self {
            experiment: &trials.experiment,
            trials,
            pairs: pairs::compare(trials, &errors.references, &ranking.methods),
            errors,
            ranking,
        }
    }

    pub fn label(&self, method: MethodId) -> &'a str {
        &self.experiment.methods[method].label
    }
}
