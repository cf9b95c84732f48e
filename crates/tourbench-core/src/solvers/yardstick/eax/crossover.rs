//! Crosses two parents, A and B, and selects the offspring that replaces A.

use super::super::graph::Graph;
use super::ab_cycles::AbCycles;
use super::e_set::ESet;
use super::entropy::EdgeFrequencies;
use super::individual::{Change, Individual};
use super::offspring::Offspring;
use crate::Rng;

/// An offspring that loses less entropy than this, or none, is taken to lose this much, so that its gain can be divided
/// by its loss.
const LEAST_LOSS: f64 = 1e-9;
/// The most AB-cycles that a block adds to its central one.
const MOST_ADDED_CYCLES: usize = 5;

/// How an E-set is made up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    /// One AB-cycle. The offspring is close to parent A, so the population stays diverse.
    Single,
    /// A central AB-cycle, and then others that tie its subtours together. This finds changes that pay only when they
    /// are made together.
    Block,
}

/// What makes one offspring better than another.
#[derive(Clone, Copy, Default)]
enum Selection {
    /// More gain for each unit of the population's entropy that is lost.
    #[default]
    Entropy,
    /// More gain.
    Greedy,
}

/// The best offspring of one pair of parents so far.
#[derive(Default)]
struct BestOffspring {
    selection: Selection,
    /// Its gain for each unit of entropy lost, or zero while no offspring is shorter than parent A.
    merit: f64,
    gain: i64,
    /// How it differs from parent A.
    changes: Vec<Change>,
}

impl BestOffspring {
    fn reset(&mut self, selection: Selection) {
        self.selection = selection;
        self.merit = 0.0;
    }
}

/// An AB-cycle with a gain, and the merit of exchanging its edges.
struct Prospect {
    cycle: usize,
    merit: f64,
}

pub(super) struct Crossover<'a> {
    graph: &'a Graph<'a>,
    /// The most AB-cycles of one pair of parents that are tried, alone or as the centre of a block.
    most_tries: usize,
    frequencies: EdgeFrequencies,
    cycles: AbCycles,
    prospects: Vec<Prospect>,
    e_set: ESet,
    offspring: Offspring<'a>,
    /// The AB-cycles that a block has not yet taken into the E-set.
    spare: Vec<usize>,
    best: BestOffspring,
}

impl<'a> Crossover<'a> {
    pub(super) fn new(
        graph: &'a Graph<'a>,
        most_tries: usize,
        frequencies: EdgeFrequencies,
    ) -> Self {
        Self {
            graph,
            most_tries,
            frequencies,
            cycles: AbCycles::new(graph.size()),
            prospects: Vec::new(),
            e_set: ESet::default(),
            offspring: Offspring::new(graph),
            spare: Vec::new(),
            best: BestOffspring::default(),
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
        self.best.reset(Selection::Entropy);
        match strategy {
            Strategy::Single => self.try_single_cycles(a, b, rng),
            Strategy::Block => self.try_blocks(a, b, rng),
        }
        if self.best.merit == 0.0 {
            return false;
        }
        self.frequencies.update(&self.best.changes);
        a.apply(&self.best.changes, self.best.gain);
        debug_assert_eq!(a.length, self.graph.tour_length(&a.order));
        true
    }

    /// Replaces `champion`, which is no member of the population, with its shortest offspring by
    /// `member`, if any is shorter.
    pub(super) fn mend(&mut self, champion: &mut Individual, member: &Individual, rng: &mut Rng) {
        self.best.reset(Selection::Greedy);
        self.try_blocks(champion, member, rng);
        if self.best.merit > 0.0 {
            champion.apply(&self.best.changes, self.best.gain);
        }
    }

    /// Tries the cycles in the order of their merit before any subtours are joined. Joining seldom raises that, so the
    /// cycles that promise less than the best offspring has are not tried at all.
    fn try_single_cycles(&mut self, a: &mut Individual, b: &Individual, rng: &mut Rng) {
        self.cycles.draw(self.graph, a, b, self.most_tries, rng);
        self.prospects.clear();
        for cycle in 0..self.cycles.count() {
            let gain = self.cycles.gain(cycle);
            if gain > 0 {
                let merit = merit(gain, self.frequencies.cycle_loss(self.cycles.nodes(cycle)));
                self.prospects.push(Prospect { cycle, merit });
            }
        }
        self.prospects.sort_by(|a, b| a.merit.total_cmp(&b.merit));
        while let Some(Prospect { cycle, merit }) = self.prospects.pop()
            && merit > self.best.merit
        {
            self.e_set.reset(self.cycles.nodes(cycle));
            self.try_offspring(a, self.cycles.gain(cycle));
        }
    }

    /// Tries cycles that have a gain, each alone and then as the centre of a block.
    fn try_blocks(&mut self, a: &mut Individual, b: &Individual, rng: &mut Rng) {
        // A block may take in any cycle, so all of them are needed.
        self.cycles.draw(self.graph, a, b, usize::MAX, rng);
        let mut tries = 0;
        for cycle in 0..self.cycles.count() {
            let gain = self.cycles.gain(cycle);
            if gain > 0 && tries < self.most_tries {
                tries += 1;
                self.e_set.reset(self.cycles.nodes(cycle));
                self.try_offspring(a, gain);
                self.grow_block(a, cycle, rng);
            }
        }
    }

    /// Enlarges the E-set of the cycle `centre`, and tries an offspring after each step. A step adds a random cycle
    /// that leads out of the smallest subtour and leaves the E-set with a positive gain.
    fn grow_block(&mut self, parent: &mut Individual, centre: usize, rng: &mut Rng) {
        let mut gain = self.cycles.gain(centre);
        self.spare.clear();
        self.spare
            .extend((0..self.cycles.count()).filter(|&cycle| cycle != centre));
        rng.shuffle(&mut self.spare);
        for _ in 0..MOST_ADDED_CYCLES {
            let subtours = self.offspring.split(parent, &self.e_set);
            let Some(smallest) = subtours.smallest() else {
                return;
            };
            let helps = |&cycle: &usize| {
                gain + self.cycles.gain(cycle) > 0
                    && subtours.straddles(smallest, parent, self.cycles.nodes(cycle))
            };
            let Some(place) = self.spare.iter().position(helps) else {
                return;
            };
            let cycle = self.spare.swap_remove(place);
            gain += self.cycles.gain(cycle);
            self.e_set.add(self.cycles.nodes(cycle));
            self.try_offspring(parent, gain);
        }
    }

    /// Makes the offspring of the E-set, whose exchange of edges saves `gain`, and keeps it if it is the best so far.
    fn try_offspring(&mut self, parent: &mut Individual, gain: i64) {
        let Some(gain) = self.offspring.assemble(parent, &self.e_set, gain) else {
            return;
        };
        let merit = match self.best.selection {
            Selection::Entropy => merit(
                gain,
                self.frequencies.entropy_loss(self.offspring.changes()),
            ),
            Selection::Greedy => gain as f64,
        };
        if merit > self.best.merit {
            self.best.merit = merit;
            self.best.gain = gain;
            self.best.changes.clear();
            self.best
                .changes
                .extend_from_slice(self.offspring.changes());
        }
    }
}

/// Entropy-preserving selection: the best offspring gains the most length for each unit of entropy lost.
fn merit(gain: i64, loss: f64) -> f64 {
    gain as f64 / loss.max(LEAST_LOSS)
}

#[cfg(test)]
mod tests {
    use super::super::super::greedy::random_tour;
    use super::super::super::tests::graph_of;
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    #[test]
    fn offspring_are_shorter_tours_of_the_predicted_length() {
        for_seeds(60, |rng| {
            let instance = random_instance(30 + rng.below(60), rng);
            let graph = graph_of(&instance);
            let tours = (0..6).map(|_| random_tour(&graph, rng, &unlimited()).unwrap());
            let mut population: Vec<_> = tours
                .map(|tour| Individual::new(&graph, tour.clone(), graph.tour_length(&tour)))
                .collect();
            let mut crossover = Crossover::new(
                &graph,
                10,
                EdgeFrequencies::new(graph.size(), &population, &unlimited()).unwrap(),
            );
            let mut replacements = 0;
            for turn in 0..60 {
                let [a, b] = population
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

            let tour = random_tour(&graph, rng, &unlimited()).unwrap();
            let before = graph.tour_length(&tour);
            let mut champion = Individual::new(&graph, tour, before);
            for member in &population {
                crossover.mend(&mut champion, member, rng);
            }
            assert!(champion.length < before);
            assert_eq!(
                instance.measure(&graph.cities_of(&champion.order)),
                Ok(champion.length)
            );
        });
    }
}
