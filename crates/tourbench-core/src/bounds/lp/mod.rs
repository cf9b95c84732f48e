//! The linear relaxation and its dual, in floating point. They guide the search, and nothing here
//! is trusted.

mod dual;
mod primal;

use std::panic::{AssertUnwindSafe, catch_unwind};

use microlp::{Problem, Solution, SolveOptions, SolveOutcome, Variable};

use super::budget::{Budget, Spent};
use super::cut::Cut;
use super::graph::{Edge, Graph};
pub(super) use dual::Dual;
pub(super) use primal::Primal;

/// Variables and their coefficients.
type Terms = Vec<(Variable, f64)>;

/// What both programs are made from.
#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    pub(super) graph: Graph<'a>,
    pub(super) budget: &'a Budget<'a>,
    /// The edges whose value is 1.
    pub(super) required: &'a [Edge],
    /// The edges whose value is from 0 to 1, in order. That of any other is 0.
    pub(super) columns: &'a [Edge],
    /// The length of the best tour.
    pub(super) upper: i64,
}

impl Model<'_> {
    /// The length that costs 1. It keeps costs where the solver's tolerances suit them, and
    /// dividing by it is exact.
    fn unit(&self) -> f64 {
        let mean_edge = self.upper.cast_unsigned() / self.graph.size() as u64;
        (mean_edge >> 16).next_power_of_two() as f64
    }

    /// An edge that is longer than a whole tour is as good as forbidden, and its true length would
    /// cost precision.
    fn cost(&self, edge: Edge) -> f64 {
        self.graph.length(edge).min(2 * self.upper) as f64 / self.unit()
    }

    /// How many edges each node needs besides the required ones.
    fn degrees(&self) -> Vec<f64> {
        let mut degrees = vec![2.0; self.graph.size()];
        for node in self.required.iter().flat_map(|edge| edge.ends()) {
            degrees[node] -= 1.0;
        }
        degrees
    }

    /// What the required edges leave of a cut's right side.
    fn right_side(&self, cut: &Cut) -> f64 {
        let given = self.required.iter().map(|&edge| cut.coefficient(edge));
        f64::from(cut.right_side() - given.sum::<i32>())
    }

    fn solve(&self, problem: &Problem) -> Result<Option<Solution>, Spent> {
        let mut options = SolveOptions::default();
        options.time_limit = self.budget.time_left();
        options.presolve = false;
        self.call(|| problem.solve_with(options), 0)
    }

    /// Changes a solved program, and solves it again from where it was.
    fn edit(
        &self,
        solution: Solution,
        edit: impl FnOnce(Solution) -> Result<SolveOutcome, microlp::Error>,
    ) -> Result<Option<Solution>, Spent> {
        let pivots = solution.stats().lp_iterations;
        self.call(|| edit(solution), pivots)
    }

    /// Calls the solver and counts its work. There is no solution if the program is infeasible or
    /// the solver fails.
    fn call(
        &self,
        solve: impl FnOnce() -> Result<SolveOutcome, microlp::Error>,
        earlier_pivots: u64,
    ) -> Result<Option<Solution>, Spent> {
        const PIVOTS_OF_A_FAILURE: u64 = 50;
        const PIVOTS_OF_A_CALL: u64 = 10;
        // Nothing of the solver's outlives its panic, and the search can go on without a solution.
        let outcome = catch_unwind(AssertUnwindSafe(solve))
            .ok()
            .and_then(Result::ok);
        let solution = outcome.and_then(|outcome| outcome.into_solution().ok());
        let pivots = solution.as_ref().map_or(PIVOTS_OF_A_FAILURE, |solution| {
            solution
                .stats()
                .lp_iterations
                .saturating_sub(earlier_pivots)
        });
        // In a large program, a pivot touches only a part of the rows.
        let size = self.graph.size() as u64;
        let steps_per_pivot = (250 * size).min(7000 * size.isqrt());
        self.budget
            .spend((pivots + PIVOTS_OF_A_CALL) as usize, steps_per_pivot)?;
        Ok(solution)
    }
}
