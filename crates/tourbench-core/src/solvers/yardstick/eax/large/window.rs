//! Windows: parts of a tour that can be improved by themselves, as in POPMUSIC (Taillard and Helsgaun).
//!
//! A window has the cities of one region. Each stretch of the tour outside it becomes one fixed edge, so that any tour
//! of the window stands for a tour of the whole instance. That holds only while the rest stays as it is: two windows
//! that are changed at once can leave subtours, even if they share no city. So windows take turns.

use super::super::super::Best;
use super::super::super::graph::Graph;
use super::super::super::node::Node;
use crate::{City, Instance, Rng, Run};

/// A region is cut across the longest of this many random pairs of its cities, which keeps its parts compact.
const PAIRS: usize = 3;
/// The searches need this many nodes.
const LEAST_NODES: usize = 4;

/// Divides the cities at random into `count` compact regions of equal size. Gives `None` if the run stops first.
pub(super) fn regions(
    instance: &Instance,
    count: usize,
    rng: &mut Rng,
    run: &Run,
) -> Option<Vec<Vec<City>>> {
    divide(instance, instance.cities().collect(), count, rng, run)
}

fn divide(
    instance: &Instance,
    mut cities: Vec<City>,
    count: usize,
    rng: &mut Rng,
    run: &Run,
) -> Option<Vec<Vec<City>>> {
    if count == 1 {
        return Some(vec![cities]);
    }
    if run.should_stop() {
        return None;
    }
    let pairs = [(); PAIRS].map(|()| [(); 2].map(|()| cities[rng.below(cities.len())]));
    let longest = pairs
        .into_iter()
        .max_by_key(|&[a, b]| instance.distance(a, b));
    let [a, b] = longest.expect("there are pairs");
    // In the plane, this sorts the cities along the line from `a` to `b`. It needs no coordinates.
    let square = |from, to| i128::from(instance.distance(from, to)).pow(2);
    cities.sort_by_cached_key(|&city| square(a, city) - square(b, city));
    // Equal halves would put a border through the middle in every round.
    let share = 0.3 + 0.4 * rng.unit();
    let near_count = ((count as f64 * share).round() as usize).clamp(1, count - 1);
    let far = cities.split_off((cities.len() as u64 * near_count as u64 / count as u64) as usize);
    let mut regions = divide(instance, cities, near_count, rng, run)?;
    regions.extend(divide(instance, far, count - near_count, rng, run)?);
    Some(regions)
}

pub(super) struct Window {
    /// Its nodes are numbered in the order of the whole tour.
    graph: Graph<'static>,
    /// Each node's index in the whole tour.
    positions: Vec<usize>,
}

impl Window {
    /// The window of `tour` on a region, with `width` candidates at each node. Gives `None` if it has too few nodes to
    /// search, or if the run stops first.
    pub(super) fn cut(
        graph: &Graph,
        tour: &[Node],
        region: &[Node],
        width: usize,
        run: &Run,
    ) -> Option<Self> {
        let size = tour.len();
        let mut is_in_region = vec![false; size];
        for &node in region {
            is_in_region[node as usize] = true;
        }
        let is_inside = |position: usize| is_in_region[tour[position % size] as usize];
        // A city with both of its neighbours outside could not move, and so belongs to the stretch.
        let is_free = |&position: &usize| {
            is_inside(position) && (is_inside(position + 1) || is_inside(position + size - 1))
        };
        let positions: Vec<usize> = (0..size).filter(is_free).collect();
        if positions.len() < LEAST_NODES {
            return None;
        }
        let mut twins: Vec<Node> = (0..positions.len() as Node).collect();
        for (node, &position) in positions.iter().enumerate() {
            if !is_inside(position + 1) {
                twins.swap(node, (node + 1) % positions.len());
            }
        }
        let nodes: Vec<Node> = positions.iter().map(|&position| tour[position]).collect();
        let graph = graph.part(&nodes, twins, width, run)?;
        Some(Self { graph, positions })
    }

    pub(super) fn graph(&self) -> &Graph<'static> {
        &self.graph
    }

    /// The tour of the window that stands for the whole tour as it is.
    pub(super) fn present_tour(&self) -> Best {
        let tour: Vec<Node> = (0..self.graph.size() as Node).collect();
        let length = self.graph.tour_length(&tour);
        Best { tour, length }
    }

    /// The whole tour for which `inside` stands. The window was cut from `whole`.
    pub(super) fn splice(&self, whole: &[Node], inside: &[Node]) -> Vec<Node> {
        let mut tour = Vec::with_capacity(whole.len());
        for (&from, &to) in inside.iter().zip(inside.iter().cycle().skip(1)) {
            tour.push(whole[self.positions[from as usize]]);
            if !self.graph.is_fixed(from, to) {
                continue;
            }
            if to as usize == (from as usize + 1) % inside.len() {
                tour.extend(self.stretch(whole, from, to));
            } else {
                tour.extend(self.stretch(whole, to, from).rev());
            }
        }
        tour
    }

    /// The nodes of `whole` between a node of the window and the next.
    fn stretch(
        &self,
        whole: &[Node],
        node: Node,
        next: Node,
    ) -> impl DoubleEndedIterator<Item = Node> {
        let [start, end] = [node, next].map(|node| self.positions[node as usize]);
        let end = if end < start { end + whole.len() } else { end };
        (start + 1..end).map(|position| whole[position % whole.len()])
    }
}
