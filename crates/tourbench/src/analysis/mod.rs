//! Numbers from stored trials. A value that is not defined, such as an error against an optimum of
//! 0, is not finite.

mod answer;
pub mod anytime;
pub mod bounds;
pub mod describe;
mod friedman;
pub mod gate;
mod paired;
mod pairs;
mod published;
pub mod sets;
#[cfg(test)]
mod simulations;
mod span;
mod standings;
mod sweeps;
mod wilcoxon;

use rayon::prelude::*;

use crate::model::{Experiment, Published, Study};
use crate::spec::Statistic;
use crate::store::{Cell, Trials};
pub use answer::{Answer, Objection};
use describe::{bootstrap_interval, mean, quantile, sorted, standard_deviation};
pub use friedman::Friedman;
pub use pairs::{MOST_FOR_ALL_PAIRS, Pair, Question, Role};
pub use published::{Beside, Errors, Luck};
pub use span::Span;
pub use standings::Standing;
pub use sweeps::{Choice, Ruling, Sweep};

/// The level below which a corrected p-value counts as a detected difference.
pub const ALPHA: f64 = 0.05;

/// The length that errors on an instance are measured against.
#[derive(Clone, Copy)]
pub struct Reference {
    pub length: i64,
    /// If not, it is the best length that any trial found, or the prover.
    pub is_optimum: bool,
}

impl Reference {
    fn of(trials: &Trials, instance: usize) -> Option<Self> {
        let optimum = bounds::proved_optimum(trials, instance)
            .or(trials.experiment.instances[instance].optimum);
        Some(Self {
            length: optimum.or_else(|| bounds::shortest(trials, instance))?,
            is_optimum: optimum.is_some(),
        })
    }

    fn best_found(
        trials: &Trials,
        instance: usize,
        methods: impl IntoIterator<Item = usize>,
    ) -> Option<Self> {
        let bests = methods
            .into_iter()
            .filter_map(|method| trials.cell(instance, method).best.as_ref());
        Some(Self {
            length: bests.map(|best| best.length).min()?,
            is_optimum: false,
        })
    }

    /// A gap between two lengths, in percent of the reference.
    pub fn percent(self, gap: f64) -> f64 {
        if gap == 0.0 {
            0.0
        } else {
            100.0 * gap / self.length as f64
        }
    }

    pub fn error(self, length: i64) -> f64 {
        self.percent(length.saturating_sub(self.length) as f64)
    }
}

/// The solved trials of one method on one instance. All but `best` are errors in percent.
pub struct Summary {
    pub best: i64,
    pub best_error: f64,
    pub mean: f64,
    pub median: f64,
    pub deviation: f64,
    pub worst: f64,
    pub interval: [f64; 2],
}

impl Summary {
    pub fn error(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Best => self.best_error,
            Statistic::Mean => self.mean,
        }
    }
}

pub struct Analysis {
    pub trials: Trials,
    /// By instance.
    pub references: Vec<Option<Reference>>,
    summaries: Vec<Option<Summary>>,
    /// The methods of which any trial has ended, in the spec's order.
    pub ranked: Vec<usize>,
    /// The instances on which a trial of each of those has ended, solved or not. Figures across
    /// instances use these.
    pub common: Vec<usize>,
    pub pairs: Vec<Pair>,
    /// The spec's table, or Table 1.3 for a `study` that names none.
    pub published: Option<Published>,
}

impl Analysis {
    pub fn new(trials: Trials) -> Self {
        let instances = || 0..trials.experiment.instances.len();
        let has_run = |instance, method| trials.cell(instance, method).ended() > 0;
        let ranked: Vec<usize> = (0..trials.experiment.methods.len())
            .filter(|&method| instances().any(|instance| has_run(instance, method)))
            .collect();
        let is_common = |&instance: &usize| {
            !ranked.is_empty() && ranked.iter().all(|&method| has_run(instance, method))
        };
        let references: Vec<_> = instances()
            .map(|instance| Reference::of(&trials, instance))
            .collect();
        let mut analysis = Self {
            pairs: pairs::compare(&trials, &references, &ranked),
            references,
            common: instances().filter(is_common).collect(),
            summaries: Vec::new(),
            published: trials
                .experiment
                .published
                .clone()
                .or(trials.experiment.study.map(|_| Published::of_the_paper())),

            ranked,
            trials,
        };
        let cells: Vec<_> = analysis.experiment().cells().collect();
        analysis.summaries = cells
            .par_iter()
            .map(|&(instance, method)| analysis.summarise(instance, method))
            .collect();

        analysis
    }

    pub fn experiment(&self) -> &Experiment {
        &self.trials.experiment
    }

    pub fn label(&self, method: usize) -> &str {
        &self.experiment().methods[method].label
    }

    /// The paper's name for a method.
    pub fn published_name(&self, method: usize) -> Option<&str> {
        self.published.as_ref()?.name_of(self.label(method))
    }

    pub fn name(&self, instance: usize) -> &str {
        &self.experiment().instances[instance].name
    }

    pub fn summary(&self, instance: usize, method: usize) -> Option<&Summary> {
        self.summaries[self.experiment().cell(instance, method)].as_ref()
    }

    /// One of a cell's figures, which is not a number if the cell is empty.
    pub fn figure(&self, instance: usize, method: usize, pick: impl Fn(&Summary) -> f64) -> f64 {
        self.summary(instance, method).map_or(f64::NAN, pick)
    }

    /// The share of a cell's ended trials that reached the reference. A failed trial is a miss.
    pub fn hit_rate(&self, instance: usize, method: usize) -> f64 {
        let (cell, hit) = (
            self.trials.cell(instance, method),
            self.target_length(instance, 0.0),
        );
        let hits = cell.solved.values().filter(|trial| trial.length <= hit);
        hits.count() as f64 / cell.ended() as f64
    }

    pub fn error(&self, instance: usize, length: i64) -> f64 {
        self.references[instance].map_or(f64::NAN, |reference| reference.error(length))
    }

    /// The best error in each whole block of `size` trials. Trials are independent, so a block is
    /// what an experiment of that size gives under another master seed.
    pub fn best_of_blocks(&self, instance: usize, method: usize, size: u32) -> Vec<f64> {
        let cell = self.trials.cell(instance, method);
        let mut bests = Vec::new();
        for block in 0..self.experiment().trials / size {
            let trials = block * size + 1..=(block + 1) * size;
            let solved = cell.solved.range(trials.clone());
            if solved.clone().count() + cell.failed.range(trials).count() == size as usize {
                let best = solved.map(|(_, trial)| trial.length).min();
                bests.push(best.map_or(f64::INFINITY, |best| self.error(instance, best)));
            }
        }
        bests
    }

    fn summarise(&self, instance: usize, method: usize) -> Option<Summary> {
        let Cell { solved, best, .. } = self.trials.cell(instance, method);
        let (best, reference) = (best.as_ref()?.length, self.references[instance]?);
        let errors = sorted(solved.values().map(|trial| reference.error(trial.length)));
        Some(Summary {
            best,
            best_error: reference.error(best),
            // From whole lengths, so that methods with the same total tie exactly.
            mean: reference.percent(mean(
                solved
                    .values()
                    .map(|trial| trial.length.saturating_sub(reference.length) as f64),
            )),
            median: quantile(&errors, 0.5),
            deviation: standard_deviation(&errors),
            worst: quantile(&errors, 1.0),
            // A set's intervals are over its members, and a bootstrap for each would take long.
            interval: match self.experiment().set_of(instance) {
                Some(_) => [f64::NAN; 2],
                None => bootstrap_interval(&errors),
            },
        })
    }

    /// The ranked methods that the conclusion is about. Any others are a yardstick, which is shown
    /// apart.
    pub fn subjects(&self) -> Vec<usize> {
        let declared = self.experiment().declared();
        let is_subject = |&method: &usize| {
            if declared.is_empty() && self.experiment().study == Some(Study::Paper) {
                return self.published_name(method).is_some();
            }
            declared.is_empty() || declared.as_flattened().contains(&method)
        };
        self.ranked.iter().copied().filter(is_subject).collect()
    }
}
