//! Splits the edges on which two tours differ into AB-cycles: closed walks that take edges of A and of B in turn.

use std::ops::Range;

use super::super::graph::Graph;
use super::super::node::Node;
use super::individual::Individual;
use crate::Rng;

const NONE: Node = Node::MAX;

pub(super) struct AbCycles {
    /// At each node where the tours differ, the far ends of the unused edges of A and of B, with any `NONE` last.
    unused: Vec<[[Node; 2]; 2]>,
    /// The nodes that may still have unused edges.
    starts: Vec<Node>,
    /// The walk so far. It leaves the nodes at even indices by an edge of A.
    walk: Vec<Node>,
    /// Where each node stands in `walk`, at an even and at an odd index.
    seen_at: Vec<[u32; 2]>,
    /// The nodes of all the cycles, and for each cycle its range of them and its gain.
    nodes: Vec<Node>,
    cycles: Vec<(Range<usize>, i64)>,
}

impl AbCycles {
    pub(super) fn new(size: usize) -> Self {
        let (starts, walk, nodes, cycles) = Default::default();
        Self {
            unused: vec![[[NONE; 2]; 2]; size],
            starts,
            walk,
            seen_at: vec![[NONE; 2]; size],
            nodes,
            cycles,
        }
    }

    /// Finds cycles at random until `wanted` of them have a gain or none is left.
    pub(super) fn draw(
        &mut self,
        graph: &Graph,
        a: &Individual,
        b: &Individual,
        wanted: usize,
        rng: &mut Rng,
    ) {
        self.compare(a, b);
        self.nodes.clear();
        self.cycles.clear();
        let mut promising = 0;
        while promising < wanted && (self.walk.len() > 1 || self.start_walk(rng)) {
            let first = self.nodes.len();
            self.walk_to_cycle(rng);
            let cycle = &self.nodes[first..];
            let (mut gain, mut previous) = (0, cycle[cycle.len() - 1]);
            for &[from, to] in cycle.as_chunks().0 {
                gain += graph.distance(from, to) - graph.distance(previous, from);
                previous = to;
            }
            promising += usize::from(gain > 0);
            self.cycles.push((first..self.nodes.len(), gain));
        }
    }

    pub(super) fn count(&self) -> usize {
        self.cycles.len()
    }

    /// The nodes of a cycle. The first two are joined by an edge of A.
    pub(super) fn nodes(&self, cycle: usize) -> &[Node] {
        &self.nodes[self.cycles[cycle].0.clone()]
    }

    /// How much longer a cycle's edges of A are than its edges of B.
    pub(super) fn gain(&self, cycle: usize) -> i64 {
        self.cycles[cycle].1
    }

    /// Marks the edges that only one of the tours has as unused.
    fn compare(&mut self, a: &Individual, b: &Individual) {
        self.shorten_walk(0);
        self.starts.resize(a.links.len(), 0);
        let mut count = 0;
        for (node, (in_a, in_b)) in (0..).zip(a.links.iter().zip(&b.links)) {
            self.starts[count] = node;
            count += usize::from(in_a != in_b);
        }
        self.starts.truncate(count);
        let only_in = |[x, y]: [Node; 2], other: [Node; 2]| {
            let [x, y] = [x, y].map(|node| {
                if node == other[0] || node == other[1] {
                    NONE
                } else {
                    node
                }
            });
            [x.min(y), x.max(y)]
        };
        for &node in &self.starts {
            let (in_a, in_b) = (a.links[node as usize], b.links[node as usize]);
            self.unused[node as usize] = [only_in(in_a, in_b), only_in(in_b, in_a)];
        }
    }

    /// Walks on until the walk closes a cycle, and moves that from `walk` to `nodes`.
    fn walk_to_cycle(&mut self, rng: &mut Rng) {
        let mut node = self.walk[self.walk.len() - 1];
        loop {
            let index = self.walk.len();
            node = self.take_edge(node, (index - 1) % 2, rng);
            let seen_at = &mut self.seen_at[node as usize][index % 2];
            if *seen_at != NONE {
                let first = *seen_at as usize;
                let of_a = first + first % 2;
                self.nodes.extend_from_slice(&self.walk[of_a..]);
                self.nodes.extend_from_slice(&self.walk[first..of_a]);
                return self.shorten_walk(first + 1);
            }
            *seen_at = index as u32;
            self.walk.push(node);
        }
    }

    /// Begins at a random node that has unused edges, and returns whether there is one.
    fn start_walk(&mut self, rng: &mut Rng) -> bool {
        self.shorten_walk(0);
        while !self.starts.is_empty() {
            let index = rng.below(self.starts.len());
            let node = self.starts[index];
            if self.unused[node as usize][0][0] != NONE {
                self.seen_at[node as usize][0] = 0;
                self.walk.push(node);
                return true;
            }
            self.starts.swap_remove(index);
        }
        false
    }

    /// Uses up one of the edges that `parent` has at `from`, and returns its far end.
    fn take_edge(&mut self, from: Node, parent: usize, rng: &mut Rng) -> Node {
        let ends = self.unused[from as usize][parent];
        let to = ends[usize::from((ends[1] != NONE) & (rng.bits() & 1 == 1))];
        for (node, other) in [(from, to), (to, from)] {
            let ends = &mut self.unused[node as usize][parent];
            *ends = [ends[0] ^ ends[1] ^ other, NONE];
        }
        to
    }

    fn shorten_walk(&mut self, length: usize) {
        for (index, node) in (length..).zip(self.walk.drain(length..)) {
            self.seen_at[node as usize][index % 2] = NONE;
        }
    }
}
