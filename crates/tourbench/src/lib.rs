//! A reproducible benchmark harness for travelling-salesman heuristics.
//!
//! Implement [`Solver`], add it to a [`Registry`], and hand that to [`main`]. Your program is then
//! the whole `tourbench` command line, with your method beside the built-in ones:
//!
//! ```no_run
//! use tourbench::{City, Instance, Registry, Rng, Run, Solver};
//!
//! struct FileOrder;
//!
//! impl Solver for FileOrder {
//!     fn solve(&self, instance: &Instance, _: &mut Rng, _: &mut Run) -> Vec<City> {
//!         instance.cities().collect()
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     let about = "Visits the cities as listed";
//!     tourbench::main(Registry::builtin().with("file-order", about, |_| FileOrder))
//! }
//! ```
//!
//! To run experiments from your own code, see [`experiment`], and to check a paper's table,
//! [`audit`]. To read instances and run solvers without the harness, use the `tourbench-core` crate.

#![deny(unsafe_code)]

// Data flows through these in order, and each uses only those before it.
mod platform;

mod files;

mod library;

mod published;

mod model;

mod spec;

mod plan;

mod run;

mod store;

mod analysis;

mod render;

mod report;

mod paper;

pub mod experiment;

mod solve;

pub mod audit;

mod cli;

pub use cli::main;
pub use tourbench_core::{City, Instance, Metric, Params, Registry, Rng, Run, Solver};
