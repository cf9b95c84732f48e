//! The graph of a fractional solution, in which sets of nodes can be shrunk to one.

use std::collections::BinaryHeap;

use super::LEAST_VIOLATION;
use crate::bounds::cut::{Flow, TOLERANCE};
use crate::bounds::graph::Node;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) to: Node,
    pub(super) value: f64,
}

#[derive(Clone)]
pub(super) struct Support {
    /// The edges at each node.
    pub(super) arcs: Vec<Vec<Arc>>,
    /// The nodes that have been shrunk into each node, itself included. One that was shrunk into
    /// another has none.
    pub(super) members: Vec<Vec<Node>>,
}

impl Support {
    pub(super) fn new(size: usize, flows: impl IntoIterator<Item = Flow>) -> Self {
        let mut arcs = vec![Vec::new(); size];
        for Flow { edge, value } in flows {
            let [a, b] = edge.ends();
            arcs[a].push(Arc { to: b, value });
            arcs[b].push(Arc { to: a, value });
        }
        let members = (0..size).map(|node| vec![node]).collect();
        Self { arcs, members }
    }

    pub(super) fn size(&self) -> usize {
        self.arcs.len()
    }

    /// The value of all the edges at `node`.
    pub(super) fn degree(&self, node: Node) -> f64 {
        self.arcs[node].iter().map(|arc| arc.value).sum()
    }

    /// A node that `node` is joined to by a value of 1 or more, and whose own border is not
    /// violated.
    pub(super) fn whole_edge_at(&self, node: Node) -> Option<Node> {
        let is_whole =
            |arc: &&Arc| arc.value > 1.0 - TOLERANCE && self.degree(arc.to) > 2.0 - LEAST_VIOLATION;
        self.arcs[node].iter().find(is_whole).map(|arc| arc.to)
    }

    /// Shrinks `gone` into `kept`.
    pub(super) fn merge(&mut self, kept: Node, gone: Node) {
        let members = std::mem::take(&mut self.members[gone]);
        self.members[kept].extend(members);
        for Arc { to, value } in std::mem::take(&mut self.arcs[gone]) {
            self.arcs[to].retain(|arc| arc.to != gone);
            if to != kept {
                self.add(kept, Arc { to, value });
                self.add(to, Arc { to: kept, value });
            }
        }
    }

    fn add(&mut self, from: Node, new: Arc) {
        match self.arcs[from].iter_mut().find(|arc| arc.to == new.to) {
            Some(arc) => arc.value += new.value,
            None => self.arcs[from].push(new),
        }
    }

    /// Sets whose borders have less than `limit`. If there is such a border within a component, one
    /// is among them. They are the components, and the cuts of the phases in the method of Stoer
    /// and Wagner (1997).
    pub(super) fn light_sets(mut self, limit: f64) -> Vec<Vec<Node>> {
        let mut sets = Vec::new();
        let mut attachments = vec![0.0; self.size()];
        for start in 0..self.size() {
            if self.arcs[start].is_empty() {
                continue;
            }
            while let [.., before, last] = self.by_adjacency(start, &mut attachments)[..] {
                if self.degree(last) < limit {
                    sets.push(self.members[last].clone());
                }
                self.merge(before, last);
            }
            sets.push(self.members[start].clone());
        }
        sets
    }

    /// The component of `start`, in an order where each node is the one most attached to those
    /// before it. `attachments` is all zeros before and after.
    fn by_adjacency(&self, start: Node, attachments: &mut [f64]) -> Vec<Node> {
        const TAKEN: f64 = -1.0;
        let mut order = Vec::new();
        // The bits of positive numbers are in the order of the numbers.
        let mut queue = BinaryHeap::from([(0, start)]);
        while let Some((_, node)) = queue.pop() {
            if std::mem::replace(&mut attachments[node], TAKEN) == TAKEN {
                continue;
            }
            order.push(node);
            for arc in &self.arcs[node] {
                if attachments[arc.to] != TAKEN {
                    attachments[arc.to] += arc.value;
                    queue.push((attachments[arc.to].to_bits(), arc.to));
                }
            }
        }
        for &node in &order {
            attachments[node] = 0.0;
        }
        order
    }
}
