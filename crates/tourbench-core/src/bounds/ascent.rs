//! Subgradient ascent on the penalties of the 1-tree bound (Held and Karp, 1971), in memory that
//! grows with the size.
//!
//! The ascent itself sees a few edges at each node, in floating point, so it proves nothing. Each
//! climb ends with the exact 1-tree over all edges, which gives the bound and adds the edges that
//! the ascent lacked.

use super::budget::{Budget, Spent};
use super::graph::{Edge, Exact, Graph, Node, exact};
use super::one_tree::{Costs, closing_edge};
use crate::City;
use crate::forest::{self, Forest};
use crate::instance::{KdTree, Quadrant};

/// How many of its nearest others a node starts with.
const NEAREST: usize = 5;
/// The share of each direction that carries over to the next round, which damps zigzags.
const MOMENTUM: f64 = 0.7;
/// The first step of the first climb, as a share of a node's scale, and the share of that which is
/// left at its end.
const FIRST_STEP: f64 = 0.5;
const FALL: f64 = 0.04;

pub(super) struct Ascent<'a> {
    graph: Graph<'a>,
    space: Option<KdTree<'a>>,
    candidates: Vec<Edge>,
    penalties: Vec<f64>,
    /// How long edges are near each node.
    scales: Vec<f64>,
    climbs: u32,
    /// No tour is shorter than this.
    pub(super) lower: i64,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(graph: Graph<'a>, budget: &Budget) -> Self {
        Self {
            graph,
            space: KdTree::new(graph.instance, budget.watch()),
            candidates: Vec::new(),
            penalties: vec![0.0; graph.size()],
            scales: Vec::new(),
            climbs: 0,
            lower: 0,
        }
    }

    /// Finds a first bound, and the edges to climb on. Those of `tour` keep the penalties from
    /// growing without end.
    pub(super) fn prepare(&mut self, tour: &[City], budget: &Budget) -> Result<(), Spent> {
        let mut edges = Vec::new();
        let spanned = self
            .costs(&vec![0; self.graph.size()])
            .span(&mut edges, budget);
        // Without penalties no edge costs less than nothing, so even a part of the tree is a bound.
        self.lower = edges.iter().map(|&edge| self.graph.length(edge)).sum();
        spanned?;
        edges.extend(self.graph.edges_of(tour));
        let mean = self.graph.instance.tour_length(tour) as f64 / tour.len() as f64;
        for node in 0..self.graph.size() {
            let near = self.edges_near(node, budget)?;
            let nearest = near.iter().take(3).map(|&edge| self.graph.length(edge));
            // Some of the overall mean is mixed in, so that the penalties in a cluster can move.
            (self.scales).push(0.7 * nearest.sum::<i64>() as f64 / 3.0 + 0.2 * mean);
            edges.extend(near);
        }
        self.add(edges);
        Ok(())
    }

    /// The shortest edges at `node`, in order, and then the shortest into each quadrant, which lead
    /// out of clusters.
    fn edges_near(&self, node: Node, budget: &Budget) -> Result<Vec<Edge>, Spent> {
        let Some(space) = &self.space else {
            budget.spend(self.graph.size(), 8)?;
            let mut edges: Vec<Edge> = (self.graph.others(node))
                .map(|other| Edge::new(node, other))
                .collect();
            // Ties go to the next nodes in number, so that equal lengths do not make hubs of the
            // lowest ones.
            let after = edges.partition_point(|edge| edge.ends()[0] < node);
            edges.rotate_left(after);
            edges.sort_by_cached_key(|&edge| self.graph.length(edge));
            edges.truncate(NEAREST);
            return Ok(edges);
        };
        budget.spend(1, 3000)?;
        let (mut edges, mut found) = (Vec::new(), Vec::new());
        for quadrant in [None].into_iter().chain(Quadrant::ALL.map(Some)) {
            let count = if quadrant.is_some() { 1 } else { NEAREST };
            space.nearest_in(quadrant, node as City, count, &mut found);
            edges.extend(found.iter().map(|near| Edge::new(node, near.city as Node)));
        }
        Ok(edges)
    }

    fn add(&mut self, edges: Vec<Edge>) {
        self.candidates.extend(edges);
        self.candidates.sort_unstable();
        self.candidates.dedup();
    }

    /// The edges that the ascent has found worth a look, in order.
    pub(super) fn edges(&self) -> Vec<Edge> {
        self.candidates.clone()
    }

    fn costs<'b>(&'b self, penalties: &'b [Exact]) -> Costs<'b> {
        Costs {
            graph: self.graph,
            space: self.space.as_ref(),
            penalties,
        }
    }

    /// Improves the penalties, and with them the bound. Each climb is longer than the last, and
    /// ends in finer steps.
    pub(super) fn climb(&mut self, budget: &Budget) -> Result<(), Spent> {
        let rounds = 20usize << self.climbs.min(8);
        self.climbs += 1;
        let slowing = f64::from(self.climbs);
        let (first_step, fall) = (FIRST_STEP / slowing, FALL / slowing);
        let started = budget.share_used();
        let mut directions = vec![0.0; self.graph.size()];
        let (edges, mut forest) = (self.weighted_edges(), Forest::default());
        for round in 0..rounds {
            budget.spend(self.candidates.len(), 50)?;
            // A climb that the budget has no room for is hurried, and leaves some for the exact
            // tree.
            let hurry = (budget.share_used() - started) / (0.7 * (1.0 - started));
            let progress = hurry.max(round as f64 / rounds as f64);
            if progress >= 1.0 {
                break;
            }
            let step = first_step * libm::pow(fall, progress);
            let closing = self.closing_edge().ends();
            let degrees = forest.degrees(&edges, &self.penalties, budget.watch());
            for (node, degree) in degrees.ok_or(Spent)?.iter().enumerate() {
                let excess = f64::from(degree + i32::from(closing.contains(&node)) - 2);
                directions[node] = MOMENTUM * directions[node] + (1.0 - MOMENTUM) * excess;
                self.penalties[node] += step * self.scales[node] * directions[node];
            }
        }
        let penalties: Vec<Exact> = self.penalties.iter().map(|&units| exact(units)).collect();
        let tree = self.costs(&penalties).one_tree(budget)?;
        self.lower = self.lower.max(tree.bound);
        self.add(tree.edges);
        Ok(())
    }

    /// The links, which are lighter than anything as every tree must have them, and the candidates.
    fn weighted_edges(&self) -> Vec<forest::Edge> {
        let weighted = |edge: Edge, length| forest::Edge {
            ends: edge.ends().map(|node| node as City),
            length,
        };
        let links = self
            .graph
            .links()
            .into_iter()
            .map(|link| weighted(link, f64::NEG_INFINITY));
        let others = self
            .candidates
            .iter()
            .map(|&edge| weighted(edge, self.graph.length(edge) as f64));
        links.chain(others).collect()
    }

    /// The edge that makes a spanning tree a 1-tree under the present penalties.
    fn closing_edge(&self) -> Edge {
        closing_edge(self.graph, |edge| {
            let [a, b] = edge.ends();
            forest::rank(self.graph.length(edge) as f64 + self.penalties[a] + self.penalties[b])
        })
    }
}
