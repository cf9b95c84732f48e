//! Local search from a fresh tour in each iteration.

use crate::operators::construction::{Construction, Init};
use crate::operators::local_search::{Descent, Moves};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop, memory};

pub(super) struct LocalSearch {
    init: Init,
    moves: Moves,
}

impl LocalSearch {
    pub(super) fn new(params: &mut Params) -> Self {
        Self {
            init: Init::new(params, "greedy"),
            moves: Moves::new(params),
        }
    }
}

impl Solver for LocalSearch {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        let mut construction = Construction::new(instance, self.init, run);
        let mut best = construction.tour(rng, run);
        run.record(instance.tour_length(&best));
        let mut descent = Descent::new(instance, self.moves, run);
        let mut first = Some(best.clone());
        while run.next_iteration() {
            let mut tour = first.take().unwrap_or_else(|| construction.tour(rng, run));
            descent.shuffle(rng);
            descent.optimise(&mut tour, run);
            if run.record(instance.tour_length(&tour)) {
                best = tour;
            }
        }
        best
    }

    fn default_iterations(&self) -> Option<u64> {
        Some(1)
    }

    fn counts_evaluations(&self) -> bool {
        true
    }

    fn memory(&self, instance: &Instance, _: Stop) -> u64 {
        memory::for_each_city(instance, self.moves.bytes())
    }
}
