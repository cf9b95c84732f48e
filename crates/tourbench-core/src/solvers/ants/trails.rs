//! The pheromone on the edges, and the walks that follow it.
//!
//! There is no matrix. Each city keeps the edges to its neighbours, and any other edge while it has
//! more pheromone than one that no ant has used. All the rest have the same amount, so memory grows
//! only with the number of cities.

use super::{Ant, AntSystem};
use crate::instance::Neighbours;
use crate::operators::city_set::CitySet;
use crate::operators::moves::at;
use crate::{City, Instance, Rng, Run, memory};

/// A trail counts as a branch if its pheromone is this far up from its city's least to its most.
const BRANCH_SHARE: f64 = 0.05;

/// The bounds that give the MAX-MIN Ant System its name.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) least: f64,
    pub(super) most: f64,
}

/// An edge that leaves some city.
#[derive(Clone, Copy)]
struct Trail {
    to: City,
    pheromone: f64,
    /// One over the length, to the power of beta.
    visibility: f64,
    /// The pheromone to the power of alpha, times the visibility.
    weight: f64,
}

pub(super) struct Trails<'a> {
    system: &'a AntSystem,
    instance: &'a Instance,
    /// For each city, the trails to its `width` neighbours and then any others.
    from: Vec<Vec<Trail>>,
    width: usize,
    /// The pheromone on every edge that has no trail.
    background: f64,
    /// For one step of a walk, each neighbour's weight plus the weights of those before it.
    wheel: Vec<f64>,
}

impl<'a> Trails<'a> {
    /// Gives `None` if the run stops during the set-up.
    pub(super) fn new(system: &'a AntSystem, instance: &'a Instance, run: &Run) -> Option<Self> {
        let neighbours = Neighbours::new(instance, system.neighbours, run)?;
        let width = neighbours.of(0).len();
        let mut trails = Self {
            system,
            instance,
            from: Vec::new(),
            width,
            background: 0.0,
            wheel: vec![0.0; width],
        };
        for city in instance.cities() {
            if city % 256 == 0 && run.should_stop() {
                return None;
            }
            let near = neighbours.of(city).iter();
            trails
                .from
                .push(near.map(|near| trails.unused(city, near.city)).collect());
        }
        Some(trails)
    }

    /// The memory for each city. One more trail stands for those that leave the neighbours.
    pub(super) fn bytes(neighbours: usize) -> u64 {
        memory::of::<Trail>(neighbours + 1)
    }

    /// The trail of an edge that no ant has used.
    fn unused(&self, from: City, to: City) -> Trail {
        // An edge of no length counts as half a unit, so that it has a finite weight.
        let length = (self.instance.distance(from, to) as f64).max(0.5);
        let visibility = power(1.0 / length, self.system.beta);
        Trail {
            to,
            pheromone: self.background,
            visibility,
            weight: power(self.background, self.system.alpha) * visibility,
        }
    }

    /// Gives every edge the most pheromone.
    pub(super) fn reset(&mut self, limits: Limits) {
        self.settle(Limits {
            least: limits.most,
            ..limits
        });
    }

    /// Lets some pheromone evaporate everywhere, and `ant` lay more along its tour.
    pub(super) fn update(&mut self, ant: &Ant, limits: Limits) {
        let kept = 1.0 - self.system.evaporation;
        self.background *= kept;
        for trail in self.from.iter_mut().flatten() {
            trail.pheromone *= kept;
        }
        let amount = 1.0 / ant.length.max(1) as f64;
        for (position, &city) in ant.tour.iter().enumerate() {
            let next = at(&ant.tour, position + 1);
            self.lay(city, next, amount);
            if self.instance.is_symmetric() {
                self.lay(next, city, amount);
            }
        }
        self.settle(limits);
    }

    fn lay(&mut self, from: City, to: City, amount: f64) {
        let trails = &mut self.from[from as usize];
        if let Some(trail) = trails.iter_mut().find(|trail| trail.to == to) {
            trail.pheromone += amount;
        } else {
            let mut trail = self.unused(from, to);
            trail.pheromone += amount;
            self.from[from as usize].reserve_exact(1);
            self.from[from as usize].push(trail);
        }
    }

    /// Holds the pheromone within its limits, works out the weights, and drops the trails that have
    /// faded.
    fn settle(&mut self, Limits { least, most }: Limits) {
        self.background = self.background.clamp(least, most);
        for trails in &mut self.from {
            for trail in trails.iter_mut() {
                trail.pheromone = trail.pheromone.clamp(least, most);
                trail.weight = power(trail.pheromone, self.system.alpha) * trail.visibility;
            }
            for index in (self.width..trails.len()).rev() {
                if trails[index].pheromone <= self.background {
                    trails.swap_remove(index);
                }
            }
        }
    }

    /// The mean number of branches among a city's neighbours, which is 1 if they are one tour's
    /// edges.
    pub(super) fn branching_factor(&self) -> f64 {
        let mut branches = 0;
        for trails in &self.from {
            let pheromones = || trails[..self.width].iter().map(|trail| trail.pheromone);
            let least = pheromones().fold(f64::INFINITY, f64::min);
            let most = pheromones().fold(0.0, f64::max);
            let threshold = least + BRANCH_SHARE * (most - least);
            branches += pheromones().filter(|&amount| amount > threshold).count();
        }
        let edges_per_city = if self.instance.is_symmetric() { 2 } else { 1 };
        branches as f64 / (edges_per_city * self.from.len()) as f64
    }

    /// One ant's tour from a random city, or `None` if the run stops first or has no evaluation
    /// left for it.
    pub(super) fn walk(
        &mut self,
        unvisited: &mut CitySet,
        rng: &mut Rng,
        run: &Run,
    ) -> Option<Vec<City>> {
        unvisited.refill();
        let mut tour = Vec::with_capacity(self.instance.size());
        let mut next = Some(rng.city(self.instance));
        while let Some(city) = next {
            if tour.len() % 256 == 0 && run.should_stop() {
                return None;
            }
            tour.push(city);
            unvisited.remove(city);
            next = self
                .draw_neighbour(city, unvisited, rng)
                .or_else(|| self.heaviest_edge(city, unvisited));
        }
        Some(tour)
    }

    /// An unvisited neighbour, with a chance in proportion to its edge's weight.
    #[inline]
    fn draw_neighbour(&mut self, city: City, unvisited: &CitySet, rng: &mut Rng) -> Option<City> {
        let trails = &self.from[city as usize];
        let mut total = 0.0;
        for (trail, boundary) in trails.iter().zip(&mut self.wheel) {
            // A product needs no branch, and a branch here could not be predicted.
            total += trail.weight * f64::from(u8::from(unvisited.contains(trail.to)));
            *boundary = total;
        }
        let pointer = rng.unit() * total;
        let chosen = self.wheel.iter().position(|&boundary| boundary > pointer)?;
        Some(trails[chosen].to)
    }

    /// Of the edges to unvisited cities, the one with the greatest weight. Among unused edges, that
    /// is the shortest.
    fn heaviest_edge(&self, city: City, unvisited: &CitySet) -> Option<City> {
        let nearest = self
            .instance
            .nearest_of(city, unvisited.members().iter().copied())?;
        let mut heaviest = self.unused(city, nearest);
        for &trail in &self.from[city as usize][self.width..] {
            if trail.weight > heaviest.weight && unvisited.contains(trail.to) {
                heaviest = trail;
            }
        }
        Some(heaviest.to)
    }
}

/// The usual exponents need no call to the general function.
#[inline]
fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        1.0 => base,
        2.0 => base * base,
        _ => libm::pow(base, exponent),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Params;
    use crate::testing::{edges, for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn the_trails_hold_what_a_whole_matrix_would() {
        let settings = [("neighbours", "3"), ("evaporation", "0.5")];
        let system = AntSystem::new(&mut Params::new(&settings));
        for_seeds(20, |rng| {
            let size = 5 + rng.below(10);
            let instance = random_instance(size, rng);
            let mut trails = Trails::new(&system, &instance, &unlimited()).unwrap();
            let mut limits = system.limits(size, 1000);
            trails.reset(limits);
            let mut matrix = vec![limits.most; size * size];
            for length in (970..1000).rev() {
                let tour = random_tour(&instance, rng);
                let used = edges(&instance, &tour);
                limits = system.limits(size, length);
                trails.update(&Ant { tour, length }, limits);
                for (index, expected) in matrix.iter_mut().enumerate() {
                    let (from, to) = ((index / size) as City, (index % size) as City);
                    let laid = f64::from(u8::from(used.contains(&(from, to)))) / length as f64;
                    *expected = (*expected * 0.5 + laid).clamp(limits.least, limits.most);
                    let trail = trails.from[from as usize]
                        .iter()
                        .find(|trail| trail.to == to);
                    let held = trail.map_or(trails.background, |trail| trail.pheromone);
                    assert_eq!(held, *expected);
                }
            }
        });
    }

    #[test]
    fn an_ant_draws_unvisited_neighbours_in_proportion_to_their_weights() {
        let system = AntSystem::new(&mut Params::new(&[]));
        let instance = Instance::from_matrix(4, [0.0, 1.0, 2.0, 4.0].repeat(4)).unwrap();
        let mut trails = Trails::new(&system, &instance, &unlimited()).unwrap();
        trails.reset(system.limits(4, 7));
        let (mut unvisited, mut rng, mut seen) = (CitySet::full(4), Rng::new(1), [0; 4]);
        unvisited.remove(1);
        for _ in 0..10_000 {
            seen[trails.draw_neighbour(0, &unvisited, &mut rng).unwrap() as usize] += 1;
        }
        // Half the length has four times the weight.
        assert!(seen[1] == 0 && (7850..8150).contains(&seen[2]), "{seen:?}");
    }
}
