//! The tours with which each population starts.

use super::super::graph::Graph;
use super::super::greedy::random_tour;
use super::super::lin_kernighan::LinKernighan;
use super::super::node::Node;
use super::individual::Individual;
use crate::{Rng, Run};

/// Founders are improved by single moves. Longer chains take more time, and lead the tours into the same faults.
const DEPTH: usize = 1;

struct Founder {
    order: Vec<Node>,
    length: i64,
}

pub(super) struct Founders<'a> {
    graph: &'a Graph<'a>,
    /// This may be far better than a random tour. Only the first population gets it, so that the later ones are free of
    /// its faults.
    first_tour: Option<Vec<Node>>,
    /// The later half of the last population's founders. To save time, they serve again in the next.
    kept: Vec<Founder>,
}

impl<'a> Founders<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, first_tour: Vec<Node>) -> Self {
        Self {
            graph,
            first_tour: Some(first_tour),
            kept: Vec::new(),
        }
    }

    /// `size` local optima, or fewer if the run stops.
    pub(super) fn population(
        &mut self,
        size: usize,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Vec<Individual> {
        let mut search = LinKernighan::new(self.graph, DEPTH);
        let mut population = Vec::with_capacity(size);
        let mut kept = std::mem::take(&mut self.kept).into_iter();
        while population.len() < size && !run.should_stop() {
            let founder = kept
                .next()
                .or_else(|| self.new_founder(&mut search, rng, run));
            let Some(Founder { order, length }) = founder else {
                break;
            };
            if 2 * population.len() >= size {
                let order = order.clone();
                self.kept.push(Founder { order, length });
            }
            population.push(Individual::new(self.graph, order, length));
        }
        population
    }

    /// Gives `None` if the run stops before there is a tour to improve.
    fn new_founder(
        &mut self,
        search: &mut LinKernighan,
        rng: &mut Rng,
        run: &mut Run,
    ) -> Option<Founder> {
        let start = self
            .first_tour
            .take()
            .or_else(|| random_tour(self.graph, rng, run))?;
        search.start_from(&start, run);
        search.trust_tour();
        Some(Founder {
            order: search.tour().order(),
            length: search.length(),
        })
    }
}
