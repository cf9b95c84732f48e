//! The bound that multipliers of the degree equations and the cuts prove, in exact arithmetic.
//!
//! An edge's *reduced cost* is its length, less the multiplier of each row times its coefficient
//! there. A tour is at least as long as the right sides times their multipliers, plus the reduced
//! costs of its edges. That holds for any multipliers, so long as those of the cuts are not
//! negative: a linear program's errors can only weaken the bound.

use std::collections::BTreeMap;

use super::budget::{Budget, Spent};
use super::cut::{Cut, Label};
use super::domain::{Domain, Optional};
use super::graph::{Edge, Exact, Graph, exact, whole};

/// A multiplier for each node and for some cuts, in the instance's units.
#[derive(Clone)]
pub(super) struct Multipliers {
    pub(super) of_nodes: Vec<f64>,
    pub(super) of_cuts: BTreeMap<Cut, f64>,
}

/// Multipliers as exact numbers, arranged for finding reduced costs.
struct Pricing<'a> {
    graph: Graph<'a>,
    /// The right sides times their multipliers.
    constant: Exact,
    /// For each node, its own multiplier, and its weight in each cut times that cut's.
    loads: Vec<Exact>,
    /// For each node, the cuts that have it in a set, with their multipliers.
    cuts: Vec<Vec<(&'a Cut, Exact)>>,
}

impl<'a> Pricing<'a> {
    fn new(graph: Graph<'a>, multipliers: &'a Multipliers) -> Self {
        let mut loads: Vec<Exact> = multipliers.of_nodes.iter().copied().map(exact).collect();
        let mut constant = 2 * loads.iter().sum::<Exact>();
        let mut cuts = vec![Vec::new(); graph.size()];
        for (cut, &multiplier) in &multipliers.of_cuts {
            let multiplier = exact(multiplier);
            if multiplier <= 0 {
                continue;
            }
            constant += multiplier * Exact::from(cut.right_side());
            for (node, &label) in cut.labels().iter().enumerate() {
                if label != Label::default() {
                    loads[node] += multiplier * Exact::from(cut.weight(node));
                    cuts[node].push((cut, multiplier));
                }
            }
        }
        Self {
            graph,
            constant,
            loads,
            cuts,
        }
    }

    /// The reduced cost if no set held both ends, which is never more than the true one.
    fn least_reduced_cost(&self, edge: Edge) -> Exact {
        let [a, b] = edge.ends();
        self.graph.exact_length(edge) - self.loads[a] - self.loads[b]
    }

    fn reduced_cost(&self, edge: Edge) -> Exact {
        let [a, b] = edge.ends();
        let within = self.cuts[a].iter().map(|(cut, multiplier)| {
            multiplier * Exact::from(cut.labels()[a].shared(cut.labels()[b]))
        });
        self.least_reduced_cost(edge) + 2 * within.sum::<Exact>()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priced {
    reduced_cost: Exact,
    edge: Edge,
}

/// What some multipliers prove about a domain.
pub(super) struct Certificate {
    bound: Exact,
    /// The optional edges of least reduced cost, the cheapest first.
    cheapest: Vec<Priced>,
    /// No other optional edge has a reduced cost below this.
    ceiling: Exact,
}

impl Certificate {
    /// Prices every edge of `domain`, and remembers the `kept` cheapest at the least.
    pub(super) fn new(
        graph: Graph,
        domain: &Domain,
        multipliers: &Multipliers,
        kept: usize,
        budget: &Budget,
    ) -> Result<Self, Spent> {
        const EDGES_PER_PAYMENT: usize = 1024;
        let pricing = Pricing::new(graph, multipliers);
        let required = domain
            .required
            .iter()
            .map(|&edge| pricing.reduced_cost(edge));
        let mut bound = pricing.constant + required.sum::<Exact>();
        let (mut cheapest, mut ceiling) = (Vec::new(), Exact::MAX);
        for (index, edge) in domain.optional_edges(graph).enumerate() {
            if index % EDGES_PER_PAYMENT == 0 {
                budget.spend(EDGES_PER_PAYMENT, 50)?;
            }
            if pricing.least_reduced_cost(edge) >= ceiling.max(0) {
                continue;
            }
            let reduced_cost = pricing.reduced_cost(edge);
            // At best, a tour has every edge of negative reduced cost and no other.
            bound = bound.saturating_add(reduced_cost.min(0));
            if reduced_cost < ceiling {
                cheapest.push(Priced { reduced_cost, edge });
            }
            if cheapest.len() == 2 * kept {
                let (_, first_dropped, _) = cheapest.select_nth_unstable(kept);
                ceiling = first_dropped.reduced_cost;
                cheapest.truncate(kept);
            }
        }
        cheapest.sort_unstable();
        Ok(Self {
            bound,
            cheapest,
            ceiling,
        })
    }

    /// No tour of the domain is shorter than this.
    pub(super) fn bound(&self) -> i64 {
        whole(self.bound)
    }

    /// Some optional edges, in the order of their reduced costs.
    pub(super) fn cheapest(&self) -> impl Iterator<Item = Edge> {
        self.cheapest.iter().map(|priced| priced.edge)
    }

    /// The first of those, whose reduced costs are negative.
    pub(super) fn negative(&self) -> impl Iterator<Item = Edge> {
        let count = self
            .cheapest
            .partition_point(|priced| priced.reduced_cost < 0);
        self.cheapest().take(count)
    }

    /// Takes tours out of the certified `domain`, but none that is shorter than `upper`.
    pub(super) fn narrow(&self, domain: &mut Domain, upper: i64) {
        // Having an edge of positive reduced cost, or lacking one of negative, adds that much to
        // the bound.
        let is_too_dear = |extra: Exact| whole(self.bound.saturating_add(extra)) >= upper;
        if self.ceiling < 0 || !is_too_dear(self.ceiling) {
            return;
        }
        let mut optional = Vec::new();
        for &Priced { reduced_cost, edge } in &self.cheapest {
            if !is_too_dear(reduced_cost.abs()) {
                optional.push(edge);
            } else if reduced_cost < 0 {
                domain.required.push(edge);
            }
        }
        optional.sort_unstable();
        domain.optional = Optional::Only(optional);
    }
}
