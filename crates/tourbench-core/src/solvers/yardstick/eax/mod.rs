//! The genetic algorithm with edge assembly crossover (Nagata and Kobayashi, 2013).
//!
//! In each generation the members stand in a random ring, and each member A is crossed with the next one, B:
//!
//! 1. The edges on which they differ are split into AB-cycles, which take an edge of A and an edge of B in turn.
//! 2. A cycle whose B edges are shorter can make an offspring: A with those edges exchanged, and with any subtours
//!    joined again by 2-opt moves.
//! 3. The offspring that gains the most length for each unit of edge entropy that the population loses replaces A. This
//!    keeps rare edges alive.
//!
//! Once a generation replaces fewer than half of the members, offspring are also made from blocks of cycles. That is a
//! simpler second stage than the published tabu search. When nothing changes any more, the search restarts with a
//! larger population. Easy instances thus fall quickly, and hard ones get the diversity that they need.
//!
//! Neither partition crossover for the champion nor fixing the edges on which the winners agree reaches the optimum
//! sooner.

mod ab_cycles;
mod crossover;
mod e_set;
mod entropy;
mod founders;
mod individual;
mod large;
mod offspring;
mod subtours;

use super::candidates::MOST_CANDIDATES;
use super::graph::Graph;
use super::lin_kernighan::LinKernighan;
use super::{Best, End, REVISION, memory_on_graph, node_count, solve_on_graph};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop};
use crossover::{Crossover, Strategy};
use entropy::EdgeFrequencies;
use founders::Founders;
use individual::Individual;
pub(in crate::solvers) use large::EaxLarge;

/// Restarts enlarge a population up to this many individuals.
const MOST_INDIVIDUALS: usize = 500;
/// They also stop enlarging it at this many nodes over all individuals, which bounds the memory that it takes.
const MOST_NODES: usize = 4_000_000;
/// A population's winner is its shortest tour. This many of the best winners are kept over the restarts.
const MOST_WINNERS: usize = 20;
/// In a generation, one in this many members is crossed with the champion.
const MEMBERS_PER_MENDING: usize = 5;
/// Up to this size, longer lists of candidates cost a symmetric instance more time than they save.
const MOST_CITIES_FOR_SHORT_LISTS: usize = 400;

/// What a member takes for each node: the individual, and half of a founder that is kept.
const BYTES_PER_MEMBER: u64 = 42;
/// The champion, the first winners and the crossover's buffers take about as much as this many
/// members.
const SPARE_INDIVIDUALS: usize = 8;

pub(in crate::solvers) struct Eax {
    population: usize,
    growth: f64,
    restarts: usize,
    children: usize,
    patience: usize,
    candidates: usize,
    depth: usize,
}

impl Eax {
    pub(in crate::solvers) fn new(params: &mut Params) -> Self {
        Self {
            population: params.integer(
                "population",
                20,
                2..=5000,
                "number of tours before the first restart",
            ),
            growth: params.number(
                "growth",
                1.25,
                1.0..=10.0,
                "factor by which each restart enlarges the population",
            ),
            restarts: params.integer(
                "restarts",
                4,
                0..=1000,
                "number of restarts if there is no limit to use up",
            ),
            children: params.integer(
                "children",
                10,
                1..=1000,
                "most AB-cycles that one pair of parents tries",
            ),
            patience: params.integer(
                "patience",
                2,
                1..=1000,
                "generations without a change before a restart",
            ),
            candidates: params.integer(
                "candidates",
                10,
                1..=MOST_CANDIDATES,
                "edges tried at each city; twice as many in a large or asymmetric instance",
            ),
            depth: params.integer(
                "depth",
                2,
                1..=100,
                "most 3-opt moves in a chain that improves a population's winner",
            ),
        }
    }

    fn largest_population(&self, nodes: usize) -> usize {
        (MOST_NODES / nodes)
            .min(MOST_INDIVIDUALS)
            .max(self.population)
    }

    /// The length of each node's list of candidates.
    fn width(&self, instance: &Instance) -> usize {
        let is_small = instance.is_symmetric() && instance.size() <= MOST_CITIES_FOR_SHORT_LISTS;
        self.candidates * if is_small { 1 } else { 2 }
    }

    /// Evolves one population after another, each larger than the last.
    fn search(&self, graph: &Graph, best: &mut Best, rng: &mut Rng, run: &mut Run) {
        let largest_size = self.largest_population(graph.size());
        let mut size = self.population;
        let mut winners = Vec::new();
        let mut founders = Founders::new(graph, best.tour.clone());
        for restart in 0.. {
            let population = founders.population(size, rng, run);
            let Some(winner) = self.evolve(graph, population, best, rng, run) else {
                return;
            };
            winners.push(winner);
            winners.sort_by_key(|winner| winner.length);
            winners.truncate(MOST_WINNERS);
            // Separate populations go wrong in different places, so their winners can mend each other.
            if winners.len() > 1
                && self
                    .evolve(graph, winners.clone(), best, rng, run)
                    .is_none()
            {
                return;
            }
            if restart == self.restarts && !run.has_budget() {
                return;
            }
            size = ((size as f64 * self.growth).ceil() as usize).min(largest_size);
        }
    }

    /// Breeds `population` until it stalls, and returns its winner. Gives `None` if the run stops first, but offers
    /// the shortest tour to `best` either way.
    fn evolve(
        &self,
        graph: &Graph,
        mut population: Vec<Individual>,
        best: &mut Best,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Individual> {
        let mut champion = Individual::new(graph, best.tour.clone(), best.length);
        let end = self.breed(graph, &mut population, &mut champion, rng, run);
        best.offer(champion.length, || champion.order);
        let mut winner = population
            .into_iter()
            .min_by_key(|individual| individual.length)?;
        if end == End::Stalled {
            // Crossover seldom makes an edge that the whole population lacks, but a local search does.
            let mut search = LinKernighan::new(graph, self.depth);
            search.start_from(&winner.order, run);
            winner = Individual::new(graph, search.tour().order(), search.length());
        }
        best.offer(winner.length, || winner.order.clone());
        match end {
            End::Stalled => Some(winner),
            End::Stopped => None,
        }
    }

    /// Runs the generations. In each, the individuals stand in a random ring, and each is parent A
    /// to the next one's parent B.
    ///
    /// The `champion`, the shortest tour so far, takes good parts from them before those die out.
    /// It gives nothing back, so that they stay free of its faults.
    fn breed(
        &self,
        graph: &Graph,
        population: &mut [Individual],
        champion: &mut Individual,
        rng: &mut Rng,
        run: &mut Run,
    ) -> End {
        let Some(frequencies) = EdgeFrequencies::new(graph.size(), population, run) else {
            return End::Stopped;
        };
        let mut crossover = Crossover::new(graph, self.children, frequencies);
        let mut ring: Vec<usize> = (0..population.len()).collect();
        let mut strategy = Strategy::Single;
        let mut idle_generations = 0;
        while idle_generations < self.patience {
            if !run.next_iteration() {
                return End::Stopped;
            }
            rng.shuffle(&mut ring);
            let mut replaced = 0;
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                if run.should_stop() {
                    return End::Stopped;
                }
                let [a, b] = population
                    .get_disjoint_mut([a, b])
                    .expect("a population has at least two individuals");
                replaced += usize::from(crossover.cross(a, b, strategy, rng));
                run.record(a.length);
            }
            // While every member still improves, few have anything that the champion lacks.
            if replaced < population.len() {
                for &member in ring.iter().step_by(MEMBERS_PER_MENDING) {
                    if champion.length <= population[member].length && !run.should_stop() {
                        crossover.mend(champion, &population[member], rng);
                        run.record(champion.length);
                    }
                }
            }
            if 2 * replaced < population.len() {
                strategy = Strategy::Block;
            }
            if replaced == 0 {
                idle_generations += 1;
            } else {
                idle_generations = 0;
            }
        }
        End::Stalled
    }
}

impl Solver for Eax {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        solve_on_graph(
            instance,
            self.width(instance),
            rng,
            run,
            |graph, best, rng, run| {
                if graph.ascend_if_in_time(run).is_some() {
                    self.search(graph, best, rng, run);
                }
            },
        )
    }

    fn revision(&self) -> u32 {
        REVISION
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        let individuals = self.largest_population(node_count(instance)) + SPARE_INDIVIDUALS;
        memory_on_graph(
            instance,
            self.width(instance),
            individuals as u64 * BYTES_PER_MEMBER,
        )
    }
}
