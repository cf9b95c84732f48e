//! The bound of Held and Karp (1970) for given penalties: over all edges, and in exact arithmetic.
//!
//! Adding a node's penalty to each of its edges lengthens every tour by twice the sum of the
//! penalties. A tour without its dearer edge at node 0 is a spanning tree, so no tour costs less
//! than the cheapest spanning tree together with the cheapest edge that can be the dearer one at
//! node 0.

use super::budget::{Budget, Spent};
use super::graph::{Edge, Exact, Graph, Node, PARTS, whole};
use crate::forest::Partition;
use crate::instance::{Cheapest, KdTree, Penalised};

pub(super) struct OneTree {
    /// The edges, without the links.
    pub(super) edges: Vec<Edge>,
    /// No tour is shorter than this.
    pub(super) bound: i64,
}

/// An instance's edges under penalties.
pub(super) struct Costs<'a> {
    pub(super) graph: Graph<'a>,
    /// The cities in space, unless the instance is a matrix.
    pub(super) space: Option<&'a KdTree<'a>>,
    pub(super) penalties: &'a [Exact],
}

impl Costs<'_> {
    fn of(&self, edge: Edge) -> Exact {
        let [a, b] = edge.ends();
        self.graph.exact_length(edge) + self.penalties[a] + self.penalties[b]
    }

    /// The cheapest 1-tree.
    pub(super) fn one_tree(&self, budget: &Budget) -> Result<OneTree, Spent> {
        let mut edges = Vec::new();
        self.span(&mut edges, budget)?;
        edges.push(closing_edge(self.graph, |edge| self.of(edge)));
        let links = self.graph.links();
        let cost: Exact = edges.iter().chain(&links).map(|&edge| self.of(edge)).sum();
        let bound = whole(cost - 2 * self.penalties.iter().sum::<Exact>());
        Ok(OneTree { edges, bound })
    }

    /// Borůvka's method: in each round, every tree of a forest takes the cheapest edge that leaves
    /// it. If the budget runs out, `edges` holds a part of the cheapest spanning tree.
    pub(super) fn span(&self, edges: &mut Vec<Edge>, budget: &Budget) -> Result<(), Spent> {
        let size = self.graph.size();
        let mut forest = Partition::new(size);
        let links = self.graph.links();
        for &link in &links {
            forest.join(link.ends());
        }
        let mut floors = vec![Exact::MIN; size];
        while edges.len() + links.len() < size - 1 {
            let trees: Vec<Node> = (0..size).map(|node| forest.root(node)).collect();
            for edge in self.cheapest_exits(&trees, &mut floors, budget)? {
                // Exits can form a cycle only if they cost the same, and then any one of them can
                // be left out.
                if forest.join(edge.ends()) {
                    edges.push(edge);
                }
            }
        }
        Ok(())
    }

    /// The cheapest edge out of each tree. No edge from a node to another tree costs less than that
    /// node's floor.
    fn cheapest_exits(
        &self,
        trees: &[Node],
        floors: &mut [Exact],
        budget: &Budget,
    ) -> Result<Vec<Edge>, Spent> {
        let space = (self.space).map(|space| Penalised::new(space, PARTS, self.penalties, trees));
        let mut costs = vec![Exact::MAX; trees.len()];
        let mut exits = vec![None; trees.len()];
        for (node, &tree) in trees.iter().enumerate() {
            if floors[node] >= costs[tree] {
                continue;
            }
            let mut cheapest = Cheapest {
                cost: costs[tree],
                city: None,
            };
            if let Some(space) = &space {
                budget.spend(1, 1000)?;
                space.search(node, &mut cheapest);
            } else {
                budget.spend(trees.len(), 8)?;
                self.scan(node, trees, &mut cheapest);
            }
            floors[node] = cheapest.cost;
            if let Some(other) = cheapest.city {
                costs[tree] = cheapest.cost;
                exits[tree] = Some(Edge::new(node, other));
            }
        }
        Ok(exits.into_iter().flatten().collect())
    }

    fn scan(&self, node: Node, trees: &[Node], cheapest: &mut Cheapest) {
        for other in self.graph.others(node) {
            if trees[other] != trees[node] {
                let cost = self.of(Edge::new(node, other));
                if cost < cheapest.cost {
                    let city = Some(other);
                    *cheapest = Cheapest { cost, city };
                }
            }
        }
    }
}

/// The edge that makes a spanning tree a 1-tree: the second cheapest at node 0, or the cheapest if
/// that has a link.
pub(super) fn closing_edge<T: Ord>(graph: Graph, cost: impl Fn(Edge) -> T) -> Edge {
    let edges = graph.others(0).map(|other| Edge::new(0, other));
    let mut ranked: Vec<_> = edges.map(|edge| (cost(edge), edge)).collect();
    let rank = usize::from(graph.instance.is_symmetric());
    let (_, &mut (_, edge), _) = ranked.select_nth_unstable(rank);
    edge
}
