//! Nearest-neighbour tours.

use crate::instance::KdTree;
use crate::{City, Instance, Run};

/// Below this size a scan of the unvisited cities is quicker than a k-d tree.
const SCANNED_CITIES: usize = 500;

/// Builds tours that always go to the nearest unvisited city, or the lowest-numbered of several.
pub(crate) struct NearestNeighbour<'a> {
    instance: &'a Instance,
    tree: Option<KdTree<'a>>,
}

impl<'a> NearestNeighbour<'a> {
    pub(crate) fn new(instance: &'a Instance, run: &Run) -> Self {
        let tree = if instance.size() > SCANNED_CITIES {
            KdTree::new(instance, run)
        } else {
            None
        };
        Self { instance, tree }
    }

    /// The tour from `start`. If the run stops on the way, the remaining cities follow in no useful
    /// order.
    pub(crate) fn tour(&mut self, start: City, run: &Run) -> Vec<City> {
        match &mut self.tree {
            Some(tree) => tour_by_tree(tree, start, run),
            None => tour_by_scan(self.instance, start, run),
        }
    }
}

fn tour_by_tree(tree: &mut KdTree, start: City, run: &Run) -> Vec<City> {
    tree.restore();
    let (mut tour, mut nearest) = (Vec::new(), Vec::new());
    let mut next = Some(start);
    while let Some(city) = next {
        tree.remove(city);
        tour.push(city);
        if tour.len() % 64 == 1 && run.should_stop() {
            tour.extend(tree.cities());
            break;
        }
        tree.nearest(city, 1, &mut nearest);
        next = nearest.first().map(|neighbour| neighbour.city);
    }
    tour
}

fn tour_by_scan(instance: &Instance, start: City, run: &Run) -> Vec<City> {
    let mut tour: Vec<City> = instance.cities().collect();
    tour.swap(0, start as usize);
    for step in 1..tour.len() {
        if step % 64 == 1 && run.should_stop() {
            break;
        }
        let here = tour[step - 1];
        let nearest = (step..tour.len()).min_by_key(|&index| instance.rank(here, tour[index]));
        tour.swap(step, nearest.unwrap_or(step));
    }
    tour
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;
    use crate::testing::{for_seeds, from_one, random_points, table_1_2, unlimited};

    #[test]
    fn the_papers_worked_example() {
        let (instance, run) = (table_1_2(), unlimited());
        let mut builder = NearestNeighbour::new(&instance, &run);
        let (first, second) = (builder.tour(0, &run), builder.tour(1, &run));
        assert_eq!(
            (instance.tour_length(&first), first),
            (21, from_one([1, 4, 2, 3, 5, 6]))
        );
        assert_eq!(
            (instance.tour_length(&second), second),
            (20, from_one([2, 3, 5, 1, 4, 6]))
        );
    }

    #[test]
    fn the_tree_and_the_scan_build_the_same_tours() {
        for_seeds(4, |rng| {
            let instance =
                Instance::from_points(random_points(700, 40, rng), Metric::Euclidean).unwrap();
            let run = unlimited();
            let mut with_tree = NearestNeighbour::new(&instance, &run);
            let mut with_scan = NearestNeighbour {
                instance: &instance,
                tree: None,
            };
            assert!(with_tree.tree.is_some());
            for start in [0, 345] {
                assert_eq!(with_tree.tour(start, &run), with_scan.tour(start, &run));
            }
        });
    }
}
