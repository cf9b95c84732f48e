//! Iterated local search: kick the tour in one place, repair it, and keep the result unless it is longer.

use super::candidates::MOST_CANDIDATES;
use super::graph::Graph;
use super::lin_kernighan::LinKernighan;
use super::node::Node;
use super::two_level::{FORWARD, TwoLevelTour};
use super::{Best, solve_on_graph};
use crate::{City, Instance, Params, Rng, Run, Solver};

/// Without a limit to use up, an instance gets as many kicks as if its size were within these bounds.
const KICKED_NODES: [usize; 2] = [200, 20_000];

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
        let nodes = graph.size().clamp(KICKED_NODES[0], KICKED_NODES[1]);
        let most_kicks = if run.has_budget() {
            u64::MAX
        } else {
            self.kicks as u64 * nodes as u64
        };
        search.start_from(&best.tour, run);
        loop {
            let stalled = self.iterate(graph, &mut search, most_kicks, rng, run);
            best.offer(search.length(), || search.tour().order());
            if !(stalled && run.has_budget()) {
                return;
            }
            search.start_from(&graph.random_tour(rng), run);
        }
    }

    /// Kicks and repairs, and returns whether it was for want of progress that it ended.
    fn iterate(
        &self,
        graph: &Graph,
        search: &mut LinKernighan,
        kicks: u64,
        rng: &mut Rng,
        run: &mut Run,
    ) -> bool {
        let mut fruitless = 0;
        for _ in 0..kicks {
            if !run.next_iteration() {
                break;
            }
            let before = search.length();
            search.double_bridge(self.choose_cuts(graph, search.tour(), rng));
            search.descend(run);
            fruitless = if search.length() < before {
                0
            } else {
                fruitless + 1
            };
            if search.length() <= before {
                search.keep()
            } else {
                search.revert()
            }
            if fruitless == self.patience as u64 * graph.size() as u64 {
                return true;
            }
        }
        false
    }

    /// Four nodes in tour order, met on a random walk over candidate edges so that the damage is local.
    fn choose_cuts(&self, graph: &Graph, tour: &TwoLevelTour, rng: &mut Rng) -> [Node; 4] {
        let mut cuts = [Node::MAX; 4];
        let mut node = rng.below(graph.size()) as Node;
        for index in 0..cuts.len() {
            for _ in 0..self.kick_walk {
                let candidates = graph.candidates(node);
                node = graph.twin(candidates[rng.below(candidates.len())].to);
            }
            while cuts.contains(&node) || graph.is_fixed(node, tour.step(node, FORWARD)) {
                node = tour.step(node, FORWARD);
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
            |graph, best, rng, run| self.search(graph, best, rng, run),
        )
    }
}
