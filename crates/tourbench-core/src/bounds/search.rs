//! Branch and cut. A tour is ruled out only by a [`Certificate`](super::certificate::Certificate).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Bounds;
use super::branch::Branch;
use super::budget::{Budget, Spent};
use super::cut::{Flow, TOLERANCE};
use super::graph::{Edge, Graph};
use super::lp::{Model, Primal};
use super::separation::Separator;

/// With more nodes than this over all open branches, the one nearest to being closed goes first,
/// which saves memory.
const MOST_OPEN_NODES: usize = 2_000_000;
/// How many edges are tried before one is branched on.
const TRIED_EDGES: usize = 10;
/// A branch gets another pass while its bound is this share of the gap below the relaxation for
/// want of edges.
const LACKING_SHARE: f64 = 0.2;
/// The root gets its first few passes, and more while each closes this share of the gap.
const ROOT_SHARE: f64 = 0.05;
const FIRST_PASSES: u32 = 3;
const MOST_PASSES: u32 = 50;

/// Every tour that is shorter than the best known is in the domain of an open branch.
pub(super) struct Search<'a> {
    graph: Graph<'a>,
    budget: &'a Budget<'a>,
    /// The open branches, by their bound. Of equals the latest comes first, which soonest leads to
    /// a tour.
    open: BTreeMap<(i64, Reverse<u64>), Branch>,
    opened: u64,
    separator: Separator,
}

impl<'a> Search<'a> {
    /// Starts with a linear program over `columns`, which are in order.
    pub(super) fn new(
        graph: Graph<'a>,
        columns: Vec<Edge>,
        lower: i64,
        budget: &'a Budget<'a>,
    ) -> Self {
        let mut search = Self {
            graph,
            budget,
            open: BTreeMap::new(),
            opened: 0,
            separator: Separator::new(graph.size()),
        };
        search.open(Branch::root(graph, columns, lower));
        search
    }

    fn open(&mut self, branch: Branch) {
        self.opened += 1;
        self.open
            .insert((branch.lower, Reverse(self.opened)), branch);
    }

    /// Works on one branch, and improves `bounds` if it can.
    pub(super) fn step(&mut self, bounds: &mut Bounds) -> Result<(), Spent> {
        let next = if self.open.len() * self.graph.size() > MOST_OPEN_NODES {
            self.open.pop_last()
        } else {
            self.open.pop_first()
        };
        let mut result = Ok(());
        if let Some((_, mut branch)) = next {
            match self.pass(&mut branch, bounds) {
                Ok(Next::Close) => {}
                Ok(Next::Repeat) => self.open(branch),
                Ok(Next::Split(edge)) => {
                    for child in branch.split(edge) {
                        self.open(child);
                    }
                }
                Err(spent) => {
                    self.open(branch);
                    result = Err(spent);
                }
            }
        }
        let least = self
            .open
            .values()
            .next()
            .map_or(i64::MAX, |branch| branch.lower);
        bounds.lower = bounds.lower.max(least.min(bounds.upper));
        result
    }

    /// Cuts, prices and narrows `branch`.
    fn pass(&mut self, branch: &mut Branch, bounds: &mut Bounds) -> Result<Next, Spent> {
        let before = branch.lower;
        if before >= bounds.upper {
            return Ok(Next::Close);
        }
        let (required, columns) = (branch.domain.required.clone(), branch.columns.clone());
        let mut model = Model {
            graph: self.graph,
            budget: self.budget,
            required: &required,
            columns: &columns,
            upper: bounds.upper,
        };
        let primal = branch.cut(model, &mut self.separator)?;
        let flows = primal.as_ref().map(Primal::flows);
        let mostly_used = flows.iter().flatten().filter(|flow| flow.value > 0.5);
        self.offer(&Vec::from_iter(mostly_used.map(|flow| flow.edge)), bounds);
        model.upper = bounds.upper;

        let certificate = branch.price(model, flows.as_deref())?;
        if branch.lower >= bounds.upper {
            return Ok(Next::Close);
        }
        let gap = (bounds.upper - branch.lower) as f64;
        let relaxed = primal.as_ref().map_or(f64::INFINITY, Primal::length);
        let lacked_edges = branch.columns.len() > columns.len()
            && relaxed - branch.lower as f64 > LACKING_SHARE * gap;
        if let Some(certificate) = &certificate {
            certificate.narrow(&mut branch.domain, bounds.upper);
            // Where many edges tie, shedding could drop those that were lacking, pass after pass.
            if let Some(flows) = flows.filter(|_| !lacked_edges) {
                branch.shed_columns(&flows, self.graph.edges_of(&bounds.tour), certificate);
            }
        }
        branch.tidy_columns();
        branch.passes += 1;
        let rises =
            branch.passes < FIRST_PASSES || (branch.lower - before) as f64 > ROOT_SHARE * gap;
        if (lacked_edges || (branch.is_root && rises)) && branch.passes < MOST_PASSES {
            return Ok(Next::Repeat);
        }
        self.choose_edge(branch, primal.as_ref(), bounds)
    }

    /// Takes `edges` for the best tour, if they are a tour and a shorter one.
    fn offer(&self, edges: &[Edge], bounds: &mut Bounds) {
        if let Some(tour) = self.graph.tour_of(edges) {
            bounds.offer(self.graph.instance, tour);
        }
    }

    /// Tries both values for a few edges in use, and picks the one that raises the relaxation most
    /// on both sides. Without any such edge, any optional one will do.
    fn choose_edge(
        &self,
        branch: &Branch,
        primal: Option<&Primal>,
        bounds: &mut Bounds,
    ) -> Result<Next, Spent> {
        let Some(mut chosen) = branch.domain.optional_edges(self.graph).next() else {
            self.offer(&branch.domain.required, bounds);
            return Ok(Next::Close);
        };
        if let Some(primal) = primal {
            let mut candidates = primal.flows();
            candidates.retain(|flow| branch.columns.binary_search(&flow.edge).is_ok());
            let promise = |flow: &Flow| {
                flow.value.min(1.0 - flow.value)
                    * (1.0 + self.graph.length(flow.edge) as f64).sqrt()
            };
            candidates.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
            let (gap, mut best) = (bounds.upper as f64 - primal.length(), 0.0);
            for flow in candidates.iter().take(TRIED_EDGES) {
                let mut score = 1.0;
                for value in [0.0, 1.0] {
                    score *= primal.rise_with(flow.edge, value)?.min(gap).max(TOLERANCE);
                }
                if score > best {
                    (best, chosen) = (score, flow.edge);
                }
            }
        }
        Ok(Next::Split(chosen))
    }
}

/// What becomes of a branch after a pass.
enum Next {
    /// It has no tour that is shorter than the best known.
    Close,
    Repeat,
    Split(Edge),
}
