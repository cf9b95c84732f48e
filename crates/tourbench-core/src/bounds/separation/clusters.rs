//! The subtour cuts around clusters, which the search starts with.
//!
//! A linear program over a few edges at each node is as well satisfied by the borders of many other
//! sets. Over all edges those prove little, and trading them for these would take many passes.

use super::handle_of;
use crate::bounds::cut::Cut;
use crate::bounds::graph::{Edge, Graph, Node};
use crate::forest::Partition;

/// The shortest edge out of a cluster is more than this many times as long as any that spans it.
const ISOLATION: i64 = 2;
/// The degree equations imply the cut around a smaller set.
const FEWEST_NODES: usize = 3;

/// Grows a shortest spanning tree by Kruskal's method, and takes each part that stands apart.
pub(in crate::bounds) fn around_clusters(graph: Graph, edges: &[Edge]) -> Vec<Cut> {
    let links = graph.links().into_iter().map(|link| (0, link));
    let others = edges.iter().map(|&edge| (graph.length(edge), edge));
    let mut by_length: Vec<(i64, Edge)> = links.chain(others).collect();
    by_length.sort_unstable();

    let mut forest = Partition::new(graph.size());
    let mut members: Vec<Vec<Node>> = (0..graph.size()).map(|node| vec![node]).collect();
    let mut longest = vec![0; graph.size()];
    let mut cuts = Vec::new();
    for (length, edge) in by_length {
        let roots = edge.ends().map(|node| forest.root(node));
        if !forest.join(edge.ends()) {
            continue;
        }
        let mut united = Vec::new();
        for root in roots {
            if members[root].len() >= FEWEST_NODES && length > ISOLATION * longest[root] {
                cuts.extend(Cut::new(handle_of(graph.size(), &members[root])));
            }
            united.extend(std::mem::take(&mut members[root]));
        }
        let root = forest.root(roots[0]);
        (members[root], longest[root]) = (united, length);
    }
    cuts.sort_unstable();
    cuts.dedup();
    cuts
}
