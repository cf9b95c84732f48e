//! Sets of tours, described by the edges that they must and may have.

use super::graph::{Edge, Graph};

/// The edges that a tour may have besides the required ones. Both lists are in order.
#[derive(Clone)]
pub(super) enum Optional {
    /// Every edge but these and the links.
    AllBut(Vec<Edge>),
    Only(Vec<Edge>),
}

#[derive(Clone)]
pub(super) struct Domain {
    pub(super) required: Vec<Edge>,
    pub(super) optional: Optional,
}

impl Domain {
    pub(super) fn of_all_tours(graph: Graph) -> Self {
        Self {
            required: graph.links(),
            optional: Optional::AllBut(Vec::new()),
        }
    }

    /// Whether `edge`, which is no link, is optional.
    pub(super) fn is_optional(&self, edge: Edge) -> bool {
        match &self.optional {
            Optional::AllBut(edges) => edges.binary_search(&edge).is_err(),
            Optional::Only(edges) => edges.binary_search(&edge).is_ok(),
        }
    }

    pub(super) fn optional_edges<'a>(
        &'a self,
        graph: Graph<'a>,
    ) -> Box<dyn Iterator<Item = Edge> + 'a> {
        match &self.optional {
            Optional::AllBut(_) => Box::new(graph.edges().filter(|&edge| self.is_optional(edge))),
            Optional::Only(edges) => Box::new(edges.iter().copied()),
        }
    }

    /// The tours that lack the optional `edge`, and those that have it.
    pub(super) fn split(&self, edge: Edge) -> [Self; 2] {
        let mut without = self.clone();
        match &mut without.optional {
            Optional::AllBut(edges) => {
                edges.insert(edges.partition_point(|&other| other < edge), edge)
            }
            Optional::Only(edges) => edges.retain(|&other| other != edge),
        }
        let mut with = without.clone();
        with.required.push(edge);
        [without, with]
    }
}
