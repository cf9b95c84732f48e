//! A tour of the population.

use super::super::graph::Graph;
use super::super::node::Node;

/// The two edges at a node, in either order.
#[derive(Clone, Copy, Default)]
pub(super) struct Edges {
    pub(super) ends: [Node; 2],
    pub(super) lengths: [i64; 2],
}

/// A node with its edges in two tours.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) node: Node,
    pub(super) old: Edges,
    pub(super) new: Edges,
}

#[derive(Clone)]
pub(super) struct Individual {
    pub(super) edges: Vec<Edges>,
    /// Each node's two neighbours again, the lower number first, so that tours are quick to compare.
    pub(super) links: Vec<[Node; 2]>,
    pub(super) order: Vec<Node>,
    /// Each node's index in `order`.
    pub(super) position: Vec<u32>,
    pub(super) length: i64,
}

impl Individual {
    pub(super) fn new(graph: &Graph, order: Vec<Node>, length: i64) -> Self {
        let size = order.len();
        let (mut edges, mut position) = (vec![Edges::default(); size], vec![0; size]);
        let mut previous = order[size - 1];
        for (index, &node) in (0..).zip(&order) {
            let length = graph.distance(previous, node);
            for (side, from, to) in [(0, node, previous), (1, previous, node)] {
                let edges = &mut edges[from as usize];
                (edges.ends[side], edges.lengths[side]) = (to, length);
            }
            position[node as usize] = index;
            previous = node;
        }
        Self {
            links: edges.iter().map(|edges| sorted(edges.ends)).collect(),
            edges,
            order,
            position,
            length,
        }
    }

    /// Becomes the offspring that has these changes and is shorter by `gain`.
    pub(super) fn apply(&mut self, changes: &[Change], gain: i64) {
        for &Change { node, new, .. } in changes {
            (self.edges[node as usize], self.links[node as usize]) = (new, sorted(new.ends));
        }
        let (mut previous, mut node) = (self.links[0][0], 0);
        for (index, slot) in (0..).zip(&mut self.order) {
            (*slot, self.position[node as usize]) = (node, index);
            let [a, b] = self.links[node as usize];
            (previous, node) = (node, a ^ b ^ previous);
        }
        self.length -= gain;
    }
}

fn sorted([a, b]: [Node; 2]) -> [Node; 2] {
    [a.min(b), a.max(b)]
}
