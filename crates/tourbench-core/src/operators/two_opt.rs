//! 2-opt: reverses segments until no reversal shortens the tour.

use super::moves::{Move, Segment, at};
use crate::instance::{Neighbour, Neighbours};
use crate::{City, Instance, Run};

/// The lists only save time: a search that runs off the end of one goes on through all the cities.
const NEIGHBOURS: usize = 32;

/// Which improving move is made next.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    /// Each city in turn gets its best move.
    BestPerCity,
    /// The first one found, in the order of positions.
    First,
    /// The best one in the whole tour.
    Best,
}

/// A reversal, and what it adds to the length.
type Reversal = (i64, Segment);

pub(crate) struct TwoOpt<'a> {
    instance: &'a Instance,
    order: Order,
    neighbours: Neighbours,
    position: Vec<u32>,
    /// On an asymmetric instance, `turning[p]` is what travelling the first `p` edges backwards would add.
    turning: Vec<i64>,
}

impl<'a> TwoOpt<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(crate) fn new(instance: &'a Instance, order: Order, run: &Run) -> Option<Self> {
        let (width, edges) = if instance.is_symmetric() {
            (NEIGHBOURS, 0)
        } else {
            (1, 2 * instance.size())
        };
        let neighbours = Neighbours::new(instance, width, run)?;
        Some(Self {
            instance,
            order,
            neighbours,
            position: vec![0; instance.size()],
            turning: vec![0; edges],
        })
    }

    /// Takes `tour` to a local optimum, unless the run stops first, and returns the change in its length.
    pub(crate) fn optimise(&mut self, tour: &mut [City], run: &Run) -> i64 {
        self.index(tour, 0..tour.len());
        let mut total = 0;
        loop {
            let before = total;
            let mut best = None;
            for step in 0..tour.len() {
                if step % 64 == 0 && run.should_stop() {
                    return total;
                }
                match self.order {
                    Order::BestPerCity => {
                        total += self.make(tour, self.best_of(tour, step as City))
                    }
                    Order::First => total += self.improve_in_order(tour, step),
                    Order::Best => keep_better(&mut best, self.best_of(tour, step as City)),
                }
            }
            total += self.make(tour, best);
            if total == before {
                return total;
            }
        }
    }

    /// The best improving move that gives `city` a new edge. On a symmetric instance that edge must be shorter than
    /// the one it replaces, which loses nothing: every improving move does this for one of its four cities.
    fn best_of(&self, tour: &[City], city: City) -> Option<Reversal> {
        let (size, here) = (tour.len(), self.position[city as usize] as usize);
        let mut best = None;
        if !self.instance.is_symmetric() {
            for len in 2..size {
                keep_better(
                    &mut best,
                    self.price(
                        tour,
                        Segment {
                            start: (here + 1) % size,
                            len,
                        },
                    ),
                );
            }
            return best;
        }
        for (step, shift) in [(1, 1), (size - 1, 0)] {
            let next = at(tour, here + step);
            let removed = self.instance.distance(city, next);
            let mut consider = |Neighbour {
                                    distance: added,
                                    city: other,
                                }| {
                let there = self.position[other as usize] as usize;
                let beyond = at(tour, there + step);
                let delta = added - removed + self.instance.distance(next, beyond)
                    - self.instance.distance(other, beyond);
                if delta < 0 {
                    let segment = Segment {
                        start: here.min(there) + shift,
                        len: here.abs_diff(there),
                    };
                    keep_better(&mut best, Some((delta, segment)));
                }
            };
            let list = self.neighbours.of(city);
            if list.len() + 1 < size && list[list.len() - 1].distance < removed {
                let all = self
                    .instance
                    .cities()
                    .map(|other| Neighbour::new(self.instance, city, other));
                all.filter(|near| near.distance < removed && near.city != city)
                    .for_each(consider);
            } else {
                list.iter()
                    .take_while(|near| near.distance < removed)
                    .for_each(|&near| consider(near));
            }
        }
        best
    }

    /// Makes each improving reversal that starts at position `start`, as it is found.
    fn improve_in_order(&mut self, tour: &mut [City], start: usize) -> i64 {
        // On a symmetric instance, a segment that wraps round is the same move as the rest of the tour.
        let longest = if self.instance.is_symmetric() {
            tour.len() - start.max(1)
        } else {
            tour.len() - 1
        };
        (2..=longest)
            .map(|len| self.make(tour, self.price(tour, Segment { start, len })))
            .sum()
    }

    /// The reversal of `segment`, if it is an improvement. It takes constant time even on an asymmetric instance.
    #[inline]
    fn price(&self, tour: &[City], segment: Segment) -> Option<Reversal> {
        let (start, end) = (segment.start, segment.start + segment.len - 1);
        let [before, first, last, after] = segment.ends(tour);
        let d = |from, to| self.instance.distance(from, to);
        let turning = if self.turning.is_empty() {
            0
        } else {
            self.turning[end] - self.turning[start]
        };
        let delta = d(before, last) + d(first, after) - d(before, first) - d(last, after) + turning;
        (delta < 0).then_some((delta, segment))
    }

    #[inline]
    fn make(&mut self, tour: &mut [City], reversal: Option<Reversal>) -> i64 {
        let Some((delta, segment)) = reversal else {
            return 0;
        };
        debug_assert_eq!(delta, Move::reverse(segment).delta(self.instance, tour));
        Move::reverse(segment).apply(tour);
        let end = segment.start + segment.len;
        self.index(
            tour,
            if end <= tour.len() {
                segment.start..end
            } else {
                0..tour.len()
            },
        );
        delta
    }

    fn index(&mut self, tour: &[City], changed: std::ops::Range<usize>) {
        for position in changed {
            self.position[tour[position] as usize] = position as u32;
        }
        for edge in 1..self.turning.len() {
            let (a, b) = (at(tour, edge - 1), at(tour, edge));
            self.turning[edge] = self.turning[edge - 1] + self.instance.distance(b, a)
                - self.instance.distance(a, b);
        }
    }
}

/// Ties go to the segment that starts first, then to the shorter, so the order of the search does not matter.
#[inline]
fn keep_better(best: &mut Option<Reversal>, candidate: Option<Reversal>) {
    let rank = |(delta, segment): Reversal| (delta, segment.start, segment.len);
    if candidate.is_some_and(|new| best.is_none_or(|old| rank(new) < rank(old))) {
        *best = candidate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn the_result_survives_an_exhaustive_scan() {
        for_seeds(40, |rng| {
            let size = 4 + rng.below(2 * NEIGHBOURS);
            let instance = random_instance(size, rng);
            for order in [Order::BestPerCity, Order::First, Order::Best] {
                let mut tour = random_tour(&instance, rng);
                let before = instance.tour_length(&tour);
                let delta = TwoOpt::new(&instance, order, &unlimited())
                    .unwrap()
                    .optimise(&mut tour, &unlimited());
                let length = instance.measure(&tour).unwrap();
                assert_eq!(length, before + delta);
                for _ in 0..size {
                    tour.rotate_left(1);
                    for len in 2..size {
                        let mut other = tour.clone();
                        other[..len].reverse();
                        assert!(instance.tour_length(&other) >= length);
                    }
                }
            }
        });
    }
}
