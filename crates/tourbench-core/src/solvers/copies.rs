//! Searches among places instead of cities, where several cities have the same coordinates.
//!
//! Copies of a city fill each other's neighbour lists and make most moves pointless. So a search sees one city for each
//! place, and the copies follow it in the tour.

use std::collections::HashMap;

use crate::{City, Instance, Rng, Run, Solver};

/// A solver to which each place is one city.
pub(super) struct OnPlaces<S>(pub(super) S);

impl<S: Solver> Solver for OnPlaces<S> {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let Some(places) = Places::new(instance, run) else {
            return self.0.solve(instance, rng, run);
        };
        let in_order: Vec<City> = places.instance.cities().collect();
        let tour = places.expand(&in_order);
        if in_order.len() <= 3 {
            return tour;
        }
        // `GEO` puts a kilometre between equal points. That adds the same to every tour.
        let surcharge = instance.tour_length(&tour) - places.instance.tour_length(&in_order);
        places
            .expand(&run.with_surcharge(surcharge, |run| self.0.solve(&places.instance, rng, run)))
    }

    fn default_iterations(&self) -> Option<u64> {
        self.0.default_iterations()
    }

    fn revision(&self) -> u32 {
        self.0.revision()
    }
}

struct Places {
    /// The different points, in the order in which they first occur.
    instance: Instance,
    /// Each city's place.
    place_of: Vec<City>,
}

impl Places {
    /// Gives `None` if no point is repeated or the run stops. A matrix is left as it is, since a second visit to a
    /// place may be a short cut there.
    fn new(instance: &Instance, run: &Run) -> Option<Self> {
        let metric = instance.metric()?;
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
