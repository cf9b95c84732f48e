//! The assignment problem: every city gets a successor, as cheaply as possible, though not all in one tour.
//!
//! For an asymmetric instance this is close to the real problem. Its dual prices tell the useful edges from those that
//! are merely short, and its cycles can be patched into a good tour (Karp, 1979).

use crate::{City, Instance, Run};

/// The work is cubic at worst, so larger instances go without.
const MOST_CITIES: usize = 2000;
const NOBODY: City = City::MAX;

pub(super) struct Assignment {
    successor: Vec<City>,
    predecessor: Vec<City>,
    /// The prices of entering and of leaving each city. No edge costs less than its two prices, and a chosen edge
    /// costs exactly that.
    pub(super) prices: Vec<[i64; 2]>,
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
            prices: vec![[0; 2]; size],
        };
        for city in instance.cities() {
            if run.should_stop() {
                return None;
            }
            assignment.augment(instance, city);
        }
        Some(assignment)
    }

    /// Gives `root` a successor, along the cheapest path that ends at a city which has no predecessor yet.
    fn augment(&mut self, instance: &Instance, root: City) {
        // Each entry holds the cost of the cheapest known path to a city, that city, and the one before it.
        let mut paths: Vec<(i64, City, City)> =
            instance.cities().map(|to| (i64::MAX, to, NOBODY)).collect();
        let (mut settled, mut from, mut cost) = (0, root, 0);
        while from != NOBODY {
            let base = cost - self.prices[from as usize][1];
            let mut nearest = (i64::MAX, true, settled);
            for (index, path) in paths.iter_mut().enumerate().skip(settled) {
                let to = path.1;
                let through = base + instance.distance(from, to) - self.prices[to as usize][0];
                if to != from && through < path.0 {
                    *path = (through, to, from);
                }
                // Preferring a free city ends the search early where there are many ties.
                nearest = nearest.min((path.0, self.predecessor[to as usize] != NOBODY, index));
            }
            paths.swap(settled, nearest.2);
            (cost, from) = (nearest.0, self.predecessor[paths[settled].1 as usize]);
            settled += 1;
        }
        self.prices[root as usize][1] += cost;
        for &(reached_at, to, _) in &paths[..settled - 1] {
            self.prices[to as usize][0] -= cost - reached_at;
            self.prices[self.predecessor[to as usize] as usize][1] += cost - reached_at;
        }
        let mut free = paths[settled - 1].1;
        for &(_, to, from) in paths[..settled].iter().rev() {
            if to == free {
                self.predecessor[to as usize] = from;
                free = std::mem::replace(&mut self.successor[from as usize], to);
            }
        }
    }

    /// Splices the cycles into one tour, largest first, each at the cheapest place.
    pub(super) fn patched_tour(&self, instance: &Instance) -> Vec<City> {
        let mut cycles = self.cycles();
        cycles.sort_by_key(Vec::len);
        let mut tour = cycles.pop().unwrap_or_default();
        while let Some(mut cycle) = cycles.pop() {
            let mut best = (i64::MAX, 0, 0);
            for (start, (c, d)) in edges(&cycle).enumerate() {
                let opened = instance.distance(c, d);
                for (place, (a, b)) in edges(&tour).enumerate() {
                    let cost = instance.distance(a, d) + instance.distance(c, b)
                        - instance.distance(a, b)
                        - opened;
                    best = best.min((cost, start + 1, place + 1));
                }
            }
            let (_, start, place) = best;
            cycle.rotate_left(start);
            tour.splice(place..place, cycle);
        }
        tour
    }

    fn cycles(&self) -> Vec<Vec<City>> {
        let mut unseen = vec![true; self.successor.len()];
        let cycle_from = |start| {
            let cities =
                std::iter::successors(Some(start), |&city| Some(self.successor[city as usize]));
            cities
                .take_while(|&city| std::mem::take(&mut unseen[city as usize]))
                .collect::<Vec<_>>()
        };
        (0..self.successor.len() as City)
            .map(cycle_from)
            .filter(|cycle| !cycle.is_empty())
            .collect()
    }
}

fn edges(cycle: &[City]) -> impl Iterator<Item = (City, City)> {
    cycle
        .iter()
        .copied()
        .zip(cycle.iter().copied().cycle().skip(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, random_instance, unlimited};

    #[test]
    fn the_prices_prove_the_assignment_optimal_and_the_patches_make_a_tour() {
        for_seeds(100, |rng| {
            let instance = random_instance(4 + rng.below(40), rng);
            let Some(assignment) = Assignment::new(&instance, &unlimited()) else {
                return assert!(instance.is_symmetric());
            };
            let Assignment {
                successor, prices, ..
            } = &assignment;
            let slack = |a: City, b: City| {
                instance.distance(a, b) - prices[a as usize][1] - prices[b as usize][0]
            };
            assert!(
                instance.measure(successor).is_ok(),
                "each city is the successor of one"
            );
            for (a, &next) in (0..).zip(successor) {
                assert!(next != a && slack(a, next) == 0);
                assert!(instance.cities().all(|b| a == b || slack(a, b) >= 0));
            }
            assert!(
                instance
                    .measure(&assignment.patched_tour(&instance))
                    .is_ok()
            );
        });
    }
}
