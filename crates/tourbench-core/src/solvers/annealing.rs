//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), which cools over the whole of its
//! budget.
//!
//! It starts from a nearest-neighbour tour, and each sweep tries one move at each city in turn. The
//! result is the shortest tour that any sweep ended with.

use std::ops::Range;

use crate::instance::Neighbours;
use crate::operators::indexed_tour::IndexedTour;
use crate::operators::moves::{Move, Orientation, Segment, at, wrap};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::{City, Instance, Params, Rng, Run, Solver, Stop, memory};

/// One new edge in this many leads to any city instead of a near one, so that the edges between
/// clusters can change.
const ANY_CITY_ONCE_IN: usize = 8;
/// The cities that a sweep visits between two looks at the stop rules.
const BATCH: usize = 256;

pub(super) struct Annealing {
    start_temperature: f64,
    end_temperature: f64,
    sweeps: usize,
    neighbours: usize,
}

impl Annealing {
    pub(super) fn new(params: &mut Params) -> Self {
        let temperatures = 0.0001..=1000.0;
        Self {
            start_temperature: params.number(
                "start_temperature",
                1.0,
                temperatures.clone(),
                "the first temperature, in typical edges of a nearest-neighbour tour",
            ),
            end_temperature: params.number(
                "end_temperature",
                0.02,
                temperatures,
                "the last temperature, in the same unit",
            ),
            sweeps: params.integer(
                "sweeps",
                100,
                1..=100_000,
                "moves tried for each city in one iteration",
            ),
            neighbours: params.integer(
                "neighbours",
                10,
                1..=100,
                "nearest cities that most new edges lead to",
            ),
        }
    }

    /// Falls geometrically as `progress` goes from 0 to 1.
    fn temperature(&self, progress: f64) -> f64 {
        self.start_temperature * libm::pow(self.end_temperature / self.start_temperature, progress)
    }
}

impl Solver for Annealing {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut best = NearestNeighbour::new(instance, run).tour(rng.city(instance), run);
        let mut length = instance.tour_length(&best);
        run.charge(1);
        run.record(length);
        let Some(mut walk) = Walk::new(instance, &best, self.neighbours, run) else {
            return best;
        };
        let unit = typical_edge(instance, &best);
        while run.next_iteration() {
            for sweep in 0..self.sweeps {
                let progress = run.budget_used(sweep as f64 / self.sweeps as f64);
                length += walk.sweep(unit * self.temperature(progress), rng, run);
                debug_assert_eq!(length, instance.tour_length(walk.tour.cities()));
                if run.record(length) {
                    best.copy_from_slice(walk.tour.cities());
                }
                if run.should_stop() {
                    break;
                }
            }
        }
        best
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(1000)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        memory::for_each_city(instance, Neighbours::bytes(self.neighbours))
    }
}

/// The mean length of a tour's edges. An edge counts for at most twenty times the median of those
/// that have any length, so that one which a huge number forbids does not set the scale.
fn typical_edge(instance: &Instance, tour: &[City]) -> f64 {
    let length = |position| instance.distance(tour[position], at(tour, position + 1));
    let mut edges: Vec<i64> = (0..tour.len())
        .map(length)
        .filter(|&edge| edge > 0)
        .collect();
    edges.sort_unstable();
    let Some(&median) = edges.get(edges.len() / 2) else {
        return 1.0;
    };
    let capped = edges
        .iter()
        .map(|&edge| edge.min(median.saturating_mul(20)));
    capped.sum::<i64>() as f64 / edges.len() as f64
}

/// The Metropolis rule: a move that adds `rise` temperatures to the length is made with the chance
/// e^−rise.
#[inline]
fn accepts(rise: f64, rng: &mut Rng) -> bool {
    let draw = rng.unit();
    // The first terms of the exponential's series refuse most moves, and cost far less than the
    // function does.
    draw * (1.0 + rise * (1.0 + rise * (0.5 + rise / 6.0))) < 1.0 && draw < libm::exp(-rise)
}

/// A tour that changes by random moves.
struct Walk<'a> {
    instance: &'a Instance,
    neighbours: Neighbours,
    tour: IndexedTour,
}

impl<'a> Walk<'a> {
    /// Gives `None` if the run stops during the set-up.
    fn new(instance: &'a Instance, start: &[City], neighbours: usize, run: &Run) -> Option<Self> {
        let mut tour = IndexedTour::new(instance);
        tour.load(start);
        Some(Self {
            instance,
            neighbours: Neighbours::new(instance, neighbours, run)?,
            tour,
        })
    }

    /// Tries one move at each city, and returns the change in length.
    fn sweep(&mut self, temperature: f64, rng: &mut Rng, run: &mut Run) -> i64 {
        let size = self.instance.size();
        let (mut first, mut total) = (0, 0);
        loop {
            // A city takes one evaluation at most, so the budget need not be asked within a batch.
            let end = size.min(first + run.affordable(BATCH));
            let (change, priced) =
                self.try_moves(first as City..end as City, 1.0 / temperature, rng);
            total += change;
            run.charge(priced as u64);
            if end == size || run.should_stop() {
                return total;
            }
            first = end;
        }
    }

    /// Tries one move at each of `cities`. Returns the change in length, and the number of moves
    /// that it priced. As a function of its own, its loop keeps more in registers.
    #[inline(never)]
    fn try_moves(&mut self, cities: Range<City>, coldness: f64, rng: &mut Rng) -> (i64, usize) {
        let instance = self.instance;
        let (mut priced, mut total) = (cities.len(), 0);
        for city in cities {
            let proposal = if instance.is_symmetric() {
                self.reversal(city, rng)
            } else {
                self.shift(city, rng)
            };
            let Some(change) = proposal else {
                priced -= 1;
                continue;
            };
            let delta = change.delta(instance, self.tour.cities());
            if delta <= 0 || accepts(delta as f64 * coldness, rng) {
                self.tour.make(change);
                total += delta;
            }
        }
        (total, priced)
    }

    /// The position of the city that a new edge from `city` leads to.
    #[inline(always)]
    fn partner(&self, city: City, rng: &mut Rng) -> usize {
        let near = self.neighbours.of(city);
        if rng.below(ANY_CITY_ONCE_IN) == 0 {
            return rng.below(self.instance.size());
        }
        self.tour.position(near[rng.below(near.len())].city)
    }

    /// A 2-opt move that joins `city` to a partner, in place of the edges after the two or of those
    /// before them.
    #[inline(always)]
    fn reversal(&self, city: City, rng: &mut Rng) -> Option<Move<'static>> {
        let size = self.instance.size();
        let (here, there) = (self.tour.position(city), self.partner(city, rng));
        let (start, len) = (here.min(there) + rng.below(2), here.abs_diff(there));
        (2..size - 1)
            .contains(&len)
            .then(|| Move::reverse(Segment { start, len }))
    }

    /// A reversal seldom helps on an asymmetric instance, so a segment moves instead. It starts
    /// after `city`, and ends before a partner of `city`. Its new place is before a partner of its
    /// own last city.
    #[inline(always)]
    fn shift(&self, city: City, rng: &mut Rng) -> Option<Move<'static>> {
        let (tour, size) = (self.tour.cities(), self.instance.size());
        let start = wrap(self.tour.position(city) + 1, size);
        let len = wrap(self.partner(city, rng) + size - start, size);
        let last = at(tour, start + len.checked_sub(1)?);
        let place = wrap(self.partner(last, rng) + size - start, size);
        (place > len).then(|| Move::Shift {
            segment: Segment { start, len },
            past: place - len,
            orientation: Orientation::Kept,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_tour_is_accepted_with_the_metropolis_chance() {
        let mut rng = Rng::new(1);
        for rise in [0.1, 1.0, 3.0] {
            let accepted = (0..100_000).filter(|_| accepts(rise, &mut rng)).count();
            assert!((accepted as f64 / 1e5 - f64::exp(-rise)).abs() < 0.005);
        }
    }

    #[test]
    fn a_forbidden_edge_does_not_set_the_temperature() {
        let mut weights = vec![10.0; 100 * 100];
        weights[1] = 1e9;
        let instance = Instance::from_matrix(100, weights).unwrap();
        assert_eq!(typical_edge(&instance, &Vec::from_iter(0..100)), 11.9);
    }
}
