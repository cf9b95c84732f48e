//! Prices for the cities of a symmetric instance, by the subgradient ascent of Held and Karp (1971).
//!
//! Taking a city's price off each of its edges changes all tours alike, but it changes the shortest spanning tree. The
//! ascent raises the price of that tree's leaves and lowers that of its forks, so that the tree comes to resemble a
//! tour. An edge that is short after this is far more likely to be in a good tour than one that was merely short.

use super::candidates::Candidates;
use crate::{City, Run};

const ROUNDS: usize = 30;
/// The first step, as a share of a city's scale, and the factor that shrinks it to about a hundredth by the last.
const FIRST_STEP: f64 = 0.8;
const DECAY: f64 = 0.862;
/// The share of each push that carries over to the next round, which damps zigzags.
const MOMENTUM: f64 = 0.3;

/// A price for each of `size` cities, from trees over the candidate edges. Gives `None` if the run stops first.
pub(super) fn prices(size: usize, candidates: &Candidates, run: &Run) -> Option<Vec<i64>> {
    let mut edges = Vec::new();
    for a in 0..size as City {
        if a % 1024 == 0 && run.should_stop() {
            return None;
        }
        let is_first =
            |&&(_, b): &&(i64, City)| a < b || candidates.of(b).iter().all(|edge| edge.1 != a);
        edges.extend(
            candidates
                .of(a)
                .iter()
                .filter(is_first)
                .map(|&(length, b)| ([a, b], length as f64)),
        );
    }
    let scales = scales(size, candidates);
    let (mut prices, mut pushes) = (vec![0.0; size], vec![0.0; size]);
    let mut forest = Forest::default();
    let mut step = FIRST_STEP;
    for _ in 0..ROUNDS {
        for (city, &degree) in forest.degrees(&edges, &prices, run)?.iter().enumerate() {
            pushes[city] = MOMENTUM * pushes[city] + (1.0 - MOMENTUM) * f64::from(2 - degree);
            prices[city] += step * pushes[city] * scales[city];
        }
        step *= DECAY;
    }
    // No sum over a tour can overflow while no price exceeds the longest edge.
    let longest = edges.iter().map(|edge| edge.1).fold(0.0, f64::max);
    Some(
        prices
            .into_iter()
            .map(|price| price.clamp(-longest, longest).round() as i64)
            .collect(),
    )
}

/// How long edges are near each city. Some of the overall mean is mixed in, so that the prices in a cluster can move.
fn scales(size: usize, candidates: &Candidates) -> Vec<f64> {
    let local = |city| {
        let shortest = candidates.of(city).iter().take(4);
        shortest.clone().map(|edge| edge.0 as f64).sum::<f64>() / shortest.len() as f64
    };
    let mean = (0..size as City).map(local).sum::<f64>() / size as f64;
    (0..size as City)
        .map(|city| 0.7 * local(city) + 0.2 * mean)
        .collect()
}

/// The buffers of Borůvka's method, which finds a shortest spanning forest without sorting the edges.
#[derive(Default)]
struct Forest {
    /// The edges between different trees: the roots of those, and a key of the edge's weight and then its index.
    open: Vec<([City; 2], u64)>,
    roots: Vec<City>,
    parents: Vec<City>,
    /// For each root, the key of the lightest edge out of its tree.
    lightest: Vec<u64>,
    degrees: Vec<i32>,
}

impl Forest {
    /// Each city's number of edges in the shortest forest. Gives `None` if the run stops first.
    fn degrees(&mut self, edges: &[([City; 2], f64)], prices: &[f64], run: &Run) -> Option<&[i32]> {
        self.open.clear();
        self.open
            .extend((0..).zip(edges).map(|(index, &(ends @ [a, b], length))| {
                (
                    ends,
                    u64::from(rank(length - prices[a as usize] - prices[b as usize])) << 32 | index,
                )
            }));
        self.roots.clear();
        self.roots.extend(0..prices.len() as City);
        self.parents.clone_from(&self.roots);
        self.lightest.resize(prices.len(), u64::MAX);
        self.degrees.clear();
        self.degrees.resize(prices.len(), 0);
        while !self.open.is_empty() {
            if run.should_stop() {
                return None;
            }
            for &(ends, key) in &self.open {
                ends.into_iter().for_each(|root| {
                    self.lightest[root as usize] = self.lightest[root as usize].min(key)
                });
            }
            for index in 0..self.roots.len() {
                let key =
                    std::mem::replace(&mut self.lightest[self.roots[index] as usize], u64::MAX);
                if key != u64::MAX {
                    self.connect(edges[key as u32 as usize].0);
                }
            }
            self.contract();
        }
        Some(&self.degrees)
    }

    fn connect(&mut self, ends: [City; 2]) {
        let [a, b] = ends.map(|city| self.root(city));
        if a != b {
            self.parents[a.max(b) as usize] = a.min(b);
            ends.into_iter()
                .for_each(|city| self.degrees[city as usize] += 1);
        }
    }

    fn root(&mut self, mut city: City) -> City {
        while self.parents[city as usize] != city {
            self.parents[city as usize] = self.parents[self.parents[city as usize] as usize];
            city = self.parents[city as usize];
        }
        city
    }

    /// Drops the roots and the edges that now lie within a tree.
    fn contract(&mut self) {
        // A parent has a lower number than its child, so one pass in order points every old root at its new one.
        self.roots.retain(|&root| {
            self.parents[root as usize] = self.parents[self.parents[root as usize] as usize];
            self.parents[root as usize] == root
        });
        // Unlike `retain`, this has no branch to mispredict.
        let mut kept = 0;
        for index in 0..self.open.len() {
            let (ends, key) = self.open[index];
            let [a, b] = ends.map(|root| self.parents[root as usize]);
            self.open[kept] = ([a, b], key);
            kept += usize::from(a != b);
        }
        self.open.truncate(kept);
    }
}

/// A whole number that is in the same order as `weight`, to single precision.
fn rank(weight: f64) -> u32 {
    let bits = (weight as f32).to_bits();
    bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, unlimited};

    #[test]
    fn the_forest_is_the_one_that_kruskal_finds() {
        for_seeds(50, |rng| {
            let size = 2 + rng.below(40);
            let prices: Vec<f64> = (0..size).map(|_| rng.below(10) as f64).collect();
            let pairs: Vec<_> = (0..rng.below(4 * size))
                .map(|_| rng.pair_below(size))
                .collect();
            let mut edges: Vec<_> = pairs
                .iter()
                .map(|&(a, b)| ([a as City, b as City], rng.below(20) as f64))
                .collect();
            let found = Forest::default()
                .degrees(&edges, &prices, &unlimited())
                .unwrap()
                .to_vec();

            edges.sort_by_key(|&([a, b], length)| {
                (length - prices[a as usize] - prices[b as usize]) as i64
            });
            let (mut trees, mut degrees): (Vec<usize>, _) = ((0..size).collect(), vec![0; size]);
            for (ends, _) in edges {
                let [a, b] = ends.map(|city| trees[city as usize]);
                if a != b {
                    trees
                        .iter_mut()
                        .filter(|tree| **tree == a)
                        .for_each(|tree| *tree = b);
                    ends.into_iter()
                        .for_each(|city| degrees[city as usize] += 1);
                }
            }
            assert_eq!(found, degrees);
        });
    }
}
