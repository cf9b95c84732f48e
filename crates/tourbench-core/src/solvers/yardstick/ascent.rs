//! Penalties for the cities of a symmetric instance, by the subgradient ascent of Held and Karp (1971).
//!
//! Adding a city's penalty to each of its edges changes all tours alike, but it changes the minimum spanning tree. The
//! ascent raises the penalty of a city with more than two edges in that tree and lowers that of a leaf, so that the
//! tree comes to resemble a tour. An edge that is short after this is far more likely to be in a good tour than one
//! that was merely short.
//!
//! Held and Karp use 1-trees of the complete graph, which bound a tour's length from below. No bound is needed here, so
//! the minimum spanning forest of the candidate edges stands in for the 1-tree.

use super::candidates::Candidates;
use crate::forest::{Edge, Forest};
use crate::{City, Run};

const ROUNDS: usize = 30;
/// The step size of the first round, as a share of a city's scale.
const FIRST_STEP: f64 = 0.8;
/// The factor by which each round shrinks the step size, which leaves about a hundredth of it by the last.
const DECAY: f64 = 0.862;
/// The share of each round's direction that carries over to the next, which keeps the penalties from zigzagging.
const MOMENTUM: f64 = 0.3;
/// The number of edges at each city that count as short.
const SHORT_EDGES: usize = 8;

/// A penalty for each of `size` cities. Gives `None` if the run stops first.
pub(super) fn penalties(size: usize, candidates: &Candidates, run: &Run) -> Option<Vec<i64>> {
    let edges = useful_edges(size, candidates, run)?;
    let scales = scales(size, candidates);
    let mut penalties = vec![0.0; size];
    let mut direction = vec![0.0; size];
    let mut forest = Forest::default();
    let mut step = FIRST_STEP;
    for _ in 0..ROUNDS {
        let degrees = forest.degrees(&edges, &penalties, run)?;
        for (city, &degree) in degrees.iter().enumerate() {
            let subgradient = f64::from(degree - 2);
            direction[city] = MOMENTUM * direction[city] + (1.0 - MOMENTUM) * subgradient;
            penalties[city] += step * direction[city] * scales[city];
        }
        step *= DECAY;
    }
    // No sum over a tour can overflow while no penalty exceeds the longest edge.
    let longest = edges.iter().map(|edge| edge.length).fold(0.0, f64::max);
    let rounded = |penalty: f64| penalty.clamp(-longest, longest).round() as i64;
    Some(penalties.into_iter().map(rounded).collect())
}

/// The short candidate edges, and those that connect clusters. The others would seldom enter a
/// forest, but would cost time in every round. Gives `None` if the run stops first.
fn useful_edges(size: usize, candidates: &Candidates, run: &Run) -> Option<Vec<Edge>> {
    let edges = distinct_edges(size, candidates, run)?;
    let mut forest = Forest::default();
    forest.degrees(&edges, &vec![0.0; size], run)?;
    let mut useful = Vec::new();
    for (edge, &is_chosen) in edges.into_iter().zip(forest.chosen()) {
        let is_short_at = |city| {
            let last_short = candidates.of(city).get(SHORT_EDGES - 1);
            last_short.is_none_or(|last| edge.length <= last.length as f64)
        };
        if is_chosen || edge.ends.into_iter().any(is_short_at) {
            useful.push(edge);
        }
    }
    Some(useful)
}

/// Each candidate edge once, even if both of its ends list it. Gives `None` if the run stops first.
fn distinct_edges(size: usize, candidates: &Candidates, run: &Run) -> Option<Vec<Edge>> {
    let mut edges = Vec::new();
    for city in 0..size as City {
        if city % 1024 == 0 && run.should_stop() {
            return None;
        }
        for edge in candidates.of(city) {
            let seen_from_other_end = edge.to < city && candidates.contains(edge.to, city);
            if !seen_from_other_end {
                edges.push(Edge {
                    ends: [city, edge.to],
                    length: edge.length as f64,
                });
            }
        }
    }
    Some(edges)
}

/// The unit in which each city's penalty moves: mostly the mean length of its four shortest edges.
///
/// Some of the mean over all cities is mixed in. Without it, the penalties in a tight cluster could hardly move.
fn scales(size: usize, candidates: &Candidates) -> Vec<f64> {
    let local_mean = |city| {
        let list = candidates.of(city);
        let shortest = &list[..list.len().min(4)];
        shortest.iter().map(|edge| edge.length as f64).sum::<f64>() / shortest.len() as f64
    };
    let overall_mean = (0..size as City).map(local_mean).sum::<f64>() / size as f64;
    (0..size as City)
        .map(|city| 0.7 * local_mean(city) + 0.2 * overall_mean)
        .collect()
}
