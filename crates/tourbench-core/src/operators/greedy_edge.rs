//! The greedy tour: shortest edges first, as long as they can still be part of a tour.
//!
//! No edges are sorted. If two paths are each other's nearest, the greedy rule joins them whatever
//! happens elsewhere. Such pairs are found by following a chain of nearest neighbours, which takes
//! fewer than three steps for each city.

use super::city_set::CitySet;
use crate::instance::{KdTree, Neighbour};
use crate::{City, Instance, Run};

/// Below this size a scan of the paths' ends is quicker than a k-d tree.
const SCANNED_CITIES: usize = 200;
const NOBODY: City = City::MAX;

/// Edges are ordered by length, and then by their cities. On a symmetric instance `from` is the
/// lower city.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    length: i64,
    from: City,
    to: City,
}

/// A path's two ends, which are the same city if it has only one.
#[derive(Clone, Copy, PartialEq)]
struct Path {
    first: City,
    last: City,
}

impl Path {
    fn ends_at(self, city: City) -> bool {
        city == self.first || city == self.last
    }

    fn other_end(self, end: City) -> City {
        if end == self.first {
            self.last
        } else {
            self.first
        }
    }
}

/// The edges chosen so far.
struct Paths<'a> {
    instance: &'a Instance,
    /// The cities at which a path ends.
    ends: CitySet,
    /// The same cities, on a large instance of points.
    tree: Option<KdTree<'a>>,
    /// For each end, its path.
    path_at: Vec<Path>,
    /// The cities that each city is joined to.
    links: Vec<[City; 2]>,
    found: Vec<Neighbour>,
}

/// The greedy tour. If the run stops on the way, the paths that there are follow each other in no
/// useful order.
pub(crate) fn tour(instance: &Instance, run: &Run) -> Vec<City> {
    let mut paths = Paths::new(instance, run);
    // Each path in the chain is the nearest to the one before it.
    let mut chain = vec![paths.path_at[0]];
    let mut steps = 0;
    while let Some(&path) = chain.last()
        && let Some(edge) = paths.shortest_edge(path)
        && !(steps % 64 == 0 && run.should_stop())
    {
        steps += 1;
        let far_end = if path.ends_at(edge.from) {
            edge.to
        } else {
            edge.from
        };
        let nearest = paths.path_at[far_end as usize];
        if chain.ends_with(&[nearest, path]) {
            chain.truncate(chain.len() - 2);
            let joined = paths.join(edge);
            if chain.is_empty() {
                chain.push(joined);
            }
        } else {
            chain.push(nearest);
        }
    }
    paths.one_after_another()
}

impl<'a> Paths<'a> {
    fn new(instance: &'a Instance, run: &Run) -> Self {
        let size = instance.size();
        let alone = |city| Path {
            first: city,
            last: city,
        };
        Self {
            instance,
            ends: CitySet::full(size),
            tree: if size > SCANNED_CITIES {
                KdTree::new(instance, run)
            } else {
                None
            },
            path_at: instance.cities().map(alone).collect(),
            links: vec![[NOBODY; 2]; size],
            found: Vec::new(),
        }
    }

    /// The shortest edge that would join `path` to another, unless it is the only path.
    fn shortest_edge(&mut self, path: Path) -> Option<Edge> {
        if !self.instance.is_symmetric() {
            return self.shortest_directed_edge(path);
        }
        let at_first = self.shortest_edge_at(path.first, path);
        if path.first == path.last {
            return at_first;
        }
        at_first.min(self.shortest_edge_at(path.last, path))
    }

    fn shortest_edge_at(&mut self, end: City, path: Path) -> Option<Edge> {
        let is_elsewhere = |city: &City| !path.ends_at(*city);
        let nearest = match &self.tree {
            Some(tree) => {
                tree.nearest(end, 2, &mut self.found);
                self.found.iter().map(|near| near.city).find(is_elsewhere)
            }
            None => {
                let others = self.ends.members().iter().copied().filter(is_elsewhere);
                self.instance.nearest_of(end, others)
            }
        }?;
        Some(self.edge(end.min(nearest), end.max(nearest)))
    }

    /// On an asymmetric instance an edge must lead from the last city of one path to the first of
    /// another.
    fn shortest_directed_edge(&self, path: Path) -> Option<Edge> {
        let others = self.ends.members().iter().filter_map(|&end| {
            let other = self.path_at[end as usize];
            (other.first == end && other != path).then_some(other)
        });
        let shorter_way = |other: Path| {
            self.edge(path.last, other.first)
                .min(self.edge(other.last, path.first))
        };
        others.map(shorter_way).min()
    }

    fn edge(&self, from: City, to: City) -> Edge {
        let length = self.instance.distance(from, to);
        Edge { length, from, to }
    }

    /// Adds an edge, and returns the path that it makes.
    fn join(&mut self, Edge { from, to, .. }: Edge) -> Path {
        let joined = Path {
            first: self.path_at[from as usize].other_end(from),
            last: self.path_at[to as usize].other_end(to),
        };
        for (city, other) in [(from, to), (to, from)] {
            let links = &mut self.links[city as usize];
            *links = [other, links[0]];
            if !joined.ends_at(city) {
                self.ends.remove(city);
                if let Some(tree) = &mut self.tree {
                    tree.remove(city);
                }
            }
        }
        self.path_at[joined.first as usize] = joined;
        self.path_at[joined.last as usize] = joined;
        joined
    }

    fn one_after_another(&self) -> Vec<City> {
        let mut tour = Vec::with_capacity(self.instance.size());
        for &end in self.ends.members() {
            if self.path_at[end as usize].first != end {
                continue;
            }
            let (mut previous, mut city) = (NOBODY, end);
            while city != NOBODY {
                tour.push(city);
                let [one, other] = self.links[city as usize];
                (previous, city) = (city, if one == previous { other } else { one });
            }
        }
        tour
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{edges, for_seeds, random_instance, unlimited};

    /// Sorts all the edges, and takes each that gives no city too many edges and closes no circle.
    fn plain_greedy(instance: &Instance) -> Vec<(City, City)> {
        let (size, symmetric) = (instance.size(), instance.is_symmetric());
        let mut sorted = Vec::new();
        for from in instance.cities() {
            for to in instance.cities().filter(|&to| from < to || !symmetric) {
                sorted.push((instance.distance(from, to), from as usize, to as usize));
            }
        }
        sorted.sort_unstable();
        let (mut leaving, mut entering) = (vec![0; size], vec![0; size]);
        let mut path: Vec<usize> = (0..size).collect();
        let mut chosen = Vec::new();
        for (_, from, to) in sorted {
            let has_room = if symmetric {
                leaving[from] + entering[from] < 2 && leaving[to] + entering[to] < 2
            } else {
                leaving[from] == 0 && entering[to] == 0
            };
            let (kept, absorbed) = (path[from], path[to]);
            if has_room && kept != absorbed {
                leaving[from] += 1;
                entering[to] += 1;
                for label in path.iter_mut().filter(|label| **label == absorbed) {
                    *label = kept;
                }
                chosen.push((from as City, to as City));
            }
        }
        chosen
    }

    #[test]
    fn the_tour_has_the_edges_that_sorting_them_all_gives() {
        for_seeds(60, |rng| {
            let size = 4 + rng.below(30) + [0, SCANNED_CITIES][rng.below(2)];
            let instance = random_instance(size, rng);
            let tour = tour(&instance, &unlimited());
            instance.measure(&tour).unwrap();
            let (found, expected) = (edges(&instance, &tour), plain_greedy(&instance));
            assert_eq!(expected.len(), size - 1);
            assert!(expected.iter().all(|edge| found.contains(edge)));
        });
    }
}
