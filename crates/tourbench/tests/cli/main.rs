//! The command line as a black box. Tests that need more than cargo are ignored unless asked for:
//! see docs/development.md.

mod audit;
mod audit_layouts;
mod bounds;
mod diff;
mod docs;
mod evaluations;
mod events;
mod everyday;
mod experiments;
mod export;
mod fetch;
mod gate;
mod instances;
mod optima;
mod papers;
mod prove;
mod publishing;
mod reports;
mod revisions;
mod sandbox;
mod sets;
mod solve;
mod specs;
mod store;
mod verdicts;
mod workbooks;

#[cfg(unix)]
mod archive;
#[cfg(unix)]
mod commands;
#[cfg(unix)]
mod effort;
#[cfg(unix)]
mod kills;
#[cfg(unix)]
mod leftovers;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(unix)]
mod sigterm;
#[cfg(unix)]
mod slurm;
#[cfg(unix)]
mod tuning;
#[cfg(unix)]
mod workers;
