//! A crossing in which parent A takes many AB-cycles from parent B.
//!
//! `eax` compares two whole tours to make one small change, so its time grows with the square of the size. Here one
//! comparison serves all the cycles. No offspring competes with another: each is taken if it pays for the
//! [diversity](super::diversity) that it costs.

use super::super::super::graph::Graph;
use super::super::ab_cycles::AbCycles;
use super::super::e_set::ESet;
use super::super::individual::{Change, Individual};
use super::super::offspring::Offspring;
use super::diversity::Diversity;
use crate::{Rng, Run};

/// A join is sought at about this many nodes of a large subtour.
pub(super) const MOST_SEARCHED: usize = 700;

/// The buffers of a crossing.
pub(super) struct Sweep<'a> {
    graph: &'a Graph<'a>,
    cycles: AbCycles,
    e_set: ESet,
    offspring: Offspring<'a>,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(graph: &'a Graph<'a>) -> Self {
        Self {
            graph,
            cycles: AbCycles::new(graph.size()),
            e_set: ESet::default(),
            offspring: Offspring::new(graph).sampling(MOST_SEARCHED),
        }
    }

    /// Changes `a` by each AB-cycle that pays. Returns those changes in order, for the caller to count.
    pub(super) fn cross(
        &mut self,
        a: &mut Individual,
        b: &Individual,
        diversity: &Diversity,
        rng: &mut Rng,
        run: &Run,
    ) -> Vec<Change> {
        let mut changes = Vec::new();
        self.cycles.draw(self.graph, a, b, usize::MAX, rng);
        for cycle in 0..self.cycles.count() {
            if cycle % 64 == 0 && run.should_stop() {
                break;
            }
            if let Some(gain) = self.try_cycle(a, cycle, diversity) {
                a.apply_by_stretches(self.offspring.changes(), gain);
                changes.extend_from_slice(self.offspring.changes());
            }
        }
        debug_assert_eq!(a.length, self.graph.tour_length(&a.order));
        changes
    }

    /// Makes the offspring of a cycle, and returns its gain if that exceeds the cost of the entropy lost.
    fn try_cycle(
        &mut self,
        a: &mut Individual,
        cycle: usize,
        diversity: &Diversity,
    ) -> Option<i64> {
        let nodes = self.cycles.nodes(cycle);
        let price = diversity.price_among(nodes);
        // The joins of subtours seldom make up for a cycle that does not pay by itself.
        let expected = diversity.cost(diversity.frequencies.cycle_loss(nodes), price);
        let surplus = self.cycles.gain(cycle) - expected;
        if surplus <= 0 || !self.cycles.is_intact(cycle, a) {
            return None;
        }
        self.e_set.reset(nodes);
        let gain = expected + self.offspring.assemble(a, &self.e_set, surplus)?;
        let loss = diversity.frequencies.entropy_loss(self.offspring.changes());
        (gain > diversity.cost(loss, price)).then_some(gain)
    }
}
