//! The AB-cycles that make one offspring.

use super::super::node::Node;

/// Edges to remove and edges to add, which meet in turn.
#[derive(Default)]
pub(super) struct ESet {
    /// The edges to remove join the nodes at the indices `i` and `i ^ 1`.
    pub(super) nodes: Vec<Node>,
    /// The edges to add join the nodes at the indices `i` and `mates[i]`, of which one is odd.
    pub(super) mates: Vec<usize>,
}

impl ESet {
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
        self.mates.push(last);
        self.mates
            .extend((first..last - 1).map(|index| (index ^ 1) + 1));
        self.mates.push(first);
    }

    /// Each edge b–c to add, between the edges a–b and c–d to remove.
    pub(super) fn steps(&self) -> impl Iterator<Item = [Node; 4]> {
        let indices = (1..self.nodes.len())
            .step_by(2)
            .map(|b| [b ^ 1, b, self.mates[b], self.mates[b] ^ 1]);
        indices.map(|indices| indices.map(|index| self.nodes[index]))
    }
}
