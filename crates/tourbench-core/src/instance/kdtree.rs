//! A k-d tree over the cities.
//!
//! It ranks cities by the instance's own rounded distance and breaks ties by the lower number, exactly as a scan of all
//! cities would. General k-d tree crates promise neither, and a result must not depend on how a tie falls.

use std::ops::Range;

use super::{City, Instance, Metric, Point, corners};
use crate::Run;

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

/// A quarter of the plane of the first two axes, seen from a city. The four share out every place but the city's own.
#[derive(Clone, Copy)]
pub(crate) struct Quadrant {
    east: bool,
    north: bool,
}

impl Quadrant {
    pub(crate) const ALL: [Self; 4] = [
        Self {
            east: true,
            north: true,
        },
        Self {
            east: false,
            north: true,
        },
        Self {
            east: false,
            north: false,
        },
        Self {
            east: true,
            north: false,
        },
    ];

    /// Whether `place` lies in this quadrant of `origin`.
    pub(crate) fn holds(self, origin: Point, place: Point) -> bool {
        let x = if self.east {
            place[0] - origin[0]
        } else {
            origin[0] - place[0]
        };
        let y = if self.north {
            place[1] - origin[1]
        } else {
            origin[1] - place[1]
        };
        if self.east == self.north {
            x > 0.0 && y >= 0.0
        } else {
            x >= 0.0 && y > 0.0
        }
    }

    fn meets(self, origin: Point, corners: &[Point; 2]) -> bool {
        self.holds(
            origin,
            [
                corners[usize::from(self.east)][0],
                corners[usize::from(self.north)][1],
                0.0,
            ],
        )
    }
}

/// Node 1 is the root, and node `i` has the children `2i` and `2i + 1`, which halve its range of `order`.
pub(crate) struct KdTree<'a> {
    instance: &'a Instance,
    metric: Metric,
    order: Vec<Slot>,
    splits: Vec<Split>,
    /// The corners of the box round each node that is split. They let a search skip what lies outside its quadrant.
    boxes: Vec<[Point; 2]>,
    /// The lowest city still present under each node. It lets a search skip empty nodes, and most of a tie.
    lowest: Vec<City>,
    /// Each city's index in `order`.
    index: Vec<u32>,
}

/// The best few cities so far, nearest first.
struct Search<'a> {
    from: Slot,
    count: usize,
    quadrant: Option<Quadrant>,
    found: &'a mut Vec<(i64, City)>,
}

impl Search<'_> {
    fn wants(&self, candidate: (i64, City)) -> bool {
        self.found.len() < self.count || self.found.last().is_some_and(|&worst| candidate < worst)
    }

    fn offer(&mut self, candidate: (i64, City)) {
        if self.wants(candidate) {
            self.found.truncate(self.count - 1);
            let index = self
                .found
                .iter()
                .rposition(|&other| other < candidate)
                .map_or(0, |index| index + 1);
            self.found.insert(index, candidate);
        }
    }
}

impl<'a> KdTree<'a> {
    /// Builds the tree, unless the instance is a matrix or the run stops first.
    pub(crate) fn new(instance: &'a Instance, run: &Run) -> Option<Self> {
        let size = instance.size();
        let nodes = 2 * size.div_ceil(LEAF_SIZE).next_power_of_two();
        let mut tree = Self {
            instance,
            metric: instance.metric()?,
            order: (0..)
                .zip(instance.places())
                .map(|(city, &place)| Slot {
                    place,
                    city,
                    present: true,
                })
                .collect(),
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
        let axis = (1..3).fold(0, |widest, axis| {
            if spread[axis] > spread[widest] {
                axis
            } else {
                widest
            }
        });
        let along = |a: &Slot, b: &Slot| {
            a.place[axis]
                .total_cmp(&b.place[axis])
                .then(a.city.cmp(&b.city))
        };
        self.splits[node] = Split {
            axis,
            at: slots.select_nth_unstable_by(left.len(), along).1.place[axis],
        };
        self.boxes[node] = [low, high];
        self.split(2 * node, left, run)?;
        self.split(2 * node + 1, right, run)
    }

    /// Brings every removed city back.
    pub(crate) fn restore(&mut self) {
        self.order.iter_mut().for_each(|slot| slot.present = true);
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

    /// Fills `found` with the distance and number of the `count` other cities nearest to `from`, nearest first.
    pub(crate) fn nearest(&self, from: City, count: usize, found: &mut Vec<(i64, City)>) {
        self.nearest_in(None, from, count, found);
    }

    /// Like [`nearest`](Self::nearest), but only among the cities in `quadrant`, if there is one.
    pub(crate) fn nearest_in(
        &self,
        quadrant: Option<Quadrant>,
        from: City,
        count: usize,
        found: &mut Vec<(i64, City)>,
    ) {
        found.clear();
        let from = self.order[self.index[from as usize] as usize];
        self.visit(
            1,
            0..self.order.len(),
            [0.0; 3],
            &mut Search {
                from,
                count,
                quadrant,
                found,
            },
        );
    }

    /// `gaps` is how far the node's box lies from the search's city on each axis.
    fn visit(&self, node: usize, range: Range<usize>, gaps: Point, search: &mut Search) {
        let origin = search.from.place;
        let Some(children) = halves(&range) else {
            for slot in &self.order[range] {
                let inside = search
                    .quadrant
                    .is_none_or(|quadrant| quadrant.holds(origin, slot.place));
                if inside && slot.present && slot.city != search.from.city {
                    search.offer((self.distance(&search.from, slot), slot.city));
                }
            }
            return;
        };
        if search
            .quadrant
            .is_some_and(|quadrant| !quadrant.meets(origin, &self.boxes[node]))
        {
            return;
        }
        let Split { axis, at } = self.splits[node];
        let offset = origin[axis] - at;
        let mut sides = [0, 1].map(|side| {
            let mut gaps = gaps;
            if side != usize::from(offset >= 0.0) {
                gaps[axis] = offset.abs();
            }
            (
                (
                    self.metric.across(gaps, self.instance.scale),
                    self.lowest[2 * node + side],
                ),
                side,
                gaps,
            )
        });
        if sides[1].0 < sides[0].0 {
            sides.swap(0, 1);
        }
        for (bound, side, gaps) in sides {
            if bound.1 != NOBODY && search.wants(bound) {
                self.visit(2 * node + side, children[side].clone(), gaps, search);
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
                removed.iter().for_each(|&city| tree.remove(city));
                let mut found = Vec::new();
                for from in instance.cities() {
                    let others = kept.iter().filter(|&&city| city != from);
                    let mut all: Vec<_> = others
                        .map(|&city| (instance.distance(from, city), city))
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
