//! Makes an offspring: parent A with an E-set's edges exchanged, and the subtours that result joined up again.
//!
//! The offspring is never written out. It is a few changes to A, and only its smaller subtours are ever visited.

use super::super::candidates::Candidate;
use super::super::graph::Graph;
use super::super::node::Node;
use super::e_set::ESet;
use super::individual::{Change, Edges, Individual};
use super::subtours::Subtours;

pub(super) struct Offspring<'a> {
    graph: &'a Graph<'a>,
    changes: Vec<Change>,
    /// For each node, whether it is in `changes`.
    is_changed: Vec<bool>,
    subtours: Subtours,
    /// The nodes of the subtour that is being joined, and for each node whether it is one.
    inside: Vec<Node>,
    is_inside: Vec<bool>,
}

impl<'a> Offspring<'a> {
    pub(super) fn new(graph: &'a Graph<'a>) -> Self {
        let (changes, subtours, inside) = Default::default();
        let (is_changed, is_inside) = (vec![false; graph.size()], vec![false; graph.size()]);
        Self {
            graph,
            changes,
            is_changed,
            subtours,
            inside,
            is_inside,
        }
    }

    /// How the last offspring differs from its parent.
    pub(super) fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The subtours that `e_set` leaves, before any are joined.
    pub(super) fn split(&mut self, parent: &Individual, e_set: &ESet) -> &Subtours {
        self.subtours.find(parent, e_set);
        &self.subtours
    }

    /// Makes the offspring of `e_set`, whose edges save `gain`, and returns how much shorter than `parent` it is. Gives up
    /// once it is longer. The parent serves as the workbench, and is left as it was.
    pub(super) fn assemble(
        &mut self,
        parent: &mut Individual,
        e_set: &ESet,
        gain: i64,
    ) -> Option<i64> {
        self.changes.clear();
        e_set.steps().for_each(|step| self.relink(parent, step));
        self.subtours.find(parent, e_set);
        let gain = self.join_subtours(parent, gain);
        for change in &mut self.changes {
            change.new = std::mem::replace(&mut parent.edges[change.node as usize], change.old);
            self.is_changed[change.node as usize] = false;
        }
        gain
    }

    /// Links b to c, in place of b's link to a and c's link to d.
    fn relink(&mut self, parent: &mut Individual, [a, b, c, d]: [Node; 4]) {
        let length = self.graph.distance(b, c);
        for (node, old, new) in [(b, a, c), (c, d, b)] {
            let edges = &mut parent.edges[node as usize];
            if !std::mem::replace(&mut self.is_changed[node as usize], true) {
                self.changes.push(Change {
                    node,
                    old: *edges,
                    new: *edges,
                });
            }
            let side = usize::from(edges.ends[1] == old);
            (edges.ends[side], edges.lengths[side]) = (new, length);
        }
    }

    /// Joins the smallest subtour to another until one is left, and returns what remains of `gain`, if any does.
    fn join_subtours(&mut self, parent: &mut Individual, mut gain: i64) -> Option<i64> {
        while let Some(smallest) = self.subtours.smallest() {
            self.subtours.list(smallest, parent, &mut self.inside);
            self.inside
                .iter()
                .for_each(|&node| self.is_inside[node as usize] = true);
            let join = self.cheapest_join(&parent.edges, gain);
            self.inside
                .iter()
                .for_each(|&node| self.is_inside[node as usize] = false);
            let (cost, [a, b, c, d]) = join?;
            self.relink(parent, [b, a, c, d]);
            self.relink(parent, [a, b, d, c]);
            self.subtours.merge(smallest, parent, c);
            gain -= cost;
        }
        Some(gain)
    }

    /// The cheapest swap of a–b inside and c–d outside for a–c and b–d, with its cost, if that is below `budget`.
    fn cheapest_join(&self, edges: &[Edges], mut budget: i64) -> Option<(i64, [Node; 4])> {
        let graph = self.graph;
        let mut best = None;
        for &a in &self.inside {
            let here = &edges[a as usize];
            let longest = here.lengths[0].max(here.lengths[1]);
            // In a join within budget, one new edge exceeds the old one by under half of it. Seek only such an a–c.
            let reach = longest + budget.max(0) / 2;
            let candidates = graph.candidates(a);
            // Most nodes have no edge that leads out, and a mask shows that without a branch for each.
            let leads_out =
                |edge: &Candidate| (edge.length <= reach) & !self.is_inside[edge.to as usize];
            let mut exits = candidates
                .iter()
                .rfold(0_u64, |bits, edge| bits << 1 | u64::from(leads_out(edge)));
            while exits != 0 {
                let Candidate { length: ac, to: c } = candidates[exits.trailing_zeros() as usize];
                exits &= exits - 1;
                let there = &edges[c as usize];
                for (near, far) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let (b, d) = (here.ends[near], there.ends[far]);
                    if graph.is_fixed(a, b) || graph.is_fixed(c, d) {
                        continue;
                    }
                    let cost = ac + graph.distance(b, d) - here.lengths[near] - there.lengths[far];
                    if cost < budget {
                        (budget, best) = (cost, Some((cost, [a, b, c, d])));
                    }
                }
            }
        }
        best
    }
}
