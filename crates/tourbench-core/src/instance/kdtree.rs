//! A k-d tree over the cities.
//!
//! It ranks cities by the instance's own rounded distance and breaks ties by the lower number,
//! exactly as a scan of all cities would. General k-d tree crates promise neither, and a result
//! must not depend on how a tie falls.

mod penalised;

use std::ops::Range;

use super::{City, Instance, Metric, Neighbour, Point, Quadrant, corners};
use crate::Run;
pub(crate) use penalised::{Cheapest, Penalised};

const LEAF_SIZE: usize = 8;
const NOBODY: City = City::MAX;

#[derive(Clone, Copy, Default)]
struct Split {
    axis: usize,
    at: f64,
}

/// A city with all that a search asks of it, so that a leaf lies in one stretch of memory.
#[derive(Clone, Copy)]
struct Slot {
    place: Point,
    city: City,
    present: bool,
}

/// Node 1 is the root, and node `i` has the children `2i` and `2i + 1`, which halve its range of
/// `order`.
pub(crate) struct KdTree<'a> {
    instance: &'a Instance,
    metric: Metric,
    order: Vec<Slot>,
    splits: Vec<Split>,
    /// The corners of the box round each node that is split. They let a search skip what lies
    /// outside its quadrant.
    boxes: Vec<[Point; 2]>,
    /// The lowest city still present under each node. It lets a search skip empty nodes, and most
    /// of a tie.
    lowest: Vec<City>,
    /// Each city's index in `order`.
    index: Vec<u32>,
}

/// A search in progress.
struct Search<'a> {
    from: Slot,
    count: usize,
    quadrant: Option<Quadrant>,
    /// The nearest `count` cities so far, nearest first.
    found: &'a mut Vec<Neighbour>,
}

impl Search<'_> {
    fn wants(&self, candidate: Neighbour) -> bool {
        self.found.len() < self.count || self.found.last().is_some_and(|&worst| candidate < worst)
    }

    fn offer(&mut self, candidate: Neighbour) {
        if self.wants(candidate) {
            if self.found.len() < self.count {
                self.found.push(candidate);
            }
            // The list is short, so a loop moves its tail sooner than `insert` would.
            let mut index = self.found.len() - 1;
            while index > 0 && candidate < self.found[index - 1] {
                self.found[index] = self.found[index - 1];
                index -= 1;
            }
            self.found[index] = candidate;
        }
    }
}

/// How far a node's box lies from the search's city.
#[derive(Clone, Copy)]
struct Reach {
    /// On each axis.
    gaps: Point,
    distance: i64,
}

impl Reach {
    #[inline]
    fn new(tree: &KdTree, gaps: Point) -> Self {
        let distance = tree.metric.across(gaps, tree.instance.scale);
        Self { gaps, distance }
    }
}

impl<'a> KdTree<'a> {
    /// Builds the tree, unless the instance is a matrix or the run stops first.
    pub(crate) fn new(instance: &'a Instance, run: &Run) -> Option<Self> {
        let size = instance.size();
        let nodes = 2 * size.div_ceil(LEAF_SIZE).next_power_of_two();
        let slot = |(city, &place)| Slot {
            place,
            city,
            present: true,
        };
        let mut tree = Self {
            instance,
            metric: instance.metric()?,
            order: instance.cities().zip(instance.places()).map(slot).collect(),
            splits: vec![Split::default(); nodes / 2],
            boxes: vec![Default::default(); nodes / 2],
            lowest: vec![NOBODY; nodes],
            index: vec![0; size],
        };
        tree.split(1, 0..size, run)?;
        for (index, slot) in tree.order.iter().enumerate() {
            tree.index[slot.city as usize] = index as u32;
        }
        tree.restore();
        Some(tree)
    }

    /// Halves a node along its widest axis, and then its children. Gives `None` if the run stops
    /// first.
    fn split(&mut self, node: usize, range: Range<usize>, run: &Run) -> Option<()> {
        let Some([left, right]) = halves(&range) else {
            return Some(());
        };
        if range.len() > 1000 && run.should_stop() {
            return None;
        }
        let slots = &mut self.order[range];
        let [low, high] = corners(slots.iter().map(|slot| &slot.place));
        let spread = [0, 1, 2].map(|axis| high[axis] - low[axis]);
        let mut axis = 0;
        for other in 1..3 {
            if spread[other] > spread[axis] {
                axis = other;
            }
        }
        let along = |a: &Slot, b: &Slot| {
            a.place[axis]
                .total_cmp(&b.place[axis])
                .then(a.city.cmp(&b.city))
        };
        let (_, median, _) = slots.select_nth_unstable_by(left.len(), along);
        let at = median.place[axis];
        self.splits[node] = Split { axis, at };
        self.boxes[node] = [low, high];
        self.split(2 * node, left, run)?;
        self.split(2 * node + 1, right, run)
    }

    /// Brings every removed city back.
    pub(crate) fn restore(&mut self) {
        for slot in &mut self.order {
            slot.present = true;
        }
        self.refresh(1, 0..self.order.len(), None);
    }

    /// The cities that have not been removed.
    pub(crate) fn cities(&self) -> impl Iterator<Item = City> {
        self.order
            .iter()
            .filter(|slot| slot.present)
            .map(|slot| slot.city)
    }

    /// Hides `city` from searches.
    pub(crate) fn remove(&mut self, city: City) {
        let index = self.index[city as usize] as usize;
        self.order[index].present = false;
        self.refresh(1, 0..self.order.len(), Some(index));
    }

    /// Recomputes `lowest` on the way to one index of `order`, or everywhere.
    fn refresh(&mut self, node: usize, range: Range<usize>, only: Option<usize>) {
        self.lowest[node] = match halves(&range) {
            None => self.order[range]
                .iter()
                .filter(|slot| slot.present)
                .map(|slot| slot.city)
                .min()
                .unwrap_or(NOBODY),
            Some(children) => {
                for (child, range) in (2 * node..).zip(children) {
                    if only.is_none_or(|index| range.contains(&index)) {
                        self.refresh(child, range, only);
                    }
                }
                self.lowest[2 * node].min(self.lowest[2 * node + 1])
            }
        };
    }

    /// Fills `found` with the `count` other cities nearest to `from`, nearest first.
    pub(crate) fn nearest(&self, from: City, count: usize, found: &mut Vec<Neighbour>) {
        self.nearest_in(None, from, count, found);
    }

    /// Like [`nearest`](Self::nearest), but only among the cities in `quadrant`, if there is one.
    pub(crate) fn nearest_in(
        &self,
        quadrant: Option<Quadrant>,
        from: City,
        count: usize,
        found: &mut Vec<Neighbour>,
    ) {
        found.clear();
        let from = self.order[self.index[from as usize] as usize];
        let mut search = Search {
            from,
            count,
            quadrant,
            found,
        };
        let root = Reach::new(self, [0.0; 3]);
        self.visit(1, 0..self.order.len(), root, &mut search);
    }

    fn visit(&self, node: usize, range: Range<usize>, reach: Reach, search: &mut Search) {
        let Some(children) = halves(&range) else {
            return self.visit_leaf(range, search);
        };
        let origin = search.from.place;
        if let Some(quadrant) = search.quadrant
            && !quadrant.meets(origin, &self.boxes[node])
        {
            return;
        }
        let Split { axis, at } = self.splits[node];
        let offset = origin[axis] - at;
        let own_side = usize::from(offset >= 0.0);
        let mut gaps = reach.gaps;
        gaps[axis] = offset.abs();
        let branch = |side: usize, reach: Reach| {
            // No city under the child ranks before this.
            let bound = Neighbour {
                distance: reach.distance,
                city: self.lowest[2 * node + side],
            };
            (side, reach, bound)
        };
        let mut near = branch(own_side, reach);
        let mut far = branch(1 - own_side, Reach::new(self, gaps));
        if far.2 < near.2 {
            std::mem::swap(&mut near, &mut far);
        }
        for (side, reach, bound) in [near, far] {
            if bound.city != NOBODY && search.wants(bound) {
                self.visit(2 * node + side, children[side].clone(), reach, search);
            }
        }
    }

    #[inline]
    fn visit_leaf(&self, range: Range<usize>, search: &mut Search) {
        let origin = search.from.place;
        for slot in &self.order[range] {
            let inside = search
                .quadrant
                .is_none_or(|quadrant| quadrant.holds(origin, slot.place));
            if inside && slot.present && slot.city != search.from.city {
                search.offer(Neighbour {
                    distance: self.distance(&search.from, slot),
                    city: slot.city,
                });
            }
        }
    }

    /// The instance's distance, without a visit to its points where the places are enough.
    fn distance(&self, a: &Slot, b: &Slot) -> i64 {
        match self.metric {
            Metric::Geo => self.instance.distance(a.city, b.city),
            metric => metric.across(
                [0, 1, 2].map(|axis| a.place[axis] - b.place[axis]),
                self.instance.scale,
            ),
        }
    }
}

/// The ranges of a node's children, or `None` for a leaf.
fn halves(range: &Range<usize>) -> Option<[Range<usize>; 2]> {
    let middle = range.start.midpoint(range.end);
    (range.len() > LEAF_SIZE).then_some([range.start..middle, middle..range.end])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{METRICS, for_seeds, random_points, unlimited};

    #[test]
    fn searches_agree_with_a_scan_in_every_metric_despite_ties_and_removals() {
        for_seeds(20, |rng| {
            for metric in METRICS {
                let (size, spread) = (1 + rng.below(150), [3, 80][rng.below(2)]);
                let instance =
                    Instance::from_points(random_points(size, spread, rng), metric).unwrap();
                let mut tree = KdTree::new(&instance, &unlimited()).unwrap();
                let (removed, kept): (Vec<City>, Vec<City>) =
                    instance.cities().partition(|_| rng.chance(0.4));
                for city in removed {
                    tree.remove(city);
                }
                let mut found = Vec::new();
                for from in instance.cities() {
                    let others = kept.iter().filter(|&&city| city != from);
                    let mut all: Vec<_> = others
                        .map(|&city| Neighbour::new(&instance, from, city))
                        .collect();
                    all.sort_unstable();
                    all.truncate(6);
                    tree.nearest(from, 6, &mut found);
                    assert_eq!(found, all, "{metric:?}");
                }
            }
        });
    }
}
