//! The strong methods that others are measured against: `ils`, `eax`, `eax-large` and `auto`.
//!
//! All start from a nearest-neighbour tour, or from the patched [assignment] of an asymmetric instance. They search a
//! [graph] that has a few [candidates] at each city, and penalties from the [ascent] or from the assignment.
//!
//! | part | source |
//! | --- | --- |
//! | chains of moves | Lin and Kernighan (1973) |
//! | iterated search with double bridges | Martin, Otto and Felten (1991) |
//! | two-level list | Fredman, Johnson, McGeoch and Ostheimer (1995) |
//! | penalties | Held and Karp (1971) |
//! | greedy tours by turns (Quick-Borůvka) | Applegate, Bixby, Chvátal and Cook (2006) |
//! | patching | Karp (1979) |
//! | doubling an asymmetric instance | Jonker and Volgenant (1983) |
//! | edge assembly crossover and entropy selection | Nagata and Kobayashi (2013) |
//! | windows | POPMUSIC, by Taillard and Helsgaun |

mod ascent;
mod assignment;
mod auto;
mod candidates;
mod eax;
mod graph;
mod greedy;
mod ils;
mod lin_kernighan;
mod node;
#[cfg(test)]
mod tests;
mod three_opt;
mod two_level;

pub(super) use auto::Auto;
pub(super) use eax::{Eax, EaxLarge};
pub(super) use ils::Ils;

use crate::operators::nearest_neighbour::NearestNeighbour;
use crate::{City, Instance, Rng, Run, memory};
use assignment::Assignment;
use graph::Graph;
use node::Node;

/// The revision of `ils` and `eax`, which share most of their code.
const REVISION: u32 = 2;

/// Why a search from one start came to an end.
#[derive(Clone, Copy, PartialEq)]
enum End {
    /// It went too long without an improvement, so a restart may help.
    Stalled,
    /// It reached a limit, or the run was stopped.
    Stopped,
}

/// The shortest tour so far, which outlives restarts.
struct Best {
    tour: Vec<Node>,
    length: i64,
}

impl Best {
    /// Takes a tour if it is shorter. Only then is `tour` called to write it out.
    fn offer(&mut self, length: i64, tour: impl FnOnce() -> Vec<Node>) {
        if length < self.length {
            *self = Self {
                tour: tour(),
                length,
            };
        }
    }
}

/// An asymmetric city becomes two nodes.
fn node_count(instance: &Instance) -> usize {
    instance.size() * if instance.is_symmetric() { 1 } else { 2 }
}

/// The memory of a graph and a local search on it, with `bytes` more for each node.
fn memory_on_graph(instance: &Instance, candidates: usize, bytes: u64) -> u64 {
    /// About what the points, the penalties, the tours and the queue take.
    const BYTES_PER_NODE: u64 = 350;
    let lists = memory::of::<candidates::Candidate>(2 * candidates);
    node_count(instance) as u64 * (BYTES_PER_NODE + lists + bytes)
}

/// Builds a first tour and the graph, lets `search` improve on that tour, and returns the result as cities.
fn solve_on_graph(
    instance: &Instance,
    candidates: usize,
    rng: &mut Rng,
    run: &mut Run,
    search: impl FnOnce(&mut Graph, &mut Best, &mut Rng, &mut Run),
) -> Vec<City> {
    let assignment = Assignment::new(instance, run);
    let first = match &assignment {
        Some(assignment) => assignment.patched_tour(instance),
        None => {
            let start = rng.below(instance.size()) as City;
            NearestNeighbour::new(instance, run).tour(start, run)
        }
    };
    let length = instance.tour_length(&first);
    run.record(length);
    let Some(mut graph) = Graph::new(instance, &first, assignment, candidates, run) else {
        return first;
    };
    let mut best = Best {
        tour: graph.nodes_of(&first),
        length,
    };
    search(&mut graph, &mut best, rng, run);
    debug_assert_eq!(
        best.length,
        instance.tour_length(&graph.cities_of(&best.tour))
    );
    graph.cities_of(&best.tour)
}
