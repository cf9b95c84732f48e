//! Searches of a k-d tree in which every city has a penalty and belongs to a group.

use std::ops::Range;

use super::{KdTree, Slot, halves};

/// What the cities under a node of the tree have in common.
#[derive(Clone, Copy, Default)]
struct Summary {
    least_penalty: i128,
    only_group: Option<usize>,
}

/// The cheapest city that a search has seen.
#[derive(Clone, Copy)]
pub(crate) struct Cheapest {
    /// The distance times the scale, plus the penalties at both ends.
    pub(crate) cost: i128,
    pub(crate) city: Option<usize>,
}

pub(crate) struct Penalised<'a> {
    tree: &'a KdTree<'a>,
    scale: i128,
    penalties: &'a [i128],
    groups: &'a [usize],
    summaries: Vec<Summary>,
}

impl<'a> Penalised<'a> {
    pub(crate) fn new(
        tree: &'a KdTree<'a>,
        scale: i128,
        penalties: &'a [i128],
        groups: &'a [usize],
    ) -> Self {
        let mut this = Self {
            tree,
            scale,
            penalties,
            groups,
            summaries: vec![Summary::default(); tree.lowest.len()],
        };
        this.summarise(1, 0..tree.order.len());
        this
    }

    fn summarise(&mut self, node: usize, range: Range<usize>) -> Summary {
        let merge = |a: Summary, b: Summary| Summary {
            least_penalty: a.least_penalty.min(b.least_penalty),
            only_group: a.only_group.filter(|_| a.only_group == b.only_group),
        };
        let summary = match halves(&range) {
            Some([left, right]) => merge(
                self.summarise(2 * node, left),
                self.summarise(2 * node + 1, right),
            ),
            None => {
                let alone = |slot: &Slot| Summary {
                    least_penalty: self.penalties[slot.city as usize],
                    only_group: Some(self.groups[slot.city as usize]),
                };
                let cities = self.tree.order[range].iter().map(alone);
                cities.reduce(merge).unwrap_or_default()
            }
        };
        self.summaries[node] = summary;
        summary
    }

    /// Improves on `cheapest` if a city outside the group of `from` costs less.
    pub(crate) fn search(&self, from: usize, cheapest: &mut Cheapest) {
        let from = &self.tree.order[self.tree.index[from] as usize];
        self.visit(1, 0..self.tree.order.len(), from, cheapest);
    }

    fn visit(&self, node: usize, range: Range<usize>, from: &Slot, cheapest: &mut Cheapest) {
        let group = self.groups[from.city as usize];
        if self.summaries[node].only_group == Some(group) {
            return;
        }
        let Some(children) = halves(&range) else {
            for slot in &self.tree.order[range] {
                let city = slot.city as usize;
                if self.groups[city] != group {
                    let distance = self.tree.instance.distance(from.city, slot.city);
                    let cost = self.cost(from, distance, self.penalties[city]);
                    if cost < cheapest.cost {
                        let city = Some(city);
                        *cheapest = Cheapest { cost, city };
                    }
                }
            }
            return;
        };
        let distance = self.distance_to_box(from, node);
        if self.cost(from, distance, self.summaries[node].least_penalty) < cheapest.cost {
            let split = self.tree.splits[node];
            let near = usize::from(from.place[split.axis] >= split.at);
            for side in [near, 1 - near] {
                self.visit(2 * node + side, children[side].clone(), from, cheapest);
            }
        }
    }

    fn cost(&self, from: &Slot, distance: i64, penalty: i128) -> i128 {
        i128::from(distance) * self.scale + self.penalties[from.city as usize] + penalty
    }

    /// No city under `node` is nearer than this.
    fn distance_to_box(&self, from: &Slot, node: usize) -> i64 {
        // An arcsine may fall in its last digit as its argument rises, so the gaps are understated
        // by more than that.
        const MARGIN: f64 = 1.0 - 1e-14;
        let [low, high] = self.tree.boxes[node];
        let gaps = [0, 1, 2].map(|axis| {
            let place = from.place[axis];
            (low[axis] - place).max(place - high[axis]).max(0.0) * MARGIN
        });
        self.tree.metric.across(gaps, self.tree.instance.scale)
    }
}
