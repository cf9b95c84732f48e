//! The assignment problem: every city gets a successor, as cheaply as possible, though not all in one tour.
//!
//! For an asymmetric instance this is close to the real problem. Its dual variables give penalties that tell the useful
//! edges from those that are merely short, and its cycles can be patched into a good tour (Karp, 1979). It is solved by
//! shortest augmenting paths.

use crate::{City, Instance, Run};

/// The work is cubic at worst, so larger instances go without.
const MOST_CITIES: usize = 2000;
const NOBODY: City = City::MAX;

/// The dual variables of a city. An edge's reduced cost is its length less `leaving` at its start and `entering` at its
/// end. That is never negative, and it is zero for an edge of the assignment.
#[derive(Clone, Copy, Default)]
struct Duals {
    entering: i64,
    leaving: i64,
}

/// The cheapest known alternating path to a city: its reduced cost and its last edge.
struct Path {
    cost: i64,
    from: City,
    to: City,
}

/// A way to splice a cycle into the tour.
struct Patch {
    cost: i64,
    /// The index in the cycle of the city that comes first.
    start: usize,
    /// The index in the tour at which the cycle goes in.
    place: usize,
}

pub(super) struct Assignment {
    successor: Vec<City>,
    predecessor: Vec<City>,
    duals: Vec<Duals>,
}

impl Assignment {
    /// Gives `None` if the instance is symmetric or too large, or if the run stops first.
    pub(super) fn new(instance: &Instance, run: &Run) -> Option<Self> {
        let size = instance.size();
        if instance.is_symmetric() || size > MOST_CITIES {
            return None;
        }
        let mut assignment = Self {
            successor: vec![NOBODY; size],
            predecessor: vec![NOBODY; size],
            duals: vec![Duals::default(); size],
        };
        for city in instance.cities() {
            if run.should_stop() {
                return None;
            }
            let paths = assignment.shortest_paths(instance, city);
            assignment.augment(city, &paths);
        }
        Some(assignment)
    }

    /// The penalties of each city's entrance and exit in turn, which change an edge's length into its reduced cost.
    pub(super) fn penalties(&self) -> Vec<i64> {
        self.duals
            .iter()
            .flat_map(|duals| [-duals.entering, -duals.leaving])
            .collect()
    }

    /// Dijkstra's search from `root`, which has no successor yet. A path that reaches a city goes on from that city's
    /// predecessor, which would need a new successor.
    ///
    /// Returns the paths in the order in which they were settled. Only the last ends at a city without a predecessor.
    fn shortest_paths(&self, instance: &Instance, root: City) -> Vec<Path> {
        let unreached = |to| Path {
            cost: i64::MAX,
            from: NOBODY,
            to,
        };
        let mut paths: Vec<Path> = instance.cities().map(unreached).collect();
        let mut settled = 0;
        let (mut from, mut cost_so_far) = (root, 0);
        while from != NOBODY {
            let base = cost_so_far - self.duals[from as usize].leaving;
            let (mut nearest, mut least_cost, mut nearest_is_free) = (settled, i64::MAX, false);
            for (index, path) in paths.iter_mut().enumerate().skip(settled) {
                let to = path.to;
                let cost = base + instance.distance(from, to) - self.duals[to as usize].entering;
                if to != from && cost < path.cost {
                    *path = Path { cost, from, to };
                }
                // A tie goes to a city without a predecessor, which ends the search early where there are many ties.
                let is_free = self.predecessor[to as usize] == NOBODY;
                if path.cost < least_cost
                    || (path.cost == least_cost && is_free && !nearest_is_free)
                {
                    (nearest, least_cost, nearest_is_free) = (index, path.cost, is_free);
                }
            }
            paths.swap(settled, nearest);
            from = self.predecessor[paths[settled].to as usize];
            cost_so_far = least_cost;
            settled += 1;
        }
        paths.truncate(settled);
        paths
    }

    /// Gives `root` a successor, by moving the assignment along the last of its shortest `paths`.
    fn augment(&mut self, root: City, paths: &[Path]) {
        let (last, others) = paths.split_last().expect("the search settles a city");
        // The duals move so that every edge of that path gets a reduced cost of zero, and none gets a negative one.
        self.duals[root as usize].leaving += last.cost;
        for path in others {
            let change = last.cost - path.cost;
            self.duals[path.to as usize].entering -= change;
            self.duals[self.predecessor[path.to as usize] as usize].leaving += change;
        }
        // Going back to the root, each city takes the free city as its successor, and so frees its old one.
        let mut free = last.to;
        for path in paths.iter().rev() {
            if path.to == free {
                self.predecessor[path.to as usize] = path.from;
                free = std::mem::replace(&mut self.successor[path.from as usize], path.to);
            }
        }
    }

    /// Splices the cycles into one tour, largest first, each at the cheapest place.
    pub(super) fn patched_tour(&self, instance: &Instance) -> Vec<City> {
        let mut cycles = self.cycles();
        cycles.sort_by_key(Vec::len);
        let mut tour = cycles.pop().unwrap_or_default();
        while let Some(mut cycle) = cycles.pop() {
            let patch = cheapest_patch(instance, &tour, &cycle);
            cycle.rotate_left(patch.start);
            tour.splice(patch.place..patch.place, cycle);
        }
        tour
    }

    fn cycles(&self) -> Vec<Vec<City>> {
        let mut cycles = Vec::new();
        let mut is_seen = vec![false; self.successor.len()];
        for start in 0..self.successor.len() as City {
            let mut cycle = Vec::new();
            let mut city = start;
            while !is_seen[city as usize] {
                is_seen[city as usize] = true;
                cycle.push(city);
                city = self.successor[city as usize];
            }
            if !cycle.is_empty() {
                cycles.push(cycle);
            }
        }
        cycles
    }
}

/// The cheapest way to replace an edge a→b of `tour` and an edge c→d of `cycle` with a→d and c→b.
fn cheapest_patch(instance: &Instance, tour: &[City], cycle: &[City]) -> Patch {
    let mut best = Patch {
        cost: i64::MAX,
        start: 0,
        place: 0,
    };
    for (in_cycle, [c, d]) in edges(cycle).enumerate() {
        let opened = instance.distance(c, d);
        for (in_tour, [a, b]) in edges(tour).enumerate() {
            let added = instance.distance(a, d) + instance.distance(c, b);
            let cost = added - instance.distance(a, b) - opened;
            if cost < best.cost {
                best = Patch {
                    cost,
                    start: in_cycle + 1,
                    place: in_tour + 1,
                };
            }
        }
    }
    best
}

/// The ends of each edge of a cycle, including the one from its last city back to its first.
fn edges(cycle: &[City]) -> impl Iterator<Item = [City; 2]> {
    let successors = cycle.iter().cycle().skip(1);
    cycle.iter().zip(successors).map(|(&from, &to)| [from, to])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    #[test]
    fn the_duals_prove_the_assignment_optimal_and_the_patches_make_a_tour() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(40), rng);
            let Some(assignment) = Assignment::new(&instance, &unlimited()) else {
                return assert!(instance.is_symmetric());
            };
            let Assignment {
                successor, duals, ..
            } = &assignment;
            let reduced_cost = |a: City, b: City| {
                instance.distance(a, b) - duals[a as usize].leaving - duals[b as usize].entering
            };
            assert!(
                instance.measure(successor).is_ok(),
                "each city is the successor of one"
            );
            for (a, &next) in (0..).zip(successor) {
                assert!(next != a && reduced_cost(a, next) == 0);
                assert!(instance.cities().all(|b| a == b || reduced_cost(a, b) >= 0));
            }
            assert!(
                instance
                    .measure(&assignment.patched_tour(&instance))
                    .is_ok()
            );
        });
    }
}
