//! The paper's steady-state genetic algorithm (its section VI.D), which is both `hybrid` and `nn-2opt`.

use crate::operators::edge_dpx::EdgeDpx;
use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::operators::two_opt::{Order, TwoOpt};
use crate::operators::{positional_dpx, spm};
use crate::{City, Instance, Params, Rng, Run, Solver};

#[derive(Clone, Copy)]
enum Selection {
    Halves,
    Sample,
}

#[derive(Clone, Copy, PartialEq)]
enum Crossover {
    Positional,
    Edge,
}

#[derive(Clone, Copy, PartialEq)]
enum Judge {
    AfterMutation,
    BeforeMutation,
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

impl Hybrid {
    pub(super) fn proposed(params: &mut Params) -> Self {
        Self::new(params, true, 0.5, 0.1)
    }

    pub(super) fn predecessor(params: &mut Params) -> Self {
        Self::new(params, false, 0.8, 0.2)
    }

    fn new(params: &mut Params, spm: bool, crossover_rate: f64, mutation_rate: f64) -> Self {
        Self {
            population: params.integer("population", 40, 2..=5000, "number of tours"),
            crossover_rate: params.number(
                "crossover_rate",
                crossover_rate,
                0.0..=1.0,
                "chance that the parents cross",
            ),
            mutation_rate: params.number(
                "mutation_rate",
                mutation_rate,
                0.0..=1.0,
                "chance that a child gets 2-opt",
            ),
            spm: params.flag(
                "spm",
                spm,
                "whether each initial tour gets sub-path mutation",
            ),
            spm_scope: params.choice(
                "spm_scope",
                &[
                    ("shortest-edge", spm::Scope::ShortestEdge),
                    ("every-edge", spm::Scope::EveryEdge),
                ],
                "which two-city sub-paths SPM moves",
            ),
            selection: params.choice(
                "selection",
                &[("halves", Selection::Halves), ("sample", Selection::Sample)],
                "parents are the best of each random half, or the best two of one",
            ),
            crossover: params.choice(
                "crossover",
                &[
                    ("positional", Crossover::Positional),
                    ("edge", Crossover::Edge),
                ],
                "which kind of DPX makes the children",
            ),
            judge: params.choice(
                "judge",
                &[
                    ("after-mutation", Judge::AfterMutation),
                    ("before-mutation", Judge::BeforeMutation),
                ],
                "when a DPX child must beat its parent",
            ),
            two_opt: params.choice(
                "two_opt",
                &[
                    ("best-per-city", Order::BestPerCity),
                    ("first", Order::First),
                    ("best", Order::Best),
                ],
                "which improving move 2-opt makes next",
            ),
        }
    }

    /// The initial tours: fewer than the population if the run stops, but at least one.
    fn initial_tours(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<Member> {
        let mut builder = NearestNeighbour::new(instance, run);
        let mut members = Vec::new();
        while members.is_empty() || (members.len() < self.population && !run.should_stop()) {
            let mut tour = builder.tour(rng.below(instance.size()) as City, run);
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
        let mut children = [members[0].clone(), members[0].clone()];
        let mut failures = Failures::new(members.len());
        while run.next_iteration() {
            let [a, b] = self.select(members, &mut order, rng);
            let crossed = rng.chance(self.crossover_rate);
            let mut winners = [None; 2];
            for ((own, other), (child, winner)) in [(a, b), (b, a)]
                .into_iter()
                .zip(children.iter_mut().zip(&mut winners))
            {
                let recipe = Recipe {
                    own,
                    other: crossed.then_some(other),
                    mutated: rng.chance(self.mutation_rate),
                };
                if failures.contains(recipe) {
                    continue;
                }
                self.breed(breeder, members, recipe, child, rng, run);
                if child.length < members[own].length {
                    *winner = Some(own);
                } else if !crossed || self.crossover == Crossover::Positional {
                    failures.insert(recipe);
                }
            }
            for (child, winner) in children.iter_mut().zip(winners) {
                let Some(parent) = winner else { continue };
                run.record(child.length);
                std::mem::swap(&mut members[parent], child);
                failures.forget(parent);
            }
        }
    }

    /// Ties go to the member that comes first in the random order.
    fn select(&self, members: &[Member], order: &mut [usize], rng: &mut Rng) -> [usize; 2] {
        rng.shuffle(order);
        let best = |group: &[usize], except| {
            group
                .iter()
                .copied()
                .filter(|&index| Some(index) != except)
                .min_by_key(|&index| members[index].length)
        };
        let (left, right) = order.split_at(order.len() / 2);
        let first = best(left, None);
        let second = match self.selection {
            Selection::Halves => best(right, None),
            Selection::Sample => best(left, first),
        };
        [first.unwrap_or(left[0]), second.unwrap_or(right[0])]
    }

    fn breed(
        &self,
        tools: &mut Breeder,
        members: &[Member],
        recipe: Recipe,
        child: &mut Member,
        rng: &mut Rng,
        run: &Run,
    ) {
        let parent = &members[recipe.own];
        let crossed = recipe.other.and_then(|other| match self.crossover {
            Crossover::Positional => {
                positional_dpx::cross(
                    &parent.tour,
                    &members[other].tour,
                    &mut tools.scratch,
                    &mut child.tour,
                );
                Some(tools.instance.tour_length(&child.tour))
            }
            Crossover::Edge => {
                let delta = tools.edge_dpx.cross(
                    [&parent.tour, &members[other].tour],
                    &mut child.tour,
                    rng,
                    run,
                )?;
                Some(parent.length + delta)
            }
        });
        match crossed.filter(|&length| self.judge == Judge::AfterMutation || length < parent.length)
        {
            Some(length) => child.length = length,
            None => {
                child.tour.copy_from_slice(&parent.tour);
                child.length = parent.length;
            }
        }
        if recipe.mutated {
            child.length += tools.two_opt.optimise(&mut child.tour, run);
        }
        debug_assert_eq!(child.length, tools.instance.tour_length(&child.tour));
    }
}

impl Solver for Hybrid {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut members = self.initial_tours(instance, rng, run);
        if let Some(two_opt) = TwoOpt::new(instance, self.two_opt, run) {
            let (edge_dpx, scratch) = (EdgeDpx::new(instance), vec![0; instance.size()]);
            self.evolve(
                &mut Breeder {
                    instance,
                    two_opt,
                    edge_dpx,
                    scratch,
                },
                &mut members,
                rng,
                run,
            );
        }
        members
            .into_iter()
            .min_by_key(|member| member.length)
            .map(|member| member.tour)
            .unwrap_or_default()
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(10_000)
    }
}

#[derive(Clone)]
struct Member {
    tour: Vec<City>,
    length: i64,
}

/// The operators and their buffers.
struct Breeder<'a> {
    instance: &'a Instance,
    two_opt: TwoOpt<'a>,
    edge_dpx: EdgeDpx<'a>,
    scratch: Vec<City>,
}

/// How a child is made: from which parent, crossed with whom, and whether it gets 2-opt.
#[derive(Clone, Copy)]
struct Recipe {
    own: usize,
    other: Option<usize>,
    mutated: bool,
}

/// Recipes whose child was no shorter than its parent. Positional DPX and 2-opt draw no random numbers, so such a
/// recipe fails again until a parent is replaced. The same few parents meet most of the time, so skipping these saves
/// most of the work and changes no result.
struct Failures {
    population: usize,
    /// By own parent, other parent (the own one for a copy) and mutation.
    failed: Vec<[bool; 2]>,
}

impl Failures {
    fn new(population: usize) -> Self {
        Self {
            population,
            failed: vec![[false; 2]; population * population],
        }
    }

    fn index(&self, recipe: Recipe) -> usize {
        recipe.own * self.population + recipe.other.unwrap_or(recipe.own)
    }

    fn contains(&self, recipe: Recipe) -> bool {
        self.failed[self.index(recipe)][usize::from(recipe.mutated)]
    }

    fn insert(&mut self, recipe: Recipe) {
        let index = self.index(recipe);
        self.failed[index][usize::from(recipe.mutated)] = true;
    }

    fn forget(&mut self, member: usize) {
        for other in 0..self.population {
            self.failed[member * self.population + other] = [false; 2];
            self.failed[other * self.population + member] = [false; 2];
        }
    }
}
