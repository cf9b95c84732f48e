//! `solve`, `bound` and `length`: one instance at a time.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use tourbench_core::formats::Numbering;
use tourbench_core::{Prover, Registry};

use super::Status;
use super::args::{BoundArgs, InstanceArgs, OutputArgs, SolveArgs};
use super::console::raise_on_interrupt;
use super::messages::{Message, say, warn};
use crate::library::Reading;
use crate::model::Budget;
use crate::plan::check_counting;
use crate::solve::{Limits, Outputs, Subject};

fn reading(args: &InstanceArgs) -> Reading {
    let mut reading = Reading::default();
    reading.options.distances = args.distances;
    reading.layout.format = args.format;
    reading.layout.columns = args.columns.clone().unwrap_or_default();
    reading
}

fn outputs(args: &OutputArgs) -> Outputs<'_> {
    Outputs {
        tour: args.tour.as_deref(),
        plot: args.plot.as_deref(),
    }
}

pub(super) fn length(
    args: &InstanceArgs,
    tour: Option<&Path>,
    numbering: Option<Numbering>,
) -> Result<Status> {
    let mut reading = reading(args);
    reading.options.measuring_only = true;
    let mut warnings = Vec::new();
    let length = crate::solve::length(&args.instance, &reading, tour, numbering, &mut warnings);
    warn(&warnings);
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
        budget: Budget {
            iterations: args.iterations,
            time: args.time_limit,
            evaluations: args.evaluations,
            at_optimum: false,
            per_city: false,
        },
        target: args.target,
        interrupt: Arc::default(),
    };
    check_counting(&method, limits.budget)?;
    raise_on_interrupt(&limits.interrupt)?;
    let subject = Subject::open(&args.instance.instance, &reading(&args.instance))?;
    warn(&subject.warnings);
    let outputs = outputs(&args.output);
    subject.check_outputs(&outputs)?;

    match subject.solve(&method, args.seed, limits) {
        Ok(solved) => {
            say(if args.output.json {
                solved.json()
            } else {
                solved.text()
            })?;
            solved.save(&outputs)?;
            Ok(Status::Success)
        }
        Err(invalid) => {
            let (method, log) = (&method.name, None);
            let text = &format!("{method}: {invalid}");
            Message::Failure { text, method, log }.tell();
            Ok(Status::Failure)
        }
    }
}

pub(super) fn bound(args: &BoundArgs) -> Result<Status> {
    const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
    let interrupt = Arc::default();
    raise_on_interrupt(&interrupt)?;
    let subject = Subject::open(&args.instance.instance, &reading(&args.instance))?;
    warn(&subject.warnings);
    let outputs = outputs(&args.output);
    subject.check_outputs(&outputs)?;

    let prover = Prover::default().interruptible(interrupt);
    let bounded = match args.work {
        Some(work) => subject.bound(prover.within_work(work), args.time_limit),
        None => subject.bound(prover, args.time_limit.or(Some(DEFAULT_TIME_LIMIT))),
    };
    say(if args.output.json {
        bounded.json()?
    } else {
        bounded.text()
    })?;
    bounded.save(&outputs)?;
    Ok(Status::Success)
}
