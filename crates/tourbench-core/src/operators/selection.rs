//! The ways to pick a parent from a population.

use super::tournament::Tournament;
use crate::{Params, Rng};

#[derive(Clone, Copy)]
pub(crate) enum Selection {
    /// The shortest of a few random members.
    Tournament,
    /// With a chance in proportion to one over the length.
    Roulette,
    /// With a chance in proportion to the number of members that are at least as long.
    Rank,
    Uniform,
}

impl Selection {
    pub(crate) fn new(params: &mut Params) -> Self {
        let options = [
            ("tournament", Self::Tournament),
            ("roulette", Self::Roulette),
            ("rank", Self::Rank),
            ("uniform", Self::Uniform),
        ];
        params.choice("selection", &options, "how each parent is picked")
    }
}

/// A selection, ready for one population. Members are known by their indices, and a closure gives
/// their lengths.
pub(crate) struct Selector {
    selection: Selection,
    tournament: Tournament,
    /// For roulette and rank, each member's weight plus the weights of those before it.
    wheel: Vec<f64>,
}

impl Selector {
    pub(crate) fn new(selection: Selection, tournament: usize, population: usize) -> Self {
        Self {
            selection,
            tournament: Tournament::new(tournament, population),
            wheel: vec![0.0; population],
        }
    }

    /// Takes in the population. Call it again after any change.
    #[inline]
    pub(crate) fn prepare(&mut self, length: impl Fn(usize) -> i64) {
        match self.selection {
            Selection::Tournament => self.tournament.prepare(length),
            Selection::Roulette => self.divide_wheel(|member| 1.0 / length(member).max(1) as f64),
            Selection::Rank => {
                let mut sorted: Vec<i64> = (0..self.wheel.len()).map(&length).collect();
                sorted.sort_unstable();
                self.divide_wheel(|member| {
                    let shorter = sorted.partition_point(|&other| other < length(member));
                    (sorted.len() - shorter) as f64
                });
            }
            Selection::Uniform => {}
        }
    }

    fn divide_wheel(&mut self, weight: impl Fn(usize) -> f64) {
        let mut total = 0.0;
        for (member, boundary) in self.wheel.iter_mut().enumerate() {
            total += weight(member);
            *boundary = total;
        }
    }

    /// The index of a parent.
    #[inline(always)]
    pub(crate) fn pick(&self, length: impl Fn(usize) -> i64, rng: &mut Rng) -> usize {
        match self.selection {
            Selection::Tournament => self.tournament.winner(length, rng),
            Selection::Uniform => rng.below(self.wheel.len()),
            Selection::Roulette | Selection::Rank => self.spin_wheel(rng),
        }
    }

    fn spin_wheel(&self, rng: &mut Rng) -> usize {
        let last = self.wheel.len() - 1;
        let pointer = rng.unit() * self.wheel[last];
        self.wheel[..last].partition_point(|&boundary| boundary <= pointer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_picked_in_proportion_to_their_weights() {
        let lengths = [20, 10, 40, 20];
        let weights = [
            (Selection::Roulette, [2.0, 4.0, 1.0, 2.0]),
            (Selection::Rank, [3.0, 4.0, 1.0, 3.0]),
            (Selection::Uniform, [1.0; 4]),
        ];
        for (selection, weights) in weights {
            let (mut selector, mut rng) = (Selector::new(selection, 1, 4), Rng::new(1));
            selector.prepare(|member| lengths[member]);
            let mut seen = [0.0; 4];
            for _ in 0..100_000 {
                seen[selector.pick(|member| lengths[member], &mut rng)] += 1e-5;
            }
            let total: f64 = weights.iter().sum();
            for (share, weight) in seen.iter().zip(weights) {
                assert!((share - weight / total).abs() < 0.005, "{seen:?}");
            }
        }
    }
}
