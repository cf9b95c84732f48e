//! The population's diversity, measured as the entropy of its edges.

use super::super::node::Node;
use super::individual::{Change, Edges, Individual};
use crate::Run;

/// How many individuals have each edge.
pub(super) struct EdgeCounts {
    /// For each node, its edges to higher nodes with their counts. The lists are short, as good tours share most edges.
    rows: Vec<Vec<(Node, u32)>>,
    /// By count, how much the entropy rises when one more individual has an edge.
    rise: Vec<f64>,
}

impl EdgeCounts {
    /// Gives `None` if the run stops first.
    pub(super) fn new(size: usize, individuals: &[Individual], run: &Run) -> Option<Self> {
        let term = |count: usize| match count as f64 / individuals.len() as f64 {
            0.0 => 0.0,
            share => -share * libm::log(share),
        };
        let rise = (0..individuals.len())
            .map(|count| term(count + 1) - term(count))
            .collect();
        let mut counts = Self {
            rows: vec![Vec::new(); size],
            rise,
        };
        for individual in individuals {
            if run.should_stop() {
                return None;
            }
            for (node, &links) in (0..).zip(&individual.links) {
                links
                    .into_iter()
                    .filter(|&other| node < other)
                    .for_each(|other| counts.add(node, other));
            }
        }
        Some(counts)
    }

    /// How much the entropy would fall if an individual took on `changes`.
    pub(super) fn entropy_loss(&self, changes: &[Change]) -> f64 {
        let mut loss = 0.0;
        for &Change { node, old, new } in changes {
            only_in(old, new, node)
                .for_each(|other| loss += self.rise[self.count(node, other) - 1]);
            only_in(new, old, node).for_each(|other| loss -= self.rise[self.count(node, other)]);
        }
        loss
    }

    /// Notes that an individual has taken on `changes`.
    pub(super) fn update(&mut self, changes: &[Change]) {
        for &Change { node, old, new } in changes {
            only_in(old, new, node).for_each(|other| self.remove(node, other));
            only_in(new, old, node).for_each(|other| self.add(node, other));
        }
    }

    fn count(&self, low: Node, high: Node) -> usize {
        self.rows[low as usize]
            .iter()
            .find(|edge| edge.0 == high)
            .map_or(0, |edge| edge.1 as usize)
    }

    fn add(&mut self, low: Node, high: Node) {
        let row = &mut self.rows[low as usize];
        match row.iter_mut().find(|edge| edge.0 == high) {
            Some(edge) => edge.1 += 1,
            None => row.push((high, 1)),
        }
    }

    fn remove(&mut self, low: Node, high: Node) {
        self.rows[low as usize].retain_mut(|edge| {
            edge.1 -= u32::from(edge.0 == high);
            edge.1 > 0
        });
    }
}

/// The neighbours in `these` but not in `those`. Taking only those above `node` counts each edge once.
fn only_in(these: Edges, those: Edges, node: Node) -> impl Iterator<Item = Node> {
    these
        .ends
        .into_iter()
        .filter(move |&other| (other > node) & (other != those.ends[0]) & (other != those.ends[1]))
}
