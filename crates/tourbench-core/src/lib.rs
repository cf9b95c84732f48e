//! Instances, file formats and seeded heuristics for the travelling salesman problem.
//!
//! This library prints nothing and starts no thread. Without a time limit, the same seed gives the
//! same tour on every machine. The `tourbench` crate builds experiments on top of it.
//!
//! ```
//! use tourbench_core::{Instance, Metric, Registry, Run, Stop};
//!
//! let corners = [[0.0, 0.0], [30.0, 40.0], [30.0, 0.0], [0.0, 40.0], [15.0, 0.0]];
//! let points = corners.map(|[x, y]| [x, y, 0.0]).to_vec();
//! let instance = Instance::from_points(points, Metric::Euclidean)?;
//! let hybrid = Registry::builtin().configure("hybrid", &[("population", "10")])?;
//!
//! let stop = Stop::default().after_iterations(500);
//! let outcome = Run::new(stop).solve(&*hybrid.solver, &instance, 1)?;
//! assert_eq!(outcome.length, 140);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod bounds;
mod forest;
pub mod formats;
mod instance;
mod memory;
mod operators;
mod params;
mod registry;
mod rng;
mod run;
mod solvers;
mod suggest;
#[cfg(test)]
mod testing;
mod threads;
mod trace;

pub use bounds::{Bounds, Prover};
pub use instance::{City, Instance, InvalidInstance, InvalidTour, Metric, Set};
pub use params::{Parameter, Params};
pub use registry::{ConfigError, Configured, Registry};
pub use rng::Rng;
pub use run::{Outcome, Run, Solver, Stop, StopReason};
pub use trace::Improvement;

// For the harness only: these are not part of the stable interface.
#[doc(hidden)]
pub use {
    instance::{Dimacs, format_units},
    memory::NEGLIGIBLE_MEMORY,
    suggest::unknown_name,
    threads::{Task, Threads},
    trace::{Trace, next_checkpoint},
};
