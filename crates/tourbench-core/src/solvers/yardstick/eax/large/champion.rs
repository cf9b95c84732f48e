//! A tour that takes whatever makes it shorter from other tours, with no regard for diversity.

use super::super::super::graph::Graph;
use super::super::super::node::Node;
use super::super::ab_cycles::AbCycles;
use super::super::e_set::ESet;
use super::super::individual::Individual;
use super::super::offspring::Offspring;
use super::sweep::MOST_SEARCHED;
use crate::{Rng, Run};

/// The most AB-cycles in one E-set.
const MOST_CYCLES: usize = 6;
const NO_CYCLE: u32 = u32::MAX;

pub(super) struct Champion<'a> {
    graph: &'a Graph<'a>,
    tour: &'a mut Individual,
    cycles: AbCycles,
    /// For each node, the cycles through it. There can be two.
    cycles_at: Vec<[u32; 2]>,
    e_set: ESet,
    offspring: Offspring<'a>,
    subtour: Vec<Node>,
}

impl<'a> Champion<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, tour: &'a mut Individual) -> Self {
        Self {
            graph,
            tour,
            cycles: AbCycles::new(graph.size()),
            cycles_at: vec![[NO_CYCLE; 2]; graph.size()],
            e_set: ESet::default(),
            offspring: Offspring::new(graph).sampling(MOST_SEARCHED),
            subtour: Vec::new(),
        }
    }

    /// Tries each AB-cycle with `other` that has a gain, the largest gain first.
    pub(super) fn absorb(&mut self, other: &Individual, rng: &mut Rng, run: &Run) {
        self.cycles
            .draw(self.graph, self.tour, other, usize::MAX, rng);
        self.cycles_at.fill([NO_CYCLE; 2]);
        let mut gainful = Vec::new();
        for cycle in 0..self.cycles.count() {
            for &node in self.cycles.nodes(cycle) {
                let at = &mut self.cycles_at[node as usize];
                *at = [cycle as u32, at[0]];
            }
            if self.cycles.gain(cycle) > 0 {
                gainful.push(cycle);
            }
        }
        gainful.sort_by_key(|&cycle| -self.cycles.gain(cycle));
        for cycle in gainful {
            if run.should_stop() {
                break;
            }
            if self.cycles.is_intact(cycle, self.tour) {
                self.try_block(cycle);
            }
        }
        debug_assert_eq!(self.tour.length, self.graph.tour_length(&self.tour.order));
    }

    /// Adds cycles to the one at the `centre` until they make a shorter tour. Some pay only together.
    fn try_block(&mut self, centre: usize) {
        let mut block = vec![centre];
        let mut gain = self.cycles.gain(centre);
        self.e_set.reset(self.cycles.nodes(centre));
        loop {
            if let Some(gain) = self.offspring.assemble(self.tour, &self.e_set, gain) {
                return self.tour.apply_by_stretches(self.offspring.changes(), gain);
            }
            if block.len() == MOST_CYCLES {
                return;
            }
            let Some(cycle) = self.way_out(&block) else {
                return;
            };
            gain += self.cycles.gain(cycle);
            if gain <= 0 {
                return;
            }
            block.push(cycle);
            self.e_set.add(self.cycles.nodes(cycle));
        }
    }

    /// Of the other cycles that lead out of the smallest subtour of a `block`, the one with the most gain.
    fn way_out(&mut self, block: &[usize]) -> Option<usize> {
        let subtours = self.offspring.split(self.tour, &self.e_set);
        let smallest = subtours.smallest()?;
        // A large subtour has cheap joins, so a block would seldom do better.
        if subtours.size(smallest) > MOST_SEARCHED {
            return None;
        }
        subtours.list(smallest, self.tour, &mut self.subtour);
        let mut near: Vec<usize> = self
            .subtour
            .iter()
            .flat_map(|&node| self.cycles_at[node as usize])
            .filter(|&cycle| cycle != NO_CYCLE)
            .map(|cycle| cycle as usize)
            .collect();
        near.sort_unstable_by_key(|&cycle| (-self.cycles.gain(cycle), cycle));
        near.dedup();
        near.into_iter().find(|cycle| {
            !block.contains(cycle)
                && self.cycles.is_intact(*cycle, self.tour)
                && subtours.straddles(smallest, self.tour, self.cycles.nodes(*cycle))
        })
    }
}
