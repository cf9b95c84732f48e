//! The generational genetic algorithm behind the eight mutation rows of Table 1.3.

use super::pool::{Pool, Shared};
use crate::operators::edge_dpx::EdgeDpx;
use crate::operators::mutation::{Mutation, Mutator, Parent};
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::operators::tournament::Tournament;
use crate::{City, Instance, Params, Rng, Run, Solver};

/// With more cities than this in the whole population, one generation can overrun a time limit.
const QUICK_CITIES: usize = 80_000;

pub(super) struct Generational {
    population: usize,
    tournament: usize,
    crossover_rate: f64,
    mutation_rate: f64,
    elitism: bool,
    mutation: Mutation,
}

impl Generational {
    pub(super) fn new(params: &mut Params, mutation: fn(&mut Params) -> Mutation) -> Self {
        Self {
            population: params.integer("population", 40, 2..=5000, "number of tours"),
            tournament: params.integer(
                "tournament",
                5,
                1..=5000,
                "tours drawn, with replacement, to pick a parent",
            ),
            crossover_rate: params.number(
                "crossover_rate",
                0.8,
                0.0..=1.0,
                "chance that a child comes from DPX",
            ),
            mutation_rate: params.number(
                "mutation_rate",
                0.2,
                0.0..=1.0,
                "chance that a child is mutated",
            ),
            elitism: params.flag(
                "elitism",
                true,
                "whether the best tour takes one place in each generation",
            ),
            mutation: mutation(params),
        }
    }

    /// The initial tours: fewer than the population if the run stops, but at least one.
    fn initial_tours(
        &self,
        instance: &Instance,
        pool: &mut Pool,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Vec<Shared> {
        let mut builder = NearestNeighbour::new(instance, run);
        let mut members = Vec::new();
        while members.is_empty() || (members.len() < self.population && !run.should_stop()) {
            let tour = builder.tour(rng.below(instance.size()) as City, run);
            let length = instance.tour_length(&tour);
            run.record(length);
            members.push(pool.insert(&tour, length));
        }
        members
    }
}

impl Solver for Generational {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut pool = Pool::new(instance.size());
        let mut members = self.initial_tours(instance, &mut pool, rng, run);
        let mut best = shortest(&members);
        let Some(mutator) = Mutator::new(instance, self.mutation, run) else {
            return pool.tour(best).to_vec();
        };
        let dpx = EdgeDpx::new(instance);
        let mut breeder = Breeder {
            instance,
            pool,
            dpx,
            mutator,
        };
        let mut tournament = Tournament::new(self.tournament, members.len());
        let mut offspring = members.clone();
        let elites = usize::from(self.elitism);
        let generations_are_slow = instance.size() * self.population > QUICK_CITIES;

        while run.next_iteration() {
            breeder.pool.retain(members.iter().chain([&best]));
            let length = |member: usize| members[member].length;
            tournament.prepare(length);
            offspring[0] = best;
            for place in &mut offspring[elites..] {
                let mut child = members[tournament.winner(length, rng)];
                if rng.chance(self.crossover_rate) {
                    let mate = members[tournament.winner(length, rng)];
                    child = breeder.cross(child, mate, rng, run);
                }
                if rng.chance(self.mutation_rate) {
                    child = breeder.mutate(child, rng);
                }
                if child.length < best.length {
                    debug_assert_eq!(child.length, instance.tour_length(breeder.pool.tour(child)));
                    run.record(child.length);
                    best = child;
                }
                *place = child;
                if generations_are_slow && run.should_stop() {
                    break;
                }
            }
            std::mem::swap(&mut members, &mut offspring);
        }
        breeder.pool.tour(best).to_vec()
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(20_000)
    }
}

/// The first of the shortest members.
fn shortest(members: &[Shared]) -> Shared {
    let shortest = members.iter().min_by_key(|member| member.length);
    *shortest.expect("a population has at least one member")
}

/// The operators, and the pool that holds their parents and children.
struct Breeder<'a> {
    instance: &'a Instance,
    pool: Pool,
    dpx: EdgeDpx<'a>,
    mutator: Mutator<'a>,
}

impl Breeder<'_> {
    /// The child of two parents, which is the first parent itself if they are the same tour.
    #[inline]
    fn cross(&mut self, first: Shared, second: Shared, rng: &mut Rng, run: &Run) -> Shared {
        if first.serial == second.serial {
            return first;
        }
        let (parents, child) = self.pool.draft_from([first, second]);
        match self.dpx.cross(parents, child, rng, run) {
            Some(delta) => self.pool.keep_draft(first.length + delta),
            None => first,
        }
    }

    /// A mutated copy of `parent`, or the parent itself if a greedy mutation finds no change worth making.
    #[inline]
    fn mutate(&mut self, parent: Shared, rng: &mut Rng) -> Shared {
        let ([tour], child) = self.pool.draft_from([parent]);
        let serial = parent.serial;
        let Some(change) = self.mutator.propose(Parent { tour, serial }, rng) else {
            return parent;
        };
        let length = parent.length + change.delta(self.instance, tour);
        child.copy_from_slice(tour);
        change.apply(child);
        self.pool.keep_draft(length)
    }
}
