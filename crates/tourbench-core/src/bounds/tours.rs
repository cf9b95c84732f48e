//! Upper bounds, from ever longer runs of the built-in solvers.

use super::Bounds;
use super::budget::Budget;
use super::graph::Graph;
use crate::solvers::{default_eax, default_ils};
use crate::{Solver, Stop};

/// The steps that a kick of `ils` takes, and those that a generation of `eax` takes for each node.
const STEPS_PER_KICK: u64 = 50_000;
const STEPS_PER_BRED_NODE: u64 = 3000;
/// The most that one run takes of the budget that is left.
const SHARE: f64 = 0.3;

pub(super) struct Tours<'a> {
    graph: Graph<'a>,
    budget: &'a Budget<'a>,
    runs: u64,
    /// The steps after which the next run is due.
    due: u64,
}

impl<'a> Tours<'a> {
    pub(super) fn new(graph: Graph<'a>, budget: &'a Budget<'a>) -> Self {
        Self {
            graph,
            budget,
            runs: 0,
            due: 0,
        }
    }

    /// Runs a solver at the first call, and then whenever the work done has grown fourfold, for
    /// half as long as that took.
    pub(super) fn improve_if_due(&mut self, bounds: &mut Bounds) {
        if self.budget.steps() < self.due || bounds.proved() {
            return;
        }
        let size = self.graph.size() as u64;
        let wanted = (self.budget.steps() / 2).max(size * STEPS_PER_KICK);
        let allowed = wanted.min((self.budget.steps_left() as f64 * SHARE) as u64);
        let generations = allowed / (size * STEPS_PER_BRED_NODE);
        // `eax` has the better tour only once its first populations have converged. Its later ones
        // are ever larger, so their generations would take more steps than they are counted for.
        let (solver, iterations, steps): (&dyn Solver, _, _) =
            if self.runs > 0 && generations >= size / 4 {
                (
                    &default_eax(),
                    generations.min(size),
                    size * STEPS_PER_BRED_NODE,
                )
            } else {
                (&default_ils(), allowed / STEPS_PER_KICK, STEPS_PER_KICK)
            };
        let stop = Stop::default()
            .after_iterations(iterations)
            .at_length(bounds.lower);
        let run = self.budget.run(stop, SHARE);
        // Without the memory for a search, the bounds hold with the tour that they have.
        let Ok(outcome) = run.solve(solver, self.graph.instance, self.runs) else {
            self.due = u64::MAX;
            return;
        };
        bounds.offer(self.graph.instance, outcome.tour);
        // If this uses up the budget, the next step of the proof finds that out.
        let _ = self.budget.spend(outcome.iterations as usize, steps);
        self.runs += 1;
        self.due = 4 * self.budget.steps();
    }
}
