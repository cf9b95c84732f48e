//! The paper's steady-state genetic algorithm (its section VI.D), which is both `hybrid` and
//! `nn-2opt`.

mod breeder;

use crate::instance::Neighbours;
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::operators::two_opt::{self, Order};
use crate::operators::{edge_dpx, spm};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop, memory};
use breeder::{Breeder, Recipe};

#[derive(Clone, Copy)]
enum Selection {
    Halves,
    Sample,
}

impl Selection {
    fn new(params: &mut Params) -> Self {
        let options = [("halves", Self::Halves), ("sample", Self::Sample)];
        let doc = "parents are the best of each random half, or the best two of one";
        params.choice("selection", &options, doc)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Crossover {
    Positional,
    Edge,
}

impl Crossover {
    fn new(params: &mut Params) -> Self {
        let options = [("positional", Self::Positional), ("edge", Self::Edge)];
        let doc = "which kind of DPX makes the children";
        params.choice("crossover", &options, doc)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Judge {
    AfterMutation,
    BeforeMutation,
}

impl Judge {
    fn new(params: &mut Params) -> Self {
        let options = [
            ("after-mutation", Self::AfterMutation),
            ("before-mutation", Self::BeforeMutation),
        ];
        let doc = "when a DPX child must beat its parent";
        params.choice("judge", &options, doc)
    }
}

pub(super) struct Hybrid {
    population: usize,
    crossover_rate: f64,
    mutation_rate: f64,
    spm: bool,
    spm_scope: spm::Scope,
    selection: Selection,
    crossover: Crossover,
    judge: Judge,
    two_opt: Order,
}

/// The defaults in which the paper's method differs from its predecessor.
struct Defaults {
    spm: bool,
    crossover_rate: f64,
    mutation_rate: f64,
}

impl Hybrid {
    pub(super) fn proposed(params: &mut Params) -> Self {
        let defaults = Defaults {
            spm: true,
            crossover_rate: 0.5,
            mutation_rate: 0.1,
        };
        Self::new(params, defaults)
    }

    pub(super) fn predecessor(params: &mut Params) -> Self {
        let defaults = Defaults {
            spm: false,
            crossover_rate: 0.8,
            mutation_rate: 0.2,
        };
        Self::new(params, defaults)
    }

    fn new(params: &mut Params, defaults: Defaults) -> Self {
        Self {
            population: params.integer("population", 40, 2..=5000, "number of tours"),
            crossover_rate: params.number(
                "crossover_rate",
                defaults.crossover_rate,
                0.0..=1.0,
                "chance that the parents cross",
            ),
            mutation_rate: params.number(
                "mutation_rate",
                defaults.mutation_rate,
                0.0..=1.0,
                "chance that a child gets 2-opt",
            ),
            spm: params.flag(
                "spm",
                defaults.spm,
                "whether each initial tour gets sub-path mutation",
            ),
            spm_scope: spm::Scope::new(params),
            selection: Selection::new(params),
            crossover: Crossover::new(params),
            judge: Judge::new(params),
            two_opt: Order::new(params),
        }
    }

    /// The initial tours: fewer than the population if the run stops, but at least one.
    fn initial_tours(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<Member> {
        let mut builder = NearestNeighbour::new(instance, run);
        let mut members = Vec::new();
        while members.is_empty() || (members.len() < self.population && !run.should_stop()) {
            let mut tour = builder.tour(rng.city(instance), run);
            run.charge(1);
            if self.spm {
                spm::mutate(instance, &mut tour, self.spm_scope, run);
            }
            let length = instance.tour_length(&tour);
            run.record(length);
            members.push(Member { tour, length });
        }
        members
    }

    fn evolve(&self, breeder: &mut Breeder, members: &mut [Member], rng: &mut Rng, run: &mut Run) {
        let mut order: Vec<usize> = (0..members.len()).collect();
        while run.next_iteration() {
            let [a, b] = self.select(members, &mut order, rng);
            let crossed = rng.chance(self.crossover_rate);
            let children = [[a, b], [b, a]].map(|[own, other]| {
                let other = crossed.then_some(other);
                let mutated = rng.chance(self.mutation_rate);
                breeder.shorter_child(
                    members,
                    Recipe {
                        own,
                        other,
                        mutated,
                    },
                    rng,
                    run,
                )
            });
            for (parent, child) in [a, b].into_iter().zip(children) {
                if let Some(child) = child {
                    run.record(child.length);
                    members[parent] = child;
                    breeder.forget(parent);
                }
            }
        }
    }

    /// The indices of two parents. Ties go to the member that comes first in the random order.
    fn select(&self, members: &[Member], order: &mut [usize], rng: &mut Rng) -> [usize; 2] {
        rng.shuffle(order);
        let (left, right) = order.split_at(order.len() / 2);
        let length = |&&index: &&usize| members[index].length;
        let first = left.iter().min_by_key(length).unwrap_or(&left[0]);
        let second = match self.selection {
            Selection::Halves => right.iter().min_by_key(length),
            Selection::Sample => left
                .iter()
                .filter(|&index| index != first)
                .min_by_key(length),
        };
        // In a population of two or three, the sample is a single member, who is paired with the
        // next.
        [*first, *second.unwrap_or(&right[0])]
    }
}

impl Solver for Hybrid {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members = self.initial_tours(instance, rng, run);
        if let Some(mut breeder) = Breeder::new(self, instance, run) {
            self.evolve(&mut breeder, &mut members, rng, run);
        }
        let best = members.into_iter().min_by_key(|member| member.length);
        best.expect("a population has at least one member").tour
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(10_000)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        let neighbours = match self.crossover {
            Crossover::Positional => two_opt::NEIGHBOURS,
            Crossover::Edge => two_opt::NEIGHBOURS + edge_dpx::NEIGHBOURS,
        };
        let each_city = memory::of::<City>(self.population) + Neighbours::bytes(neighbours);
        let failures = memory::of::<[Option<u64>; 2]>(self.population * self.population);
        memory::for_each_city(instance, each_city) + failures
    }
}

struct Member {
    tour: Vec<City>,
    length: i64,
}
