//! The genetic algorithm with edge assembly crossover (Nagata and Kobayashi, 2013).

mod ab_cycles;
mod crossover;
mod e_set;
mod entropy;
mod individual;
mod offspring;
mod subtours;

use super::candidates::MOST_CANDIDATES;
use super::graph::Graph;
use super::lin_kernighan::LinKernighan;
use super::node::Node;
use super::{Best, solve_on_graph};
use crate::{City, Instance, Params, Rng, Run, Solver};
use crossover::{Crossover, Strategy};
use entropy::EdgeCounts;
use individual::Individual;

/// Restarts enlarge a population up to this many individuals, and this many nodes over all of them, at 32 bytes each.
const MOST_INDIVIDUALS: usize = 500;
const MOST_NODES: usize = 4_000_000;
/// How many winners of earlier populations are kept.
const MOST_WINNERS: usize = 20;
/// A chain gets one move for each this many nodes: in a small instance, deep chains make the founders too alike.
const NODES_PER_MOVE: usize = 500;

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
                "edges tried at each city",
            ),
            depth: params.integer(
                "depth",
                2,
                1..=100,
                "most 3-opt moves in a chain that improves an initial tour",
            ),
        }
    }

    fn search(&self, graph: &Graph, best: &mut Best, rng: &mut Rng, run: &mut Run) {
        let largest = (MOST_NODES / graph.size())
            .min(MOST_INDIVIDUALS)
            .max(self.population);
        let depth = self.depth.min(graph.size().div_ceil(NODES_PER_MOVE));
        let mut population = self.population;
        let mut winners = Vec::new();
        for restart in 0.. {
            // The first tour may be far better than a random one, but later populations must be free of its faults.
            let first = (restart == 0).then(|| best.tour.clone());
            let founders = founders(graph, first, population, depth, rng, run);
            let Some(winner) = self.evolve(graph, founders, best, rng, run) else {
                return;
            };
            winners.push(winner);
            winners.sort_by_key(|winner| winner.length);
            winners.truncate(MOST_WINNERS);
            // Separate populations go wrong in different places, so their winners can mend each other.
            let stopped = restart > 0
                && self
                    .evolve(graph, winners.clone(), best, rng, run)
                    .is_none();
            if stopped || (restart == self.restarts && !run.has_budget()) {
                return;
            }
            population = ((population as f64 * self.growth).ceil() as usize).min(largest);
        }
    }

    /// Breeds `individuals` until they stall and returns the shortest, or `None` if the run stops first.
    fn evolve(
        &self,
        graph: &Graph,
        mut individuals: Vec<Individual>,
        best: &mut Best,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Individual> {
        let stalled = self.breed(graph, &mut individuals, rng, run);
        let winner = individuals
            .into_iter()
            .min_by_key(|individual| individual.length)?;
        best.offer(winner.length, || winner.order.clone());
        stalled.then_some(winner)
    }

    /// Crosses each individual with the next in a random ring, generation after generation. Returns whether they stalled.
    fn breed(
        &self,
        graph: &Graph,
        individuals: &mut [Individual],
        rng: &mut Rng,
        run: &mut Run,
    ) -> bool {
        let Some(counts) = EdgeCounts::new(graph.size(), individuals, run) else {
            return false;
        };
        let mut crossover = Crossover::new(graph, self.children, counts);
        let mut ring: Vec<usize> = (0..individuals.len()).collect();
        let (mut strategy, mut idle) = (Strategy::Single, 0);
        while idle < self.patience && run.next_iteration() {
            rng.shuffle(&mut ring);
            let mut replaced = 0;
            for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                if run.should_stop() {
                    return false;
                }
                let [a, b] = individuals
                    .get_disjoint_mut([a, b])
                    .expect("a population has at least two individuals");
                replaced += usize::from(crossover.cross(a, b, strategy, rng));
                run.record(a.length);
            }
            if 2 * replaced < individuals.len() {
                strategy = Strategy::Block;
            }
            idle = if replaced == 0 { idle + 1 } else { 0 };
        }
        idle == self.patience
    }
}

impl Solver for Eax {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        solve_on_graph(
            instance,
            self.candidates,
            rng,
            run,
            |graph, best, rng, run| self.search(graph, best, rng, run),
        )
    }
}

/// Improved tours from `first` and from random tours: fewer than `count` if the run stops.
fn founders(
    graph: &Graph,
    mut first: Option<Vec<Node>>,
    count: usize,
    depth: usize,
    rng: &mut Rng,
    run: &mut Run,
) -> Vec<Individual> {
    let mut search = LinKernighan::new(graph, depth);
    let mut individuals = Vec::with_capacity(count);
    while individuals.len() < count && !run.should_stop() {
        search.start_from(&first.take().unwrap_or_else(|| graph.random_tour(rng)), run);
        individuals.push(Individual::new(
            graph,
            search.tour().order(),
            search.length(),
        ));
        search.trust_tour();
    }
    individuals
}
