//! The dual of the relaxation. `microlp` gives no dual values, so they come from solving this as a
//! program of its own.
//!
//! It minimises by how much the bound falls short of the relaxation's optimum. An edge adds to that
//! if its reduced cost is positive though it has a value, or negative though it could have more.
//! The variables are changes to earlier multipliers, so few of them have to move.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, Variable};

use super::{Model, Terms};
use crate::bounds::budget::Spent;
use crate::bounds::certificate::Multipliers;
use crate::bounds::cut::{Cut, Flow, TOLERANCE};
use crate::bounds::graph::Edge;

/// The cost of moving a multiplier by 1, which decides between solutions that are otherwise as
/// good.
const DRAG: f64 = 1e-5;

/// A multiplier: its earlier value, plus a rise, less a fall.
#[derive(Clone, Copy)]
struct Unknown {
    earlier: f64,
    rise: Variable,
    fall: Option<Variable>,
}

struct Unknowns<'a> {
    of_nodes: Vec<Unknown>,
    of_cuts: Vec<(&'a Cut, Unknown)>,
}

/// An edge's reduced cost is `earlier`, less the terms.
struct ReducedCost {
    earlier: f64,
    terms: Terms,
}

/// Whether the relaxation has a solution.
#[derive(Clone, Copy, PartialEq)]
enum Relaxation {
    Solved,
    /// Then the dual maximises the bound itself. That may have no end, so the multipliers get
    /// limits.
    Unsolved,
}

impl<'a> Unknowns<'a> {
    fn new(
        problem: &mut Problem,
        model: Model,
        cuts: &'a [Cut],
        earlier: &Multipliers,
        relaxation: Relaxation,
    ) -> Self {
        let mut unknown = |earlier: f64, right_side: f64, least: f64| {
            let earlier = earlier / model.unit();
            let (gain, limit) = match relaxation {
                Relaxation::Solved => (0.0, f64::INFINITY),
                Relaxation::Unsolved => (right_side, 4.0 * model.upper as f64 / model.unit()),
            };
            let room = limit.min(earlier - least);
            Unknown {
                earlier,
                rise: problem.add_var(DRAG - gain, (0.0, limit)),
                fall: (room > 0.0).then(|| problem.add_var(DRAG + gain, (0.0, room))),
            }
        };
        let of_nodes = (model.degrees().into_iter().zip(&earlier.of_nodes))
            .map(|(degree, &earlier)| unknown(earlier, degree, f64::NEG_INFINITY))
            .collect();
        let of_cut = |cut| {
            let earlier = earlier.of_cuts.get(cut).copied().unwrap_or(0.0);
            (cut, unknown(earlier, model.right_side(cut), 0.0))
        };
        let of_cuts = cuts.iter().map(of_cut).collect();
        Self { of_nodes, of_cuts }
    }

    fn reduced_cost(&self, model: Model, edge: Edge) -> ReducedCost {
        let of_nodes = edge.ends().map(|node| (self.of_nodes[node], 1));
        let of_cuts = (self.of_cuts.iter()).map(|&(cut, unknown)| (unknown, cut.coefficient(edge)));
        let (mut earlier, mut terms) = (model.cost(edge), Terms::new());
        for (unknown, coefficient) in of_nodes.into_iter().chain(of_cuts) {
            if coefficient != 0 {
                let coefficient = f64::from(coefficient);
                earlier -= coefficient * unknown.earlier;
                terms.push((unknown.rise, coefficient));
                terms.extend(unknown.fall.map(|fall| (fall, -coefficient)));
            }
        }
        ReducedCost { earlier, terms }
    }
}

/// The dual at its optimum. Its rows are edges, so it can take in those that the relaxation lacked.
pub(in crate::bounds) struct Dual<'a> {
    model: Model<'a>,
    unknowns: Unknowns<'a>,
    solution: Solution,
}

impl<'a> Dual<'a> {
    /// `flows` is the relaxation's solution, if it has one, and then none of `cuts` has any slack.
    pub(in crate::bounds) fn solve(
        model: Model<'a>,
        cuts: &'a [Cut],
        flows: Option<&[Flow]>,
        earlier: &Multipliers,
    ) -> Result<Option<Self>, Spent> {
        let relaxation = flows.map_or(Relaxation::Unsolved, |_| Relaxation::Solved);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let unknowns = Unknowns::new(&mut problem, model, cuts, earlier, relaxation);
        let flows = flows.unwrap_or_default().iter();
        let values: BTreeMap<Edge, f64> = flows.map(|flow| (flow.edge, flow.value)).collect();
        for &edge in model.columns {
            let ReducedCost { earlier, mut terms } = unknowns.reduced_cost(model, edge);
            // Lets the reduced cost have this sign, at a price.
            let mut allow = |sign: f64, price: f64| {
                terms.push((problem.add_var(price, (0.0, f64::INFINITY)), sign));
            };
            let comparison = match values.get(&edge) {
                Some(&value) if value > 1.0 - TOLERANCE => {
                    allow(1.0, 1.0);
                    ComparisonOp::Ge
                }
                Some(&value) => {
                    allow(1.0, value);
                    allow(-1.0, 1.0 - value);
                    ComparisonOp::Eq
                }
                None if relaxation == Relaxation::Unsolved => {
                    allow(-1.0, 1.0);
                    ComparisonOp::Le
                }
                None => ComparisonOp::Le,
            };
            problem.add_constraint(terms, comparison, earlier);
        }
        let solution = model.solve(&problem)?;
        Ok(solution.map(|solution| Self {
            model,
            unknowns,
            solution,
        }))
    }

    /// Whether `edge` has a negative reduced cost.
    pub(in crate::bounds) fn lacks(&self, edge: Edge) -> bool {
        let ReducedCost { earlier, terms } = self.unknowns.reduced_cost(self.model, edge);
        let changes = terms
            .iter()
            .map(|&(variable, coefficient)| self.solution[variable] * coefficient);
        changes.sum::<f64>() > earlier + TOLERANCE
    }

    pub(in crate::bounds) fn with_edge(self, edge: Edge) -> Result<Option<Self>, Spent> {
        let ReducedCost { earlier, terms } = self.unknowns.reduced_cost(self.model, edge);
        let solution = self.model.edit(self.solution, |solution| {
            solution.add_constraint(terms, ComparisonOp::Le, earlier)
        })?;
        Ok(solution.map(|solution| Self { solution, ..self }))
    }

    pub(in crate::bounds) fn multipliers(&self) -> Multipliers {
        let value = |unknown: Unknown| {
            let fall = unknown.fall.map_or(0.0, |fall| self.solution[fall]);
            (unknown.earlier + self.solution[unknown.rise] - fall) * self.model.unit()
        };
        let Unknowns { of_nodes, of_cuts } = &self.unknowns;
        Multipliers {
            of_nodes: of_nodes.iter().map(|&unknown| value(unknown)).collect(),
            of_cuts: (of_cuts.iter())
                .map(|&(cut, unknown)| (cut.clone(), value(unknown)))
                .collect(),
        }
    }
}
