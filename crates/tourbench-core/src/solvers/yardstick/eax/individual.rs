//! A tour of the population.

use super::super::graph::Graph;
use super::super::node::{Node, other_end};

/// The two edges at a node, in either order: their far ends, and their lengths with the penalties.
#[derive(Clone, Copy, Default)]
pub(super) struct Edges {
    pub(super) ends: [Node; 2],
    pub(super) lengths: [i64; 2],
}

impl Edges {
    /// Makes the edge on `side`, which is 0 or 1, lead to `end`.
    pub(super) fn set(&mut self, side: usize, end: Node, length: i64) {
        self.ends[side] = end;
        self.lengths[side] = length;
    }
}

/// A node at which an offspring may differ from parent A, with its edges in the parent and in the offspring.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) node: Node,
    pub(super) old: Edges,
    pub(super) new: Edges,
}

/// A tour, in each of the forms that the crossover needs.
#[derive(Clone)]
pub(super) struct Individual {
    /// The edges at each node.
    pub(super) edges: Vec<Edges>,
    /// Each node's two neighbours again, the lower number first, so that tours are quick to compare.
    pub(super) links: Vec<[Node; 2]>,
    /// The nodes in tour order.
    pub(super) order: Vec<Node>,
    /// Each node's index in `order`.
    pub(super) position: Vec<u32>,
    pub(super) length: i64,
}

impl Individual {
    pub(super) fn new(graph: &Graph, order: Vec<Node>, length: i64) -> Self {
        let size = order.len();
        let mut edges = vec![Edges::default(); size];
        let mut position = vec![0; size];
        let mut previous = order[size - 1];
        for (index, &node) in (0..).zip(&order) {
            let length = graph.distance(previous, node);
            edges[node as usize].set(0, previous, length);
            edges[previous as usize].set(1, node, length);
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
            self.edges[node as usize] = new;
            self.links[node as usize] = sorted(new.ends);
        }
        let (mut previous, mut node) = (self.links[0][0], 0);
        for (index, slot) in (0..).zip(&mut self.order) {
            *slot = node;
            self.position[node as usize] = index;
            (previous, node) = (node, other_end(self.links[node as usize], previous));
        }
        self.length -= gain;
    }
}

pub(super) fn sorted([a, b]: [Node; 2]) -> [Node; 2] {
    [a.min(b), a.max(b)]
}
