//! `eax-large`: edge assembly crossover whose time grows only as the number of cities does.
//!
//! 1. A greedy tour and one quick descent give a fair tour before any costly set-up.
//! 2. Each round improves that tour with one [population], or with one for each [window] of an
//!    instance that is too large for that. Then chains of moves bring in edges that the population lacked.
//! 3. Time that is too short for a round goes to the chains and kicks of `ils`, straight from the greedy tour.
//!
//! Small windows would suit threads and the cache, but they lose much at their borders and hold none of the long edges
//! between clusters. So a window is as large as memory allows, and threads share the members of its population.

mod champion;
mod diversity;
mod population;
mod schedule;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::time::Instant;

use super::super::candidates::MOST_CANDIDATES;
use super::super::graph::Graph;
use super::super::greedy::{self, Style};
use super::super::ils::Kicks;
use super::super::lin_kernighan::LinKernighan;
use super::super::{Best, Ils, memory_on_graph, node_count, solve_on_graph};
use super::{BYTES_PER_MEMBER, MOST_INDIVIDUALS};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop};
use population::{FOUNDERS, Population};
use schedule::{Pace, Round, Schedule};
use window::Window;

/// With a time limit, a population grows to this many nodes over all its members, which take about 400 MB.
const MOST_NODES: usize = 10_000_000;
/// The earlier tours, the counts of the edges and the buffers take about as much as this many members.
const SPARE_INDIVIDUALS: usize = 10;
/// With less time than this for each city and each weight of a matrix, there are at most so many candidates,
/// which are quicker to find and to try.
const HURRIED_SECONDS_PER_CITY: f64 = 4e-5;
const HURRIED_SECONDS_PER_WEIGHT: f64 = 1e-6;
const HURRIED_CANDIDATES: usize = 8;
/// The first tour is close to the greedy tour, and takes a tenth of its time.
const FIRST_TOUR: Style = Style {
    detours: 0.0,
    ..FOUNDERS
};

pub(in crate::solvers) struct EaxLarge {
    population: usize,
    generations: u64,
    candidates: usize,
    window: usize,
    ils: Ils,
}

impl EaxLarge {
    pub(in crate::solvers) fn new(params: &mut Params) -> Self {
        Self {
            population: params.integer(
                "population",
                40,
                2..=5000,
                "number of tours if there is no time limit",
            ),
            generations: params.integer(
                "generations",
                50,
                1..=100_000,
                "generations of a population if there is no time limit",
            ) as u64,
            candidates: params.integer(
                "candidates",
                12,
                1..=MOST_CANDIDATES,
                "edges tried at each city",
            ),
            window: params.integer(
                "window",
                125_000,
                100..=Instance::MAX_CITIES,
                "most cities that one population works on",
            ),
            ils: Ils::new(&mut Params::new(&[])),
        }
    }

    /// The same method with at least `population` members if there is no time limit.
    pub(in super::super) fn with_at_least(self, population: usize) -> Self {
        let population = self.population.max(population);
        Self { population, ..self }
    }

    /// Gives `None` if the run stops during the set-up.
    fn search(
        &self,
        graph: &mut Graph,
        best: &mut Best,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<()> {
        let started = Instant::now();
        let first = greedy::tour(graph, FIRST_TOUR, rng, run)?;
        if let Some(single_moves) = schedule::haste(started.elapsed(), run) {
            self.ils.hurry(graph, &first, single_moves, best, rng, run);
            return Some(());
        }
        let mut descent = LinKernighan::new(graph, 1);
        descent.start_from(&first, run);
        best.offer(descent.length(), || descent.tour().order());
        drop(descent);

        let nodes = self.nodes_per_window(graph.instance());
        let members = self.most_members(nodes, run.time_limit().is_some());
        let mut schedule = Schedule::new(started.elapsed(), members, self.generations, run);
        graph.ascend(run)?;
        if schedule.has_ample_time(run) {
            // Until the first population converges, this is the tour that an interrupt gets. Chains get further from
            // the greedy tour than from one that single moves have settled.
            self.ils.polish(graph, first, best, Kicks::None, rng, run);
        }
        while let Some(Round { pace, then }) = schedule.next_round(run) {
            if nodes == graph.size() {
                Population::improve(graph, best, members, pace, rng, run);
            } else {
                self.improve_windows(graph, best, members, pace, rng, run);
            }
            self.ils
                .polish(graph, best.tour.clone(), best, then, rng, run);
        }
        Some(())
    }

    /// Each round has other windows, so that it mends the borders of the last.
    fn improve_windows(
        &self,
        graph: &Graph,
        best: &mut Best,
        members: usize,
        pace: Pace,
        rng: &mut Rng,
        run: &mut Run,
    ) {
        let started = Instant::now();
        let count = graph.size().div_ceil(self.window);
        let regions = window::regions(graph.instance(), count, rng, run).unwrap_or_default();
        for (done, region) in regions.iter().enumerate() {
            if run.should_stop() || run.out_of_iterations() {
                return;
            }
            let pace = pace.share(started.elapsed(), regions.len() - done);
            let Some(window) = Window::cut(graph, &best.tour, region, self.candidates, run) else {
                continue;
            };
            let mut inside = window.present_tour();
            let outside = best.length - inside.length;
            run.with_surcharge(outside, |run| {
                Population::improve(window.graph(), &mut inside, members, pace, rng, run);
            });
            let tour = window.splice(&best.tour, &inside.tour);
            best.offer(outside + inside.length, || tour);
        }
    }

    /// The length of each node's list of candidates.
    fn width(&self, instance: &Instance, run: &Run) -> usize {
        let size = instance.size() as f64;
        let per_city = match instance.metric() {
            Some(_) => HURRIED_SECONDS_PER_CITY,
            None => HURRIED_SECONDS_PER_CITY + HURRIED_SECONDS_PER_WEIGHT * size,
        };
        match run.time_limit() {
            Some(limit) if limit.as_secs_f64() < per_city * size => {
                self.candidates.min(HURRIED_CANDIDATES)
            }
            _ => self.candidates,
        }
    }

    /// An asymmetric instance has no windows: it is a matrix, and so small enough for one population.
    fn nodes_per_window(&self, instance: &Instance) -> usize {
        let nodes = node_count(instance);
        if instance.is_symmetric() {
            nodes.div_ceil(nodes.div_ceil(self.window))
        } else {
            nodes
        }
    }

    fn most_members(&self, nodes: usize, has_time_limit: bool) -> usize {
        if has_time_limit {
            (MOST_NODES / nodes).clamp(2, MOST_INDIVIDUALS)
        } else {
            self.population
        }
    }
}

impl Solver for EaxLarge {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let width = self.width(instance, run);
        solve_on_graph(instance, width, rng, run, |graph, best, rng, run| {
            self.search(graph, best, rng, run);
        })
    }

    fn memory(&self, instance: &Instance, stop: Stop) -> u64 {
        let nodes = self.nodes_per_window(instance);
        let individuals = self.most_members(nodes, stop.time.is_some()) + SPARE_INDIVIDUALS;
        memory_on_graph(instance, self.candidates, 0)
            + (nodes * individuals) as u64 * BYTES_PER_MEMBER
    }
}
