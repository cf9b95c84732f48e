//! Lower bounds on the length of a tour, and proofs that a tour is optimal.
//!
//! # Method
//!
//! An asymmetric city becomes an entrance and an exit, joined by an edge that every tour has. It
//! counts as two cities below.
//!
//! 1. Tours come from ever longer runs of `ils` and `eax`, and from the linear programs.
//! 2. The 1-tree bound is raised by subgradient ascent. Above 5,000 cities no linear program
//!    follows, so the memory grows only with the number of cities.
//! 3. The shortest paths there and back between two far cities are a bound too.
//! 4. Branch and cut follows, which is faster than branching on 1-trees. It starts with the subtour
//!    cuts around clusters and separates the others exactly, which reaches the Held-Karp bound
//!    where the ascent stalls. Combs come from the blossoms of shrunk graphs, and from tightening
//!    earlier combs. Edges enter by their reduced costs, and are ruled out by them. The branch with
//!    the least bound goes first, and is split on the best of ten edges that are tried both ways.
//!
//! The code follows the algorithms as they are generally described, and has not been checked
//! against the original papers: Held and Karp (1970, 1971) for 1-trees, Dantzig, Fulkerson and
//! Johnson (1954) for subtour cuts, Grötschel and Padberg (1979) for combs, Padberg and Rinaldi
//! (1990, 1991) for shrinking and branch and cut, and Stoer and Wagner (1997) for minimum cuts.
//!
//! # Why the lower bound holds
//!
//! Floating point and heuristics only suggest penalties, cuts and multipliers. The bound that those
//! give is then computed over all edges in 128-bit integers, by a formula that holds whatever was
//! suggested, and rounded up to a whole unit of length. No tour or edge is ruled out in any other
//! way. So a rounding error, or a fault in the solver of the linear programs, can make a bound
//! weaker but cannot make it false. The tests compare both bounds with dynamic programming, and
//! with every optimum of TSPLIB.
//!
//! # Limits
//!
//! - A proof is for the instance as it is held, with fractional distances at about 11 significant
//!   digits, or 13 in a matrix. If good tours differ only beyond their fifteenth digit, the bounds
//!   may never meet.
//! - The linear programs are solved by `microlp`, which is pure Rust. It gives no dual values, so
//!   the dual is solved as a program of its own.
//! - `microlp` scales by a power of two that it takes from the platform's `log2`. The bounds hold
//!   anyway, but the same bytes have been checked only on x86-64 Linux and on emulated ARM Linux.

mod ascent;
mod branch;
mod budget;
mod certificate;
mod cut;
mod domain;
mod graph;
mod lp;
mod one_tree;
mod round_trip;
mod search;
mod separation;
#[cfg(test)]
mod tests;
mod tours;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::run::shorter_direction;
use crate::solvers::{default_eax, default_ils};
use crate::{City, Instance, Solver};
use ascent::Ascent;
use budget::{Budget, Spent};
use graph::Graph;
use search::Search;
use tours::Tours;

/// Raise this whenever a change in this module gives other results for the same work.
const REVISION: u32 = 3;
/// Above this many nodes, linear programs take too long and the ascent goes on instead.
const MOST_NODES_FOR_SEARCH: usize = 5000;
/// The ascent before a search makes one climb for this many nodes, and one more for each doubling.
const NODES_FOR_A_CLIMB: usize = 50;

/// Where the length of an optimal tour lies, in the instance's units.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// No tour is shorter than this.
    pub lower: i64,
    /// The length of `tour`.
    pub upper: i64,
    /// The shortest tour found.
    pub tour: Vec<City>,
    /// The units of work that were done.
    pub work: u64,
}

impl Bounds {
    /// Whether the bounds have met, so that the tour is optimal.
    pub fn proved(&self) -> bool {
        self.lower == self.upper
    }

    /// What is known without any work.
    fn trivial(instance: &Instance) -> Self {
        let tour: Vec<City> = instance.cities().collect();
        Self {
            lower: 0,
            upper: instance.tour_length(&tour),
            tour,
            work: 0,
        }
    }

    fn offer(&mut self, instance: &Instance, tour: Vec<City>) {
        let length = instance.tour_length(&tour);
        if length < self.upper {
            (self.upper, self.tour) = (length, tour);
        }
    }
}

/// Improves a lower bound and a tour until they meet, or until a limit is reached.
///
/// Without a time limit, an instance gets the same bounds and tour on every machine.
///
/// ```
/// use tourbench_core::{Instance, Metric, Prover};
///
/// let corners = [[0.0, 0.0], [30.0, 40.0], [30.0, 0.0], [0.0, 40.0], [15.0, 0.0]];
/// let instance = Instance::from_points(corners.map(|[x, y]| [x, y, 0.0]).to_vec(), Metric::Euclidean)?;
///
/// let bounds = Prover::default().within_work(1000).bound(&instance);
/// assert!(bounds.proved());
/// assert_eq!(bounds.lower, 140);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Prover {
    work: Option<u64>,
    time: Option<Duration>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Prover {
    /// Limits the work, in units of a millisecond or a few that are counted alike on every machine.
    #[must_use]
    pub fn within_work(self, work: u64) -> Self {
        let work = Some(work);
        Self { work, ..self }
    }

    /// Limits the wall-clock time.
    #[must_use]
    pub fn within_time(self, time: Duration) -> Self {
        let time = Some(time);
        Self { time, ..self }
    }

    /// Also stops when `flag` becomes true.
    #[must_use]
    pub fn interruptible(self, flag: Arc<AtomicBool>) -> Self {
        let interrupt = Some(flag);
        Self { interrupt, ..self }
    }

    /// Changes whenever the same work may come to give other bounds or another tour.
    #[doc(hidden)]
    pub fn revision() -> String {
        let [ils, eax] = [default_ils().revision(), default_eax().revision()];
        format!("{REVISION}.{ils}.{eax}")
    }

    /// Bounds the length of an optimal tour of `instance`.
    pub fn bound(&self, instance: &Instance) -> Bounds {
        let budget = Budget::new(self);
        let mut bounds = Bounds::trivial(instance);
        // The bounds hold whether they met or the budget ran out.
        let _ = tighten(Graph { instance }, &mut bounds, &budget);
        bounds.work = budget.work();
        bounds
    }
}

fn tighten(graph: Graph, bounds: &mut Bounds, budget: &Budget) -> Result<(), Spent> {
    if graph.instance.size() <= 3 {
        bounds.offer(graph.instance, shorter_direction(graph.instance));
        bounds.lower = bounds.upper;
        return Ok(());
    }
    let mut tours = Tours::new(graph, budget);
    tours.improve_if_due(bounds);
    let mut ascent = Ascent::new(graph, budget);
    let prepared = ascent.prepare(&bounds.tour, budget);
    bounds.lower = ascent.lower;
    prepared?;
    if graph.size() > MOST_NODES_FOR_SEARCH {
        while !bounds.proved() {
            ascent.climb(budget)?;
            bounds.lower = ascent.lower;
            tours.improve_if_due(bounds);
        }
        return Ok(());
    }
    for _ in 0..(1 + graph.size() / NODES_FOR_A_CLIMB).ilog2() {
        ascent.climb(budget)?;
        bounds.lower = ascent.lower;
    }
    round_trip::raise(&mut bounds.lower, graph.instance, budget)?;
    let mut search = Search::new(graph, ascent.edges(), bounds.lower, budget);
    while !bounds.proved() {
        search.step(bounds)?;
        tours.improve_if_due(bounds);
    }
    Ok(())
}
