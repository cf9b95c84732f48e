//! `solve` and `length`: one instance at a time.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use tourbench_core::Registry;
use tourbench_core::formats::ReadOptions;

use super::Status;
use super::args::{InstanceArgs, SolveArgs};
use super::console::{note, raise_on_interrupt, say, warn};
use crate::solve::{Limits, Outputs, Subject};

fn read_options(args: &InstanceArgs) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.distances = args.distances;
    options
}

pub(super) fn length(args: &InstanceArgs, tour: Option<&Path>) -> Result<Status> {
    let mut options = read_options(args);
    options.measuring_only = true;
    let subject = Subject::open(&args.instance, options)?;
    warn(&subject.warnings);
    say(subject.length(tour)?)?;
    Ok(Status::Success)
}

pub(super) fn solve(args: &SolveArgs, registry: &Registry) -> Result<Status> {
    let settings: Vec<_> = args
        .set
        .iter()
        .map(|(key, value)| (key.as_str(), value.as_str()))
        .collect();
    let method = registry.configure(&args.method, &settings)?;
    let limits = Limits {
        iterations: args.iterations,
        time: args.time_limit,
        target: args.target,
        interrupt: Arc::default(),
    };
    raise_on_interrupt(&limits.interrupt)?;
    let subject = Subject::open(&args.instance.instance, read_options(&args.instance))?;
    warn(&subject.warnings);
    let outputs = Outputs {
        tour: args.tour.as_deref(),
        plot: args.plot.as_deref(),
    };
    subject.check_outputs(&outputs)?;

    match subject.solve(&method, args.seed, limits) {
        Ok(solved) => {
            say(if args.json {
                solved.json()
            } else {
                solved.text()
            })?;
            solved.save(&outputs)?;
            Ok(Status::Success)
        }
        Err(invalid) => {
            note(format!("failed: {}: {invalid}", method.name));
            Ok(Status::Failure)
        }
    }
}
