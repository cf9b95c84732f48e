//! The few edges at each node that the searches try.
//!
//! The shortest edges alone never lead out of a cluster, so part of each list is kept for edges in other directions.

use super::node::Node;
use crate::instance::{KdTree, Neighbour, Quadrant};
use crate::{City, Instance, Run};

/// The longest list, so that a `u64` has a bit for each of its edges.
pub(super) const MOST_CANDIDATES: usize = 64;

/// For each node, the length and far end of its candidate edges, shortest first.
pub(super) struct Candidates {
    width: usize,
    lists: Vec<(i64, Node)>,
}

impl Candidates {
    /// Finds `width` edges for each node, or all if there are fewer. A matrix's are chosen with an eye to `prices`,
    /// but their lengths are the instance's own. Gives `None` if the run stops first.
    pub(super) fn new(
        instance: &Instance,
        prices: &[i64],
        width: usize,
        run: &Run,
    ) -> Option<Self> {
        let width = width.min(instance.size() - 1);
        let lists = match instance.metric() {
            Some(_) => among_points(instance, width, run)?,
            None => in_matrix(instance, prices, width, run)?,
        };
        Some(Self { width, lists })
    }

    /// The same edges, with the prices of their ends taken off.
    pub(super) fn repriced(mut self, prices: &[i64]) -> Self {
        for (list, price) in self.lists.chunks_mut(self.width).zip(prices) {
            list.iter_mut()
                .for_each(|(length, end)| *length -= price + prices[*end as usize]);
            list.sort_unstable();
        }
        self
    }

    #[inline]
    pub(super) fn of(&self, node: Node) -> &[(i64, Node)] {
        &self.lists[node as usize * self.width..][..self.width]
    }
}

/// The nearest cities in each quadrant, and then the nearest of the rest.
fn among_points(instance: &Instance, width: usize, run: &Run) -> Option<Vec<(i64, Node)>> {
    let (tree, places) = (KdTree::new(instance, run)?, instance.places());
    let share = width / 5;
    let edge = |near: &Neighbour| (near.distance, near.city);
    let mut lists = Vec::with_capacity(width * instance.size());
    let (mut nearest, mut found) = (Vec::new(), Vec::new());
    for from in instance.cities() {
        if from % 32 == 0 && run.should_stop() {
            return None;
        }
        let start = lists.len();
        tree.nearest(from, width, &mut nearest);
        for quadrant in Quadrant::ALL {
            let inside = |near: &&Neighbour| {
                quadrant.holds(places[from as usize], places[near.city as usize])
            };
            found.clear();
            found.extend(nearest.iter().filter(inside).take(share));
            if found.len() < share {
                tree.nearest_in(Some(quadrant), from, share, &mut found);
            }
            lists.extend(found.iter().map(edge));
        }
        fill_up(&mut lists, start, width, nearest.iter().map(edge));
    }
    Some(lists)
}

/// A matrix has no directions, but a city lies behind another if it is nearer to that one. So this takes the nearest
/// cities that lie behind none taken before, and then the cheapest of the rest.
fn in_matrix(
    instance: &Instance,
    prices: &[i64],
    width: usize,
    run: &Run,
) -> Option<Vec<(i64, Node)>> {
    let (size, doubling) = (instance.size() as City, u32::from(!instance.is_symmetric()));
    let mut lists = Vec::with_capacity(width * prices.len());
    let (mut cheapest, mut in_view) = (Vec::new(), Vec::new());
    for node in 0..size << doubling {
        if run.should_stop() {
            return None;
        }
        let (start, city, is_entrance) = (lists.len(), node >> doubling, !node & doubling);
        let length = |near, far| {
            if is_entrance == 1 {
                instance.distance(far, near)
            } else {
                instance.distance(near, far)
            }
        };
        // Ties go to the city that is fewest numbers on, or else masses of them would all lead to the same few.
        let others = (city + 1..size).chain(0..city);
        in_view.clear();
        in_view.extend(others.map(|other| (length(city, other), other << doubling | is_entrance)));
        cheapest.clear();
        cheapest.extend(
            in_view
                .iter()
                .enumerate()
                .map(|(rank, &edge)| (edge.0 - prices[edge.1 as usize], rank, edge)),
        );
        cheapest.select_nth_unstable(width - 1);
        cheapest[..width].sort_unstable();

        in_view.retain(|edge| edge.0 > 0);
        for _ in 0..width / 2 {
            let Some(&edge @ (_, near)) = in_view.iter().min_by_key(|edge| edge.0) else {
                break;
            };
            lists.push(edge);
            in_view.retain(|&(direct, far)| direct <= length(near >> doubling, far >> doubling));
        }
        fill_up(
            &mut lists,
            start,
            width,
            cheapest.iter().map(|entry| entry.2),
        );
    }
    Some(lists)
}

/// Completes the list that begins at `start` with the first of `edges` that it lacks.
fn fill_up(
    lists: &mut Vec<(i64, Node)>,
    start: usize,
    width: usize,
    edges: impl Iterator<Item = (i64, Node)>,
) {
    for edge in edges.take(width) {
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
        assert_eq!(candidates.of(19), [(1, 18), (2, 17), (3, 16), (1001, 20)]);
    }

    #[test]
    fn lists_hold_the_nearest_city_of_each_quadrant_however_far_it_is() {
        for_seeds(20, |rng| {
            let mut points = random_points(80, 50, rng);
            points[40..].iter_mut().for_each(|point| point[0] += 1e4);
            let instance = Instance::from_points(points.clone(), Metric::Euclidean).unwrap();
            let candidates = Candidates::new(&instance, &[], 8, &unlimited()).unwrap();
            for from in instance.cities() {
                let list = candidates.of(from);
                assert!(list.is_sorted_by(|a, b| a < b));
                for quadrant in Quadrant::ALL {
                    let inside = instance
                        .cities()
                        .filter(|&to| quadrant.holds(points[from as usize], points[to as usize]));
                    let nearest = inside.map(|to| (instance.distance(from, to), to)).min();
                    assert!(nearest.is_none_or(|edge| list.contains(&edge)));
                }
            }
        });
    }
}
