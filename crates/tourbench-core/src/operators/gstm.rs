//! Greedy sub-tour mutation (Albayrak and Allahverdi, 2011).

use super::moves::{Move, Segment, at};
use crate::instance::Neighbours;
use crate::{City, Instance, Params, Rng, Run};

const REMEMBERED: usize = 1 << 13;

#[derive(Clone, Copy)]
pub(crate) struct Gstm {
    min_span: usize,
    max_span: usize,
    reinsert_rate: f64,
    refill_rate: f64,
    random_pick_rate: f64,
    neighbours: usize,
}

/// What GSTM keeps for one instance.
pub(super) struct GstmState {
    neighbours: Neighbours,
    /// Segments found to be in their best place already, each with its tour's serial number. One tour is the parent
    /// for thousands of generations, so this saves most searches and changes no result.
    settled: Vec<(u64, Segment)>,
}

impl Gstm {
    pub(crate) fn new(params: &mut Params) -> Self {
        let most = Instance::MAX_CITIES;
        Self {
            min_span: params.integer(
                "min_span",
                2,
                1..=most,
                "least distance in positions between the segment's ends",
            ),
            max_span: params.integer(
                "max_span",
                0,
                0..=most,
                "greatest such distance, if more; 0 means √size",
            ),
            reinsert_rate: params.number(
                "reinsert_rate",
                0.5,
                0.0..=1.0,
                "chance of moving it to its best place",
            ),
            refill_rate: params.number(
                "refill_rate",
                0.8,
                0.0..=1.0,
                "otherwise, chance of refilling its positions",
            ),
            random_pick_rate: params.number(
                "random_pick_rate",
                0.2,
                0.0..=1.0,
                "chance of a random city in a refill",
            ),
            neighbours: params.integer(
                "neighbours",
                5,
                1..=100,
                "nearest cities that an end may be joined to",
            ),
        }
    }

    /// Gives `None` if the run stops during the set-up.
    pub(super) fn prepare(&self, instance: &Instance, run: &Run) -> Option<GstmState> {
        let settled = vec![(0, Segment { start: 0, len: 0 }); REMEMBERED];
        Some(GstmState {
            neighbours: Neighbours::new(instance, self.neighbours, run)?,
            settled,
        })
    }

    pub(super) fn propose<'a>(
        &self,
        instance: &Instance,
        GstmState {
            neighbours,
            settled,
        }: &mut GstmState,
        (tour, serial): (&[City], u64),
        scratch: &'a mut Vec<City>,
        rng: &mut Rng,
    ) -> Option<Move<'a>> {
        let size = tour.len();
        let shortest = self.min_span.min(size - 2);
        let longest = if self.max_span == 0 {
            size.isqrt()
        } else {
            self.max_span
        }
        .clamp(shortest, size - 2);
        let segment = Segment {
            start: rng.below(size),
            len: 1 + shortest + rng.below(longest - shortest + 1),
        };
        if rng.chance(self.reinsert_rate) {
            let memo = &mut settled
                [(segment.len % REMEMBERED * (size % REMEMBERED) + segment.start) % REMEMBERED];
            if *memo == (serial, segment) {
                return None;
            }
            let shift = segment.best_shift(instance, tour);
            if shift.is_none() {
                *memo = (serial, segment);
            }
            shift
        } else if rng.chance(self.refill_rate) {
            self.refill(tour, segment, scratch, rng);
            Some(Move::Rewrite {
                start: segment.start,
                cities: scratch,
            })
        } else {
            let ends = [segment.start, (segment.start + segment.len - 1) % size];
            let joins = ends
                .into_iter()
                .filter_map(|end| join_to_neighbour(neighbours, tour, end, rng));
            joins.min_by_key(|join| join.delta(instance, tour))
        }
    }

    /// Each position takes a random remaining city of the segment, or else the last remaining one.
    fn refill(&self, tour: &[City], segment: Segment, cities: &mut Vec<City>, rng: &mut Rng) {
        // The remaining cities wait in reverse order, so the last of them is already in the next position.
        cities.clear();
        cities.extend(segment.cities(tour));
        cities.reverse();
        for filled in 0..cities.len() {
            if rng.chance(self.random_pick_rate) {
                let pick = filled + rng.below(cities.len() - filled);
                cities[filled..=pick].rotate_right(1);
            }
        }
    }
}

/// The 2-opt move that joins the city at `end` to a random near city that is not next to it.
fn join_to_neighbour(
    neighbours: &Neighbours,
    tour: &[City],
    end: usize,
    rng: &mut Rng,
) -> Option<Move<'static>> {
    let adjacent = [at(tour, end + 1), at(tour, end + tour.len() - 1)];
    let mut candidates = neighbours
        .of(tour[end])
        .iter()
        .map(|near| near.city)
        .filter(|city| !adjacent.contains(city));
    let chosen = candidates.nth(rng.below(candidates.clone().count()))?;
    let position = tour.iter().position(|&city| city == chosen)?;
    Some(Move::reverse(Segment::between(
        (end + 1) % tour.len(),
        position,
        tour.len(),
    )))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn a_refill_without_random_picks_reverses_the_segment() {
        let gstm = Gstm::new(&mut Params::new(&[("random_pick_rate", "0")]));
        let mut cities = Vec::new();
        gstm.refill(
            &[0, 1, 2, 3, 4, 5],
            Segment { start: 4, len: 4 },
            &mut cities,
            &mut Rng::new(1),
        );
        assert_eq!(cities, [1, 0, 5, 4]);
    }

    #[test]
    fn a_join_makes_a_near_city_the_successor() {
        for_seeds(200, |rng| {
            let instance = random_instance(4 + rng.below(20), rng);
            let neighbours = Neighbours::new(&instance, 5, &unlimited()).unwrap();
            let mut tour = random_tour(&instance, rng);
            let end = rng.below(tour.len());
            let (city, old) = (tour[end], at(&tour, end + 1));
            join_to_neighbour(&neighbours, &tour, end, rng)
                .unwrap()
                .apply(&mut tour);
            let new = at(
                &tour,
                tour.iter().position(|&other| other == city).unwrap() + 1,
            );
            assert!(new != old && neighbours.of(city).iter().any(|near| near.city == new));
        });
    }
}
