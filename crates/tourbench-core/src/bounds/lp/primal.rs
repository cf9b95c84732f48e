//! The relaxation: edges with values from 0 to 1 that add up to 2 at each node, and satisfy some
//! cuts.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, Variable};

use super::{Model, Terms};
use crate::bounds::budget::Spent;
use crate::bounds::cut::{Cut, Flow, TOLERANCE};
use crate::bounds::graph::Edge;

/// The relaxation at its optimum.
pub(in crate::bounds) struct Primal<'a> {
    model: Model<'a>,
    variables: Vec<Variable>,
    solution: Solution,
}

impl<'a> Primal<'a> {
    pub(in crate::bounds) fn solve(model: Model<'a>, cuts: &[Cut]) -> Result<Option<Self>, Spent> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut stars = vec![Terms::new(); model.graph.size()];
        let mut variables = Vec::new();
        for &edge in model.columns {
            let variable = problem.add_var(model.cost(edge), (0.0, 1.0));
            variables.push(variable);
            for node in edge.ends() {
                stars[node].push((variable, 1.0));
            }
        }
        for (star, degree) in stars.into_iter().zip(model.degrees()) {
            problem.add_constraint(star, ComparisonOp::Eq, degree);
        }
        for cut in cuts {
            let terms = row(cut, model.columns, &variables);
            problem.add_constraint(terms, ComparisonOp::Ge, model.right_side(cut));
        }
        let solution = model.solve(&problem)?;
        Ok(solution.map(|solution| Self {
            model,
            variables,

            solution,
        }))
    }

    pub(in crate::bounds) fn with_cut(self, cut: &Cut) -> Result<Option<Self>, Spent> {
        let terms = row(cut, self.model.columns, &self.variables);
        let solution = self.model.edit(self.solution, |solution| {
            solution.add_constraint(terms, ComparisonOp::Ge, self.model.right_side(cut))
        })?;
        Ok(solution.map(|solution| Self { solution, ..self }))
    }

    /// The optimum, in the instance's units.
    pub(in crate::bounds) fn length(&self) -> f64 {
        let required = self
            .model
            .required
            .iter()
            .map(|&edge| self.model.cost(edge));
        (self.solution.objective() + required.sum::<f64>()) * self.model.unit()
    }

    /// By how much the optimum rises if the column `edge` must have `value`.
    pub(in crate::bounds) fn rise_with(&self, edge: Edge, value: f64) -> Result<f64, Spent> {
        let variable = self.variables[self.model.columns.partition_point(|&other| other < edge)];
        let fixed = self.model.edit(self.solution.clone(), |solution| {
            solution.fix_var(variable, value)
        })?;
        let objective = fixed.map_or(f64::INFINITY, |fixed| fixed.objective());
        Ok((objective - self.solution.objective()) * self.model.unit())
    }

    /// The edges whose value is above 0.
    pub(in crate::bounds) fn flows(&self) -> Vec<Flow> {
        let required = self
            .model
            .required
            .iter()
            .map(|&edge| Flow { edge, value: 1.0 });
        let columns = self.model.columns.iter().zip(&self.variables);
        columns
            .map(|(&edge, &variable)| Flow {
                edge,
                value: self.solution[variable],
            })
            .filter(|flow| flow.value > TOLERANCE)
            .chain(required)
            .collect()
    }
}

fn row(cut: &Cut, columns: &[Edge], variables: &[Variable]) -> Terms {
    (columns.iter().zip(variables))
        .map(|(&edge, &variable)| (variable, f64::from(cut.coefficient(edge))))
        .filter(|&(_, coefficient)| coefficient != 0.0)
        .collect()
}
