//! Greedy sub-tour mutation (Albayrak and Allahverdi, 2011).

use super::moves::{Move, Parent, Segment, at};
use crate::instance::Neighbours;
use crate::{City, Instance, Params, Rng, Run};

/// How many settled segments are remembered.
const REMEMBERED: usize = 1 << 13;

/// The parameters.
#[derive(Clone, Copy)]
pub(crate) struct Gstm {
    min_span: usize,
    max_span: usize,
    reinsert_rate: f64,
    refill_rate: f64,
    random_pick_rate: f64,
    pub(crate) neighbours: usize,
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

    /// Each position takes a random remaining city of the segment, or else the last remaining one.
    fn refill(&self, tour: &[City], segment: Segment, cities: &mut Vec<City>, rng: &mut Rng) {
        // The remaining cities wait in reverse order, so the last of them is already in the next
        // position.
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

/// A segment that was found to be in its best place already.
#[derive(Clone, Copy, Default, PartialEq)]
struct Settled {
    /// The serial number of its tour.
    serial: u64,
    segment: Segment,
}

/// The mutation, ready for one instance.
pub(super) struct GstmState<'a> {
    gstm: Gstm,
    instance: &'a Instance,
    /// The least and the greatest distance in positions between a segment's ends.
    min_span: usize,
    max_span: usize,
    neighbours: Neighbours,
    /// One tour is the parent for thousands of generations, so remembering these saves most
    /// searches. It changes no result, and no count of evaluations.
    settled: Vec<Settled>,
    refilled: Vec<City>,
}

impl<'a> GstmState<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(super) fn new(gstm: Gstm, instance: &'a Instance, run: &Run) -> Option<Self> {
        let size = instance.size();
        let min_span = gstm.min_span.min(size - 2);
        let max_span = match gstm.max_span {
            0 => size.isqrt(),
            span => span,
        };
        Some(Self {
            gstm,
            instance,
            min_span,
            max_span: max_span.clamp(min_span, size - 2),
            neighbours: Neighbours::new(instance, gstm.neighbours, run)?,
            settled: vec![Settled::default(); REMEMBERED],
            refilled: Vec::new(),
        })
    }

    pub(super) fn propose(
        &mut self,
        parent: Parent,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Move<'_>> {
        let start = rng.below(parent.tour.len());
        let len = 1 + self.min_span + rng.below(self.max_span - self.min_span + 1);
        let segment = Segment { start, len };
        if rng.chance(self.gstm.reinsert_rate) {
            self.reinsert(parent, segment, run)
        } else if rng.chance(self.gstm.refill_rate) {
            let cities = &mut self.refilled;
            self.gstm.refill(parent.tour, segment, cities, rng);
            Some(Move::Rewrite { start, cities })
        } else {
            self.join_an_end(parent.tour, segment, rng, run)
        }
    }

    /// The move of `segment` to its best place, unless it is there already.
    fn reinsert(
        &mut self,
        parent: Parent,
        segment: Segment,
        run: &mut Run,
    ) -> Option<Move<'static>> {
        let Parent { tour, serial } = parent;
        let slot = segment.len % REMEMBERED * (tour.len() % REMEMBERED) + segment.start;
        let remembered = &mut self.settled[slot % REMEMBERED];
        let settled = Settled { serial, segment };
        if *remembered == settled {
            run.charge(segment.shift_count(tour.len()));
            return None;
        }
        let shift = segment.best_shift(self.instance, tour, run);
        if shift.is_none() {
            *remembered = settled;
        }
        shift
    }

    /// The better of two moves, each of which joins one end of `segment` to a near city. A move
    /// that the budget has no room to price comes last.
    fn join_an_end(
        &self,
        tour: &[City],
        segment: Segment,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Move<'static>> {
        let last = (segment.start + segment.len - 1) % tour.len();
        let joins =
            [segment.start, last].map(|end| join_to_neighbour(&self.neighbours, tour, end, rng));
        joins.into_iter().flatten().min_by_key(|join| {
            if run.take_evaluation() {
                join.delta(self.instance, tour)
            } else {
                i64::MAX
            }
        })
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
