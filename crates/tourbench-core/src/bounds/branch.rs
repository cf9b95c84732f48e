//! One part of the search: its linear program is cut, priced and then made small again.

use std::collections::BTreeMap;

use super::budget::Spent;
use super::certificate::{Certificate, Multipliers};
use super::cut::{Cut, Flow, TOLERANCE};
use super::domain::Domain;
use super::graph::{Edge, Graph};
use super::lp::{Dual, Model, Primal};
use super::separation::{LEAST_VIOLATION, Separator, around_clusters};

/// Cutting ends after this many rounds that each close less than this share of the gap.
const IDLE_ROUNDS: u32 = 3;
const IDLE_SHARE: f64 = 0.04;
/// How many of the edges of least reduced cost the linear program keeps for each node.
const COLUMNS_PER_NODE: usize = 3;
/// How many a certificate remembers for each node, so that its memory grows with the size alone.
const KEPT_PER_NODE: usize = 100;

#[derive(Clone)]
pub(super) struct Branch {
    pub(super) domain: Domain,
    /// No tour of the domain is shorter than this.
    pub(super) lower: i64,
    /// The optional edges that the linear program has, in order.
    pub(super) columns: Vec<Edge>,
    pub(super) is_root: bool,
    /// How often it has been cut and priced.
    pub(super) passes: u32,
    cuts: Vec<Cut>,
    multipliers: Multipliers,
}

impl Branch {
    pub(super) fn root(graph: Graph, columns: Vec<Edge>, lower: i64) -> Self {
        Self {
            domain: Domain::of_all_tours(graph),
            lower,
            cuts: around_clusters(graph, &columns),
            columns,
            is_root: true,
            passes: 0,
            multipliers: Multipliers {
                of_nodes: vec![0.0; graph.size()],
                of_cuts: BTreeMap::new(),
            },
        }
    }

    /// The tours that lack the optional `edge`, and those that have it.
    pub(super) fn split(&self, edge: Edge) -> [Self; 2] {
        self.domain.split(edge).map(|domain| {
            let mut child = Self {
                domain,
                is_root: false,
                passes: 0,
                ..self.clone()
            };
            child.columns.retain(|&column| column != edge);
            child
        })
    }

    /// Solves the relaxation, and adds cuts for as long as that pays. Only those that bind are
    /// kept.
    pub(super) fn cut<'a>(
        &mut self,
        model: Model<'a>,
        separator: &mut Separator,
    ) -> Result<Option<Primal<'a>>, Spent> {
        // Cuts are of no use until they have been priced, so they get only half of what is left.
        let last_moment = model.budget.share_used().midpoint(1.0);
        let Some(mut primal) = Primal::solve(model, &self.cuts)? else {
            return Ok(None);
        };
        let most_cuts = self.cuts.len() + 100 + model.graph.size() / 4;
        let mut flows = primal.flows();
        let mut idle = 0;
        while idle < IDLE_ROUNDS
            && self.cuts.len() < most_cuts
            && primal.length() < model.upper as f64 - 0.5
        {
            let before = primal.length();
            let cuts = separator.separate(&flows, &self.cuts, model.budget)?;
            // The root takes every subtour cut, so that it reaches the bound of Held and Karp.
            let must_go_on = self.is_root && cuts.iter().any(Cut::is_subtour);
            let count = self.cuts.len();
            for cut in cuts {
                if cut.slack(&flows) < -LEAST_VIOLATION && model.budget.share_used() < last_moment {
                    let tighter = primal.with_cut(&cut)?;
                    self.cuts.push(cut);
                    let Some(tighter) = tighter else {
                        return Ok(None);
                    };
                    (flows, primal) = (tighter.flows(), tighter);
                }
            }
            let paid = primal.length() - before > IDLE_SHARE * (model.upper as f64 - before);
            let goes_on = self.cuts.len() > count && (paid || must_go_on);
            idle = if goes_on { 0 } else { idle + 1 };
        }
        self.cuts.retain(|cut| cut.slack(&flows) < TOLERANCE);
        separator.remember(&self.cuts);
        Ok(Some(primal))
    }

    /// Finds multipliers, takes in the edges that these show to be lacking, and so on. Gives the
    /// best certificate, unless the solver fails.
    pub(super) fn price(
        &mut self,
        model: Model,
        flows: Option<&[Flow]>,
    ) -> Result<Option<Certificate>, Spent> {
        let mut next = Dual::solve(model, &self.cuts, flows, &self.multipliers)?;
        let mut best: Option<Certificate> = None;
        let kept = KEPT_PER_NODE * model.graph.size();
        let most_columns = self.columns.len() + model.graph.size();
        while let Some(mut dual) = next.take() {
            let multipliers = dual.multipliers();
            let certificate =
                Certificate::new(model.graph, &self.domain, &multipliers, kept, model.budget)?;
            self.lower = self.lower.max(certificate.bound());
            let is_new = |edge: &Edge| model.columns.binary_search(edge).is_err();
            let lacking: Vec<Edge> = certificate.negative().filter(is_new).collect();
            if best
                .as_ref()
                .is_none_or(|best| certificate.bound() >= best.bound())
            {
                best = Some(certificate);
                // Without a solution they are at their limits, which is a poor place to start from.
                if flows.is_some() {
                    self.multipliers = multipliers;
                }
            }
            let count = self.columns.len();
            for edge in lacking {
                if self.lower < model.upper && self.columns.len() < most_columns && dual.lacks(edge)
                {
                    self.columns.push(edge);
                    let Some(wider) = dual.with_edge(edge)? else {
                        return Ok(best);
                    };
                    dual = wider;
                }
            }
            next = (self.columns.len() > count).then_some(dual);
        }
        Ok(best)
    }

    /// Leaves the linear program with just the edges in use, those of a tour, and those of least
    /// reduced cost.
    pub(super) fn shed_columns(
        &mut self,
        flows: &[Flow],
        tour: Vec<Edge>,
        certificate: &Certificate,
    ) {
        let count = COLUMNS_PER_NODE * self.multipliers.of_nodes.len();
        self.columns
            .retain(|&edge| flows.iter().any(|flow| flow.edge == edge));
        self.columns.extend(tour);
        self.columns.extend(certificate.cheapest().take(count));
    }

    /// Puts the columns in order, without any that are no longer optional.
    pub(super) fn tidy_columns(&mut self) {
        self.columns.sort_unstable();
        self.columns.dedup();
        self.columns.retain(|&edge| self.domain.is_optional(edge));
    }
}
