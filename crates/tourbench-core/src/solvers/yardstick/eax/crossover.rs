//! Crosses two parents and picks the offspring that replaces the first.

use super::super::graph::Graph;
use super::ab_cycles::AbCycles;
use super::e_set::ESet;
use super::entropy::EdgeCounts;
use super::individual::{Change, Individual};
use super::offspring::Offspring;
use crate::Rng;

/// The loss of entropy that is charged to an offspring that loses less, or none.
const LEAST_LOSS: f64 = 1e-9;
/// The most cycles that a block adds to its first.
const MOST_HELPERS: usize = 5;

/// How many AB-cycles go into an offspring.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    /// One. The offspring is close to its parent, so the population stays diverse.
    Single,
    /// One, and then others that tie its subtours together. This finds changes that only work in company.
    Block,
}

pub(super) struct Crossover<'a> {
    graph: &'a Graph<'a>,
    children: usize,
    counts: EdgeCounts,
    cycles: AbCycles,
    e_set: ESet,
    offspring: Offspring<'a>,
    /// The cycles that are not in the E-set.
    spare: Vec<usize>,
    /// The best offspring of this pair so far: its merit, its gain, and how it differs from the first parent.
    best: Option<(f64, i64)>,
    winner: Vec<Change>,
}

impl<'a> Crossover<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, children: usize, counts: EdgeCounts) -> Self {
        let (e_set, spare, best, winner) = Default::default();
        let (cycles, offspring) = (AbCycles::new(graph.size()), Offspring::new(graph));
        Self {
            graph,
            children,
            counts,
            cycles,
            e_set,
            offspring,
            spare,
            best,
            winner,
        }
    }

    /// Replaces `a` with its best offspring by `b`, if any is shorter, and returns whether it did.
    pub(super) fn cross(
        &mut self,
        a: &mut Individual,
        b: &Individual,
        strategy: Strategy,
        rng: &mut Rng,
    ) -> bool {
        let wanted = if strategy == Strategy::Single {
            self.children
        } else {
            usize::MAX
        };
        self.cycles.draw(self.graph, a, b, wanted, rng);
        let mut left = self.children;
        for index in 0..self.cycles.count() {
            // Joining subtours hardly ever shortens them, so an offspring that starts behind is not worth making.
            let gain = self.cycles.gain(index);
            if gain > 0 && left > 0 {
                left -= 1;
                self.e_set.reset(self.cycles.nodes(index));
                self.try_offspring(a, gain);
                if strategy == Strategy::Block {
                    self.grow_block(a, index, rng);
                }
            }
        }
        let Some((_, gain)) = self.best.take() else {
            return false;
        };
        self.counts.update(&self.winner);
        a.apply(&self.winner, gain);
        debug_assert_eq!(a.length, self.graph.tour_length(&a.order));
        true
    }

    /// Adds cycles that lead out of the smallest subtour to the E-set, and tries an offspring after each.
    fn grow_block(&mut self, parent: &mut Individual, centre: usize, rng: &mut Rng) {
        let mut gain = self.cycles.gain(centre);
        self.spare.clear();
        self.spare
            .extend((0..self.cycles.count()).filter(|&index| index != centre));
        rng.shuffle(&mut self.spare);
        for _ in 0..MOST_HELPERS {
            let subtours = self.offspring.split(parent, &self.e_set);
            let Some(smallest) = subtours.smallest() else {
                return;
            };
            let helps = |&index: &usize| {
                gain + self.cycles.gain(index) > 0
                    && subtours.straddles(smallest, parent, self.cycles.nodes(index))
            };
            let Some(place) = self.spare.iter().position(helps) else {
                return;
            };
            let index = self.spare.swap_remove(place);
            gain += self.cycles.gain(index);
            self.e_set.add(self.cycles.nodes(index));
            self.try_offspring(parent, gain);
        }
    }

    /// Makes the offspring of the E-set, whose edges save `gain`, and judges it by its gain for each unit of entropy lost.
    fn try_offspring(&mut self, parent: &mut Individual, gain: i64) {
        let Some(gain) = self.offspring.assemble(parent, &self.e_set, gain) else {
            return;
        };
        let loss = self.counts.entropy_loss(self.offspring.changes());
        let merit = gain as f64 / loss.max(LEAST_LOSS);
        if merit > self.best.map_or(0.0, |(merit, _)| merit) {
            self.best = Some((merit, gain));
            self.winner.clear();
            self.winner.extend_from_slice(self.offspring.changes());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::tests::graph_of;
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    #[test]
    fn children_are_shorter_tours_of_the_predicted_length() {
        for_seeds(60, |rng| {
            let instance = random_instance(30 + rng.below(60), rng);
            let graph = graph_of(&instance);
            let tours = (0..6).map(|_| graph.random_tour(rng));
            let mut individuals: Vec<_> = tours
                .map(|tour| Individual::new(&graph, tour.clone(), graph.tour_length(&tour)))
                .collect();
            let mut crossover = Crossover::new(
                &graph,
                10,
                EdgeCounts::new(graph.size(), &individuals, &unlimited()).unwrap(),
            );
            let mut replacements = 0;
            for turn in 0..60 {
                let [a, b] = individuals
                    .get_disjoint_mut([turn % 6, (turn + 1) % 6])
                    .unwrap();
                let before = a.length;
                let replaced =
                    crossover.cross(a, b, [Strategy::Single, Strategy::Block][rng.below(2)], rng);
                assert_eq!(instance.measure(&graph.cities_of(&a.order)), Ok(a.length));
                assert!(if replaced {
                    a.length < before
                } else {
                    a.length == before
                });
                replacements += usize::from(replaced);
            }
            assert!(replacements > 0);
        });
    }
}
