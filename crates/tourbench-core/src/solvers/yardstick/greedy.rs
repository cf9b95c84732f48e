//! Random tours by a greedy construction, in the manner of Quick-Borůvka.
//!
//! The nodes take turns, in random order, to add their shortest edge that still leaves a set of paths. Unlike a
//! nearest-neighbour tour, the result has few long edges, which are what a local search spends most of its time on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::node::{Node, other_end};
use crate::instance::KdTree;
use crate::{City, Rng, Run};

const NONE: Node = Node::MAX;
/// The number of edges among which a detour chooses.
const CHOICES: usize = 3;
/// An end without a free candidate looks at this many other ends on each side of it. Points are numbered along a tour,
/// so these include most of the near ones.
const ENDS_IN_VIEW: usize = 256;

/// How a tour is built.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The chance that a node's first turn begins at a random one of its shortest edges. Wilder tours take longer to
    /// improve, and tamer ones are too alike.
    pub(super) detours: f64,
    /// A turn tries this many candidates. If none fits, the node waits until most others have their edges.
    pub(super) most_tried: usize,
    /// The turns are shuffled within blocks of this many nodes. A block of a large graph should fit into the cache.
    pub(super) block: usize,
    /// Whether the ends that waited are joined shortest edge first, which keeps a tour of many clusters from crossing
    /// the map. Only points can be.
    pub(super) joins_shortest_first: bool,
}

/// The tours from which `ils` restarts and `eax` starts. Gives `None` if the run stops first.
pub(super) fn random_tour(graph: &Graph, rng: &mut Rng, run: &Run) -> Option<Vec<Node>> {
    let style = Style {
        detours: 0.35,
        most_tried: 10,
        block: usize::MAX,
        joins_shortest_first: false,
    };
    tour(graph, style, rng, run)
}

/// Gives `None` if the run stops first.
pub(super) fn tour(graph: &Graph, style: Style, rng: &mut Rng, run: &Run) -> Option<Vec<Node>> {
    let mut paths = Paths::new(graph, style.most_tried);
    let mut turns: Vec<Node> = (0..graph.size() as Node).collect();
    for block in turns.chunks_mut(style.block) {
        rng.shuffle(block);
    }
    for &node in &turns {
        let skipped = if rng.chance(style.detours) {
            rng.below(CHOICES)
        } else {
            0
        };
        paths.join_by_candidate(node, skipped);
    }
    for _ in 0..2 {
        if run.should_stop() {
            return None;
        }
        turns.retain(|&node| paths.is_end(node));
        for &node in &turns {
            paths.join_by_candidate(node, 0);
        }
    }
    if style.joins_shortest_first && graph.instance().metric().is_some() {
        turns.retain(|&node| paths.is_end(node));
        paths.join_shortest_first(&turns, run)?;
    }
    while paths.count > 1 {
        turns.retain(|&node| paths.is_end(node));
        let mut ends = turns.clone();
        ends.sort_unstable();
        for (turn, &node) in turns.iter().enumerate() {
            if turn % 256 == 0 && run.should_stop() {
                return None;
            }
            paths.join_to_nearest(node, &ends);
        }
    }
    Some(paths.into_order())
}

/// Paths that together hold every node once.
struct Paths<'a> {
    graph: &'a Graph<'a>,
    /// Each node's neighbours, with any `NONE` last.
    links: Vec<[Node; 2]>,
    /// For each end of a path, the other end.
    far_end: Vec<Node>,
    count: usize,
    most_tried: usize,
}

impl<'a> Paths<'a> {
    /// Starts with the fixed edges alone.
    fn new(graph: &'a Graph<'a>, most_tried: usize) -> Self {
        let nodes = 0..graph.size() as Node;
        let mut paths = Self {
            graph,
            links: vec![[NONE; 2]; graph.size()],
            far_end: nodes.clone().collect(),
            count: graph.size(),
            most_tried,
        };
        for node in nodes.filter(|&node| node < graph.twin(node)) {
            paths.join(node, graph.twin(node));
        }
        paths
    }

    /// If `node` is an end, adds the shortest of its candidates that fits, passing over the first `skipped`.
    fn join_by_candidate(&mut self, node: Node, skipped: usize) {
        if !self.is_end(node) {
            return;
        }
        let candidates = self.graph.candidates(node).iter().take(self.most_tried);
        if let Some(edge) = candidates
            .skip(skipped)
            .find(|edge| self.fits(node, edge.to))
        {
            self.join(node, edge.to);
        }
    }

    /// If `node` is an end, joins it to the nearest that fits of the `ends` in view. These are sorted by number.
    fn join_to_nearest(&mut self, node: Node, ends: &[Node]) {
        if !self.is_end(node) {
            return;
        }
        let index = ends.partition_point(|&end| end < node);
        let view = index.saturating_sub(ENDS_IN_VIEW)..ends.len().min(index + ENDS_IN_VIEW);
        let nearest = ends[view]
            .iter()
            .filter(|&&end| end != node && self.graph.has_edge(node, end) && self.fits(node, end))
            .min_by_key(|&&end| self.graph.distance(node, end));
        if let Some(&end) = nearest {
            self.join(node, end);
        }
    }

    /// Joins all the paths into one, always by the shortest edge between two of their `ends`. Gives `None` if the run
    /// stops first.
    fn join_shortest_first(&mut self, ends: &[Node], run: &Run) -> Option<()> {
        let points = self.graph.instance().renumbered(ends);
        let mut tree = KdTree::new(&points, run)?;
        let node = |end: City| ends[end as usize];
        // Each end has its nearest partner in the heap, but that may since have been taken. It starts with none.
        let mut heap: BinaryHeap<_> = points.cities().map(|end| (Reverse(0), end, None)).collect();
        let mut nearest = Vec::new();
        while self.count > 1
            && let Some((_, end, partner)) = heap.pop()
        {
            if heap.len() % 256 == 0 && run.should_stop() {
                return None;
            }
            if let Some(partner) = partner
                && self.is_end(node(end))
                && self.fits(node(end), node(partner))
            {
                self.join(node(end), node(partner));
                for joined in [end, partner] {
                    if !self.is_end(node(joined)) {
                        tree.remove(joined);
                    }
                }
            }
            if self.is_end(node(end)) {
                // One of the two nearest may be the other end of the same path.
                tree.nearest(end, 2, &mut nearest);
                if let Some(near) = nearest
                    .iter()
                    .find(|near| self.fits(node(end), node(near.city)))
                {
                    heap.push((Reverse(near.distance), end, Some(near.city)));
                }
            }
        }
        Some(())
    }

    fn is_end(&self, node: Node) -> bool {
        self.links[node as usize][1] == NONE
    }

    /// Whether an edge from the end `from` would join its path to another.
    fn fits(&self, from: Node, to: Node) -> bool {
        self.is_end(to) && self.far_end[from as usize] != to
    }

    fn join(&mut self, a: Node, b: Node) {
        let [far_a, far_b] = [a, b].map(|end| self.far_end[end as usize]);
        self.far_end[far_a as usize] = far_b;
        self.far_end[far_b as usize] = far_a;
        for [end, neighbour] in [[a, b], [b, a]] {
            let links = &mut self.links[end as usize];
            *links = [neighbour, links[0]];
        }
        self.count -= 1;
    }

    /// The nodes along the one path that is left.
    fn into_order(self) -> Vec<Node> {
        let start = (0..).find(|&node| self.is_end(node));
        let (mut previous, mut node) = (NONE, start.expect("a path has an end"));
        let mut order = Vec::with_capacity(self.links.len());
        while node != NONE {
            order.push(node);
            (previous, node) = (node, other_end(self.links[node as usize], previous));
        }
        order
    }
}
