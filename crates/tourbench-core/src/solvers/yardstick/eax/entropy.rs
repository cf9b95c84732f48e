//! The population's diversity, measured as the entropy of its edges: the sum of −p ln p over all edges, where p is the
//! share of the individuals that have the edge.

use super::super::node::Node;
use super::individual::{Change, Edges, Individual};
use crate::Run;

#[derive(Clone)]
struct CountedEdge {
    to: Node,
    count: u32,
}

/// How many individuals have each edge.
pub(super) struct EdgeFrequencies {
    /// For each node, its edges to higher nodes. The rows are short, as good tours share most of their edges.
    rows: Vec<Vec<CountedEdge>>,
    /// `rise[k]` is how much the entropy rises when an edge's count goes from `k` to `k + 1`.
    rise: Vec<f64>,
}

impl EdgeFrequencies {
    /// Counts the edges of a population of tours through `size` nodes. Gives `None` if the run stops first.
    pub(super) fn new(size: usize, population: &[Individual], run: &Run) -> Option<Self> {
        let term = |count: usize| {
            let share = count as f64 / population.len() as f64;
            if count == 0 {
                0.0
            } else {
                -share * libm::log(share)
            }
        };
        let mut frequencies = Self {
            rows: vec![Vec::new(); size],
            rise: (0..population.len())
                .map(|count| term(count + 1) - term(count))
                .collect(),
        };
        for individual in population {
            if run.should_stop() {
                return None;
            }
            for (node, &links) in (0..).zip(&individual.links) {
                for other in links {
                    if node < other {
                        frequencies.add(node, other);
                    }
                }
            }
        }
        Some(frequencies)
    }

    /// How much the entropy would fall if an individual took on `changes`.
    ///
    /// Its earlier changes may not be counted yet, so it can lose an edge that none has, or gain one that all have.
    pub(super) fn entropy_loss(&self, changes: &[Change]) -> f64 {
        let mut loss = 0.0;
        for &Change { node, old, new } in changes {
            for other in old.ends {
                if counts_as_missing(node, other, new) {
                    loss += self.rise[self.count(node, other).saturating_sub(1)];
                }
            }
            for other in new.ends {
                if counts_as_missing(node, other, old) {
                    loss -= self.rise[self.count(node, other).min(self.rise.len() - 1)];
                }
            }
        }
        loss
    }

    /// How much the entropy would fall if an individual exchanged the edges of an AB-cycle, which begins with its own.
    pub(super) fn cycle_loss(&self, cycle: &[Node]) -> f64 {
        let count = |a: Node, b: Node| self.count(a.min(b), a.max(b));
        let mut loss = 0.0;
        let mut previous = cycle[cycle.len() - 1];
        let (edges_of_a, _) = cycle.as_chunks();
        for &[from, to] in edges_of_a {
            loss += self.rise[count(from, to) - 1] - self.rise[count(previous, from)];
            previous = to;
        }
        loss
    }

    /// Notes that an individual has taken on `changes`.
    pub(super) fn update(&mut self, changes: &[Change]) {
        for &Change { node, old, new } in changes {
            for other in old.ends {
                if counts_as_missing(node, other, new) {
                    self.remove(node, other);
                }
            }
            for other in new.ends {
                if counts_as_missing(node, other, old) {
                    self.add(node, other);
                }
            }
        }
    }

    fn count(&self, low: Node, high: Node) -> usize {
        match self.rows[low as usize].iter().find(|edge| edge.to == high) {
            Some(edge) => edge.count as usize,
            None => 0,
        }
    }

    fn add(&mut self, low: Node, high: Node) {
        let row = &mut self.rows[low as usize];
        match row.iter_mut().find(|edge| edge.to == high) {
            Some(edge) => edge.count += 1,
            None => row.push(CountedEdge { to: high, count: 1 }),
        }
    }

    fn remove(&mut self, low: Node, high: Node) {
        let row = &mut self.rows[low as usize];
        let index = row
            .iter()
            .position(|edge| edge.to == high)
            .expect("every edge of an individual is counted");
        row[index].count -= 1;
        if row[index].count == 0 {
            row.remove(index);
        }
    }
}

/// Whether the edge from `node` to `other` is missing from `edges`, which are those of `node` in another tour. Both ends
/// of a changed edge are among the changes, so it counts only at the lower one.
fn counts_as_missing(node: Node, other: Node, edges: Edges) -> bool {
    (node < other) & (other != edges.ends[0]) & (other != edges.ends[1])
}
