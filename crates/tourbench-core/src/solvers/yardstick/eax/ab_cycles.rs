//! Splits the edges on which two tours differ into AB-cycles: closed walks that take edges of A and of B in turn.

use std::ops::Range;

use super::super::graph::Graph;
use super::super::node::{Node, other_end};
use super::individual::{Individual, sorted};
use crate::Rng;

/// Stands for a missing edge or index. It sorts after every real one.
const NONE: Node = Node::MAX;
/// The index of parent A in a pair that has one entry for each parent. Parent B has the index 1.
const PARENT_A: usize = 0;

struct Cycle {
    /// Where its nodes are in [`AbCycles::nodes`].
    range: Range<usize>,
    gain: i64,
}

/// The AB-cycles of one pair of parents, and the buffers of the random walk that finds them.
pub(super) struct AbCycles {
    /// By node and then by parent, the far ends of the edges that only this parent has and that the walk has not yet
    /// used, with any `NONE` last. The entries of a node at which the parents agree are out of date, and never read.
    unused: Vec<[[Node; 2]; 2]>,
    /// The nodes that may still have unused edges.
    starts: Vec<Node>,
    /// The walk so far. It leaves the nodes at even indices by an edge of A, and the others by an edge of B.
    walk: Vec<Node>,
    /// By node and then by parent, the index at which the walk leaves that node by an edge of that parent, or `NONE`.
    seen_at: Vec<[u32; 2]>,
    /// The nodes of all the cycles, one cycle after another.
    nodes: Vec<Node>,
    cycles: Vec<Cycle>,
}

impl AbCycles {
    pub(super) fn new(size: usize) -> Self {
        Self {
            unused: vec![[[NONE; 2]; 2]; size],
            starts: Vec::new(),
            walk: Vec::new(),
            seen_at: vec![[NONE; 2]; size],
            nodes: Vec::new(),
            cycles: Vec::new(),
        }
    }

    /// Finds cycles at random until `wanted` of them have a positive gain or none is left.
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
        let mut gainful = 0;
        while gainful < wanted {
            // A walk that still has an edge can always go on. Once it is back at its start, it may have nowhere to go.
            let is_under_way = self.walk.len() > 1;
            if !is_under_way && !self.start_walk(rng) {
                break;
            }
            let first = self.nodes.len();
            self.walk_to_cycle(rng);
            let gain = gain_of(graph, &self.nodes[first..]);
            gainful += usize::from(gain > 0);
            self.cycles.push(Cycle {
                range: first..self.nodes.len(),
                gain,
            });
        }
    }

    pub(super) fn count(&self) -> usize {
        self.cycles.len()
    }

    /// The nodes of a cycle. The first two are joined by an edge of A.
    pub(super) fn nodes(&self, cycle: usize) -> &[Node] {
        &self.nodes[self.cycles[cycle].range.clone()]
    }

    /// How much longer a cycle's edges of A are than its edges of B.
    pub(super) fn gain(&self, cycle: usize) -> i64 {
        self.cycles[cycle].gain
    }

    /// Whether a cycle can still be exchanged in parent A, which may have changed since the cycles were drawn.
    pub(super) fn is_intact(&self, cycle: usize, a: &Individual) -> bool {
        let nodes = self.nodes(cycle);
        let mut previous = nodes[nodes.len() - 1];
        let (edges_of_a, _) = nodes.as_chunks();
        for &[from, to] in edges_of_a {
            let links = a.links[from as usize];
            if !links.contains(&to) || links.contains(&previous) {
                return false;
            }
            previous = to;
        }
        true
    }

    /// Finds the edges that only one of the parents has, and marks them all as unused.
    fn compare(&mut self, a: &Individual, b: &Individual) {
        self.shorten_walk(0);
        // Every node is written down, but only one at which the parents differ is kept from being overwritten by the
        // next. This has no branch for the processor to mispredict.
        self.starts.resize(a.links.len(), 0);
        let mut count = 0;
        for (node, (in_a, in_b)) in (0..).zip(a.links.iter().zip(&b.links)) {
            self.starts[count] = node;
            count += usize::from(in_a != in_b);
        }
        self.starts.truncate(count);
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
            let parent = (index - 1) % 2;
            node = self.take_edge(node, parent, rng);
            // Meeting a node again closes an AB-cycle only if an even number of edges lies between the two visits.
            let seen_at = &mut self.seen_at[node as usize][index % 2];
            if *seen_at != NONE {
                let first = *seen_at as usize;
                // The cycle is stored so that it begins with an edge of A, which is to say at an even index.
                let first_even = first + first % 2;
                self.nodes.extend_from_slice(&self.walk[first_even..]);
                self.nodes.extend_from_slice(&self.walk[first..first_even]);
                self.shorten_walk(first + 1);
                return;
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
            if self.unused[node as usize][PARENT_A][0] != NONE {
                self.seen_at[node as usize][PARENT_A] = 0;
                self.walk.push(node);
                return true;
            }
            self.starts.swap_remove(index);
        }
        false
    }

    /// Uses up a random one of the unused edges that `parent` has at `from`, and returns its far end.
    fn take_edge(&mut self, from: Node, parent: usize, rng: &mut Rng) -> Node {
        let ends = self.unused[from as usize][parent];
        let has_two = ends[1] != NONE;
        let prefers_second = rng.bits() & 1 == 1;
        let to = ends[usize::from(has_two & prefers_second)];
        for (node, other) in [(from, to), (to, from)] {
            let ends = &mut self.unused[node as usize][parent];
            *ends = [other_end(*ends, other), NONE];
        }
        to
    }

    /// Keeps the first `length` nodes of the walk, and forgets that the others were seen.
    fn shorten_walk(&mut self, length: usize) {
        for (index, node) in (length..).zip(self.walk.drain(length..)) {
            self.seen_at[node as usize][index % 2] = NONE;
        }
    }
}

/// The length of a cycle's edges of A less that of its edges of B.
fn gain_of(graph: &Graph, cycle: &[Node]) -> i64 {
    let mut gain = 0;
    let mut previous = cycle[cycle.len() - 1];
    let (edges_of_a, _) = cycle.as_chunks();
    for &[from, to] in edges_of_a {
        gain += graph.distance(from, to) - graph.distance(previous, from);
        previous = to;
    }
    gain
}

/// The neighbours in `these` that are not in `those`, in order and filled up with `NONE`.
fn only_in(these: [Node; 2], those: [Node; 2]) -> [Node; 2] {
    let is_shared = |node| node == those[0] || node == those[1];
    sorted(these.map(|node| if is_shared(node) { NONE } else { node }))
}
