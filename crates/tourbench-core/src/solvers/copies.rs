//! Searches among places instead of cities, where several cities are copies of each other.
//!
//! Copies of a city fill each other's neighbour lists and make most moves pointless. So a search
//! sees one city for each place, and the copies follow it in the tour.

use std::collections::HashMap;

use crate::run::shorter_direction;
use crate::{City, Instance, Metric, Rng, Run, Solver, Stop};

/// The number of nearest places between which a short cut through a repeated place is sought.
const NEAREST: usize = 32;

/// A solver to which each place is one city.
pub(super) struct OnPlaces<S>(pub(super) S);

impl<S: Solver> Solver for OnPlaces<S> {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let Some(places) = Places::new(instance, run) else {
            return self.0.solve(instance, rng, run);
        };
        if places.instance.size() <= 3 {
            return places.expand(&shorter_direction(&places.instance));
        }
        let in_order: Vec<City> = places.instance.cities().collect();
        let tour = places.expand(&in_order);
        // `GEO` puts a kilometre between equal points. That adds the same to every tour.
        let surcharge = instance.tour_length(&tour) - places.instance.tour_length(&in_order);
        places
            .expand(&run.with_surcharge(surcharge, |run| self.0.solve(&places.instance, rng, run)))
    }

    fn default_iterations(&self) -> Option<u64> {
        self.0.default_iterations()
    }

    fn counts_evaluations(&self) -> bool {
        self.0.counts_evaluations()
    }

    fn revision(&self) -> u32 {
        self.0.revision()
    }

    fn memory(&self, instance: &Instance, stop: Stop) -> u64 {
        self.0.memory(instance, stop)
    }
}

struct Places {
    /// The different cities, in the order in which they first occur.
    instance: Instance,
    /// Each city's place.
    place_of: Vec<City>,
}

impl Places {
    /// Gives `None` if no city is repeated or the run stops.
    fn new(instance: &Instance, run: &Run) -> Option<Self> {
        match instance.metric() {
            Some(metric) => Self::of_points(instance, metric, run),
            None => Self::of_matrix(instance, run),
        }
    }

    fn of_points(instance: &Instance, metric: Metric, run: &Run) -> Option<Self> {
        let mut numbers = HashMap::with_capacity(instance.size());
        let (mut points, mut place_of) = (Vec::new(), Vec::new());
        for (city, &point) in instance.points().iter().enumerate() {
            if city % 1024 == 0 && run.should_stop() {
                return None;
            }
            // Adding zero turns -0.0 into 0.0.
            let key = point.map(|value| (value + 0.0).to_bits());
            place_of.push(*numbers.entry(key).or_insert_with(|| {
                points.push(point);
                points.len() as City - 1
            }));
        }
        if points.len() == instance.size() {
            return None;
        }
        let instance = Instance::from_points(points, metric).ok()?;
        Some(Self { instance, place_of })
    }

    /// The copies of a city that is a short cut stay places of their own, as a tour may gain by
    /// coming back to it.
    fn of_matrix(instance: &Instance, run: &Run) -> Option<Self> {
        let mut originals = Vec::new();
        let mut original_of = Vec::new();
        for city in instance.cities() {
            if run.should_stop() {
                return None;
            }
            let original = originals
                .iter()
                .find(|&&other| are_copies(instance, city, other));
            original_of.push(*original.unwrap_or(&city));
            if original.is_none() {
                originals.push(city);
            }
        }
        let (mut kept, mut place_of) = (Vec::new(), Vec::new());
        let mut short_cuts = HashMap::new();
        for (city, &original) in instance.cities().zip(&original_of) {
            if run.should_stop() {
                return None;
            }
            let is_place = city == original
                || *short_cuts
                    .entry(original)
                    .or_insert_with(|| is_short_cut(instance, original, &originals));
            if is_place {
                place_of.push(kept.len() as City);
                kept.push(city);
            } else {
                place_of.push(place_of[original as usize]);
            }
        }
        (kept.len() < instance.size()).then(|| Self {
            instance: instance.renumbered(&kept),
            place_of,
        })
    }

    /// The tour of all the cities that visits the places in this order.
    fn expand(&self, places: &[City]) -> Vec<City> {
        let mut position = vec![0; places.len()];
        for (index, &place) in places.iter().enumerate() {
            position[place as usize] = index;
        }
        let mut tour: Vec<City> = (0..self.place_of.len() as City).collect();
        tour.sort_by_key(|&city| position[self.place_of[city as usize] as usize]);
        tour
    }
}

/// Whether two cities have no distance between them, and the same distances to and from all others.
fn are_copies(instance: &Instance, a: City, b: City) -> bool {
    instance.distance(a, b) == 0
        && instance
            .cities()
            .all(|city| instance.distance(a, city) == instance.distance(b, city))
        && instance
            .cities()
            .all(|city| instance.distance(city, a) == instance.distance(city, b))
}

/// Whether the way through `city` is shorter than the direct one between any two of the `others`
/// that are nearest to it.
fn is_short_cut(instance: &Instance, city: City, others: &[City]) -> bool {
    let nearest = |rank: &dyn Fn(City) -> i64| {
        let mut nearest = others.to_vec();
        nearest.sort_by_cached_key(|&other| rank(other));
        nearest.truncate(NEAREST);
        nearest
    };
    let before = nearest(&|from| instance.distance(from, city));
    let after = nearest(&|to| instance.distance(city, to));
    // Rounding alone can save one unit, which is of no account unless all the distances are small.
    let is_fine_grained = others.iter().any(|&to| instance.distance(city, to) >= 100);
    before.iter().any(|&from| {
        after.iter().any(|&to| {
            let through = instance.distance(from, city) + instance.distance(city, to);
            instance.distance(from, to) - through > i64::from(is_fine_grained)
        })
    })
}
