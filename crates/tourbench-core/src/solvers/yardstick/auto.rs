//! The choice between `ils` and `eax`.
//!
//! `ils` has a good tour almost at once. `eax` has a better one as soon as its first populations have converged, but
//! little to show before that, and the wait grows with the square of the size.

use std::time::Duration;

use super::{Eax, Ils, REVISION, node_count};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop};

/// The seconds that `eax` needs to pull ahead, for each node and for each pair of nodes, on a typical processor.
const SECONDS_PER_NODE: f64 = 1e-4;
const SECONDS_PER_PAIR: f64 = 1e-7;

pub(in crate::solvers) struct Auto {
    eax_cities: usize,
    ils: Ils,
    eax: Eax,
}

impl Auto {
    pub(in crate::solvers) fn new(params: &mut Params) -> Self {
        let doc =
            "most cities that go to eax if there is no time limit; an asymmetric city counts twice";
        Self {
            eax_cities: params.integer("eax_cities", 6000, 0..=Instance::MAX_CITIES, doc),
            ils: Ils::new(&mut Params::new(&[])),
            eax: Eax::new(&mut Params::new(&[])),
        }
    }

    fn choose(&self, instance: &Instance, time_limit: Option<Duration>) -> &dyn Solver {
        if self.prefers_eax(node_count(instance), time_limit) {
            &self.eax
        } else {
            &self.ils
        }
    }

    fn prefers_eax(&self, nodes: usize, time_limit: Option<Duration>) -> bool {
        let Some(limit) = time_limit else {
            return nodes <= self.eax_cities;
        };
        let needed = nodes as f64 * (SECONDS_PER_NODE + SECONDS_PER_PAIR * nodes as f64);
        needed <= limit.as_secs_f64()
    }
}

impl Solver for Auto {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        self.choose(instance, run.time_limit())
            .solve(instance, rng, run)
    }

    fn revision(&self) -> u32 {
        REVISION
    }

    fn memory(&self, instance: &Instance, stop: Stop) -> u64 {
        self.choose(instance, stop.time).memory(instance, stop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_spent_on_loading_ends_a_run_sooner_but_leaves_the_limit_that_decides() {
        let limit = Duration::from_secs(60);
        let run = Run::new(Stop::default().after_time(limit)).after_spending(limit);
        assert!(run.should_stop());
        assert_eq!(run.time_limit(), Some(limit));
    }

    #[test]
    fn more_time_gives_larger_instances_to_eax() {
        let auto = Auto::new(&mut Params::new(&[]));
        let choices =
            |limit| [100, 2000, 10_000, 100_000].map(|nodes| auto.prefers_eax(nodes, limit));
        assert_eq!(choices(None), [true, true, false, false]);
        assert_eq!(
            choices(Some(Duration::from_millis(100))),
            [true, false, false, false]
        );
        assert_eq!(
            choices(Some(Duration::from_secs(60))),
            [true, true, true, false]
        );
    }
}
