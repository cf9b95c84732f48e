//! The MAX-MIN Ant System (Stützle and Hoos, 2000).
//!
//! An ant starts at a random city, and draws each next one from the unvisited `neighbours`, in
//! proportion to the edges' weights. If all are visited, it takes the edge of greatest weight.
//!
//! After each iteration one tour adds 1 / its length to its edges. That is the iteration's best, or
//! every 25th time the best since the last reset. With local search the latter's turn comes every
//! 5th time after 25 iterations, every 3rd after 75, every 2nd after 125, and always after 250.
//! From then on, the best tour of the whole run takes its place whenever more than 50 iterations
//! have brought no shorter one.
//!
//! Pheromone starts at its upper limit, 1 / (`evaporation` × the best length so far), and a reset
//! restores that. The lower limit is 1/2n of it. Without local search, it is set so that a settled
//! colony builds its best tour with a chance of about 5%. A reset waits until the colony has
//! converged: on average, no more edges stand out at a city than one tour has there. An edge stands
//! out if its pheromone is more than 5% of the way from the least to the most among the city's
//! `neighbours`.
//!
//! The rules and defaults follow Stützle's program ACOTSP 1.03, with these departures:
//!
//! | | ACOTSP | `aco` |
//! | --- | --- | --- |
//! | local search | 3-opt by default | 2-opt and Or-opt |
//! | a reset is considered | in every 100th iteration | in every iteration |
//! | the best tour's turns are counted | from the start of the run | from the last reset |
//! | evaporation with local search | on the edges to neighbours | on every edge |
//! | an edge's length in its weight | plus 0.1 | at least half a unit |

mod trails;

use crate::instance::Neighbours;
use crate::operators::city_set::CitySet;
use crate::operators::local_search::{Descent, Moves};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::{City, Instance, Params, Rng, Run, Solver, Stop, memory};
use trails::{Limits, Trails};

/// Without local search, the limits give a settled colony this chance of building its best tour
/// again.
const CHANCE_OF_BEST_TOUR: f64 = 0.05;

/// A colony has converged if its branching factor is below this.
const CONVERGED: f64 = 1.00001;
/// Late in an era, the run's best tour lays the pheromone after this many fruitless iterations.
const FRUITLESS_BEFORE_BEST_OF_RUN: usize = 50;

pub(super) struct AntSystem {
    local_search: Moves,
    /// With 0, there is one for each city.
    ants: usize,
    alpha: f64,
    beta: f64,
    evaporation: f64,
    neighbours: usize,
    patience: usize,
}

#[derive(Clone)]
struct Ant {
    tour: Vec<City>,
    length: i64,
}

/// What a colony has learnt since its trails were last reset, besides the trails.
#[derive(Default)]
struct Era {
    best: Option<Ant>,
    iterations: usize,
    fruitless: usize,
}

impl AntSystem {
    pub(super) fn new(params: &mut Params) -> Self {
        let local_search = Moves::optional(params, "both");
        let (ants, evaporation) = if local_search == Moves::None {
            (0, 0.02)
        } else {
            (25, 0.2)
        };
        Self {
            local_search,
            ants: params.integer(
                "ants",
                ants,
                0..=5000,
                "tours built in each iteration, or 0 for one for each city",
            ),
            alpha: params.number("alpha", 1.0, 0.0..=5.0, "the power of an edge's pheromone"),
            beta: params.number(
                "beta",
                2.0,
                0.0..=10.0,
                "the power of one over an edge's length",
            ),
            evaporation: params.number(
                "evaporation",
                evaporation,
                0.001..=1.0,
                "share of the pheromone lost in each iteration",
            ),
            neighbours: params.integer(
                "neighbours",
                20,
                1..=100,
                "nearest cities among which an ant draws its next",
            ),
            patience: params.integer(
                "patience",
                250,
                1..=1_000_000,
                "fruitless iterations before converged trails are reset",
            ),
        }
    }

    /// The bounds on an edge's pheromone, while the shortest tour so far has this length.
    fn limits(&self, size: usize, best_length: i64) -> Limits {
        let most = 1.0 / (self.evaporation * best_length.max(1) as f64);
        let share = if self.local_search == Moves::None {
            let each_step = libm::pow(CHANCE_OF_BEST_TOUR, 1.0 / size as f64);
            let choices = (self.neighbours.min(size - 1) + 1) as f64 / 2.0;
            (1.0 - each_step) / (each_step * choices)
        } else {
            1.0 / (2 * size) as f64
        };
        let least = most * share.min(1.0);
        Limits { least, most }
    }

    /// The era's best tour lays the pheromone once in this many iterations, and the iteration's
    /// best in the others.
    fn turn_of_the_best(&self, era: &Era) -> usize {
        match era.iterations {
            _ if self.local_search == Moves::None => 25,
            ..25 => 25,
            25..75 => 5,
            75..125 => 3,
            125..250 => 2,
            250.. => 1,
        }
    }

    /// The ant that lays the pheromone: the iteration's `leader`, the era's best or the run's
    /// `best`.
    fn teacher<'a>(&self, leader: &'a Ant, era: &'a Era, best: &'a Ant) -> &'a Ant {
        let turn = self.turn_of_the_best(era);
        match &era.best {
            _ if turn == 1 && era.fruitless > FRUITLESS_BEFORE_BEST_OF_RUN => best,
            Some(best_of_era) if era.iterations.is_multiple_of(turn) => best_of_era,
            _ => leader,
        }
    }

    /// Lets the pheromone evaporate and one ant lay more, or starts a new era if this one has
    /// stalled and the colony has converged.
    fn learn(&self, leader: Ant, best: &Ant, era: &mut Era, trails: &mut Trails) {
        let limits = self.limits(best.tour.len(), best.length);
        era.iterations += 1;
        era.fruitless += 1;
        if era
            .best
            .as_ref()
            .is_none_or(|best| leader.length < best.length)
        {
            (era.best, era.fruitless) = (Some(leader.clone()), 0);
        }
        if era.fruitless >= self.patience && trails.branching_factor() < CONVERGED {
            *era = Era::default();
            return trails.reset(limits);
        }
        trails.update(self.teacher(&leader, era, best), limits);
    }
}

impl Solver for AntSystem {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let tour = NearestNeighbour::new(instance, run).tour(rng.city(instance), run);
        let length = instance.tour_length(&tour);
        run.charge(1);
        run.record(length);
        let mut best = Ant { tour, length };
        let Some(mut trails) = Trails::new(self, instance, run) else {
            return best.tour;
        };
        trails.reset(self.limits(instance.size(), best.length));
        let mut descent = Descent::new(instance, self.local_search, run);
        let mut unvisited = CitySet::full(instance.size());
        let mut era = Era::default();
        let ants = match self.ants {
            0 => instance.size(),
            ants => ants,
        };
        while run.next_iteration() {
            let mut leader: Option<Ant> = None;
            for _ in 0..ants {
                let Some(mut tour) = trails.walk(&mut unvisited, rng, run) else {
                    return best.tour;
                };
                run.charge(1);
                descent.optimise(&mut tour, run);
                let length = instance.tour_length(&tour);
                let ant = Ant { tour, length };
                if run.record(length) {
                    best = ant.clone();
                }
                if leader.as_ref().is_none_or(|leader| length < leader.length) {
                    leader = Some(ant);
                }
            }
            let leader = leader.expect("a colony has at least one ant");
            self.learn(leader, &best, &mut era, &mut trails);
        }
        best.tour
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(if self.local_search == Moves::None {
            2000
        } else {
            200
        })
    }

    fn counts_evaluations(&self) -> bool {
        true
    }

    fn revision(&self) -> u32 {
        2
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        // The lists of neighbours are dropped before the descent builds its own.
        let lists = Neighbours::bytes(self.neighbours).max(self.local_search.bytes());
        memory::for_each_city(instance, Trails::bytes(self.neighbours) + lists)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, random_tour, unlimited};

    #[test]
    fn the_best_of_the_run_teaches_only_late_in_a_stalled_era() {
        let [leader, best_of_era, best] = [3, 2, 1].map(|length| Ant {
            tour: Vec::new(),
            length,
        });
        let teacher = |local_search, iterations, fruitless| {
            let system = AntSystem::new(&mut Params::new(&[("local_search", local_search)]));
            let era = Era {
                best: Some(best_of_era.clone()),
                iterations,
                fruitless,
            };
            system.teacher(&leader, &era, &best).length
        };
        assert_eq!([teacher("both", 249, 99), teacher("both", 248, 99)], [3, 2]);
        assert_eq!([teacher("both", 250, 50), teacher("both", 250, 51)], [2, 1]);
        assert_eq!([teacher("none", 301, 99), teacher("none", 300, 99)], [3, 2]);
    }

    #[test]
    fn a_stalled_colony_is_reset_only_once_it_has_converged() {
        let system = AntSystem::new(&mut Params::new(&[
            ("local_search", "none"),
            ("patience", "20"),
            ("evaporation", "0.2"),
        ]));
        for_seeds(10, |rng| {
            let instance = random_instance(15, rng);
            let mut trails = Trails::new(&system, &instance, &unlimited()).unwrap();
            trails.reset(system.limits(15, 1000));
            let mut ant = || Ant {
                tour: random_tour(&instance, rng),
                length: 1000,
            };
            let (best, mut era) = (ant(), Era::default());
            for _ in 0..60 {
                system.learn(ant(), &best, &mut era, &mut trails);
            }
            assert_eq!(era.iterations, 60);
            for _ in 0..60 {
                system.learn(best.clone(), &best, &mut era, &mut trails);
            }
            assert!(era.iterations < 60);
        });
    }
}
