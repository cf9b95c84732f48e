//! `solve` and `length`: one instance at a time.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use tourbench_core::Registry;
use tourbench_core::formats::Numbering;

use super::Status;
use super::args::{InstanceArgs, SolveArgs};
use super::console::{note, raise_on_interrupt, say, warn};
use crate::library::Reading;
use crate::solve::{Limits, Outputs, Subject};

fn reading(args: &InstanceArgs) -> Reading {
    let mut reading = Reading::default();
    reading.options.distances = args.distances;
    reading.layout.format = args.format;
    reading.layout.columns = args.columns.clone().unwrap_or_default();
    reading
}

pub(super) fn length(
    args: &InstanceArgs,
    tour: Option<&Path>,
    numbering: Option<Numbering>,
) -> Result<Status> {
    let mut reading = reading(args);
    reading.options.measuring_only = true;
    let mut subject = Subject::open(&args.instance, &reading)?;
    let length = subject.length(tour, numbering);
    warn(&subject.warnings);
    say(length?)?;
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
    let subject = Subject::open(&args.instance.instance, &reading(&args.instance))?;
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
