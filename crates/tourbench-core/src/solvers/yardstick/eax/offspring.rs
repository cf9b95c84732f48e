//! Makes an offspring. Exchanging the edges of an E-set in parent A gives an intermediate solution, whose subtours are
//! then joined into one tour.
//!
//! The offspring is never written out. It is a few changes to A, and only its smaller subtours are ever visited.

use super::super::candidates::Candidate;
use super::super::graph::Graph;
use super::super::node::Node;
use super::e_set::{ESet, Relink};
use super::individual::{Change, Edges, Individual};
use super::subtours::Subtours;

/// The number of candidates that a first glance at a node takes in. Those after them are seldom within reach.
const GLANCE: usize = 7;

/// A sample of a subtour consists of runs of this many nodes, which lie together in memory.
const RUN_LENGTH: usize = 16;

/// A 2-opt move that joins two subtours. It replaces a–b, in the one, and c–d, in the other, with a–c and b–d.
struct Join {
    a: Node,
    b: Node,
    c: Node,
    d: Node,
    /// How much length it adds.
    cost: i64,
}

pub(super) struct Offspring<'a> {
    graph: &'a Graph<'a>,
    changes: Vec<Change>,
    /// For each node, whether it is in `changes`.
    is_changed: Vec<bool>,
    subtours: Subtours,
    /// The nodes of the subtour that is being joined to another.
    inside: Vec<Node>,
    /// For each node, whether it is in `inside`.
    is_inside: Vec<bool>,
    /// In a subtour of more nodes than this, a join is sought only at a sample of about this many.
    most_searched: usize,
}

impl<'a> Offspring<'a> {
    pub(super) fn new(graph: &'a Graph<'a>) -> Self {
        Self {
            graph,
            changes: Vec::new(),
            is_changed: vec![false; graph.size()],
            subtours: Subtours::default(),
            inside: Vec::new(),
            is_inside: vec![false; graph.size()],
            most_searched: usize::MAX,
        }
    }

    /// Seeks each join at no more than about `count` nodes. A large subtour runs beside the others for a long way, so
    /// that even a sample of it has a cheap join.
    pub(super) fn sampling(self, count: usize) -> Self {
        Self {
            most_searched: count,
            ..self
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

    /// Makes the offspring of `e_set`, whose exchange of edges saves `gain`, and returns how much shorter than `parent`
    /// it is. Gives `None` as soon as joining the subtours has used up the gain.
    ///
    /// The work is done on the parent's own edges, to save copying them, and they are put back at the end.
    pub(super) fn assemble(
        &mut self,
        parent: &mut Individual,
        e_set: &ESet,
        gain: i64,
    ) -> Option<i64> {
        self.changes.clear();
        for relink in e_set.relinks() {
            self.relink(parent, relink);
        }
        self.subtours.find(parent, e_set);
        let gain = self.join_subtours(parent, gain);
        for change in &mut self.changes {
            change.new = std::mem::replace(&mut parent.edges[change.node as usize], change.old);
            self.is_changed[change.node as usize] = false;
        }
        gain
    }

    /// Adds an edge to `parent`, and notes what its ends had before they were first changed.
    fn relink(&mut self, parent: &mut Individual, Relink { ends, lost }: Relink) {
        let length = self.graph.distance(ends[0], ends[1]);
        for end in 0..2 {
            let node = ends[end];
            let edges = &mut parent.edges[node as usize];
            if !self.is_changed[node as usize] {
                self.is_changed[node as usize] = true;
                self.changes.push(Change {
                    node,
                    old: *edges,
                    new: *edges,
                });
            }
            let side = usize::from(edges.ends[1] == lost[end]);
            edges.set(side, ends[1 - end], length);
        }
    }

    /// Joins the smallest subtour to another until one is left, and returns what remains of `gain`, if any does.
    fn join_subtours(&mut self, parent: &mut Individual, mut gain: i64) -> Option<i64> {
        while let Some(smallest) = self.subtours.smallest() {
            self.subtours.list(smallest, parent, &mut self.inside);
            for &node in &self.inside {
                self.is_inside[node as usize] = true;
            }
            let join = if self.inside.len() <= self.most_searched {
                self.cheapest_join(&self.inside, &parent.edges, gain)
            } else {
                self.cheapest_join(&self.sample(), &parent.edges, gain)
            };
            for &node in &self.inside {
                self.is_inside[node as usize] = false;
            }
            let Join { a, b, c, d, cost } = join?;
            self.relink(
                parent,
                Relink {
                    ends: [a, c],
                    lost: [b, d],
                },
            );
            self.relink(
                parent,
                Relink {
                    ends: [b, d],
                    lost: [a, c],
                },
            );
            self.subtours.merge(smallest, parent, c);
            gain -= cost;
        }
        Some(gain)
    }

    /// The changed nodes of the subtour `inside`, where it was cut off from the others, and evenly spaced runs of it.
    fn sample(&self) -> Vec<Node> {
        let mut sample: Vec<Node> = self.changes.iter().map(|change| change.node).collect();
        sample.retain(|&node| self.is_inside[node as usize]);
        let stride = self.inside.len().div_ceil(self.most_searched);
        for run in self.inside.chunks(RUN_LENGTH).step_by(stride) {
            sample.extend_from_slice(run);
        }
        sample
    }

    /// The cheapest join of the subtour `inside` to another in which a is one of `nodes` and a–c is a candidate, if it
    /// costs less than `budget`.
    fn cheapest_join(&self, nodes: &[Node], edges: &[Edges], mut budget: i64) -> Option<Join> {
        let graph = self.graph;
        let mut best = None;
        for &a in nodes {
            let at_a = &edges[a as usize];
            // In a join within the budget, at least one of the two new edges is longer than the edge that it replaces
            // by less than half of the budget. To save time, only the joins in which a–c is such an edge are sought.
            let reach = at_a.lengths[0].max(at_a.lengths[1]) + budget.max(0) / 2;
            let candidates = graph.candidates(a);
            if !self.may_have_exit(candidates, reach) {
                continue;
            }
            for edge in candidates.iter().take_while(|edge| edge.length <= reach) {
                let (c, a_to_c) = (edge.to, edge.length);
                if self.is_inside[c as usize] {
                    continue;
                }
                let at_c = &edges[c as usize];
                for [side_of_a, side_of_c] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
                    let (b, d) = (at_a.ends[side_of_a], at_c.ends[side_of_c]);
                    if graph.is_fixed(a, b) || graph.is_fixed(c, d) {
                        continue;
                    }
                    let added = a_to_c + graph.distance(b, d);
                    let cost = added - at_a.lengths[side_of_a] - at_c.lengths[side_of_c];
                    if cost < budget {
                        budget = cost;
                        best = Some(Join { a, b, c, d, cost });
                    }
                }
            }
        }
        best
    }

    /// False only if none of `candidates` within `reach` leads out of the subtour.
    ///
    /// Most nodes have no such edge, and this shows it without a branch for each candidate.
    fn may_have_exit(&self, candidates: &[Candidate], reach: i64) -> bool {
        let Some([shortest @ .., next]) = candidates.first_chunk::<GLANCE>() else {
            return true;
        };
        let mut may_exit = next.length <= reach;
        for edge in shortest {
            may_exit |= (edge.length <= reach) & !self.is_inside[edge.to as usize];
        }
        may_exit
    }
}
