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
        self.relink(changes, gain);
        let (mut previous, mut node) = (self.links[0][0], 0);
        for (index, slot) in (0..).zip(&mut self.order) {
            *slot = node;
            self.position[node as usize] = index;
            (previous, node) = (node, other_end(self.links[node as usize], previous));
        }
    }

    /// Gives the same tour as [`apply`](Self::apply), and is quicker for a long one. The stretches between the changed
    /// nodes are copied whole, and the longest of them stays where it is.
    pub(super) fn apply_by_stretches(&mut self, changes: &[Change], gain: i64) {
        let size = self.order.len();
        if changes.len() == size {
            return self.apply(changes, gain);
        }
        self.relink(changes, gain);
        let position_of = |change: &Change| self.position[change.node as usize] as usize;
        let mut stops: Vec<usize> = changes.iter().map(position_of).collect();
        stops.sort_unstable();
        let gap_before = |&index: &usize| {
            let before = stops[(index + stops.len() - 1) % stops.len()];
            (stops[index] + size - before) % size
        };
        let first = (0..stops.len())
            .max_by_key(gap_before)
            .expect("an offspring has changes");
        let start = stops[first];
        stops.rotate_left(first);
        for stop in &mut stops {
            *stop = (*stop + size - start) % size;
        }

        let path = self.rejoined_path(start, &stops);
        let (head, wrapped) = path.split_at(path.len().min(size - start));
        for (start, nodes) in [(start, head), (0, wrapped)] {
            self.order[start..][..nodes.len()].copy_from_slice(nodes);
            for (index, &node) in (start as u32..).zip(nodes) {
                self.position[node as usize] = index;
            }
        }
    }

    /// The path along the new links from the first changed node to the last. In the old order, the changed nodes lie
    /// `stops` places after the position `start`.
    fn rejoined_path(&self, start: usize, stops: &[usize]) -> Vec<Node> {
        let size = self.order.len();
        let count = stops[stops.len() - 1] + 1;
        let head = &self.order[start..size.min(start + count)];
        let old = [head, &self.order[..count - head.len()]].concat();
        let place = |node: Node| (self.position[node as usize] as usize + size - start) % size;

        let mut path = Vec::with_capacity(count);
        let (mut previous, mut node) = (self.order[(start + size - 1) % size], old[0]);
        path.push(node);
        while path.len() < count {
            let mut next = other_end(self.links[node as usize], previous);
            if let Err(index) = stops.binary_search(&place(next)) {
                let (low, high) = (stops[index - 1], stops[index]);
                if place(node) == low {
                    path.extend_from_slice(&old[low + 1..high]);
                    next = old[high];
                } else {
                    path.extend(old[low + 1..high].iter().rev());
                    next = old[low];
                }
            }
            (previous, node) = (path[path.len() - 1], next);
            path.push(node);
        }
        path
    }

    fn relink(&mut self, changes: &[Change], gain: i64) {
        for &Change { node, new, .. } in changes {
            self.edges[node as usize] = new;
            self.links[node as usize] = sorted(new.ends);
        }
        self.length -= gain;
    }
}

pub(super) fn sorted([a, b]: [Node; 2]) -> [Node; 2] {
    [a.min(b), a.max(b)]
}
