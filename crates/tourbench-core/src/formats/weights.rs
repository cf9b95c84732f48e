//! A matrix that is being filled in, from whichever format.

use super::Problem;
use super::number::Number;
use crate::Instance;

pub(super) struct Weights {
    size: usize,
    values: Vec<f64>,
    /// The whole numbers that `values` could not hold, by index.
    exact: Vec<(usize, i64)>,
}

impl Weights {
    pub(super) fn new(size: usize) -> Result<Self, Problem> {
        if size > Instance::MAX_MATRIX_CITIES {
            return Err(Problem::matrix_too_large(size));
        }
        let mut values = Vec::new();
        values
            .try_reserve_exact(size * size)
            .map_err(|_| Problem::no_memory(&format!("a matrix of {size} cities")))?;
        values.resize(size * size, 0.0);
        Ok(Self {
            size,
            values,
            exact: Vec::new(),
        })
    }

    pub(super) fn set(&mut self, from: usize, to: usize, weight: Number) {
        if from != to {
            let index = from * self.size + to;
            self.values[index] = weight.value;
            self.exact.extend(weight.exact.map(|exact| (index, exact)));
        }
    }

    pub(super) fn has_one_zero_triangle(&self) -> bool {
        has_one_zero_triangle(self.size, &self.values)
    }

    pub(super) fn into_instance(self) -> Result<Instance, Problem> {
        Ok(Instance::from_matrix(self.size, self.values)?.with_distances(&self.exact))
    }
}

/// Whether one triangle of a matrix is all zeros and the other is not, which is how some tools leave
/// a triangle out.
pub(super) fn has_one_zero_triangle(size: usize, values: &[f64]) -> bool {
    let pairs = || (0..size).flat_map(|a| (0..a).map(move |b| (a, b)));
    let is_zero = |from: usize, to: usize| values[from * size + to] == 0.0;
    size > 2 && pairs().all(|(a, b)| is_zero(a, b)) != pairs().all(|(a, b)| is_zero(b, a))
}
