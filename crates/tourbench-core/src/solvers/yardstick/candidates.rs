//! Candidate lists: the few edges at each node that the searches try.
//!
//! The shortest edges alone never lead out of a cluster, so part of each list is kept for edges in other directions.
//! Long lists matter most on large drill boards, where a hole's nearest neighbours are all in its own row.

use std::ops::Range;

use super::node::Node;
use crate::instance::{KdTree, Neighbour, Quadrant};
use crate::{City, Instance, Run};

/// The most that the parameter `candidates` can be.
pub(super) const MOST_CANDIDATES: usize = 64;
/// Threads share the search for lists in parts of this size.
const CITIES_PER_TASK: usize = 4096;

/// An edge in the list of one of its ends. Candidates sort by length, and ties go to the lower node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub(super) length: i64,
    pub(super) to: Node,
}

/// For each node, its candidate edges, shortest first.
pub(super) struct Candidates {
    /// The length of each list.
    width: usize,
    /// The lists, one after another.
    lists: Vec<Candidate>,
}

impl Candidates {
    /// Finds `width` edges for each node, or all if there are fewer. Gives `None` if the run stops first.
    ///
    /// The lengths in the lists include the `penalties`, which in a matrix also help to choose the edges.
    pub(super) fn new(
        instance: &Instance,
        penalties: &[i64],
        width: usize,
        run: &Run,
    ) -> Option<Self> {
        let width = width.min(instance.size() - 1);
        let lists = match instance.metric() {
            Some(_) => among_points(instance, width, run)?,
            None => in_matrix(instance, penalties, width, run)?,
        };
        let mut candidates = Self { width, lists };
        if penalties.iter().any(|&penalty| penalty != 0) {
            candidates.penalise(penalties);
        }
        Some(candidates)
    }

    /// Adds the penalties of both ends to the length of each edge, and sorts the lists again.
    pub(super) fn penalise(&mut self, penalties: &[i64]) {
        for (list, penalty) in self.lists.chunks_mut(self.width).zip(penalties) {
            for edge in list.iter_mut() {
                edge.length += penalty + penalties[edge.to as usize];
            }
            list.sort_unstable();
        }
    }

    #[inline]
    pub(super) fn of(&self, node: Node) -> &[Candidate] {
        &self.lists[node as usize * self.width..][..self.width]
    }

    /// Whether the list of `from` has an edge to `to`.
    pub(super) fn contains(&self, from: Node, to: Node) -> bool {
        self.of(from).iter().any(|edge| edge.to == to)
    }
}

/// Quadrant neighbours: each quadrant round a city gives its nearest cities to a fifth of the list, and the nearest
/// cities overall fill the rest.
fn among_points(instance: &Instance, width: usize, run: &Run) -> Option<Vec<Candidate>> {
    let tree = KdTree::new(instance, run)?;
    let mut lists = vec![Candidate { length: 0, to: 0 }; width * instance.size()];
    let tasks = (0..)
        .step_by(CITIES_PER_TASK)
        .zip(lists.chunks_mut(width * CITIES_PER_TASK));
    let done = run.threads().map(tasks, |(first, lists)| {
        let cities = first..first + (lists.len() / width) as City;
        lists.copy_from_slice(&quadrant_neighbours(instance, &tree, cities, width, run)?);
        Some(())
    });
    done.iter().all(Option::is_some).then_some(lists)
}

/// The lists of some `cities`, one after another. Gives `None` if the run stops first.
fn quadrant_neighbours(
    instance: &Instance,
    tree: &KdTree,
    cities: Range<City>,
    width: usize,
    run: &Run,
) -> Option<Vec<Candidate>> {
    let places = instance.places();
    let per_quadrant = width / 5;
    let candidate = |near: &Neighbour| Candidate {
        length: near.distance,
        to: near.city,
    };
    let mut lists = Vec::with_capacity(width * cities.len());
    let (mut nearest, mut in_quadrant) = (Vec::new(), Vec::new());
    for from in cities {
        if from % 32 == 0 && run.should_stop() {
            return None;
        }
        let start = lists.len();
        tree.nearest(from, width, &mut nearest);
        for quadrant in Quadrant::ALL {
            // The nearest cities overall often include enough of this quadrant, which saves a search of the tree.
            let is_inside = |to: City| quadrant.holds(places[from as usize], places[to as usize]);
            let inside = nearest.iter().filter(|near| is_inside(near.city));
            in_quadrant.clear();
            in_quadrant.extend(inside.take(per_quadrant));
            if in_quadrant.len() < per_quadrant {
                tree.nearest_in(Some(quadrant), from, per_quadrant, &mut in_quadrant);
            }
            lists.extend(in_quadrant.iter().map(candidate));
        }
        fill_up(&mut lists, start, width, nearest.iter().map(candidate));
    }
    Some(lists)
}

/// A matrix has no quadrants, but one city can be said to lie behind another if it is nearer to that one than to the
/// list's own city. Up to half of a list goes to the nearest cities that lie behind none taken before, and the
/// cheapest edges, counting penalties, fill the rest.
fn in_matrix(
    instance: &Instance,
    penalties: &[i64],
    width: usize,
    run: &Run,
) -> Option<Vec<Candidate>> {
    let mut lists = Vec::with_capacity(width * penalties.len());
    let (mut edges, mut ranked) = (Vec::new(), Vec::new());
    for node in 0..penalties.len() as Node {
        if run.should_stop() {
            return None;
        }
        let start = lists.len();
        let view = MatrixView::new(instance, node);
        view.list_edges(&mut edges);
        rank_cheapest(&edges, penalties, width, &mut ranked);

        // A city at no distance lies in no direction, and would be taken again and again.
        edges.retain(|edge| edge.length > 0);
        for _ in 0..width / 2 {
            let Some(&nearest) = edges.iter().min_by_key(|edge| edge.length) else {
                break;
            };
            lists.push(nearest);
            // This drops the cities behind `nearest`, and `nearest` itself.
            edges.retain(|edge| edge.length <= view.distance(nearest.to, edge.to));
        }
        fill_up(
            &mut lists,
            start,
            width,
            ranked.iter().map(|entry| entry.edge),
        );
    }
    Some(lists)
}

/// A matrix as one node sees it. In an asymmetric instance, the entrance `2c` has the edges that arrive at city `c`,
/// and the exit `2c + 1` has those that leave it.
struct MatrixView<'a> {
    instance: &'a Instance,
    city: City,
    /// The shift from a city's number to a node's: 1 if the instance is asymmetric, or else 0.
    doubling: u32,
    is_entrance: bool,
}

impl<'a> MatrixView<'a> {
    fn new(instance: &'a Instance, node: Node) -> Self {
        let doubling = u32::from(!instance.is_symmetric());
        Self {
            instance,
            city: node >> doubling,
            doubling,
            is_entrance: doubling == 1 && node.is_multiple_of(2),
        }
    }

    /// Fills `edges` with all the edges of this node.
    ///
    /// They begin at the next city's number and wrap round, and later ties go to the earlier edge. If every list began
    /// at city 0, an instance with many equal distances would have all its candidates lead to the same few cities.
    fn list_edges(&self, edges: &mut Vec<Candidate>) {
        let others = (self.city + 1..self.instance.size() as City).chain(0..self.city);
        edges.clear();
        edges.extend(others.map(|other| Candidate {
            length: self.city_distance(self.city, other),
            // The edges of an entrance lead to exits, which have the odd numbers.
            to: other << self.doubling | Node::from(self.is_entrance),
        }));
    }

    /// The distance between the cities of two nodes, in the direction of this node's edges.
    fn distance(&self, near: Node, far: Node) -> i64 {
        self.city_distance(near >> self.doubling, far >> self.doubling)
    }

    fn city_distance(&self, near: City, far: City) -> i64 {
        if self.is_entrance {
            self.instance.distance(far, near)
        } else {
            self.instance.distance(near, far)
        }
    }
}

/// An edge with the keys by which it is ranked.
struct RankedEdge {
    /// The length plus the penalty of the far end. The near end's penalty is the same for the whole list.
    cost: i64,
    /// The edge's place before ranking, which breaks ties.
    index: usize,
    edge: Candidate,
}

/// Fills `ranked` with the `count` cheapest of `edges`, cheapest first.
fn rank_cheapest(
    edges: &[Candidate],
    penalties: &[i64],
    count: usize,
    ranked: &mut Vec<RankedEdge>,
) {
    ranked.clear();
    ranked.extend(edges.iter().enumerate().map(|(index, &edge)| RankedEdge {
        cost: edge.length + penalties[edge.to as usize],
        index,
        edge,
    }));
    let key = |entry: &RankedEdge| (entry.cost, entry.index);
    ranked.select_nth_unstable_by_key(count - 1, key);
    ranked.truncate(count);
    ranked.sort_unstable_by_key(key);
}

/// Brings the last list, which begins at `start`, up to `width` with the first of `edges` that it lacks, and sorts it.
fn fill_up(
    lists: &mut Vec<Candidate>,
    start: usize,
    width: usize,
    edges: impl Iterator<Item = Candidate>,
) {
    for edge in edges {
        if lists.len() < start + width && !lists[start..].contains(&edge) {
            lists.push(edge);
        }
    }
    lists[start..].sort_unstable();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;
    use crate::testing::{for_seeds, random_points, unlimited};

    #[test]
    fn lists_from_a_matrix_lead_out_of_a_cluster() {
        let place = |city: u32| city + 1000 * (city / 20);
        let weights =
            (0..40 * 40).map(|index| f64::from(place(index / 40).abs_diff(place(index % 40))));
        let instance = Instance::from_matrix(40, weights.collect()).unwrap();
        let candidates = Candidates::new(&instance, &[0; 40], 4, &unlimited()).unwrap();
        let expected = [(1, 18), (2, 17), (3, 16), (1001, 20)];
        assert_eq!(
            candidates.of(19),
            expected.map(|(length, to)| Candidate { length, to })
        );
    }

    #[test]
    fn lists_hold_the_nearest_city_of_each_quadrant_however_far_it_is() {
        for_seeds(20, |rng| {
            let mut points = random_points(80, 50, rng);
            for point in &mut points[40..] {
                point[0] += 1e4;
            }
            let instance = Instance::from_points(points.clone(), Metric::Euclidean).unwrap();
            let candidates = Candidates::new(&instance, &[], 8, &unlimited()).unwrap();
            for from in instance.cities() {
                let list = candidates.of(from);
                assert!(list.is_sorted_by(|a, b| a < b));
                for quadrant in Quadrant::ALL {
                    let inside = instance
                        .cities()
                        .filter(|&to| quadrant.holds(points[from as usize], points[to as usize]));
                    let nearest = inside
                        .map(|to| Candidate {
                            length: instance.distance(from, to),
                            to,
                        })
                        .min();
                    assert!(nearest.is_none_or(|edge| list.contains(&edge)));
                }
            }
        });
    }
}
