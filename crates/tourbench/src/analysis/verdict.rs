//! The comparisons that answer an experiment's question, each from the side of one method.

use super::change::Verdict;
use super::pairs::MOST_FOR_ALL_PAIRS;
use super::{Analysis, Pair, Question, Role};
use crate::model::MethodId;

/// A pair, as `method` sees it.
pub struct Comparison<'a> {
    pub method: MethodId,
    pub rival: MethodId,
    pub pair: &'a Pair,
}

impl<'a> Comparison<'a> {
    /// The declared pairs, or else those of the leading method. If they share a method, they are
    /// from its side, with its best rival first.
    pub fn all(analysis: &'a Analysis) -> Vec<Self> {
        let ranking = &analysis.ranking;
        let mut pairs = Vec::from_iter(&analysis.pairs);
        pairs.retain(|pair| pair.role != Role::Exploratory);
        let mut candidates = pairs
            .first()
            .map_or(Vec::new(), |pair| pair.methods.to_vec());
        if analysis.experiment.compare.is_empty() && ranking.methods.len() <= MOST_FOR_ALL_PAIRS {
            candidates = ranking.best_first(&ranking.methods);
            pairs.retain(|pair| pair.methods.contains(&candidates[0]));
        }
        let is_shared = |method: &MethodId| pairs.iter().all(|pair| pair.methods.contains(method));
        let shared = candidates.into_iter().find(is_shared);

        let mut comparisons = Vec::new();
        for pair in pairs {
            let side = usize::from(Some(pair.methods[1]) == shared);
            comparisons.push(Self {
                method: pair.methods[side],
                rival: pair.methods[1 - side],
                pair,
            });
        }
        if shared.is_some() {
            comparisons.sort_by(|a, b| {
                ranking
                    .standing(a.rival)
                    .compare(&ranking.standing(b.rival))
            });
        }
        comparisons
    }

    /// The method from whose side all of them are, if there is one.
    pub fn subject(comparisons: &[Self]) -> Option<MethodId> {
        let method = comparisons.first()?.method;
        comparisons
            .iter()
            .all(|it| it.method == method)
            .then_some(method)
    }

    pub fn verdict(&self, question: Question) -> Verdict {
        match self.pair.winner(question) {
            Some(winner) if winner == self.method => Verdict::Better,
            Some(_) => Verdict::Worse,
            None => Verdict::Unclear,
        }
    }

    /// The method's mean error minus its rival's, in percentage points.
    pub fn difference(&self) -> f64 {
        let difference = self.pair.here.difference;
        if self.is_turned() {
            -difference
        } else {
            difference
        }
    }

    /// The 95% interval for that difference.
    pub fn interval(&self, question: Question) -> [f64; 2] {
        let [low, high] = self.pair.answer(question).interval;
        if self.is_turned() {
            [-high, -low]
        } else {
            [low, high]
        }
    }

    /// Whether the winner has the higher mean error, as it can if it wins more often or fails less.
    pub fn is_against_the_means(&self, question: Question) -> bool {
        match self.verdict(question) {
            Verdict::Better => self.difference() > 0.0,
            Verdict::Worse => self.difference() < 0.0,
            Verdict::Unclear => false,
        }
    }

    /// Whether the interval here holds 0 though there is a winner, or the other way round.
    pub fn is_against_its_interval(&self) -> bool {
        let [low, high] = self.pair.here.interval;
        match self.verdict(Question::Here) {
            Verdict::Unclear => low > 0.0 || high < 0.0,
            Verdict::Better | Verdict::Worse => low < 0.0 && 0.0 < high,
        }
    }

    fn is_turned(&self) -> bool {
        self.method != self.pair.methods[0]
    }
}
