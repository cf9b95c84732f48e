//! The subtours into which an E-set breaks a tour, as sets of stretches of that tour.

use super::super::node::Node;
use super::e_set::ESet;
use super::individual::Individual;

const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Subtours {
    /// The position at which each stretch starts, in order, with the index in the E-set of the node there.
    /// The last stretch wraps round.
    starts: Vec<(u32, u32)>,
    /// For each index in the E-set, the stretch that ends there and the index at its other end.
    stretches: Vec<(u32, u32)>,
    /// The subtour of each stretch.
    owners: Vec<u32>,
    /// The size and name of each subtour that is left.
    sizes: Vec<(u32, u32)>,
}

impl Subtours {
    /// Cuts `parent` at the edges that `e_set` removes, and follows the edges that it adds from stretch to stretch.
    pub(super) fn find(&mut self, parent: &Individual, e_set: &ESet) {
        let size = parent.order.len() as u32;
        self.starts.clear();
        self.starts
            .extend(
                (0..)
                    .step_by(2)
                    .zip(e_set.nodes.chunks_exact(2))
                    .map(|(index, removed)| {
                        let [a, b] =
                            [removed[0], removed[1]].map(|node| parent.position[node as usize]);
                        if a + 1 == b || a == b + size - 1 {
                            (b, index + 1)
                        } else {
                            (a, index)
                        }
                    }),
            );
        self.starts.sort_unstable_by_key(|start| start.0);

        self.stretches.resize(e_set.nodes.len(), (0, 0));
        for (stretch, &(_, head)) in self.starts.iter().enumerate() {
            let tail = self.starts.get(stretch + 1).unwrap_or(&self.starts[0]).1 ^ 1;
            self.stretches[head as usize] = (stretch as u32, tail);
            self.stretches[tail as usize] = (stretch as u32, head);
        }

        self.owners.clear();
        self.owners.resize(self.starts.len(), UNKNOWN);
        self.sizes.clear();
        for (name, &(_, head)) in (0..).zip(&self.starts) {
            let (mut total, (mut stretch, mut exit)) = (0, self.stretches[head as usize]);
            while self.owners[stretch as usize] == UNKNOWN {
                self.owners[stretch as usize] = name;
                let end = self
                    .starts
                    .get(stretch as usize + 1)
                    .map_or(self.starts[0].0 + size, |next| next.0);
                total += end - self.starts[stretch as usize].0;
                (stretch, exit) = self.stretches[e_set.mates[exit as usize]];
            }
            if total > 0 {
                self.sizes.push((total, name));
            }
        }
    }

    /// The name of the smallest subtour, unless it is the only one.
    pub(super) fn smallest(&self) -> Option<u32> {
        self.sizes
            .iter()
            .min()
            .filter(|_| self.sizes.len() > 1)
            .map(|&(_, name)| name)
    }

    /// Fills `nodes` with those of a subtour.
    pub(super) fn list(&self, name: u32, parent: &Individual, nodes: &mut Vec<Node>) {
        nodes.clear();
        for stretch in (0..self.starts.len()).filter(|&stretch| self.owners[stretch] == name) {
            let start = self.starts[stretch].0 as usize;
            match self.starts.get(stretch + 1) {
                Some(next) => nodes.extend(&parent.order[start..next.0 as usize]),
                None => nodes.extend(
                    parent.order[start..]
                        .iter()
                        .chain(&parent.order[..self.starts[0].0 as usize]),
                ),
            }
        }
    }

    /// Whether some of `nodes` are in a subtour and some are not.
    pub(super) fn straddles(&self, name: u32, parent: &Individual, nodes: &[Node]) -> bool {
        let is_inside = |node| self.owner(parent, node) == name;
        let first = is_inside(nodes[0]);
        nodes[1..].iter().any(|&node| is_inside(node) != first)
    }

    fn owner(&self, parent: &Individual, node: Node) -> u32 {
        let after = self
            .starts
            .partition_point(|start| start.0 <= parent.position[node as usize]);
        self.owners[after.checked_sub(1).unwrap_or(self.starts.len() - 1)]
    }

    /// Makes a subtour part of the one that holds `node`.
    pub(super) fn merge(&mut self, name: u32, parent: &Individual, node: Node) {
        let host = self.owner(parent, node);
        self.owners
            .iter_mut()
            .filter(|owner| **owner == name)
            .for_each(|owner| *owner = host);
        let size: u32 = self
            .sizes
            .extract_if(.., |subtour| subtour.1 == name)
            .map(|subtour| subtour.0)
            .sum();
        self.sizes
            .iter_mut()
            .filter(|subtour| subtour.1 == host)
            .for_each(|subtour| subtour.0 += size);
    }
}
