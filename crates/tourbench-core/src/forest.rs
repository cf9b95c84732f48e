//! Minimum spanning forests by Borůvka's method, which needs no sorting of the edges.
//!
//! Every city starts as a tree of its own. In each pass, every tree takes the lightest edge that
//! leads out of it.

use crate::{City, Run};

pub(crate) struct Edge {
    pub(crate) ends: [City; 2],
    pub(crate) length: f64,
}

/// Disjoint sets of numbers: the union-find structure.
#[derive(Default)]
pub(crate) struct Partition {
    /// A root is its own parent, and any other member has a parent with a lower number.
    parents: Vec<City>,
}

impl Partition {
    pub(crate) fn new(size: usize) -> Self {
        let parents = (0..size as City).collect();
        Self { parents }
    }

    /// The lowest member of the set of `member`. The path to it is halved on the way.
    #[inline]
    pub(crate) fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    /// Unites the sets of two members, and returns whether they were two.
    #[inline]
    pub(crate) fn join(&mut self, members: [usize; 2]) -> bool {
        let [a, b] = members.map(|member| self.root(member));
        self.parents[a.max(b)] = a.min(b) as City;
        a != b
    }
}

/// A whole number that is in the same order as `weight`, to single precision.
#[inline]
pub(crate) fn rank(weight: f64) -> u32 {
    // The bits of floats sort as the floats do once the sign bit is flipped, and for a negative one
    // all the others.
    let bits = (weight as f32).to_bits();
    let ones_if_negative = (bits.cast_signed() >> 31).cast_unsigned();
    bits ^ (ones_if_negative | 1 << 31)
}

/// An edge's weight in the upper half and its index in the lower, so that one comparison finds the
/// lighter of two edges and breaks a tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    /// Stands for no edge, and is heavier than any.
    const NONE: Self = Self(u64::MAX);

    fn new(weight: f64, index: usize) -> Self {
        Self(u64::from(rank(weight)) << 32 | index as u64)
    }

    fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

/// An edge between two different trees.
#[derive(Clone, Copy)]
struct CrossingEdge {
    roots: [City; 2],
    key: Key,
}

/// The method's buffers, which are used again for each forest.
#[derive(Default)]
pub(crate) struct Forest {
    crossing: Vec<CrossingEdge>,
    /// The root of each tree, in rising order.
    roots: Vec<City>,
    trees: Partition,
    /// For each root, the key of the lightest edge out of its tree.
    lightest: Vec<Key>,
    degrees: Vec<i32>,
    /// For each edge, whether it is in the forest.
    is_chosen: Vec<bool>,
}

impl Forest {
    /// Each city's degree in the minimum spanning forest, where an edge weighs its length plus the
    /// penalties of its ends. Gives `None` if the run stops first.
    pub(crate) fn degrees(
        &mut self,
        edges: &[Edge],
        penalties: &[f64],
        run: &Run,
    ) -> Option<&[i32]> {
        self.reset(edges, penalties);
        while !self.crossing.is_empty() {
            if run.should_stop() {
                return None;
            }
            for edge in &self.crossing {
                for root in edge.roots {
                    let lightest = &mut self.lightest[root as usize];
                    *lightest = edge.key.min(*lightest);
                }
            }
            for index in 0..self.roots.len() {
                let root = self.roots[index];
                let key = std::mem::replace(&mut self.lightest[root as usize], Key::NONE);
                if key == Key::NONE {
                    continue;
                }
                let ends = edges[key.index()].ends.map(|city| city as usize);
                if self.trees.join(ends) {
                    self.is_chosen[key.index()] = true;
                    for city in ends {
                        self.degrees[city] += 1;
                    }
                }
            }
            self.contract();
        }
        Some(&self.degrees)
    }

    /// For each of the edges that were last given, whether it is in their forest.
    pub(crate) fn chosen(&self) -> &[bool] {
        &self.is_chosen
    }

    /// Makes each city a tree of its own.
    fn reset(&mut self, edges: &[Edge], penalties: &[f64]) {
        let size = penalties.len();
        self.crossing.clear();
        self.crossing
            .extend(edges.iter().enumerate().map(|(index, edge)| {
                let [a, b] = edge.ends;
                let weight = edge.length + penalties[a as usize] + penalties[b as usize];
                CrossingEdge {
                    roots: edge.ends,
                    key: Key::new(weight, index),
                }
            }));
        self.roots.clear();
        self.roots.extend(0..size as City);
        self.trees.parents.clone_from(&self.roots);
        self.lightest.resize(size, Key::NONE);
        self.degrees.clear();
        self.degrees.resize(size, 0);
        self.is_chosen.clear();
        self.is_chosen.resize(edges.len(), false);
    }

    /// Drops the roots and the edges that now lie within a tree.
    fn contract(&mut self) {
        let parents = &mut self.trees.parents;
        // A parent has a lower number than its child, so one pass in order points every old root at
        // its new one.
        self.roots.retain(|&root| {
            parents[root as usize] = parents[parents[root as usize] as usize];
            parents[root as usize] == root
        });
        // Every edge is copied, but only one that still crosses is kept from being overwritten by the
        // next. Unlike `retain`, this has no branch for the processor to mispredict.
        let mut kept = 0;
        for index in 0..self.crossing.len() {
            let CrossingEdge { roots, key } = self.crossing[index];
            let [a, b] = roots.map(|root| parents[root as usize]);
            self.crossing[kept] = CrossingEdge { roots: [a, b], key };
            kept += usize::from(a != b);
        }
        self.crossing.truncate(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, unlimited};

    fn degrees_by_kruskal(mut edges: Vec<Edge>, penalties: &[f64]) -> Vec<i32> {
        edges.sort_by_key(|edge| {
            let [a, b] = edge.ends.map(|city| penalties[city as usize]);
            (edge.length + a + b) as i64
        });
        let mut trees: Vec<usize> = (0..penalties.len()).collect();
        let mut degrees = vec![0; penalties.len()];
        for edge in edges {
            let [a, b] = edge.ends.map(|city| trees[city as usize]);
            if a != b {
                for tree in trees.iter_mut().filter(|tree| **tree == a) {
                    *tree = b;
                }
                for city in edge.ends {
                    degrees[city as usize] += 1;
                }
            }
        }
        degrees
    }

    #[test]
    fn the_forest_is_the_one_that_kruskal_finds() {
        for_seeds(50, |rng| {
            let size = 2 + rng.below(40);
            // Negative penalties give weights of both signs.
            let penalties: Vec<f64> = (0..size).map(|_| -(rng.below(10) as f64)).collect();
            let mut edges = Vec::new();
            for _ in 0..rng.below(4 * size) {
                let (a, b) = rng.pair_below(size);
                edges.push(Edge {
                    ends: [a as City, b as City],
                    length: rng.below(20) as f64,
                });
            }
            let mut forest = Forest::default();
            let found = forest.degrees(&edges, &penalties, &unlimited()).unwrap();
            let found = found.to_vec();
            let chosen = forest.chosen().iter().filter(|&&is_chosen| is_chosen);
            assert_eq!(2 * chosen.count() as i32, found.iter().sum::<i32>());
            assert_eq!(found, degrees_by_kruskal(edges, &penalties));
        });
    }
}
