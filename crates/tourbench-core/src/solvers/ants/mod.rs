//! The MAX-MIN Ant System (Stützle and Hoos, 2000).

mod trails;

use crate::operators::city_set::CitySet;
use crate::operators::local_search::{Descent, Moves};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::{City, Instance, Params, Rng, Run, Solver};
use trails::{Limits, Trails};

/// Without local search, the limits give a settled colony this chance of building its best tour
/// again.
const CHANCE_OF_BEST_TOUR: f64 = 0.05;

pub(super) struct AntSystem {
    local_search: Moves,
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
        let evaporation = if local_search == Moves::None {
            0.02
        } else {
            0.2
        };
        Self {
            local_search,
            ants: params.integer("ants", 25, 1..=5000, "tours built in each iteration"),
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
                "fruitless iterations before the trails are reset",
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

    /// Lets the pheromone evaporate and one ant lay more, or starts a new era if this one has
    /// stalled.
    fn learn(&self, leader: Ant, era: &mut Era, trails: &mut Trails, limits: Limits) {
        era.iterations += 1;
        era.fruitless += 1;
        if era
            .best
            .as_ref()
            .is_none_or(|best| leader.length < best.length)
        {
            (era.best, era.fruitless) = (Some(leader.clone()), 0);
        }
        if era.fruitless == self.patience {
            *era = Era::default();
            return trails.reset(limits);
        }
        let teacher = match &era.best {
            Some(best) if era.iterations.is_multiple_of(self.turn_of_the_best(era)) => best,
            _ => &leader,
        };
        trails.update(teacher, limits);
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
        while run.next_iteration() {
            let mut leader: Option<Ant> = None;
            for _ in 0..self.ants {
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
            let limits = self.limits(instance.size(), best.length);
            self.learn(leader, &mut era, &mut trails, limits);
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
}
