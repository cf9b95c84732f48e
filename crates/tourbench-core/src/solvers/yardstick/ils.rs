//! Iterated local search: kick the tour in one place, repair it, and keep the result unless it is longer.

use std::time::Duration;

use super::candidates::MOST_CANDIDATES;
use super::graph::Graph;
use super::greedy::random_tour;
use super::lin_kernighan::LinKernighan;
use super::node::Node;
use super::two_level::{Direction::Forward, TwoLevelTour};
use super::{Best, End, REVISION, memory_on_graph, solve_on_graph};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop};

/// Without a limit to use up, the number of kicks grows with the size, but only between these two sizes.
const LEAST_COUNTED_NODES: usize = 200;
const MOST_COUNTED_NODES: usize = 20_000;

/// The kicks with which another method has a tour polished. They count as none of its iterations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kicks {
    None,
    /// As many as there is time for.
    ToTheEnd,
}

pub(in crate::solvers) struct Ils {
    candidates: usize,
    depth: usize,
    kick_walk: usize,
    patience: usize,
    kicks: usize,
}

impl Ils {
    pub(in crate::solvers) fn new(params: &mut Params) -> Self {
        Self {
            candidates: params.integer(
                "candidates",
                8,
                1..=MOST_CANDIDATES,
                "edges tried at each city",
            ),
            depth: params.integer("depth", 12, 1..=100, "most 3-opt moves in one chain"),
            kick_walk: params.integer(
                "kick_walk",
                50,
                1..=1000,
                "random steps between the cuts of a kick",
            ),
            patience: params.integer(
                "patience",
                10,
                1..=100_000,
                "fruitless kicks per city before a restart",
            ),
            kicks: params.integer(
                "kicks",
                5,
                1..=100_000,
                "kicks per city if there is no limit to use up",
            ),
        }
    }

    fn search(&self, graph: &Graph, best: &mut Best, rng: &mut Rng, run: &mut Run) {
        let mut search = LinKernighan::new(graph, self.depth);
        let most_kicks = if run.has_budget() {
            u64::MAX
        } else {
            let nodes = graph.size().clamp(LEAST_COUNTED_NODES, MOST_COUNTED_NODES);
            self.kicks as u64 * nodes as u64
        };
        search.start_from(&best.tour, run);
        loop {
            let end = self.iterate(graph, &mut search, most_kicks, rng, run);
            best.offer(search.length(), || search.tour().order());
            if end == End::Stopped || !run.has_budget() {
                return;
            }
            let Some(start) = random_tour(graph, rng, run) else {
                return;
            };
            search.start_from(&start, run);
        }
    }

    /// Kicks the tour and repairs it, up to `most_kicks` times.
    fn iterate(
        &self,
        graph: &Graph,
        search: &mut LinKernighan,
        most_kicks: u64,
        rng: &mut Rng,
        run: &mut Run,
    ) -> End {
        let most_fruitless = self.patience as u64 * graph.size() as u64;
        let mut fruitless = 0;
        for _ in 0..most_kicks {
            if !run.next_iteration() {
                break;
            }
            let before = search.length();
            self.kick(graph, search, rng, run);
            if search.length() < before {
                fruitless = 0;
            } else {
                fruitless += 1;
            }
            if fruitless == most_fruitless {
                return End::Stalled;
            }
        }
        End::Stopped
    }

    /// Improves `tour` by chains everywhere and then by `kicks`, and offers the result to `best`.
    pub(super) fn polish(
        &self,
        graph: &Graph,
        tour: Vec<Node>,
        best: &mut Best,
        kicks: Kicks,
        rng: &mut Rng,
        run: &mut Run,
    ) {
        if run.should_stop() {
            return;
        }
        let mut search = LinKernighan::new(graph, self.depth);
        search.start_from(&tour, run);
        if kicks == Kicks::ToTheEnd {
            self.kick_to_the_end(graph, &mut search, rng, run);
        }
        best.offer(search.length(), || search.tour().order());
    }

    /// Makes the most of a short time limit. A descent by single moves from `tour` would take about `single_moves`.
    pub(super) fn hurry(
        &self,
        graph: &Graph,
        tour: &[Node],
        single_moves: Duration,
        best: &mut Best,
        rng: &mut Rng,
        run: &mut Run,
    ) {
        let mut search = LinKernighan::new(graph, self.depth);
        search.start_in_haste(tour, single_moves, run);
        self.kick_to_the_end(graph, &mut search, rng, run);
        best.offer(search.length(), || search.tour().order());
    }

    fn kick_to_the_end(
        &self,
        graph: &Graph,
        search: &mut LinKernighan,
        rng: &mut Rng,
        run: &mut Run,
    ) {
        while !run.should_stop() && !run.out_of_iterations() {
            self.kick(graph, search, rng, run);
        }
    }

    /// Kicks the tour once and repairs it, and keeps the result unless it is longer.
    fn kick(&self, graph: &Graph, search: &mut LinKernighan, rng: &mut Rng, run: &mut Run) {
        let before = search.length();
        search.double_bridge(self.choose_cuts(graph, search.tour(), rng));
        search.descend(run);
        if search.length() <= before {
            search.keep();
        } else {
            search.revert();
        }
    }

    /// The four nodes after which a kick cuts the tour, in tour order. They are met on a random walk over candidate
    /// edges, so that the damage is local.
    fn choose_cuts(&self, graph: &Graph, tour: &TwoLevelTour, rng: &mut Rng) -> [Node; 4] {
        let mut cuts = [Node::MAX; 4];
        let mut node = rng.below(graph.size()) as Node;
        for index in 0..cuts.len() {
            for _ in 0..self.kick_walk {
                let candidates = graph.candidates(node);
                node = graph.twin(candidates[rng.below(candidates.len())].to);
            }
            // The four cuts must differ, and none may remove a fixed edge.
            while cuts.contains(&node) || graph.is_fixed(node, tour.step(node, Forward)) {
                node = tour.step(node, Forward);
            }
            cuts[index] = node;
        }
        cuts.sort_unstable_by_key(|&node| tour.position(node));
        cuts
    }
}

impl Solver for Ils {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        solve_on_graph(
            instance,
            self.candidates,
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
        memory_on_graph(instance, self.candidates, 0)
    }
}
