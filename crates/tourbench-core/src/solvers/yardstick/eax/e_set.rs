//! The E-set: the AB-cycles that make one offspring. Their edges of A are removed from A, and their edges of B added.

use super::super::node::Node;

/// An edge to add, and the two edges whose places it takes.
pub(super) struct Relink {
    pub(super) ends: [Node; 2],
    /// For each of `ends`, the neighbour that it loses.
    pub(super) lost: [Node; 2],
}

#[derive(Default)]
pub(super) struct ESet {
    /// The nodes of the cycles, one cycle after another. The edges to remove join the indices 0 and 1, 2 and 3, and so
    /// on, so the one at index `i` leads to index `i ^ 1`.
    pub(super) nodes: Vec<Node>,
    /// The edge to add at index `i` leads to index `mates[i]`. One of the two is odd and the other even.
    pub(super) mates: Vec<usize>,
}

impl ESet {
    /// Becomes the E-set of a single cycle.
    pub(super) fn reset(&mut self, cycle: &[Node]) {
        self.nodes.clear();
        self.mates.clear();
        self.add(cycle);
    }

    /// Adds a cycle whose first edge is one to remove.
    pub(super) fn add(&mut self, cycle: &[Node]) {
        let first = self.nodes.len();
        self.nodes.extend_from_slice(cycle);
        let last = self.nodes.len() - 1;
        // The cycle's last node is the mate of its first. Between them, each odd index pairs with the even one after.
        let mate = |index: usize| if index % 2 == 1 { index + 1 } else { index - 1 };
        self.mates.push(last);
        self.mates.extend((first + 1..last).map(mate));
        self.mates.push(first);
    }

    /// Each edge to add, once.
    pub(super) fn relinks(&self) -> impl Iterator<Item = Relink> {
        (1..self.nodes.len()).step_by(2).map(|index| {
            let mate = self.mates[index];
            Relink {
                ends: [self.nodes[index], self.nodes[mate]],
                lost: [self.nodes[index ^ 1], self.nodes[mate ^ 1]],
            }
        })
    }
}
