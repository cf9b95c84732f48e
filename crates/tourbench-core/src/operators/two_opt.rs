//! 2-opt: reverses segments until no reversal shortens the tour.

use std::ops::Range;

use super::moves::{Move, Segment, at};
use crate::instance::{Neighbour, Neighbours};
use crate::{City, Instance, Params, Run};

/// The lists only save time: a search that runs off the end of one goes on through all the cities.
pub(crate) const NEIGHBOURS: usize = 32;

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

impl Order {
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = [
            ("best-per-city", Self::BestPerCity),
            ("first", Self::First),
            ("best", Self::Best),
        ];
        let doc = "which improving move 2-opt makes next";
        params.choice("two_opt", &options, doc)
    }
}

/// A 2-opt move.
#[derive(Clone, Copy)]
struct Reversal {
    segment: Segment,
    /// What it adds to the tour's length.
    delta: i64,
}

/// One of a city's two edges in the tour.
#[derive(Clone, Copy)]
enum Side {
    Outgoing,
    Incoming,
}

pub(crate) struct TwoOpt<'a> {
    instance: &'a Instance,
    order: Order,
    neighbours: Neighbours,
    /// The order in which the cities take their turns, which starts as their own.
    pub(super) turns: Vec<City>,
    /// Each city's position in the tour.
    position: Vec<u32>,
    /// On an asymmetric instance, `turning[p]` is what travelling the first `p` edges backwards
    /// would add.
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
            turns: instance.cities().collect(),
            position: vec![0; instance.size()],
            turning: vec![0; edges],
        })
    }

    /// Takes `tour` to a local optimum, unless the run stops first, and returns the change in its
    /// length.
    pub(crate) fn optimise(&mut self, tour: &mut [City], run: &mut Run) -> i64 {
        self.index(tour, 0..tour.len());
        let mut total = 0;
        loop {
            if matches!(self.order, Order::First) && self.is_optimal(tour, run) {
                return total;
            }
            let before = total;
            let mut best = None;
            for step in 0..tour.len() {
                if step % 64 == 0 && run.should_stop() {
                    return total + self.make(tour, best);
                }
                match self.order {
                    Order::BestPerCity => {
                        total += self.make(tour, self.best_of(tour, self.turns[step], run))
                    }
                    Order::First => total += self.improve_in_order(tour, step, run),
                    Order::Best => keep_better(&mut best, self.best_of(tour, step as City, run)),
                }
            }
            total += self.make(tour, best);
            if total == before {
                return total;
            }
        }
    }

    /// The best improving move that gives `city` a new edge. On a symmetric instance that edge must
    /// be shorter than the one it replaces, which loses nothing: every improving move does this for
    /// one of its four cities.
    fn best_of(&self, tour: &[City], city: City, run: &mut Run) -> Option<Reversal> {
        let mut best = None;
        if self.instance.is_symmetric() {
            self.try_nearer_cities(tour, city, Side::Outgoing, &mut best, run);
            self.try_nearer_cities(tour, city, Side::Incoming, &mut best, run);
        } else {
            let start = (self.position[city as usize] as usize + 1) % tour.len();
            let moves = run.affordable(tour.len() - 2);
            run.charge(moves as u64);
            for reversal in self.improvements(tour, start, 2..2 + moves) {
                keep_better(&mut best, Some(reversal));
            }
        }
        best
    }

    /// Tries each move that replaces one edge of `city` by a shorter one.
    #[inline(always)]
    fn try_nearer_cities(
        &self,
        tour: &[City],
        city: City,
        side: Side,
        best: &mut Option<Reversal>,
        run: &mut Run,
    ) {
        let d = |from, to| self.instance.distance(from, to);
        // How far along the tour the edge's other end lies, and where the reversal starts after the
        // earlier city.
        let (step, offset) = match side {
            Side::Outgoing => (1, 1),
            Side::Incoming => (tour.len() - 1, 0),
        };
        let here = self.position[city as usize] as usize;
        let next = at(tour, here + step);
        let removed = d(city, next);
        let consider = |near: Neighbour| {
            if !run.take_evaluation() {
                return;
            }
            let there = self.position[near.city as usize] as usize;
            let beyond = at(tour, there + step);
            let delta = near.distance - removed + d(next, beyond) - d(near.city, beyond);
            if delta < 0 {
                let (start, len) = (here.min(there) + offset, here.abs_diff(there));
                let segment = Segment { start, len };
                keep_better(best, Some(Reversal { segment, delta }));
            }
        };
        self.neighbours
            .visit_nearer(self.instance, city, removed, consider);
    }

    /// Makes each improving reversal that starts at position `start`, as it is found.
    fn improve_in_order(&mut self, tour: &mut [City], start: usize, run: &mut Run) -> i64 {
        // On a symmetric instance, a segment that wraps round is the same move as the rest of the
        // tour.
        let longest = if self.instance.is_symmetric() {
            tour.len() - start.max(1)
        } else {
            tour.len() - 1
        };
        let (mut total, mut shortest) = (0, 2);
        loop {
            let moves = run.affordable((longest + 1).saturating_sub(shortest));
            let Some(reversal) = self
                .improvements(tour, start, shortest..shortest + moves)
                .next()
            else {
                run.charge(moves as u64);
                return total;
            };
            run.charge((reversal.segment.len + 1 - shortest) as u64);
            total += self.make(tour, Some(reversal));
            shortest = reversal.segment.len + 1;
        }
    }

    /// The improving reversals that start at position `start` and have one of these `lengths`,
    /// shortest first. Each length takes constant time, even on an asymmetric instance.
    #[inline(always)]
    fn improvements(
        &self,
        tour: &[City],
        start: usize,
        lengths: Range<usize>,
    ) -> impl Iterator<Item = Reversal> {
        let d = |from, to| self.instance.distance(from, to);
        let turning = |position: usize| self.turning.get(position).copied().unwrap_or(0);
        let (before, first) = (at(tour, start + tour.len() - 1), tour[start]);
        let removed = d(before, first) + turning(start);
        let mut last = at(tour, start + lengths.start - 1);
        lengths.filter_map(move |len| {
            let after = at(tour, start + len);
            let added = d(before, last) + d(first, after) + turning(start + len - 1);
            let delta = added - removed - d(last, after);
            last = after;
            let segment = Segment { start, len };
            (delta < 0).then_some(Reversal { segment, delta })
        })
    }

    /// Whether no reversal improves `tour`. The neighbour lists tell that far sooner than a look at
    /// every pair does.
    fn is_optimal(&self, tour: &[City], run: &mut Run) -> bool {
        let is_settled = |city| {
            (city % 64 != 0 || !run.should_stop()) && self.best_of(tour, city, run).is_none()
        };
        self.instance.cities().all(is_settled)
    }

    /// Makes the move, if there is one, and returns the change in length.
    #[inline]
    fn make(&mut self, tour: &mut [City], reversal: Option<Reversal>) -> i64 {
        let Some(Reversal { segment, delta }) = reversal else {
            return 0;
        };
        debug_assert_eq!(delta, Move::reverse(segment).delta(self.instance, tour));
        let changed = Move::reverse(segment).apply(tour);
        self.index(tour, changed);
        delta
    }

    /// Brings `position` and `turning` up to date after a change to some positions.
    fn index(&mut self, tour: &[City], changed: Range<usize>) {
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

/// Ties go to the segment that starts first, then to the shorter, so the order of the search does
/// not matter.
#[inline]
fn keep_better(best: &mut Option<Reversal>, candidate: Option<Reversal>) {
    let rank = |Reversal { segment, delta }| (delta, segment.start, segment.len);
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
                    .optimise(&mut tour, &mut unlimited());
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
