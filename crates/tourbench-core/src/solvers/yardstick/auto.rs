//! The choice between `ils`, `eax` and `eax-large`.
//!
//! `ils` has a good tour almost at once. `eax` is the quickest to reach an optimum, but has little to show until its
//! first populations have converged, and that wait grows with the square of the size. `eax-large` fits its population
//! to the time, and turns into `ils` if there is too little. Each limit here lies where two of them do about as well.

use std::time::Duration;

use super::{Eax, EaxLarge, Ils, node_count};
use crate::{City, Instance, Params, Rng, Run, Solver, Stop};

const REVISION: u32 = 3;

/// Up to this many nodes, `eax` is as quick as `eax-large`.
const MOST_SMALL_NODES: usize = 2000;
/// Above this many, `eax-large` does better than `eax` even in ample time.
const MOST_MEDIUM_NODES: usize = 6000;
/// The seconds for each node and for each pair of nodes, on a typical processor, in which one population of `eax` gets
/// ahead of `ils` on points. In a matrix it takes longer.
const ONE_POPULATION: [f64; 2] = [4e-5, 1e-8];
/// The seconds in which `eax` gets through several populations.
const AMPLE: [f64; 2] = [1e-4, 1e-7];
/// Without a limit, `eax-large` gets members with at least this many nodes in all, so that its tours are about as good
/// as those of `eax` where the two meet.
const LEAST_BRED_NODES: usize = 800_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Choice {
    Ils,
    Eax,
    EaxLarge,
}

pub(in crate::solvers) struct Auto {
    eax_cities: usize,
}

impl Auto {
    pub(in crate::solvers) fn new(params: &mut Params) -> Self {
        let doc =
            "most cities that go to eax if there is no time limit; an asymmetric city counts twice";
        Self {
            eax_cities: params.integer(
                "eax_cities",
                MOST_MEDIUM_NODES,
                0..=Instance::MAX_CITIES,
                doc,
            ),
        }
    }

    fn solver(
        &self,
        instance: &Instance,
        time: Option<Duration>,
        iterations: Option<u64>,
    ) -> Box<dyn Solver> {
        let defaults = &mut Params::new(&[]);
        match self.choose(instance, time, iterations) {
            Choice::Ils => Box::new(Ils::new(defaults)),
            Choice::Eax => Box::new(Eax::new(defaults)),
            Choice::EaxLarge => {
                Box::new(EaxLarge::new(defaults).with_at_least(LEAST_BRED_NODES / instance.size()))
            }
        }
    }

    fn choose(
        &self,
        instance: &Instance,
        time: Option<Duration>,
        iterations: Option<u64>,
    ) -> Choice {
        let nodes = node_count(instance);
        let has_time = |[per_node, per_pair]: [f64; 2]| {
            let needed = nodes as f64 * (per_node + per_pair * nodes as f64);
            time.is_some_and(|limit| needed <= limit.as_secs_f64())
        };
        let suits_eax = has_time(AMPLE) || time.is_none() && nodes <= self.eax_cities;
        // A number of iterations that was meant for kicks would take for ever in generations. And `eax-large` has been
        // no better than `ils` on asymmetric instances.
        if iterations.is_some() || !instance.is_symmetric() {
            return if suits_eax { Choice::Eax } else { Choice::Ils };
        }
        if nodes <= MOST_SMALL_NODES {
            let is_in_time = instance.metric().is_some() && has_time(ONE_POPULATION);
            return if suits_eax || is_in_time {
                Choice::Eax
            } else {
                Choice::Ils
            };
        }
        if suits_eax && (time.is_none() || nodes <= MOST_MEDIUM_NODES) {
            Choice::Eax
        } else {
            Choice::EaxLarge
        }
    }
}

impl Solver for Auto {
    fn solve(&self, instance: &Instance, rng: &mut Rng, run: &mut Run) -> Vec<City> {
        self.solver(instance, run.time_limit(), run.iterations_left())
            .solve(instance, rng, run)
    }

    fn revision(&self) -> u32 {
        REVISION
    }

    fn memory(&self, instance: &Instance, stop: Stop) -> u64 {
        self.solver(instance, stop.time, stop.iterations)
            .memory(instance, stop)
    }
}

#[cfg(test)]
mod tests {
    use super::Choice::{Eax, EaxLarge, Ils};
    use super::*;
    use crate::Metric;
    use crate::testing::random_points;

    #[test]
    fn time_spent_on_loading_ends_a_run_sooner_but_leaves_the_limit_that_decides() {
        let limit = Duration::from_secs(60);
        let run = Run::new(Stop::default().after_time(limit)).after_spending(limit);
        assert!(run.should_stop());
        assert_eq!(run.time_limit(), Some(limit));
    }

    #[test]
    fn the_choice_follows_the_size_and_the_limits() {
        let auto = Auto::new(&mut Params::new(&[]));
        let instances = [100, 1500, 5000, 20_000].map(|size| {
            Instance::from_points(
                random_points(size, 1000, &mut Rng::new(1)),
                Metric::Euclidean,
            )
            .unwrap()
        });
        let choices = |seconds: Option<f64>, iterations| {
            let time = seconds.map(Duration::from_secs_f64);
            instances
                .each_ref()
                .map(|instance| auto.choose(instance, time, iterations))
        };
        assert_eq!(choices(None, None), [Eax, Eax, Eax, EaxLarge]);
        assert_eq!(choices(Some(0.01), None), [Eax, Ils, EaxLarge, EaxLarge]);
        assert_eq!(choices(Some(0.1), None), [Eax, Eax, EaxLarge, EaxLarge]);
        assert_eq!(choices(Some(60.0), None), [Eax, Eax, Eax, EaxLarge]);
        assert_eq!(choices(None, Some(1000)), [Eax, Eax, Eax, Ils]);
        assert_eq!(choices(Some(0.1), Some(1000)), [Eax, Ils, Ils, Ils]);
    }

    #[test]
    fn an_asymmetric_instance_never_goes_to_eax_large() {
        let weights = (0..1001 * 1001).map(f64::from).collect();
        let instance = Instance::from_matrix(1001, weights).unwrap();
        let auto = Auto::new(&mut Params::new(&[]));
        let choice = |seconds| auto.choose(&instance, Some(Duration::from_secs_f64(seconds)), None);
        assert_eq!([choice(0.3), choice(60.0)], [Ils, Eax]);
    }
}
