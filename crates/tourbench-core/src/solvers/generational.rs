//! The generational genetic algorithm behind the eight mutation rows of Table 1.3.

use super::pool::{Pool, Shared};
use crate::operators::edge_dpx::EdgeDpx;
use crate::operators::mutation::{Mutation, Mutator};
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
            pool.draft_from([]).1.copy_from_slice(&tour);
            let length = instance.tour_length(&tour);
            run.record(length);
            members.push(pool.keep_draft(length));
        }
        members
    }
}

impl Solver for Generational {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut pool = Pool::new(instance.size());
        let mut members = self.initial_tours(instance, &mut pool, rng, run);
        let mut best = members
            .iter()
            .copied()
            .min_by_key(|member| member.length)
            .unwrap_or(members[0]);
        let Some(mut mutator) = Mutator::new(instance, self.mutation, run) else {
            return pool.tour(best).to_vec();
        };
        let mut dpx = EdgeDpx::new(instance);
        let mut tournament = Tournament::new(self.tournament, members.len());
        let mut children = members.clone();
        let slow = instance.size() * self.population > QUICK_CITIES;

        while run.next_iteration() {
            pool.retain(members.iter().chain([&best]));
            let length = |member: usize| members[member].length;
            tournament.prepare(length);
            children[0] = best;
            for place in &mut children[usize::from(self.elitism)..] {
                let mut child = members[tournament.winner(length, rng)];
                if rng.chance(self.crossover_rate) {
                    let other = members[tournament.winner(length, rng)];
                    if other.serial != child.serial {
                        let (parents, draft) = pool.draft_from([child, other]);
                        if let Some(delta) = dpx.cross(parents, draft, rng, run) {
                            child = pool.keep_draft(child.length + delta);
                        }
                    }
                }
                if rng.chance(self.mutation_rate)
                    && let ([parent], draft) = pool.draft_from([child])
                    && let Some(step) = mutator.propose(parent, child.serial, rng)
                {
                    let length = child.length + step.delta(instance, parent);
                    draft.copy_from_slice(parent);
                    step.apply(draft);
                    child = pool.keep_draft(length);
                }
                if child.length < best.length {
                    debug_assert_eq!(child.length, instance.tour_length(pool.tour(child)));
                    run.record(child.length);
                    best = child;
                }
                *place = child;
                if slow && run.should_stop() {
                    break;
                }
            }
            std::mem::swap(&mut members, &mut children);
        }
        pool.tour(best).to_vec()
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(20_000)
    }
}
